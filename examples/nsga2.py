"""pymoo's NSGA-II on random keys. It needs `pip install pymoo`.

dfjsp compare table8 --heuristic examples/nsga2.py:search --front delivery_time,pollution \
    --run-limit 2 --runs 5
"""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.core.termination import NoTermination

import dfjsp


class Shop(Problem):
    """pymoo minimises, so quality is negated. Deadlines are its one constraint."""

    def __init__(self, evaluator: dfjsp.Evaluator, front: Sequence[str]) -> None:
        super().__init__(n_var=evaluator.size, n_obj=len(front), n_ieq_constr=1, xl=0, xu=1)
        self.evaluator, self.front = evaluator, list(front)
        self.signs = np.array([-1 if name == "quality" else 1 for name in front])

    def _evaluate(self, keys: np.ndarray, out: dict[str, Any], *_: Any, **__: Any) -> None:
        out["F"] = self.evaluator.objectives(keys)[self.front].to_numpy() * self.signs
        out["G"] = self.evaluator.overruns(keys)


def search(
    instance: dfjsp.Instance, goal: dfjsp.Goal, seed: int, time_limit: float, front: Sequence[str]
) -> Iterator[list[dfjsp.Schedule] | None]:
    """Yield the best front whenever it has changed, until dfjsp ends the run."""
    if not front:
        raise dfjsp.InputError("NSGA-II needs the objectives of a --front")
    evaluator = dfjsp.Evaluator(instance, goal)
    algorithm = NSGA2(pop_size=100)
    algorithm.setup(Shop(evaluator, front), termination=NoTermination(), seed=seed)
    known: dict[tuple[float, ...], dfjsp.Schedule] = {}
    while True:
        algorithm.next()
        best = {tuple(one.F): one.X for one in algorithm.opt if one.feas}
        if best.keys() == known.keys():
            yield None  # Nothing new, but it lets dfjsp end the run on time.
        else:
            known = {p: known.get(p) or evaluator.schedule(keys) for p, keys in best.items()}
            yield list(known.values())
