"""Which columns of a table are worth printing, under what heading, with how many digits."""

from collections.abc import Callable, Sequence
from typing import Final

import pandas as pd

from ...problem.errors import listed
from .text_table import Column, TextTable

_UNPROVEN: Final = "* Not proven optimal: the best known value. Gaps and hits refer to it."
_INCOMPLETE: Final = "* The exact front is not complete: scores refer to the best known front."
_OUTRANKED: Final = "Outranked: runs in which TOPKOR met the optimum, and ranked it below another."


def layout(table: pd.DataFrame, chosen: Sequence[str] | None = None) -> TextTable:
    """A table of ours in its short form, and any other as it is; or else the `chosen` columns."""
    whole = _arranged(table)
    if chosen is None:
        return whole
    known = {column.name: column._replace(spare=False) for column in whole.columns}
    return TextTable([known.get(name) or _plain(table, name) for name in chosen], whole.notes)


def _arranged(table: pd.DataFrame) -> TextTable:
    for columns, arrange in _ARRANGEMENTS:
        if set(columns.split()) <= set(table.columns):
            return arrange(table)
    return TextTable([_plain(table, name) for name in table.columns])


def numbers(values: "pd.Series[float]") -> list[str]:
    """A column's numbers with one count of decimals, and a dash for none."""
    sizes = values.dropna().abs()
    whole = bool((sizes % 1 == 0).all())
    form = ".0f" if whole else ".2f" if sizes.max() >= 10 else ".4f"

    def text(value: float) -> str:
        if pd.isna(value):
            return "-"
        # A gap that is not 0 must not look like 0.
        return f"{value:.1e}" if value and not float(f"{value:{form}}") else f"{value:{form}}"

    return [text(value) for value in values]


def _plain(table: pd.DataFrame, name: str, heading: str = "", *, spare: bool = False) -> Column:
    values, heading = table[name], heading or str(name).replace("_", " ")
    if pd.api.types.is_bool_dtype(values):
        return Column(name, heading, ["yes" if value else "no" for value in values], False, spare)
    if pd.api.types.is_numeric_dtype(values):
        return Column(name, heading, numbers(values), True, spare)
    return Column(name, heading, ["-" if pd.isna(v) else str(v) for v in values], False, spare)


def _fixed(table: pd.DataFrame, name: str, heading: str, form: str, spare: bool = False) -> Column:
    cells = ["-" if pd.isna(value) else f"{value:{form}}" for value in table[name]]
    return Column(name, heading, cells, spare=spare)


def _percent(
    table: pd.DataFrame, name: str, heading: str, form: str, spare: bool = False
) -> Column:
    return _fixed(100 * table[[name]], name, heading, form, spare)


def _hits(table: pd.DataFrame) -> Column:
    """Points without schedules have no value that could hit."""
    rows = table[["hits", "runs", "failures", "mean"]].itertuples(index=False)
    cells = ["-" if pd.isna(mean) and failed < n else f"{h}/{n}" for h, n, failed, mean in rows]
    return Column("hits", "hits", cells)


def _if_any(table: pd.DataFrame, name: str) -> list[Column]:
    return [_plain(table, name)] if name in table and table[name].any() else []


def _capped(table: pd.DataFrame, name: str, who: str) -> list[str]:
    if name not in table or not table[name].any():
        return []
    where = listed(table["instance"][table[name] > 0].tolist(), 3)
    return [f"{who} stopped at its cap on generations in {table[name].sum()} runs, on {where}."]


def _marked(cells: Sequence[str], sure: "pd.Series[bool]") -> list[str]:
    return [cell if is_sure else f"{cell}*" for cell, is_sure in zip(cells, sure, strict=True)]


def _reference(table: pd.DataFrame) -> list[Column]:
    cells = _marked(numbers(table["best_known"]), table["proven"])
    if "reference" in table:
        rows = zip(cells, table["best_known"].isna(), table["reference"], strict=True)
        cells = [status if is_missing else cell for cell, is_missing, status in rows]
    optimum = Column("optimum", "optimum", cells)
    return [optimum] if table["proven"].all() else [optimum, _plain(table, "bound")]


def _failures(table: pd.DataFrame) -> list[Column]:
    return _if_any(table, "failures")


def _notes(table: pd.DataFrame) -> list[str]:
    return [] if table["proven"].all() else [_UNPROVEN]


def _compare(table: pd.DataFrame) -> TextTable:
    columns = [
        *_reference(table),
        _plain(table, "best", spare=True),
        _plain(table, "mean"),
        _plain(table, "std", spare=True),
        Column("interval", "±95%", numbers(table["ci_high"] - table["mean"]), spare=True),
        _plain(table, "gap"),
        _percent(table, "relative_gap", "gap %", ".1f"),
    ]
    notes = _notes(table)
    if notes:
        columns.append(_plain(table, "bound_gap", "to bound"))
        columns.append(_percent(table, "relative_bound_gap", "to bound %", ".1f", spare=True))
    columns.append(_hits(table))
    if "front_share" in table:
        scores, about_scores, _ = _front_scores(table)
        columns = [*scores, *(column._replace(spare=True) for column in columns)]
        notes += about_scores
    columns += [*_failures(table), _fixed(table, "seconds", "seconds", ".3f", spare=True)]
    # An index is near 0, so a share of it says little.
    other_gap = "relative_gap" if (table["best_known"].abs() < 1).any() else "gap"
    keys = [_plain(table, name) for name in ("instance", "heuristic")]
    return TextTable([*keys, *columns], notes, ("bound_gap", other_gap, "bound"))


def _front_scores(table: pd.DataFrame) -> TextTable:
    sizes = _marked(numbers(table["front_points"]), table["front_complete"])
    columns = [
        Column("front_points", "front", sizes),
        _fixed(table, "hypervolume_ratio", "HV ratio", ".3f"),
        _fixed(table, "igd_plus", "IGD+", ".3f"),
        _percent(table, "front_share", "found %", ".1f"),
    ]
    notes = [] if table["front_complete"].all() else [_INCOMPLETE]
    if "checked" in table and not table["checked"].all():
        who = listed(table["heuristic"][~table["checked"].astype(bool)].unique().tolist())
        columns.append(_plain(table, "checked", spare=True))
        notes.append(f"Unchecked, since the points came without schedules: {who}.")
    return TextTable(columns, notes)


def _table7(table: pd.DataFrame) -> TextTable:
    columns = [
        _plain(table, "instance"),
        _plain(table, "topkor_mean", "TOPKOR"),
        _plain(table, "cga_mean", "CGA"),
        _fixed(table, "p_value", "p", ".3f"),
        _fixed(table, "p_holm", "p Holm", ".3f", spare=True),
        *_reference(table),
        _plain(table, "topkor_gap", "TOPKOR gap"),
        _plain(table, "cga_gap", "CGA gap"),
        *_failures(table),
        _fixed(table, "topkor_seconds", "TOPKOR s", ".3f", spare=True),
        _fixed(table, "cga_seconds", "CGA s", ".3f", spare=True),
    ]
    capped = [*_capped(table, "topkor_capped", "GA-TOPKOR"), *_capped(table, "cga_capped", "CGA")]
    return TextTable(columns, [*_notes(table), *capped], ("bound",))


def _table8(table: pd.DataFrame) -> TextTable:
    parts = table[["orders", "operations", "units", "machines"]].itertuples(index=False)
    columns = [
        _plain(table, "instance"),
        Column(
            "size", "size", ["/".join(map(str, size)) for size in parts], numeric=False, spare=True
        ),
        *_reference(table),
        _fixed(table, "exact_seconds", "exact s", ".3f"),
        _plain(table, "best", "GA best", spare=True),
        _plain(table, "mean", "GA mean"),
        _plain(table, "gap"),
        _percent(table, "relative_gap", "gap %", ".1f", spare=True),
        _hits(table),
        *(outranked := _if_any(table, "outranked")),
        *_failures(table),
        _fixed(table, "heuristic_seconds", "GA s", ".3f"),
    ]
    notes = ["Size: orders/operations/units/machines.", *_notes(table)]
    notes += [_OUTRANKED] * len(outranked) + _capped(table, "capped", "GA-TOPKOR")
    return TextTable(columns, notes, ("bound",))


def _tune(table: pd.DataFrame) -> TextTable:
    return TextTable(
        [
            _plain(table, "factor"),
            _fixed(table, "level", "level", "g"),
            _fixed(table, "sn_ratio", "S/N dB", ".3f"),
            _plain(table, "mean", "mean index"),
            Column(
                "chosen", "chosen", ["yes" if chosen else "" for chosen in table["chosen"]], False
            ),
        ]
    )


def _benchmark(table: pd.DataFrame) -> TextTable:
    return TextTable(
        [
            *(_plain(table, name) for name in ("instance", "method", "status", "value", "bound")),
            _percent(table, "gap", "gap %", ".2f"),
            _fixed(table, "seconds", "seconds", ".3f"),
            _fixed(table, "peak_mb", "peak MB", ".0f"),
        ]
    )


def _against_published(table: pd.DataFrame) -> TextTable:
    def standing(what: str) -> list[Column]:
        return [
            _plain(table, f"{what}_verdict", f"our {what}"),
            _fixed(table, f"{what}_distance_percent", "by %", ".2f"),
        ]

    columns = [
        *(_plain(table, name) for name in ("instance", "method")),
        _plain(table, "status", spare=True),
        *(_plain(table, name) for name in ("bound", "value")),
        *(_plain(table, f"published_{name}", name) for name in ("lower", "upper")),
        *standing("bound"),
        *standing("schedule"),
        _fixed(table, "seconds", "seconds", ".3f", spare=True),
    ]
    return TextTable(columns, ["Lower and upper are published. A distance above 0 is a miss."])


def _totals_against_published(table: pd.DataFrame) -> TextTable:
    def standing(what: str) -> list[Column]:
        counts = table[[f"{what}_{verdict}" for verdict in ("passes", "matches", "misses")]]
        return [
            Column(f"{what}s", f"{what}s", ["/".join(map(str, row)) for row in counts.to_numpy()]),
            _fixed(table, f"mean_{what}_distance_percent", "mean by %", ".2f"),
        ]

    columns, notes, _ = _totals(table)
    added = [*standing("bound"), *standing("schedule")]
    if (wrong := table["bound_contradicts"] + table["schedule_contradicts"]).any():
        added.append(Column("contradictions", "contradictions", numbers(wrong)))
    return TextTable(
        [*columns[:2], *added, *(column._replace(spare=True) for column in columns[2:])],
        ["Bounds and schedules: how many pass/match/miss the published ones.", *notes],
    )


def _totals(table: pd.DataFrame) -> TextTable:
    shares = zip(table["proven"], table["instances"], strict=True)
    columns = [
        _plain(table, "method"),
        Column("proven", "proven", [f"{proven} of {instances}" for proven, instances in shares]),
        *_failures(table),
        *([_percent(table, "mean_gap", "mean gap %", ".2f")] if "mean_gap" in table else []),
        _percent(table, "worst_gap", "worst gap %", ".2f"),
        _plain(table, "worst_absolute_gap", "worst gap"),
        _fixed(table, "seconds", "seconds", ".3f"),
        _fixed(table, "time_ratio", "ratio", ".2f"),
        _fixed(table, "peak_mb", "peak MB", ".0f"),
    ]
    notes = ["Seconds: geometric mean, with the limit for what was not proven."]
    if "mean_gap" in table and _failures(table):
        notes.append("A failure counts as 100% in the mean gap, and not at all in the worst.")
    return TextTable(columns, notes)


# A table is ours while it has the columns that its arrangement reads.
_JUDGED: Final = "instance proven best_known bound runs failures"
_TOTALS: Final = (
    "method proven instances failures worst_gap worst_absolute_gap seconds time_ratio peak_mb"
)
_ARRANGEMENTS: Final[Sequence[tuple[str, Callable[[pd.DataFrame], TextTable]]]] = (
    (
        f"{_JUDGED} heuristic best mean std ci_high gap relative_gap bound_gap "
        "relative_bound_gap hits seconds",
        _compare,
    ),
    (
        f"{_JUDGED} topkor_mean cga_mean p_value p_holm topkor_gap cga_gap topkor_seconds "
        "cga_seconds",
        _table7,
    ),
    (
        f"{_JUDGED} orders operations units machines exact_seconds best mean gap relative_gap "
        "hits heuristic_seconds",
        _table8,
    ),
    ("factor level sn_ratio mean chosen", _tune),
    (
        "instance method status value bound seconds published_lower published_upper "
        "bound_verdict bound_distance_percent schedule_verdict schedule_distance_percent",
        _against_published,
    ),
    ("instance method status value bound gap seconds peak_mb", _benchmark),
    (
        f"{_TOTALS} bound_passes bound_matches bound_misses bound_contradicts schedule_passes "
        "schedule_matches schedule_misses schedule_contradicts mean_bound_distance_percent "
        "mean_schedule_distance_percent",
        _totals_against_published,
    ),
    (_TOTALS, _totals),
)
