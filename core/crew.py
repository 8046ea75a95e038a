"""The same search on each of a budget's threads, each with random numbers of its own."""

from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait

import numpy as np

from .budget import Budget
from .guard import THREAD_PREFIX

_POLL_SECONDS = 0.01


def on_all_threads(
    work: Callable[[np.random.Generator], None],
    budget: Budget,
    goes_on: Callable[[], bool],
    stop: Callable[[], None],
) -> None:
    """Run `work` while the budget lasts, `goes_on` says so, and no thread has ended.

    Then `stop` is called, again and again until all threads have ended. Their errors are raised.
    """
    with ThreadPoolExecutor(budget.threads, THREAD_PREFIX) as pool:
        seeds = np.random.SeedSequence(budget.seed).spawn(budget.threads)
        workers = []
        try:
            # If a thread cannot start, the earlier ones must be stopped too.
            for seed in seeds:
                workers.append(pool.submit(work, np.random.default_rng(seed)))
            while not budget.expired and goes_on():
                if wait(workers, min(_POLL_SECONDS, budget.remaining), FIRST_COMPLETED).done:
                    break
        finally:
            stop()
            while wait(workers, _POLL_SECONDS).not_done:
                stop()
        for worker in workers:
            worker.result()
