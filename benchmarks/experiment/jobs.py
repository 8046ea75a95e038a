"""What a pool does with a worker. The checker runs here, where no heuristic can reach it."""

from dataclasses import dataclass
from typing import Final

from ..workers.local import CallFailed, Worker
from .answers import Answer, Task, Timeline
from .calling import overrun
from .heuristics import Ours, Runnable, run_once, unpack
from .judging import Judge, Run
from .programs import FromProgram
from .reference import FOREVER

# Starting Python and importing a user's file may take this long even if a run may not.
_LOAD_SECONDS: Final = 60


@dataclass(frozen=True)
class Load:
    """Make a worker ready for a heuristic. Gives the failure, if there is one."""

    heuristic: Runnable | FromProgram
    run_limit: float

    def __call__(self, worker: Worker) -> CallFailed | None:
        if isinstance(self.heuristic, FromProgram):
            absence = self.heuristic.absence()
            return CallFailed("died", absence) if absence else None
        is_ours = isinstance(self.heuristic, Ours)
        label = f"{self.heuristic.name} {self.heuristic.fingerprint}"
        if label in worker.loaded:
            return None
        # A user's heuristic shares its process with no other: both may have a `utils.py`.
        if worker.loaded and not (is_ours and "ours" in worker.loaded):
            worker.reset()
        try:
            limit = FOREVER if is_ours else max(self.run_limit, _LOAD_SECONDS)
            worker.call(self.heuristic.load, worker.is_first, limit=limit)
        except CallFailed as failure:
            worker.reset()
            return failure
        worker.loaded |= {label, "ours"} if is_ours else {label}
        return None


@dataclass(frozen=True)
class Trial:
    """One run, from the call to the verdict.

    Attributes:
        blank: Which run it is.
        instance: Pickled once for all its runs.
    """

    blank: Run
    heuristic: Runnable | FromProgram
    instance: bytes
    judge: Judge
    run_limit: float

    def __call__(self, worker: Worker) -> Run:
        heuristic, instance = self.heuristic, unpack(self.instance)
        assert self.blank.seed is not None
        task = Task(self.judge.full_goal, self.blank.seed, self.run_limit, self.judge.objectives)
        if failure := Load(heuristic, self.run_limit)(worker):
            answer = Answer(failure.reason, failure=failure.kind)
        elif isinstance(heuristic, FromProgram):
            answer = heuristic.answer(worker, instance, task, self._most_seconds)
        else:
            answer = self._call(worker, task)
        return self.judge.score(self.blank, instance, answer, first=isinstance(heuristic, Ours))

    @property
    def _most_seconds(self) -> float:
        """A run that stops by the clock needs a moment more to hand in, and ours to be checked."""
        if isinstance(self.heuristic, Ours):
            return 1.1 * self.run_limit + 5
        return 1.05 * self.run_limit + 0.5

    def _call(self, worker: Worker, task: Task) -> Answer:
        yields: Timeline[Answer] = Timeline()
        try:
            answer = worker.call(
                run_once,
                *(self.heuristic, self.instance, task),
                limit=self._most_seconds,
                listen=lambda step: yields.add(step.seconds, step),
            )
        except CallFailed as failure:
            if failure.kind != "timeout":
                return Answer(failure.reason, failure=failure.kind)
            last = list(yields)[-1:]
            answer = last[0]._replace(seconds=self.run_limit) if last else overrun(self.run_limit)
        return answer if task.front else answer._replace(earlier=list(yields))
