"""Spread jobs over a Dask cluster.

Each Dask thread has a worker process of ours, just as a local thread does. So a heuristic that
hangs or crashes never takes a Dask worker with it, and the scheduler gives the jobs of a Dask
worker that does die to another.
"""

import pickle
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import closing, suppress
from itertools import islice
from queue import Empty
from threading import Timer
from time import strftime
from typing import Any, Final
from uuid import uuid4

from ...problem.errors import DfjspWarning, InputError
from .local import Crew, Job, Outcome

_JOIN_SECONDS: Final = 10
_ANSWER_SECONDS: Final = 60  # A scheduler that hangs keeps its connections open.
# A client that is killed cannot dismiss its processes, so idle ones end by themselves.
_IDLE_SECONDS: Final = 60
# On each Dask worker, by experiment.
_crews: dict[str, Crew] = {}
_idle_timers: dict[str, Timer] = {}


class ClusterPool:
    """The workers of the Dask scheduler at `address`."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError(
                "scheduler: Dask is not installed; install dfjsp with its extra `cluster`: "
                'pip install ".[cluster]" in its folder'
            ) from None
        if not isinstance(address, str) or not address.strip():
            raise InputError(f"scheduler must be an address, tcp://HOST:PORT, not {address!r}")
        self._address, self._experiment, self._warned = address, uuid4().hex, False
        self._dask: Any = distributed
        try:
            self._client = self._dask.Client(address, timeout=_JOIN_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"scheduler: cannot connect to {address}: {error}") from None

    def warm(self, job: Job[object], most: int) -> None:
        """Only look for workers: a cluster's cores may have other work until the runs start."""
        list(self.run([]))

    def run(self, jobs: Iterable[Job[Outcome]]) -> Iterator[Outcome]:
        """The jobs' outcomes, each as soon as it is there."""
        waiting = iter(jobs)
        try:
            running = self._dask.as_completed(loop=self._client.loop)
            # Each job carries its instance, so the scheduler holds only a few per thread.
            running.update([self._submit(job) for job in islice(waiting, 64 + 4 * self._threads())])
            while running.count():
                future = self._wait(running.queue.get)
                yield self._wait(future.result)  # If its worker has gone, it is made again.
                future.release()
                running.update([self._submit(job) for job in islice(waiting, 1)])
                self._warned = False
        except Exception as error:
            # A client that has given up on its scheduler raises errors of any type.
            if isinstance(error, OSError | CancelledError) or self._client.status != "running":
                raise InputError(f"scheduler: the connection to {self._address} is lost") from None
            if not isinstance(error, ImportError | RuntimeError | self._dask.KilledWorker):
                raise
            raise InputError(
                f"scheduler: the cluster at {self._address} cannot make the runs ({error}); "
                "the scheduler and each worker need this version of dfjsp"
            ) from None

    def close(self) -> None:
        """End our processes on the cluster and leave it running."""
        with suppress(Exception), closing(self._client):  # The scheduler may be what has failed.
            if self._client.status == "running":
                self._client.run(_dismiss, self._experiment, on_error="ignore", callback_timeout=5)

    def _submit(self, job: Job[object]) -> Any:
        return self._client.submit(_do, self._experiment, pickle.dumps(job), pure=False)

    def _wait(self, get: Callable[..., Any], seconds: int = 0) -> Any:
        """Dask would wait for ever, and in silence, for a worker or scheduler that has gone."""
        while True:
            with suppress(Empty, TimeoutError):
                return get(timeout=(seconds := seconds + 1))  # Even a slow transfer must end.
            self._threads()

    def _threads(self) -> int:
        threads: int = sum(self._client.nthreads(callback_timeout=_ANSWER_SECONDS).values())
        if not threads and not self._warned:  # With the time, since Python shows a text only once.
            message = f"the scheduler at {self._address} has no workers at {strftime('%X')}"
            warnings.warn(f"{message}; waiting for one", DfjspWarning, stacklevel=2)
        self._warned = not threads
        return threads


def _do(experiment: str, job: bytes) -> Any:
    crew = _crews.setdefault(experiment, Crew())
    try:
        return crew.do(pickle.loads(job))
    finally:
        if earlier := _idle_timers.get(experiment):
            earlier.cancel()
        timer = _idle_timers[experiment] = Timer(_IDLE_SECONDS, crew.rest)
        timer.daemon = True
        timer.start()


def _dismiss(experiment: str) -> None:
    # The closed crew stays, so that a job which is already on its way starts nothing.
    _crews.setdefault(experiment, Crew()).close()
