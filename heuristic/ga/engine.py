"""The main loop: the steps of section 4.3 and Figure 5."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ...core.plan import from_schedule
from ...problem.errors import InputError
from ...problem.goals import Goal, as_goal, goal_objectives
from ...problem.instance import Instance
from ...problem.numbers import whole
from ...problem.objectives import require_due_dates
from ...problem.parts import Option, Order, Route, Unit
from ...problem.result import Generation
from ...problem.schedule import Schedule
from ..selectors import Selector, topkor
from ..selectors.matrix import Floats
from .encoding import encode
from .keys import KeyDecoder
from .pool import Pool, Population
from .ranking import Ranking
from .settings import GASettings


class Evolution(NamedTuple):
    """What a run leaves.

    Attributes:
        schedule: The top-ranked chromosome of the last generation, which need not be the best
            by the goal's value. It misses a deadline if every chromosome has.
        history: One entry for each generation, from the random one on.
        population: The last generation, top-ranked first.
    """

    schedule: Schedule
    history: tuple[Generation, ...]
    population: Sequence[Schedule]


def evolve(
    instance: Instance,
    goal: Goal | str,
    *,
    selector: Selector = topkor,
    settings: GASettings | None = None,
    seed: int = 0,
    stop: Callable[[], bool] | None = None,
    progress: Callable[[Generation], None] | None = None,
    start: Schedule | None = None,
) -> Evolution:
    """Run the paper's genetic algorithm once.

    Args:
        instance: What to schedule.
        goal: Any goal. An index must hold each weighted ideal that takes a solve.
        selector: `(matrix, weights, benefit) -> scores`, higher being better. It also gets `v`
            and `values` (the goal's, lower being better) if it has parameters of those names.
        settings: By default the paper's.
        seed: The only source of randomness.
        stop: Asked after each generation whether to end the run early.
        progress: Called with each generation.
        start: A feasible schedule with its times, in place of one of the first random chromosomes.

    Returns: A named tuple of the top-ranked `schedule`, the `history` and the last `population`.
    Raises: `InputError` for a bad argument, or an index that lacks the ideal of a time.

    Examples:
        >>> plan, history, population = dfjsp.heuristic.evolve(dfjsp.read("figure3"), "makespan")
    """
    goal = as_goal(goal)
    settings = GASettings() if settings is None else settings
    for name, value, kind in (("instance", instance, Instance), ("settings", settings, GASettings)):
        if not isinstance(value, kind):
            raise InputError(f"{name} must be of type {kind.__name__}, not {value!r}")
    require_due_dates(instance, goal_objectives(goal))
    ranking = Ranking(instance, goal, selector, settings.v)
    pool = Pool(encode(instance, ranking.objectives), settings, whole(seed, "seed"))
    size, rows = settings.population, np.arange(len(pool.totals))
    history: list[Generation] = []

    def select(contenders: int) -> Floats:
        """Steps 4 and 6: move the best to the front of `rows`. Gives the top one's totals."""
        rows[:contenders] = rows[ranking.order(pool.totals[rows[:contenders]])]
        survivors = pool.totals[rows[:size]]
        # Values that are bought by missing a deadline count only while there are no others.
        fair = survivors if survivors[0, -1] else survivors[survivors[:, -1] == 0]
        history.append(_summary(len(history), ranking.values(fair), goal))
        if progress:
            progress(history[-1])
        top: Floats = survivors[0]
        return top

    pool.fill(rows[:size])
    if start is not None:
        if (plan := from_schedule(pool.encoding.shop, start)) is None:
            raise InputError("start must be a whole Schedule of this instance, with its times")
        pool.put(0, plan)
    top, unchanged = select(size), 0
    for _ in range(settings.max_generations):
        if unchanged == settings.patience or (stop and stop()):  # Step 5
            break
        pool.breed(parents=rows[:size], children=rows[size:])
        previous, top = top, select(len(rows))
        unchanged = unchanged + 1 if ranking.same(previous, top) else 0

    # Closing gaps would flatter the algorithm, unless time is no part of the goal.
    population = Population(pool, rows[:size], close_gaps=not ranking.timed)
    return Evolution(population[0], tuple(history), population)


def warm_up() -> None:
    """Compile the kernels or load them from disk, so that no timed run has to."""
    route = Route(unit="unit", operations=((Option("machine", 1),),))
    instance = Instance("warm-up", (Unit("unit", ("machine",)),), (Order("order", (route,)),))
    evolve(instance, "makespan", settings=GASettings(max_generations=1))
    decoder = KeyDecoder(encode(instance))
    decoder.plan(np.zeros(decoder.size))


def stopped_at_cap(history: Sequence[Generation], settings: GASettings) -> bool:
    """Whether `max_generations` ended a run whose top-ranked value had not yet settled."""
    recent = [generation.top for generation in history[-1 - settings.patience :]]
    has_settled = len(recent) > settings.patience and len(set(recent)) == 1
    return len(history) > settings.max_generations and not has_settled


def _summary(number: int, values: Floats, goal: Goal) -> Generation:
    sign = -1 if goal.maximised else 1
    top, best, mean = (sign * float(v) for v in (values[0], values.min(), values.mean()))
    return Generation(number, top, best, mean)
