"""Whether a bound and a schedule pass, match or miss the published ones, and by how much."""

from collections.abc import Iterator
from math import inf, nan
from typing import TYPE_CHECKING, Any, Final

from ..problem.formats.published_bounds import PublishedRow
from ..problem.numbers import Number

if TYPE_CHECKING:
    import pandas as pd

COLUMNS: Final = (
    *("published_lower", "published_upper", "bound_verdict", "bound_distance_percent"),
    *("schedule_verdict", "schedule_distance_percent", "contradiction"),
)
_VERDICTS: Final = ("passes", "matches", "misses", "contradicts")


def standing(
    row: dict[str, Any], published: PublishedRow, maximised: bool, tolerance: float
) -> dict[str, Any]:
    """The cells of `COLUMNS` for a row of a benchmark. A positive distance is a miss."""
    sign = -1 if maximised else 1
    their_bound, their_value = (published.lower, published.upper)[::sign]
    value, bound = row.get("value", nan), row.get("bound", nan)
    is_infeasible = row["status"] == "infeasible"
    cells: dict[str, Any] = {
        "published_lower": nan if published.lower is None else published.lower,
        "published_upper": nan if published.upper is None else published.upper,
    }

    def judge(what: str, ours: float, theirs: Number | None, better: int) -> None:
        if theirs is not None:
            behind = better * (theirs - ours)
            is_level = abs(behind) <= tolerance
            verdict = "matches" if is_level else "passes" if behind < 0 else "misses"
            percent = 0 if is_level else 100 * behind / theirs if theirs else nan
            cells[f"{what}_verdict"] = verdict
            cells[f"{what}_distance_percent"] = percent if abs(percent) < inf else nan

    # A run without a schedule misses. One without a bound claims nothing.
    judge("schedule", value, their_value, -sign)
    if is_infeasible or bound == bound:
        judge("bound", sign * inf if is_infeasible else bound, their_bound, sign)
    if their_value is not None and (is_infeasible or sign * (bound - their_value) > tolerance):
        claim = "proof that there is no schedule" if is_infeasible else f"bound {bound}"
        cells["bound_verdict"] = "contradicts"
        cells["contradiction"] = f"our {claim} rules out the published value {their_value}"
    if their_bound is not None and sign * (their_bound - value) > tolerance:
        cells["schedule_verdict"] = "contradicts"
        cells["contradiction"] = (
            f"our checked schedule of value {value} beats the published bound {their_bound}"
        )
    return cells


def contradictions(table: "pd.DataFrame") -> Iterator[str]:
    """A sentence for each row that cannot be right if the published values are."""
    for row in table.dropna(subset="contradiction").itertuples():
        yield f"{row.method!s} on {row.instance!s}: {row.contradiction!s}"


def standing_totals(table: "pd.DataFrame") -> "pd.DataFrame":
    """By method, the count of each verdict and the mean distances.

    A miss without a distance counts as 100%, or else a failure would improve the mean.
    """
    import pandas as pd

    columns = {}
    for what in ("bound", "schedule"):
        verdicts, distances = table[f"{what}_verdict"], table[f"{what}_distance_percent"]
        for verdict in _VERDICTS:
            columns[f"{what}_{verdict}"] = (verdicts == verdict).groupby(table["method"]).sum()
        distances = distances.mask((verdicts == "misses") & distances.isna(), 100)
        distances = distances.mask(verdicts == "contradicts")
        columns[f"mean_{what}_distance_percent"] = distances.groupby(table["method"]).mean()
    return pd.DataFrame(columns)
