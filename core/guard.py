"""Keep the time limit and answer Ctrl-C even while a method cannot: in a compiler or a solver."""

import atexit
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic

from .budget import Budget

# Every thread that searches has a name that starts like this.
THREAD_PREFIX = "dfjsp-"
_WORKER = f"{THREAD_PREFIX}search"
_POLL_SECONDS = 0.05
# How long work may take to hand over what it has: after Ctrl-C, and after its deadline.
_GRACE_AFTER_INTERRUPT = 0.7
_GRACE_SECONDS, _GRACE_SHARE = 0.15, 0.02
_WAIT_AT_EXIT = 30.0


def guarded(
    work: Callable[[], object], budget: Budget, watch: Callable[[], None] | None = None
) -> bool:
    """Run `work` on another thread until it ends, or a moment after the budget has expired.

    Work that is left behind stops when it next looks at its budget. What it raises in time is
    raised here. `watch` is called on this thread all along.

    Returns:
        Whether the work ended.
    """
    errors: list[BaseException] = []
    ended = threading.Event()

    def run() -> None:
        try:
            work()
        except BaseException as error:
            errors.append(error)
        finally:
            ended.set()

    give_up = budget.deadline + _GRACE_SECONDS + _GRACE_SHARE * budget.remaining
    worker = threading.Thread(target=run, name=_WORKER, daemon=True)
    with interruptible(budget):
        try:
            worker.start()
            while not ended.wait(_POLL_SECONDS) and monotonic() < give_up:
                if budget.interrupt.is_set():
                    give_up = min(give_up, monotonic() + _GRACE_AFTER_INTERRUPT)
                if watch:
                    watch()
        except BaseException:
            budget.interrupt.set()
            raise
    if not ended.is_set():
        return False
    worker.join()
    if errors:
        raise errors[0]
    return True


@contextmanager
def interruptible(budget: Budget) -> Iterator[None]:
    """Within the block Ctrl-C ends the budget, unless the program has its own plans for it."""

    def interrupt(*_: object) -> None:
        if not budget.interrupt.is_set():
            budget.interrupt.set()

    on_main_thread = threading.current_thread() is threading.main_thread()
    if not on_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield
        return
    signal.signal(signal.SIGINT, interrupt)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def left_behind() -> list[threading.Thread]:
    """The workers that are still running."""
    return [thread for thread in threading.enumerate() if thread.name == _WORKER]


@atexit.register
def wait_for_workers() -> None:
    """The interpreter can crash if it shuts down under a thread that is in native code."""
    deadline = monotonic() + _WAIT_AT_EXIT
    for worker in left_behind():
        worker.join(max(0.0, deadline - monotonic()))
