"""Check what a run returned, and compare it with what the reference claims."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Final

from msgspec import Struct, structs

from ...milp.extension.checking import Assessment, Ceiling, assess
from ...milp.extension.extension import Extension
from ...milp.extension.rows import GOAL
from ...problem.checker import Verdict
from ...problem.formats.schedules.verdicts import verdict_on
from ...problem.goals import Goal, Index, Lexicographic, Single, goal_objectives, with_ideals
from ...problem.instance import Instance
from ...problem.numbers import Exact, Number, exact
from ...problem.objectives import Objectives, adds_up, also_listing, listed_only, sense
from ...problem.remarks import Kind, collected
from ...problem.schedule import Schedule
from .answers import Answer
from .reference import FrontReference, Reference, tolerance

CONTRADICTION: Final = "contradiction"
# Start times that a heuristic added up in floating point shift a total by less than this share.
ROUNDING: Final = 1e-12


class ContradictionError(RuntimeError):
    """A checked schedule is better than a proven bound: dfjsp has a bug. Please report it.

    Attributes:
        schedule: The evidence.
    """

    def __init__(self, message: str, schedule: Schedule | None = None) -> None:
        super().__init__(f"{message}. This is a bug in dfjsp; please report it.")
        self.schedule = schedule


class Run(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """One run of one heuristic on one instance, as it is saved.

    Attributes:
        status: `ok`, or the kind of failure, which `reason` explains.
        points: The values of all its schedules in the objectives of the front, if there is one.
        remarks: The kind and the text of what was said in reading its schedules.
        checked: False if some of its points came without schedules.
        trace: The seconds and the value at each change of what it would have handed in.
        met: The best value in any generation of one of our GAs.
        capped: Whether such a GA was stopped by its cap on generations.
    """

    instance: str
    heuristic: str
    run: int
    seed: int | None
    status: str
    reason: str = ""
    value: Number | None = None
    seconds: float | None = None
    objectives: Objectives | None = None
    points: tuple[tuple[Number, ...], ...] = ()
    versions: Mapping[str, str] = {}
    schedule: Schedule | None = None
    remarks: tuple[tuple[Kind, str], ...] = ()
    checked: bool = True
    trace: tuple[tuple[float, Number], ...] = ()
    met: Number | None = None
    capped: bool = False

    @property
    def key(self) -> tuple[str, str, int]:
        """What no other run of the experiment has."""
        return self.instance, self.heuristic, self.run


@dataclass(frozen=True)
class Judge:
    """Scores runs on one instance.

    Attributes:
        goal: As the user gave it, without the computed ideals.
    """

    goal: Goal
    reference: Reference
    objectives: tuple[str, ...] = ()
    front: FrontReference | None = None
    extension: Extension | None = None

    @property
    def full_goal(self) -> Goal:
        """The goal that heuristics get."""
        return with_ideals(self.goal, self.reference.ideals)

    def score(self, blank: Run, instance: Instance, answer: Answer, *, first: bool = False) -> Run:
        """Fill in a run. Of several schedules the best counts, or the `first`."""
        with collected() as heard:
            run = self._scored(blank, instance, answer, first)
        remarks = {(r.kind, r.text): None for r in (*answer.remarks, *heard) if r.is_for_users}
        run = structs.replace(run, remarks=tuple(remarks), met=answer.met, capped=answer.capped)
        with collected():
            earlier = [self._scored(blank, instance, each, first) for each in answer.earlier]
        for evidence in (one for one in earlier if one.status == CONTRADICTION):
            return evidence
        if run.status != "ok":
            return run
        steps = [(one.seconds or 0, one.value) for one in earlier if one.status == "ok"]
        steps = [(round(at, 6), v) for at, v in (*answer.trace, *steps) if v is not None]
        changes = (next(same) for _, same in groupby(steps, key=lambda step: step[1]))
        return structs.replace(run, trace=tuple(changes))

    def _scored(self, blank: Run, instance: Instance, answer: Answer, first: bool) -> Run:
        run = structs.replace(blank, seconds=answer.seconds, versions=answer.versions)
        if isinstance(answer.schedules, str):
            return structs.replace(run, status=answer.failure, reason=answer.schedules)
        checked = []
        assessed = (
            (schedule, each)
            for schedule in dict.fromkeys(answer.schedules)
            for each in self._assessed(instance, verdict_on(instance, schedule, answer.reading))
        )
        for schedule, (verdict, added, _) in assessed:
            if not verdict.feasible or verdict.objectives is None:
                more = len(verdict.violations) - 1
                reason = verdict.violations[0] + (f" (and {more} more)" if more else "")
                return structs.replace(run, status="infeasible", reason=reason, schedule=schedule)
            checked.append(self._of_one(run, instance, verdict.schedule, verdict.objectives, added))
        sign = -1 if self.goal.maximised else 1
        chosen = min(
            checked or [structs.replace(run, status="ok")],
            key=lambda one: (
                one.status != CONTRADICTION,
                0 if first else (one.status != "ok", sign * (one.value or 0)),
            ),
        )
        bare = [self._snapped(point, answer.reading.tolerance) for point in answer.points]
        if chosen.status != CONTRADICTION:
            for reason in (text for point in bare for text in self._beaten_front(point)):
                reason += ", so no schedule has it"
                return structs.replace(run, status="impossible", reason=reason, checked=False)
        points = dict.fromkeys([*(point for one in checked for point in one.points), *bare])
        return structs.replace(chosen, points=tuple(points), checked=not bare)

    def _assessed(self, instance: Instance, verdict: Verdict) -> Iterator[Assessment]:
        """With the values of a user's variables that suit the goal, then those for the front."""
        extension, goal = self.extension, self.goal
        if extension is None:
            yield Assessment(verdict)
            return
        kept = []
        if isinstance(goal, Lexicographic):
            for name, _, best, _ in map(structs.astuple, self.reference.stages[:-1]):
                kept.append(
                    _ceiling(name, exact(best) + sense(name) * goal.allowed_loss(name, best))
                )
        yield assess(
            extension, verdict, [{**self.full_goal.linear(instance).factors, GOAL: 1}], kept
        )
        costs = {name: 1 for name in self.objectives if name in extension.constraints.costs}
        if costs:
            yield assess(extension, verdict, [costs])
        for point in self.front.points if self.front and len(costs) > 1 else ():
            caps = list(map(_ceiling, self.objectives, map(exact, point)))
            yield assess(extension, verdict, [costs], caps)

    def _snapped(self, point: tuple[Number, ...], slack: float) -> tuple[Number, ...]:
        """A point in print is rounded, so one near enough to the front is taken for that."""

        def distance(known: Sequence[Number]) -> float:
            pairs = zip(known, point, strict=True)
            return max(abs(a - b) - ROUNDING * abs(a) for a, b in pairs)

        nearest = min(
            self.front.points if slack and self.front else (), key=distance, default=point
        )
        return nearest if distance(nearest) <= slack else point

    def _of_one(
        self, run: Run, instance: Instance, schedule: Schedule, totals: Objectives, added: Exact
    ) -> Run:
        value = self.full_goal.value(instance, totals, added)
        point = tuple(totals[name] for name in self.objectives)
        points = (point,) if point else ()
        kept = listed_only(also_listing(totals, (*goal_objectives(self.goal), *self.objectives)))
        run = structs.replace(run, value=value, objectives=kept, schedule=schedule, points=points)
        for status, reason in (
            *((CONTRADICTION, text) for text in self._beaten_ideals(instance, totals)),
            *((CONTRADICTION, text) for text in self._beaten_front(point)),
            *self._against_stages(instance, totals),
            *((CONTRADICTION, text) for text in self._beaten_bound(value)),
        ):
            return structs.replace(run, status=status, reason=reason)
        return structs.replace(run, status="ok")

    def _beaten_bound(self, value: Number) -> Iterator[str]:
        reference = self.reference
        claim = reference.value if reference.proven else reference.bound
        if claim is None:
            if reference.proven:
                what = "deadlines and constraints" if self.extension else "deadlines"
                yield f"it meets all {what}, which {reference.method} has proven impossible"
        elif (value - claim if self.goal.maximised else claim - value) > reference.tolerance:
            what = "proven optimum" if reference.proven else "bound"
            yield f"its value {value} beats the {what} {claim} from {reference.method}"

    def _beaten_ideals(self, instance: Instance, totals: Objectives) -> Iterator[str]:
        if isinstance(self.goal, Index):
            for name, ideal in (self.reference.ideals or {}).items():
                is_solved = self.extension is not None or not adds_up(instance, name)
                if (
                    is_solved
                    and name not in self.goal.ideals
                    and _beats(instance, name, totals[name], ideal)
                ):
                    yield f"its {name} of {totals[name]} beats the ideal {ideal}"

    def _beaten_front(self, point: tuple[Number, ...]) -> Iterator[str]:
        def covers(better: Sequence[Number], worse: Sequence[Number]) -> bool:
            return all(
                sense(name) * (a - b) <= ROUNDING * abs(a)
                for name, a, b in zip(self.objectives, better, worse, strict=True)
            )

        if self.front and self.front.proven:
            if not any(covers(known, point) for known in self.front.points):
                yield f"its point {point} is neither on nor behind the complete front"
        elif self.front:
            for known in self.front.undominated:
                if covers(point, known) and not covers(known, point):
                    yield f"its point {point} beats the proven point {known}"

    def _against_stages(self, instance: Instance, totals: Objectives) -> Iterator[tuple[str, str]]:
        """A lexicographic goal's value compares only if the earlier stages are kept."""
        if not isinstance(self.goal, Lexicographic):
            return
        for stage in self.reference.stages[:-1]:
            name, total = stage.objective, totals[stage.objective]
            if stage.bound is not None and _beats(instance, name, total, stage.bound):
                yield CONTRADICTION, f"its {name} of {total} beats that stage's bound {stage.bound}"
            shortfall = sense(name) * (exact(total) - exact(stage.value))
            if shortfall - self.goal.allowed_loss(name, stage.value) > ROUNDING * abs(total):
                yield "missed", f"its {name} of {total} misses that stage's {stage.value}"


def _ceiling(objective: str, worst: Exact) -> Ceiling:
    return Ceiling({objective: sense(objective)}, sense(objective) * worst)


def _beats(instance: Instance, objective: str, total: Number, claim: Number) -> bool:
    lead = sense(objective) * (claim - total)
    return lead > 0 and lead > tolerance(instance, Single(objective))
