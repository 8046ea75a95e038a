"""Spread jobs over this machine's cores."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from threading import Lock
from typing import TypeVar

from .worker import Worker

Outcome = TypeVar("Outcome")
# A job runs in a trusted process, and hands what may hang or crash to the worker it is given.
Job = Callable[[Worker], Outcome]


class Crew:
    """As many workers as there have been jobs at one time. Threads may share it."""

    def __init__(self) -> None:
        self._idle: list[Worker] = []
        self._all: list[Worker] = []
        self._closed = False
        self._lock = Lock()

    def do(self, job: Job[Outcome]) -> Outcome:
        """Run a job with an idle worker."""
        with self._lock:
            if self._closed:
                raise RuntimeError("the experiment has ended")
            if not self._idle:
                self._all.append(Worker(is_first=not self._all))
                self._idle.append(self._all[-1])
            worker = self._idle.pop()
        try:
            return job(worker)
        finally:
            self._idle.append(worker)

    def rest(self) -> None:
        """End the processes of the idle workers, which start anew if more jobs come."""
        with self._lock:
            for worker in list(self._idle):
                worker.reset()

    def close(self) -> None:
        """End every process, also in the middle of a job."""
        with self._lock:
            self._closed = True
        for worker in self._all:
            worker.close()


class LocalPool:
    """One thread and one worker process for each core."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._crew = Crew()
        self._threads = ThreadPoolExecutor(size)

    def warm(self, job: Job[object], most: int) -> None:
        """Let up to `most` workers start on a job, and do not wait for them."""
        for _ in range(min(self._size, most)):
            self._threads.submit(self._crew.do, job)

    def run(self, jobs: Iterable[Job[Outcome]]) -> Iterator[Outcome]:
        """The jobs' outcomes, each as soon as it is there."""
        for future in as_completed([self._threads.submit(self._crew.do, job) for job in jobs]):
            yield future.result()

    def close(self) -> None:
        """Drop the jobs that are left and end every process."""
        self._threads.shutdown(wait=False, cancel_futures=True)
        self._crew.close()
        self._threads.shutdown()
