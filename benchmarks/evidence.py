"""Make and verify the certificates behind the results that the docs give."""

import csv
from collections.abc import Iterable
from contextlib import suppress
from math import ceil, inf
from pathlib import Path
from time import monotonic
from typing import Final, NamedTuple

from ..data import best_known, load, names
from ..data.best_known.records import content_digest
from ..problem.due_dates import with_due_dates
from ..problem.errors import InputError, suggestion
from ..problem.formats import read
from ..problem.formats.result_json import goal_to_dict
from ..problem.goals import Goal, Index, Single
from ..problem.instance import Instance
from ..problem.numbers import Number
from ..problem.remarks import listening
from ..problem.result import Result, relative_gap
from ..problem.verification import Verification
from ..solver.certifying import METHOD_SHARE, Certifier
from ..solver.entry import solve
from ..solver.minimisation import Answer
from ..solver.options import make_budget
from ..solver.verifying import verify_file

SETS: Final = ("table8", "table6", "makespan", "tardiness")
# The published lower bounds that dfjsp passes. Collections reuse names, so each has a digest.
_PASSED = Path(__file__).with_name("passed_bounds.csv")
_LARGEST_GAP = 0.02
# A bound needs no good schedule, only one that shows how much time there is to price.
_SECONDS_FOR_A_SCHEDULE = 3


class Claim(NamedTuple):
    """That the goal can be certified: up to `bound`, or else within `gap` of a schedule.

    Where no optimum is known, `best` has the schedule, so that the claim rests on no lucky run.
    """

    name: str
    instance: Instance
    goal: Goal
    gap: float = 0
    bound: int | None = None
    published: int | None = None
    best: best_known.Best | None = None

    def holds(self, found: Verification) -> bool:
        """Whether a verifier's findings bear it out."""
        if found.value is None or found.bound is None or found.goal != goal_to_dict(self.goal):
            return False
        if self.bound is not None:
            return found.bound >= self.bound
        return found.optimal or 0 < relative_gap(found.value, found.bound) <= self.gap

    def aim(self, found: Result | best_known.Best) -> int | None:
        """Where no optimum is in sight, one tree for just the claim is the quickest proof."""
        if self.bound is not None or (isinstance(found, Result) and found.status == "optimal"):
            return self.bound
        assert found.value is not None
        return ceil((1 - self.gap) * found.value)


class Row(NamedTuple):
    """What became of a claim. A certificate that was there already has no `seconds_to_make`."""

    name: str
    holds: bool
    value: Number | None
    bound: Number | None
    optimal: bool
    published: int | None
    megabytes: float
    seconds_to_make: float | None
    seconds_to_verify: float


def claims(sets: Iterable[str], shops: Path | None) -> list[Claim]:
    """Those of the named sets. The sets of published bounds need a folder with their shops."""
    found = []
    for name in dict.fromkeys(sets):
        if name not in SETS:
            raise InputError(f"no set is named {name!r}; {suggestion(name, SETS)}")
        if name == "table8":
            found += [Claim(each, load(each), Index()) for each in names(name)]
        elif name == "table6":
            found += map(_of_table6, names(name))
        elif shops is None:
            raise InputError(f"the shops for {name} are not part of dfjsp; name them with --shops")
        else:
            rows = csv.DictReader(_PASSED.read_text().splitlines())
            found += [_passed(row, shops) for row in rows if row["objective"] == name]
    return found


def settle(claim: Claim, folder: Path, time_limit: float, threads: int | None) -> Row:
    """Verify the claim's certificate in the folder. Make it first, unless one there will do."""
    file = folder / f"{claim.name}.json.gz"
    if file.exists() and (row := _verified(claim, file, None)).holds:
        return row
    began, instance, goal = monotonic(), claim.instance, claim.goal
    if isinstance(goal, Index):
        _solved(claim, time_limit, threads, file)
    else:
        budget = make_budget(time_limit if claim.bound is None else inf, threads, 0)
        seconds = METHOD_SHARE * time_limit if claim.bound is None else _SECONDS_FOR_A_SCHEDULE
        found = claim.best or _solved(claim, seconds, threads)
        assert found.schedule is not None
        Certifier(instance, goal, file).certify(Answer(found.schedule), budget, claim.aim(found))
        if budget.interrupt.is_set():
            raise KeyboardInterrupt
    return _verified(claim, file, round(monotonic() - began, 1))


def _solved(
    claim: Claim, seconds: float, threads: int | None, certificate: Path | None = None
) -> Result:
    result = solve(
        claim.instance, claim.goal, time_limit=seconds, threads=threads, certificate=certificate
    )
    if result.interrupted:
        raise KeyboardInterrupt
    return result


def _verified(claim: Claim, file: Path, seconds_to_make: float | None) -> Row:
    began, found = monotonic(), verify_file(claim.instance, file)
    seconds, megabytes = round(monotonic() - began, 1), round(file.stat().st_size / 10**6, 3)
    numbers = found.value, found.bound, found.optimal, claim.published
    return Row(claim.name, claim.holds(found), *numbers, megabytes, seconds_to_make, seconds)


def _of_table6(name: str) -> Claim:
    best = best_known.load(name).delivery_time
    claim = Claim(name, load(name), Single("delivery_time"), _LARGEST_GAP)
    return claim if best.proven else claim._replace(best=best)


def _passed(row: dict[str, str], shops: Path) -> Claim:
    name, factor = row["instance"], row["due_factor"]
    instance = with_due_dates(_shop(name, row["digest"], shops), float(factor) if factor else None)
    label, numbers = f"{name}-{factor}".rstrip("-"), (int(row["bound"]), int(row["published"]))
    return Claim(label, instance, Single(row["objective"]), 0, *numbers)


def _shop(name: str, digest: str, shops: Path) -> Instance:
    for file in sorted(shops.rglob(f"{name}*")):
        with suppress(InputError), listening(lambda remark: None):
            if file.stem == name and content_digest(instance := read(file)).startswith(digest):
                return instance
    raise InputError(f"{shops}: no file named {name} holds the shop that the bound is for")
