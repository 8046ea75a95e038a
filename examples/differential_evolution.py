"""SciPy's differential evolution on random keys, for as long as it is given.

dfjsp compare table8 --heuristic examples/differential_evolution.py:search --run-limit 1 --runs 5
"""

from time import perf_counter

import numpy as np
from scipy.optimize import differential_evolution

import dfjsp


def search(
    instance: dfjsp.Instance, goal: dfjsp.Goal, seed: int, time_limit: float
) -> dfjsp.Schedule:
    """The best schedule when the time is up, or when the population has converged."""
    end = perf_counter() + time_limit
    evaluator, rng = dfjsp.Evaluator(instance, goal), np.random.default_rng(seed)
    sign = -1 if goal.maximised else 1
    found = differential_evolution(
        lambda keys: sign * evaluator.values(keys.T),  # SciPy's candidates are columns.
        bounds=[(0, 1)] * evaluator.size,
        init=rng.random((100, evaluator.size)),
        callback=lambda intermediate_result: perf_counter() > end,
        maxiter=10**9,
        tol=1e-9,
        polish=False,
        vectorized=True,
        updating="deferred",
        seed=rng,
    )
    return evaluator.schedule(found.x)
