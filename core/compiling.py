"""Compile in processes that outlast the call, so that a time limit never throws compiling away.

Numba cannot pause, and caches a kernel only when it is whole. So a search that misses a kernel
starts other processes, and waits for as long as its time allows. They compile one package of
kernels after another, each under a file lock, so that no work is done twice.
"""

import logging
import subprocess
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from tempfile import TemporaryFile
from threading import Thread, current_thread
from time import sleep
from typing import Any

from .budget import OutOfTime, cores
from .guard import THREAD_PREFIX, left_behind
from .process import start_python

# By package, a function that calls all its kernels.
Jobs = Mapping[str, Callable[[], None]]

_MOST_PROCESSES = 2
_POLL_SECONDS = 0.1
_CACHE_BYTES = 2**21


@dataclass(eq=False)
class Watch:
    """A call that has a time limit to keep.

    Attributes:
        compiler: Runs `take_jobs` in a new process, given the locks' folder and the first job.
        missed: Whether a kernel was not in the cache.
    """

    jobs: Jobs
    compiler: Callable[..., None]
    missed: bool = False


_watches: list[Watch] = []
_compilers: list["subprocess.Popen[bytes]"] = []


@contextmanager
def watching(watch: Watch) -> Iterator[Watch]:
    """Within the block, the kernels that any thread misses are compiled in the background."""
    _watches.append(watch)
    try:
        yield watch
    finally:
        _watches.remove(watch)


def announce() -> None:
    """Note that a kernel is not in the cache."""
    for watch in _watches:
        watch.missed = True
    _say_once()


def wait_for_compiler(module: str, folder: Path) -> Iterator[None]:
    """Yield whenever a kernel may have reached the cache. If this ends, the caller must compile."""
    job = module.rpartition(".")[0]
    for watch in _watches[:1]:
        # If locks or processes are not to be had here, compiling in place still works.
        with suppress(OSError, NotImplementedError):
            if job in watch.jobs and not _is_at_work(folder, job):
                _start(watch, folder, job)
            while job in watch.jobs and _watches and _is_at_work(folder, job):
                sleep(_POLL_SECONDS)
                yield
            yield
    if not _watches and current_thread().name.startswith(THREAD_PREFIX) and left_behind():
        raise OutOfTime  # Nobody waits for this search any more.


def take_jobs(jobs: Jobs, folder: str, first: str) -> None:
    """The life of a compiling process: do each job that no other process is doing."""
    for job in sorted(jobs, key=lambda job: job != first):
        with suppress(TimeoutError), _lock(Path(folder), job):
            jobs[job]()


@cache
def _say_once() -> None:
    logging.getLogger("dfjsp").warning("Compiling kernels, which takes about a minute, once.")


def _start(watch: Watch, folder: Path, job: str) -> None:
    with TemporaryFile(dir=folder) as probe:  # On a full disk, waiting would only double the time.
        probe.write(bytes(_CACHE_BYTES))
    for _ in range(min(cores(), _MOST_PROCESSES)):
        unheard = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.DEVNULL)
        _compilers.append(start_python(watch.compiler, str(folder), job, **unheard))
        Thread(target=_compilers[-1].wait, daemon=True).start()


def _is_at_work(folder: Path, job: str) -> bool:
    """Whether a process is compiling the job, or one of ours may still come to it."""
    if any(compiler.poll() is None for compiler in _compilers):
        return True
    with suppress(TimeoutError), _lock(folder, job):
        return False
    return True


def _lock(folder: Path, job: str) -> Any:
    from filelock import FileLock

    # A moment's patience, since `_is_at_work` takes the lock just to look.
    return FileLock(folder / f"{job}.lock", timeout=_POLL_SECONDS)
