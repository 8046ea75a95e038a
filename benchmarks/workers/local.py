"""Workers on this machine's cores, killed when a call overruns and replaced when they die."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from threading import Lock
from time import monotonic
from typing import Any, Final, TypeVar, cast

from ...core.process import ONE_CORE, Group, Process

Outcome = TypeVar("Outcome")
# A job runs in a trusted process, and hands what may hang or crash to the worker it is given.
Job = Callable[["Worker"], Outcome]
# The cores are shared out by process. A fixed hash seed gives sets one order in every worker.
_DEFAULTS: Final = ONE_CORE | {"PYTHONHASHSEED": "0"}
# The kind of a message that a function sends in the middle of its call.
STEP: Final = "step"


class CallFailed(Exception):
    """A call gave no result. `kind` is `raised`, `refused`, `timeout` or `died`."""

    def __init__(self, kind: str, reason: str) -> None:
        super().__init__(kind, reason)
        self.kind, self.reason = kind, reason


class Worker:
    """Makes one call at a time in a process that starts when it is first needed.

    Attributes:
        is_first: True for one worker among several, which speaks for them all.
        loaded: What its user has loaded into the process. Emptied when the process ends.
    """

    def __init__(self, *, is_first: bool = True) -> None:
        self.is_first = is_first
        self.loaded: set[str] = set()
        self._process: Process | None = None
        self._held: Group | None = None
        self._closed = False
        self._lock = Lock()

    def call(
        self,
        function: Callable[..., Outcome],
        *arguments: Any,
        limit: float,
        listen: Callable[[Any], None] = lambda step: None,
    ) -> Outcome:
        """The result of a module-level function, or `CallFailed` within `limit` seconds."""
        with self._lock:
            if self._closed:
                raise RuntimeError("the worker is closed")
            process = self._process = self._process or Process(_DEFAULTS | os.environ)
        process.send(function, *arguments)
        late = "timeout", f"no answer within the limit of {limit:g} s"
        deadline = monotonic() + limit
        kind, result = process.receive(limit) or late
        while kind == STEP:
            listen(result)
            kind, result = process.receive(deadline - monotonic()) or late
        if self._closed:
            raise RuntimeError("the worker was closed during a call")
        if kind == "ok":
            return cast(Outcome, result)
        if kind in ("timeout", "died"):
            self.reset()
        raise CallFailed(kind, result)

    @contextmanager
    def holding(self, program: Group) -> Iterator[None]:
        """End another program after the block, or as soon as the worker is closed."""
        with self._lock:
            self._held = program
        try:
            if not self._closed:
                yield
        finally:
            self._release()
            if self._closed:
                raise RuntimeError("the worker was closed during a run")

    def _release(self) -> None:
        with self._lock:
            if self._held:
                self._held.close()
            self._held = None

    def reset(self) -> None:
        """End the process and all that it started. The next call gets a fresh one."""
        with self._lock:
            if self._process:
                self._process.close()
            self._process, self.loaded = None, set()

    def close(self) -> None:
        """End the process for good. Any thread may call this."""
        self._closed = True
        self._release()
        self.reset()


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
