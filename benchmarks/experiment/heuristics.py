"""The kinds of heuristic that run in a worker: ours, a function in a file, any callable."""

import logging
import os
import pickle
import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache, partial
from itertools import islice
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from ...core.versions import versions
from ...heuristic.ga import ALGORITHMS, GASettings, evolve
from ...problem.checker import check
from ...problem.errors import InputError, shown, suggestion
from ...problem.formats.schedule_reading import fitted
from ...problem.formats.schedules.options import AS_WRITTEN, ScheduleReading
from ...problem.front import Front, Point
from ...problem.goals import Goal
from ...problem.instance import Instance
from ...problem.remarks import Remark, collected
from ...problem.result import Result
from ...problem.schedule import Schedule
from ...solver.entry import solve
from .sources import Module, import_snapshot
from .warming import warm_up

Function = Callable[[Instance, Goal, int], Any]


@dataclass(frozen=True)
class Heuristic:
    """A heuristic's name in the tables, and a text that changes whenever the heuristic does."""

    name: str
    fingerprint: str
    reading: ScheduleReading = field(default=AS_WRITTEN, kw_only=True)


@dataclass(frozen=True)
class Runnable(Heuristic):
    """A heuristic that a worker runs. Its methods are called there."""

    def load(self, announce: bool) -> None:
        """Import and compile, so that no run's time includes that."""
        self.function()

    def function(self) -> Function:
        """What to call with (instance, goal, seed)."""
        raise NotImplementedError


@dataclass(frozen=True)
class FromFile(Runnable):
    """`file.py:function`."""

    modules: tuple[Module, ...]
    attribute: str

    def function(self) -> Function:
        """The function, from the snapshot of its file."""
        module = import_snapshot(self.modules)
        found = getattr(module, self.attribute, None)
        if not callable(found):
            known = [
                name
                for name, thing in vars(module).items()
                if callable(thing) and getattr(thing, "__module__", None) == module.__name__
            ]
            hint = f"; {suggestion(self.attribute, known)}" if known else ""
            raise InputError(f"the file has no function {self.attribute!r}{hint}")
        return found  # type: ignore[no-any-return]


@dataclass(frozen=True)
class FromCallable(Runnable):
    """A lambda, a notebook's function or any other callable."""

    packed: bytes

    def function(self) -> Function:
        """A fresh copy, so that no run sees what an earlier one left behind."""
        return pickle.loads(self.packed)  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Ours(Runnable):
    """A method of `solve`. A GA can give its last population, its own answer first."""

    method: str
    settings: GASettings | None
    time_limit: float
    population: bool

    def load(self, announce: bool) -> None:
        """Load the method's kernels. One worker says so if they must be compiled first."""
        logging.getLogger("dfjsp").disabled = not announce
        warm_up(self.method)

    def function(self) -> Function:
        """The method on one core."""
        return self._evolve if self.settings else self._solve

    def _evolve(self, instance: Instance, goal: Goal, seed: int) -> list[Schedule]:
        selector = ALGORITHMS[self.method]
        evolution = evolve(instance, goal, selector=selector, settings=self.settings, seed=seed)
        others: Iterable[Schedule] = evolution.population if self.population else ()
        if any(order.deadline is not None for order in instance.orders):
            others = (schedule for schedule in others if check(instance, schedule).feasible)
        return [evolution.schedule, *others]

    def _solve(self, instance: Instance, goal: Goal, seed: int) -> Result:
        run = partial(solve, method=self.method, time_limit=self.time_limit, threads=1)
        return run(instance, goal, seed=seed)


class Answer(NamedTuple):
    """What a run returned. Nothing in it is trusted before it has been through the checker."""

    schedules: list[Schedule] | str
    seconds: float | None
    versions: dict[str, str]
    reading: ScheduleReading = AS_WRITTEN
    remarks: Sequence[Remark] = ()
    failure: str = "unreadable"


def answer_of(sources: Iterable[object], instance: Instance, reading: ScheduleReading) -> Answer:
    """The schedules in these files or objects, or why one cannot be read."""
    try:
        with collected() as remarks:
            schedules = [fitted(source, instance, reading) for source in sources]
    except InputError as error:
        return Answer(str(error), None, {})
    return Answer(schedules, None, {}, reading, remarks)


@lru_cache(maxsize=4)
def unpack(instance: bytes) -> Instance:
    """An instance from its pickle. Runs on one instance follow each other, so this is rare."""
    return pickle.loads(instance)  # type: ignore[no-any-return]


def run_once(heuristic: Runnable, instance: bytes, goal: Goal, seed: int) -> Answer:
    """One timed run. In place of the schedules may stand why the answer holds none."""
    function, shop = heuristic.function(), unpack(instance)
    # A heuristic that uses the global generators then repeats too.
    random.seed(seed)
    np.random.seed(seed)
    start = perf_counter()
    returned = function(shop, goal, seed)
    if isinstance(returned, Iterator):
        returned = list(returned)
    seconds = perf_counter() - start
    if isinstance(returned, Result | Front) and returned.message:
        return Answer(returned.message, seconds, versions("numpy"), failure="no schedule")
    answer = answer_of(_each_schedule(returned, heuristic.reading), shop, heuristic.reading)
    return answer._replace(seconds=seconds, versions=versions("numpy"))


def _each_schedule(returned: Any, reading: ScheduleReading) -> Iterator[object]:
    several = isinstance(returned, Front) or (
        _is_list(returned) and _is_schedule(next(iter(returned), None), reading)
    )
    for one in returned if several else [returned]:
        if one is None or isinstance(one, str | os.PathLike):
            raise InputError(f"it returned {shown(one)}, not a schedule")
        yield one


def _is_list(thing: Any) -> bool:
    is_other = isinstance(thing, Mapping | str | Iterator) or hasattr(thing, "columns")
    return isinstance(thing, Iterable) and not is_other and getattr(thing, "ndim", 1) > 0


def _is_schedule(thing: Any, reading: ScheduleReading) -> bool:
    """Whether this is a whole schedule rather than one row of one."""
    if isinstance(thing, Schedule | Result | Point) or hasattr(thing, "columns"):
        return True
    if isinstance(thing, Mapping):
        return not reading.is_table
    return _is_list(thing) and any(not np.isscalar(part) for part in islice(thing, 1))
