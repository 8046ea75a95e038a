"""The kinds of heuristic that run in a worker: ours, a function in a file, any callable."""

import logging
import pickle
import random
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import lru_cache
from importlib import import_module
from time import perf_counter

import numpy as np

from ...core.versions import versions
from ...heuristic import ga
from ...heuristic.ga import ALGORITHMS, GASettings, evolve
from ...heuristic.ga.engine import stopped_at_cap
from ...milp.extension.source import Source
from ...problem.checker import check
from ...problem.errors import InputError, located, suggestion
from ...problem.formats.schedules.options import AS_WRITTEN, ScheduleReading
from ...problem.goals import Lexicographic
from ...problem.instance import Instance
from ...problem.numbers import Number
from ...problem.schedule import Schedule
from ...solver.entry import solve
from .answers import Answer, Task, Timeline, answer_in
from .callables import pack
from .calling import Function, call
from .sources import Module, import_snapshot
from .warming import warm_up


@dataclass(frozen=True)
class Heuristic:
    """A heuristic's name in the tables, and a text that changes whenever the heuristic does.

    Attributes:
        former: The fingerprint under which an earlier release would have saved its runs.
    """

    name: str
    fingerprint: str
    reading: ScheduleReading = field(default=AS_WRITTEN, kw_only=True)
    former: str = field(default="", kw_only=True)


@dataclass(frozen=True)
class Runnable(Heuristic):
    """A heuristic that a worker runs. Its methods are called there."""

    def load(self, announce: bool) -> None:
        """Import and compile, so that no run's time includes that."""
        raise NotImplementedError

    def answer(self, instance: Instance, task: Task) -> Answer:
        """One timed run."""
        raise NotImplementedError


@dataclass(frozen=True)
class UsersFunction(Runnable):
    """A Python function of the user's."""

    def load(self, announce: bool) -> None:
        """Import it, and load the kernels if it may use them."""
        self.function()
        if any(b"Evaluator" in source for source in self.sources()):
            logging.getLogger("dfjsp").disabled = not announce
            for module in ("dfjsp.benchmarks.evaluator", "pandas"):
                import_module(module)
            ga.warm_up()

    def sources(self) -> Iterable[bytes]:
        """Its code, in any form that shows the names that it uses."""
        raise NotImplementedError

    def function(self) -> Function:
        """What to call with (instance, goal, seed)."""
        raise NotImplementedError

    def answer(self, instance: Instance, task: Task) -> Answer:
        """One timed run."""
        function = self.function()
        # A heuristic that uses the global generators then repeats too.
        random.seed(task.seed)
        np.random.seed(task.seed)
        return call(function, instance, task, self.reading)


@dataclass(frozen=True)
class FromFile(UsersFunction):
    """`file.py:function`."""

    modules: tuple[Module, ...]
    attribute: str

    def sources(self) -> Iterable[bytes]:
        """The files' content."""
        return (module.source for module in self.modules)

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
class FromCallable(UsersFunction):
    """A lambda, a notebook's function or any other callable."""

    packed: bytes

    def sources(self) -> Iterable[bytes]:
        """Its pickle."""
        return [self.packed]

    def function(self) -> Function:
        """A fresh copy, so that no run sees what an earlier one left behind."""
        return pickle.loads(self.packed)  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Ours(Runnable):
    """A method of `solve`, on one core. `settings` are those of a GA, and `extend` is pickled."""

    method: str
    settings: GASettings | None
    extend: bytes = b""

    def keeping(self, source: Source) -> "Ours":
        """The method with a user's constraints, unless it is a GA, which cannot keep them."""
        if self.settings:
            return self
        with located(f"extend {source.name}"):
            return replace(self, extend=pack(source)[0])

    def load(self, announce: bool) -> None:
        """Load the method's kernels. One worker says so if they must be compiled first."""
        logging.getLogger("dfjsp").disabled = not announce
        warm_up(self.method)

    def answer(self, instance: Instance, task: Task) -> Answer:
        """It stops by itself at the limit. For a front, a GA adds its last population."""
        timeline: Timeline[tuple[float, Number]] = Timeline()
        has_deadlines = any(order.deadline is not None for order in instance.orders)
        # Otherwise a value on the way may be one that would not count.
        is_plain = not has_deadlines and not isinstance(task.goal, Lexicographic)
        start = perf_counter()

        def note(value: Number) -> None:
            if is_plain:
                timeline.add(seconds := perf_counter() - start, (seconds, value))

        if self.settings is None:
            result = solve(
                instance,
                task.goal,
                method=self.method,
                time_limit=task.time_limit,
                threads=1,
                seed=task.seed,
                progress=lambda progress: note(progress.value),
                extend=pickle.loads(self.extend) if self.extend else None,
            )
            answer = answer_in(result, instance, AS_WRITTEN, ())
            return answer._replace(seconds=perf_counter() - start, trace=list(timeline))
        top, history, population = evolve(
            instance,
            task.goal,
            selector=ALGORITHMS[self.method],
            settings=self.settings,
            seed=task.seed,
            stop=lambda: perf_counter() - start > task.time_limit,
            progress=lambda generation: note(generation.top),
        )
        others: Iterable[Schedule] = population if task.front else ()
        schedules = [top, *(s for s in others if not has_deadlines or check(instance, s).feasible)]
        best = max if task.goal.maximised else min
        return Answer(
            schedules,
            perf_counter() - start,
            trace=list(timeline),
            met=best(generation.best for generation in history) if is_plain else None,
            capped=stopped_at_cap(history, self.settings),
        )


@lru_cache(maxsize=4)
def unpack(instance: bytes) -> Instance:
    """An instance from its pickle. Runs on one instance follow each other, so this is rare."""
    return pickle.loads(instance)  # type: ignore[no-any-return]


def run_once(heuristic: Runnable, instance: bytes, task: Task) -> Answer:
    """What a worker does for one run."""
    return heuristic.answer(unpack(instance), task)._replace(versions=versions("numpy"))
