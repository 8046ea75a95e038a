"""Make the best known results again. What is stored only ever gets better."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import inf, nextafter
from pathlib import Path
from typing import Final
from urllib.parse import quote

from msgspec import structs

from ..data.best_known.records import FORMAT, SUFFIX, Best, BestKnown, find, read_record
from ..problem.checker import check
from ..problem.due_dates import with_due_dates
from ..problem.errors import InputError
from ..problem.formats.files import ensure_writable, save_struct
from ..problem.goals import PAPER_WEIGHTS, Goal, Index, Single
from ..problem.instance import Instance
from ..problem.numbers import Number, exact, plain
from ..problem.objectives import PAPER_OBJECTIVES, best_total
from .experiment.instances import Case
from .experiment.judging import ContradictionError
from .experiment.reference import Oracle, tolerance

_DELIVERY: Final = Single("delivery_time")
# The tightest of the three factors that are usual for weighted tardiness.
_DUE_FACTOR: Final = 1.3


def shipped(case: Case) -> BestKnown:
    """The results that ship for an instance with this content."""
    if record := find(case.digest):
        return record
    raise InputError(f"{case.name}: no best known results ship for it; --remake FOLDER makes them")


def remake(cases: Sequence[Case], folder: Path, oracle: Oracle) -> Iterator[BestKnown]:
    """Solve what the folder does not hold as proven, and save each instance as it ends."""
    for case in cases:
        if any(order.deadline is not None for order in case.instance.orders):
            raise InputError(f"{case.name}: best known results are for instances without deadlines")
    files = [_file(case, folder) for case in cases]
    stored = [_stored(case, file) for case, file in zip(cases, files, strict=True)]
    for case, file, record in zip(cases, files, stored, strict=True):
        if not (record and record.delivery_time.proven):
            found = _solve(case.instance, _DELIVERY, oracle)
            record = merge(case, record, delivery_time=found)
            save_struct(file, FORMAT, record)
        if not record.index.proven:
            found = _solve(case.instance, Index(ideals=record.ideals), oracle)
            record = merge(case, record, index=found)
            save_struct(file, FORMAT, record)
        for objective, factor in _further_goals(case.instance).items():
            known: Best | None = getattr(record, objective)
            if not (known and known.proven):
                instance = with_due_dates(case.instance, factor) if factor else case.instance
                own = [*filter(None, [known]), _solve(instance, Single(objective), oracle)]
                best = _best_of(instance, Single(objective), own, [record.delivery_time])
                factor = factor or record.due_factor
                record = structs.replace(record, **{objective: best}, due_factor=factor)
                save_struct(file, FORMAT, record)
        yield record


def _further_goals(instance: Instance) -> dict[str, float | None]:
    """The objectives that have nothing to do with the index, each with its due factor if any."""
    if any(order.due is not None for order in instance.orders):
        return {"makespan": None, "tardiness": None}
    if any(order.weight != 1 for order in instance.orders):
        return {"makespan": None}
    return {"makespan": None, "tardiness": _DUE_FACTOR}


def merge(
    case: Case,
    stored: BestKnown | None,
    *,
    delivery_time: Best | None = None,
    index: Best | None = None,
) -> BestKnown:
    """The better schedule and the better bound for each goal. `index` is under `stored.ideals`."""
    instance = case.instance
    deliveries = [
        best for best in (stored.delivery_time if stored else None, delivery_time) if best
    ]
    indexes = [best for best in (stored.index if stored else None, index) if best]
    # A schedule found for one goal may be the best for the other too.
    best_delivery = _best_of(instance, _DELIVERY, deliveries, indexes)
    ideals: dict[str, Number] = {"delivery_time": best_delivery.bound}
    ideals |= {name: plain(best_total(instance, name)) for name in PAPER_OBJECTIVES[1:]}
    if stored and (earlier := stored.ideals["delivery_time"]) != best_delivery.bound:
        indexes = [_under_ideal(best, earlier, best_delivery.bound) for best in indexes]
    best_index = _best_of(instance, Index(ideals=ideals), indexes, deliveries)
    return BestKnown(
        instance=case.name,
        digest=case.digest,
        ideals=ideals,
        delivery_time=best_delivery,
        index=structs.replace(best_index, proven=best_index.proven and best_delivery.proven),
        makespan=stored.makespan if stored else None,
        tardiness=stored.tardiness if stored else None,
        due_factor=stored.due_factor if stored else None,
    )


def _best_of(instance: Instance, goal: Goal, own: Sequence[Best], others: Sequence[Best]) -> Best:
    """Of results for this goal, and of the schedules of those for the other."""

    def value_of(best: Best) -> Number:
        verdict = check(instance, best.schedule)
        if not verdict.feasible or verdict.objectives is None:
            fault = verdict.violations[0]
            raise InputError(f"{instance.name}: a stored schedule is infeasible: {fault}")
        return goal.value(instance, verdict.objectives)

    winner = min([*own, *others], key=value_of)
    value, bound = value_of(winner), max([0, *(best.bound for best in own)])
    slack = tolerance(instance, goal)
    if bound - value > slack:
        message = f"{instance.name}: a schedule of value {value} beats the bound {bound}"
        raise ContradictionError(message, winner.schedule)
    time_limit, threads = max([(0.0, 1), *((best.time_limit, best.threads) for best in own)])
    return structs.replace(
        winner,
        value=value,
        bound=min(bound, value),
        proven=value - bound <= slack,
        time_limit=time_limit,
        threads=threads,
    )


def _under_ideal(best: Best, old: Number, new: Number) -> Best:
    """Carry a bound on the index over to a higher delivery-time ideal.

    Index + weight is weight * delivery_time / ideal plus terms that are never negative, so it
    shrinks by no more than the factor old / new.
    """
    weight = exact(PAPER_WEIGHTS["delivery_time"])
    bound = (exact(best.bound) + weight) * Fraction(exact(old)) / exact(new) - weight
    return structs.replace(best, bound=nextafter(float(bound), -inf), time_limit=0.0)


def _solve(instance: Instance, goal: Goal, oracle: Oracle) -> Best:
    result = oracle.solve(instance, goal)
    assert result.value is not None
    assert result.schedule is not None
    return Best(
        value=result.value,
        bound=result.bound or 0,
        proven=result.status == "optimal",
        method=result.method,
        time_limit=oracle.time_limit,
        threads=oracle.threads,
        schedule=result.schedule,
    )


def _file(case: Case, folder: Path) -> Path:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made: {error.strerror}") from None
    return ensure_writable(folder / f"{quote(case.name, safe='')}{SUFFIX}")


def _stored(case: Case, file: Path) -> BestKnown | None:
    record = read_record(file) if file.exists() else None
    if record and record.digest != case.digest:
        raise InputError(f"{file} is about another instance of that name; delete it to start anew")
    return record
