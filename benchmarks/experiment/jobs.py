"""What a pool does with a worker. The checker runs here, where no heuristic can reach it."""

from dataclasses import dataclass
from typing import Final

from msgspec import structs

from ..workers.local import CallFailed, Worker
from .heuristics import Ours, Runnable, run_once, unpack
from .judging import Judge, Run
from .reference import FOREVER

# Starting Python and importing a user's file may take this long even if a run may not.
_LOAD_SECONDS: Final = 60
# Our methods that use all the time they get stop by themselves, a moment after the limit.
_GRACE_SECONDS: Final = 5


@dataclass(frozen=True)
class Load:
    """Make a worker ready for a heuristic. Gives the failure, if there is one."""

    heuristic: Runnable
    run_limit: float

    def __call__(self, worker: Worker) -> CallFailed | None:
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
    heuristic: Runnable
    instance: bytes
    judge: Judge
    run_limit: float

    def __call__(self, worker: Worker) -> Run:
        heuristic, goal, limit = self.heuristic, self.judge.full_goal, self.run_limit
        is_ours = isinstance(heuristic, Ours)
        if isinstance(heuristic, Ours) and not heuristic.settings:
            limit = 1.1 * limit + _GRACE_SECONDS
        try:
            if failure := Load(heuristic, self.run_limit)(worker):
                raise failure
            arguments = heuristic, self.instance, goal, self.blank.seed
            answer = worker.call(run_once, *arguments, limit=limit)
        except CallFailed as failure:
            return structs.replace(self.blank, status=failure.kind, reason=failure.reason)
        return self.judge.score(self.blank, unpack(self.instance), answer, first=is_ours)
