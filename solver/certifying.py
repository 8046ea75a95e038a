"""From an answer to a certificate: a proof for each ideal and for the goal, in one file."""

import warnings
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from time import monotonic
from typing import Any

from ..core.budget import Budget
from ..core.guard import guarded, interruptible
from ..core.plan import Plan, from_schedule, own_starts, to_schedule
from ..core.shop import Shop, make_shop
from ..exact.certificate.files import write_certificate
from ..exact.certificate.prover import Prover
from ..exact.certificate.steps import written
from ..problem.errors import DfjspWarning, InputError
from ..problem.formats.files import PathLike, ensure_writable
from ..problem.formats.instance_json import instance_to_dict
from ..problem.formats.result_json import goal_to_dict
from ..problem.goals import Goal, Index, Lexicographic, goal_objectives, goal_text
from ..problem.instance import Instance
from ..problem.numbers import Exact, exact, plain
from ..problem.objectives import best_total, sense
from ..problem.parts import options_of
from ..problem.result import Certified, Progress, relative_gap
from ..problem.schedule import Schedule
from ..verifier import verify
from .deadlines import NoSchedule
from .kernels import compiling_in_background
from .minimisation import Answer
from .verifying import as_verification

_MOST_OPTIONS, _MOST_MACHINES = 200_000, 20_000
# The method gets this share of the time, and the proof gets what it leaves.
METHOD_SHARE = 0.2
# The ideals together get this share of the time, and the goal gets what they leave.
_IDEALS_SHARE = 0.5

_Show = Callable[[Progress], None] | None


class Certifier:
    """It refuses at once what no certificate can hold, so make it before the solve."""

    def __init__(
        self, instance: Instance, goal: Goal, path: PathLike,
        extension: object = None, started: float = 0, progress: _Show = None,
    ) -> None:  # fmt: skip
        if reason := _refusal(instance, goal, extension is not None):
            raise InputError(f"certificate: {reason}")
        self._file, self._instance, self._goal = ensure_writable(path), instance, goal
        self._started, self._progress = started, progress
        self._followed: list[tuple[verify.Factors, dict[str, Any]]] = []

    @cached_property
    def _shop(self) -> Shop:
        return make_shop(self._instance)

    @cached_property
    def _read(self) -> verify.Shop:
        return verify.Shop(instance_to_dict(self._instance))

    def solve_and_certify(
        self, find: Callable[[Budget, Schedule | None], tuple[str, Answer]], budget: Budget
    ) -> tuple[str, Answer, Certified | None]:
        """Share the time between the method, which may go on from a schedule, and the proof."""
        first = budget.part(METHOD_SHARE)
        seconds = first.remaining
        try:
            method, answer = find(first, None)
        except NoSchedule as failure:
            if failure.status != "unknown" or not first.expired:
                raise
            method, answer = find(budget.part(1 - METHOD_SHARE), None)
        began, certified = monotonic(), self.certify(answer, budget)
        # A proof that can go no further leaves its time to an exact method that could.
        spare = budget.remaining - 2 * (monotonic() - began)
        is_open = answer.bound is not None and not answer.proven
        if is_open and certified and not certified.optimal and spare > seconds:
            method, answer = find(budget.part(seconds=spare), answer.schedule)
            certified = self.certify(answer, budget)
        return method, answer, certified

    def certify(self, answer: Answer, budget: Budget, aim: Exact | None = None) -> Certified | None:
        """Write the file. With an `aim`, prove no more than that bound for a single objective."""
        try:
            with interruptible(budget), compiling_in_background():
                document = self._document(answer, budget, aim)
            report = verify.verify(self._read, document, self._followed_bound)
            write_certificate(document, self._file)
        except (verify.Refusal, InputError) as failure:  # That must not cost the result.
            warnings.warn(f"no certificate was written: {failure}", DfjspWarning, stacklevel=5)
            return None
        found = as_verification(report)
        assert found.value is not None and found.bound is not None
        gap = relative_gap(found.value, found.bound)
        return Certified(str(self._file), found.bound, gap, found.optimal)

    def _document(self, answer: Answer, budget: Budget, aim: Exact | None) -> dict[str, Any]:
        instance, goal, ideals = self._instance, self._goal, dict[str, Any]()
        if isinstance(goal, Index):
            ideals, factors, offset = self._ideals(goal, answer, budget.part(_IDEALS_SHARE))
        else:
            factors, offset = {n: Fraction(f) for n, f in goal.linear(instance).factors.items()}, 0
        label, sign = goal_text(goal), -1 if goal.maximised else 1
        part = self._prove(label, factors, answer.schedule, budget, sign, offset, aim)[0]
        head = {"format": verify.FORMAT, "instance": instance.name, "goal": goal_to_dict(goal)}
        return {**head, "ideals": ideals, **part}

    def _ideals(
        self, goal: Index, answer: Answer, budget: Budget
    ) -> tuple[dict[str, Any], verify.Factors, Exact]:
        """Their parts of the file, and the index that the goal's proof is about."""
        assert answer.ideals is not None
        parts: dict[str, Any] = {}
        factors, ideals = {}, {}
        for name in goal_objectives(goal):
            if schedule := answer.ideal_schedules.get(name):
                own = budget.part(1 / (len(answer.ideal_schedules) - len(parts)))
                alone = {name: Fraction(sign := sense(name))}
                part, best, least = self._prove(f"{name} ideal", alone, schedule, own, sign)
                used = sign * exact(answer.ideals[name])
                # A float that stands for the schedule's value need not equal it.
                used = best if plain(best) == plain(used) else min(best, used)
                parts[name] = {"used": written(sign * used), **part}
                best, least = sign * best, sign * least
            else:
                given = goal.ideals.get(name)
                ideal = best_total(self._instance, name) if given is None else exact(given)
                best = least = Fraction(ideal)
            term = verify.index_term(self._read, name, best, least <= 0)
            factors[name], ideals[name] = exact(goal.weights[name]) * term, best
        return parts, factors, -verify.weighted(factors, ideals)

    def _prove(
        self, label: str, factors: verify.Factors, schedule: Schedule, budget: Budget,
        sign: int, offset: Exact = 0, aim: Exact | None = None,
    ) -> tuple[dict[str, Any], Fraction, Fraction]:  # fmt: skip
        """A schedule and a proof for the file, with the value and the bound of the factors' sum."""
        plan = from_schedule(self._shop, schedule)
        assert plan is not None
        rows = self._rows(plan)
        value = verify.schedule_value(self._read, factors, rows)
        prover, shown = Prover(self._shop, self._read, factors, plan, value), set()

        def show() -> None:
            if self._progress and (bound := prover.bound) not in shown:
                shown.add(bound)
                pair = plain(sign * (value + offset)), plain(sign * (bound + offset))
                phase, seconds = f"{label} certificate", monotonic() - self._started
                self._progress(Progress(phase, seconds, *pair, relative_gap(*pair)))

        guarded(partial(prover.improve, budget, aim), budget, show)
        proof = prover.proof
        self._followed.append((factors, proof))
        bound = self._followed_bound(self._read, factors, proof)
        return {"schedule": rows, "proof": proof}, value, bound

    def _followed_bound(self, shop: verify.Shop, factors: verify.Factors, proof: Any) -> Fraction:
        """The verifier has followed each proof as it was made, and need not do so again."""
        verify.require((factors, proof) in self._followed, "a proof is for another goal")
        return verify.number(proof["bound"], "the bound", signed=True)

    def _rows(self, plan: Plan) -> list[dict[str, Any]]:
        """The plan's schedule, with starts that no float has rounded."""
        starts = dict(sorted(zip(plan, own_starts(self._shop, plan), strict=True))).values()
        names = ("order", "operation", "unit", "machine")
        return [
            {name: getattr(step, name) for name in names} | {"start": written(start)}
            for step, start in zip(to_schedule(self._shop, plan), starts, strict=True)
        ]


def _refusal(instance: Instance, goal: Goal, is_extended: bool) -> str | None:
    if is_extended:
        return "the verifier knows nothing of extend, so solve without one of the two"
    if isinstance(goal, Lexicographic):
        return "there is none for a lexicographic goal; use one objective, weights or the index"
    if unknown := [name for name in goal_objectives(goal) if name not in verify.SENSE]:
        return f"the verifier has no rule for {unknown[0]}, so leave that out of the goal"
    options = sum(1 for order in instance.orders for _ in options_of(order))
    machines = sum(len(unit.machines) for unit in instance.units)
    for size, most, what in (
        (options, _MOST_OPTIONS, "pairs of operation and machine"),
        (machines, _MOST_MACHINES, "machines"),
    ):
        if size > most:
            return f"the limit is {most:,} {what}, and {instance.name} has {size:,}"
    return None
