"""Run an experiment: load the heuristics, solve the references, make the runs that are missing."""

import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING

from msgspec import structs

from ...core.budget import cores
from ...core.versions import SOLVERS, versions
from ...problem.errors import InputError, listed, suggestion
from ...problem.formats import goal_to_dict
from ...problem.formats.files import PathLike
from ...problem.goals import Goal, goal_objectives
from ...problem.numbers import whole
from ...problem.objectives import require_due_dates
from ...problem.remarks import tell
from ...problem.schedule import Schedule
from ..workers.cluster import ClusterPool
from ..workers.local import LocalPool
from .conditions import Conditions
from .folder import SUPERSEDED, Entry, Folder, Manifest, Yardstick
from .heuristics import Heuristic, Runnable, UsersFunction
from .instances import Case
from .jobs import Load, Trial
from .judging import CONTRADICTION, ContradictionError, Judge, Run
from .programs import FromProgram
from .reference import Oracle
from .schedule_files import FromFolder
from .warming import warm_up

if TYPE_CHECKING:
    from .results import Experiment

# Called with what is being counted, how many are done and how many there are.
Progress = Callable[[str, int, int], None]


@dataclass(frozen=True)
class Means:
    """Where an experiment runs and is kept. None of this changes a run's result.

    Attributes:
        timed: Whether the references' times are reported, so that they must hold no start-up.
        retry_failed, redo: Which saved runs to make again: the failed ones, and these heuristics'.
    """

    workers: int | None = None
    scheduler: str | None = None
    out: PathLike | None = None
    cache: bool = True
    progress: Progress | None = None
    timed: bool = False
    retry_failed: bool = False
    redo: Sequence[str] = ()


def run_experiment(
    kind: str,
    cases: Sequence[Case],
    heuristics: Sequence[Heuristic],
    goal: Goal,
    settings: Conditions,
    means: Means,
) -> "Experiment":
    """Every run of every heuristic on every instance, but for those already in `means.out`."""
    for case in cases:
        require_due_dates(case.instance, (*goal_objectives(goal), *settings.front))
    names = [heuristic.name for heuristic in heuristics]
    for name in (name for name in means.redo if name not in names):
        raise InputError(f"redo: no heuristic is called {name!r}; {suggestion(name, names)}")
    if (means.retry_failed or means.redo) and means.out is None:
        raise InputError("--retry-failed and --redo need the folder of the runs, as --out")
    runner = _Runner(_plan(kind, cases, heuristics, goal, settings), cases, heuristics, goal, means)
    runner.run()
    from .results import Experiment

    instances = {case.name: case.instance for case in cases}
    return Experiment(runner.plan, instances, runner.yardsticks, runner.runs.values())


def _plan(
    kind: str, cases: Sequence[Case], heuristics: Sequence[Heuristic], goal: Goal, how: Conditions
) -> Manifest:
    def entry(heuristic: Heuristic) -> Entry:
        files = heuristic.runs if isinstance(heuristic, FromFolder) else {}
        runs = {instance: max(len(each), 1) for instance, each in files.items()}
        return Entry(heuristic.name, heuristic.fingerprint, runs or None)

    return Manifest(
        kind=kind,
        goal=goal_to_dict(goal),
        settings=how,
        versions=versions(*SOLVERS, "scipy", "pandas", "moocore"),
        instances=tuple(Entry(case.name, case.digest) for case in cases),
        heuristics=tuple(map(entry, heuristics)),
        extend=next((case.extension.name for case in cases if case.extension), ""),
        constraints={case.name: case.constraints for case in cases if case.extension},
    )


class _Runner:
    def __init__(
        self,
        plan: Manifest,
        cases: Sequence[Case],
        heuristics: Sequence[Heuristic],
        goal: Goal,
        means: Means,
    ) -> None:
        self.plan = plan
        self.yardsticks: dict[str, Yardstick] = {}
        self.runs: dict[tuple[str, str, int], Run] = {}
        self._cases, self._heuristics, self._goal, self._means = cases, heuristics, goal, means
        self._cores = cores() if means.workers is None else whole(means.workers, "workers", 1)
        self._folder = None if means.out is None else Folder(means.out)
        self._told: set[tuple[str, str]] = set()
        self._report = means.progress or (lambda what, done, total: None)

    def run(self) -> None:
        if self._folder:
            self._folder.refuse_if_other(self.plan)
        address = self._means.scheduler
        pool = LocalPool(self._cores) if address is None else ClusterPool(address)
        with closing(pool), ExitStack() as stack:
            self._load_users_heuristics(pool)
            if self._folder:
                opened = self._folder.opened(self.plan, self._cases, self._is_outdated)
                self._resume(*stack.enter_context(opened))
            missing = list(self._missing())
            if missing and isinstance(first := missing[0][0], Runnable):
                pool.warm(Load(first, self.plan.settings.run_limit), most=len(missing))
            self._solve_references()
            self._make_runs(pool, missing)

    def _is_outdated(self, run: Run, fingerprint: str) -> bool:
        if run.status == CONTRADICTION:  # It is evidence against dfjsp, whatever has found it.
            return False
        now = next((each for each in self._heuristics if each.name == run.heuristic), None)
        has_changed = now is not None and fingerprint not in (now.fingerprint, now.former)
        is_retried = self._means.retry_failed and run.status != "ok"
        return has_changed or is_retried or run.heuristic in self._means.redo

    def _resume(self, outdated: Sequence[Run], kept: Sequence[Run]) -> None:
        def counted(runs: Iterable[Run]) -> str:
            counts = Counter(run.heuristic for run in runs)
            return listed([f"{count:,} of {name}" for name, count in counts.items()])

        for run in kept:
            self._accept(run)
        if outdated:
            tell(
                "note", f"runs to make again: {counted(outdated)}; {SUPERSEDED} keeps the old ones"
            )
        if self.plan.kind == "compare" and (failed := counted(r for r in kept if r.status != "ok")):
            tell("note", f"failed runs from before: {failed}; --retry-failed makes them again")

    def _load_users_heuristics(self, pool: LocalPool | ClusterPool) -> None:
        """A file that cannot be imported is bad input, and is refused before any long work."""
        for heuristic in reversed(self._heuristics):
            if isinstance(heuristic, UsersFunction | FromProgram):
                [failure] = pool.run([Load(heuristic, self.plan.settings.run_limit)])
                if failure:
                    raise InputError(f"heuristic {heuristic.name} does not load: {failure.reason}")

    def _missing(self) -> Iterator[tuple[Heuristic, Case, Run]]:
        """Heuristic by heuristic, since a worker starts anew for each of the user's."""
        for heuristic, entry in zip(self._heuristics, self.plan.heuristics, strict=True):
            for case in self._cases:
                for number in self.plan.runs_of(entry, case.name):
                    seed = None if entry.runs else self.plan.settings.seed_of(case.digest, number)
                    blank = Run(
                        instance=case.name, heuristic=entry.name, run=number, seed=seed, status=""
                    )
                    if blank.key not in self.runs:
                        yield heuristic, case, blank

    def _solve_references(self) -> None:
        settings = self.plan.settings
        threads = min(self._cores, cores())
        oracle = Oracle(settings.method, settings.time_limit, threads, self._means.cache)
        for done, case in enumerate(self._cases):
            self._report("references", done, len(self._cases))
            yardstick = self._folder.yardstick(case.digest) if self._folder else None
            if not yardstick:
                if any(run.instance == case.name for run in self.runs.values()):
                    self._refuse_lost_reference(case)
                if self._means.timed:
                    warm_up(settings.method, self._goal)
                front = oracle.front(case, settings.front) if settings.front else None
                yardstick = Yardstick(oracle.reference(case, self._goal), front)
                if self._folder:
                    self._folder.save_yardstick(case.digest, yardstick)
            self.yardsticks[case.name] = yardstick

    def _refuse_lost_reference(self, case: Case) -> None:
        raise InputError(
            f"{self._means.out}: the runs on {case.name} are there but not the reference that "
            "they were scored by. Choose another folder, or delete this one to start again"
        )

    def _make_runs(
        self, pool: LocalPool | ClusterPool, missing: Sequence[tuple[Heuristic, Case, Run]]
    ) -> None:
        limit, front = self.plan.settings.run_limit, self.plan.settings.front
        judges = {case.name: self._judge(case) for case in self._cases}
        packed = {case.name: pickle.dumps(case.instance) for case in self._cases}
        from_files = (
            judges[case.name].score(blank, case.instance, heuristic.answer(case, blank.run, front))
            for heuristic, case, blank in missing
            if isinstance(heuristic, FromFolder)
        )
        trials = (
            Trial(blank, heuristic, packed[case.name], judges[case.name], limit)
            for heuristic, case, blank in missing
            if isinstance(heuristic, Runnable | FromProgram)
        )
        self._report("runs", 0, len(missing))
        for done, run in enumerate(chain(from_files, pool.run(trials)), 1):
            self._refuse_other_version(run)
            if self._folder:
                self._folder.save_run(run)
            self._accept(run)
            self._report("runs", done, len(missing))

    def _judge(self, case: Case) -> Judge:
        reference, front = structs.astuple(self.yardsticks[case.name])
        light = structs.replace(reference, schedule=Schedule(()))  # It travels with every run.
        return Judge(self._goal, light, self.plan.settings.front, front, case.extension)

    def _refuse_other_version(self, run: Run) -> None:
        ours = self.plan.versions["dfjsp"]
        if (theirs := run.versions.get("dfjsp", ours)) != ours:
            raise InputError(f"scheduler: a worker has dfjsp {theirs}, and this machine {ours}")

    def _accept(self, run: Run) -> None:
        if run.status == CONTRADICTION:
            place = f"{run.heuristic} on {run.instance}, run {run.run} (seed {run.seed})"
            raise ContradictionError(f"{place}: {run.reason}", run.schedule)
        self.runs.setdefault(run.key, run)
        for kind, text in run.remarks:
            if (run.heuristic, text) not in self._told:
                self._told.add((run.heuristic, text))
                tell(kind, f"{run.heuristic}, first on {run.instance}: {text}")
