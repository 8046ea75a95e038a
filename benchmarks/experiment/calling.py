"""Call a user's function in a worker, and follow it if it is a generator."""

import pickle
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from inspect import Parameter, signature
from itertools import chain, islice
from time import perf_counter
from typing import Any, Final

from ...core.child import tell
from ...problem.formats.schedules.options import ScheduleReading
from ...problem.instance import Instance
from ...problem.limits import MAX_ROWS
from ..workers.local import STEP
from .answers import Answer, Task, answer_in, is_whole

Function = Callable[..., Any]
# A generator that yields more operations than this in all is taken for one that improves.
_MOST_KEPT: Final = 2_000_000


def call(function: Function, instance: Instance, task: Task, reading: ScheduleReading) -> Answer:
    """One timed run."""
    options = _options(function, task)
    run = _Call(instance, task, reading, knows_its_time="time_limit" in options)
    returned = function(instance, task.goal, task.seed, **options)
    return run.follow(returned) if isinstance(returned, Iterator) else run.ending_with(returned)


def overrun(limit: float) -> Answer:
    """The answer of a run that had none in time."""
    return Answer(f"no answer within the limit of {limit:g} s", failure="timeout")


def _options(function: Function, task: Task) -> dict[str, object]:
    """What the function asks for by name, beyond its three arguments."""
    named: dict[str, Parameter] = {}
    with suppress(TypeError, ValueError):  # Compiled functions may have no signature.
        parameters = enumerate(signature(function).parameters.values())
        for place, p in parameters:
            if p.kind is p.KEYWORD_ONLY or (p.kind is p.POSITIONAL_OR_KEYWORD and place > 2):
                named[p.name] = p
    options: dict[str, object] = {}
    is_fixed = isinstance(function, partial) and "time_limit" in function.keywords
    if "time_limit" in named and not is_fixed:
        options["time_limit"] = task.time_limit
    if "front" in named and named["front"].default is Parameter.empty:
        options["front"] = task.front
    return options


class _Call:
    def __init__(
        self, instance: Instance, task: Task, reading: ScheduleReading, knows_its_time: bool
    ) -> None:
        self._read = partial(answer_in, instance=instance, reading=reading, front=task.front)
        self._reading, self._limit, self._knows_its_time = reading, task.time_limit, knows_its_time
        self._start = perf_counter()

    @property
    def _seconds(self) -> float:
        return perf_counter() - self._start

    def ending_with(self, returned: object) -> Answer:
        """A function that knows its time may take a moment to hand in."""
        seconds = self._seconds
        if seconds > self._limit and not self._knows_its_time:
            return overrun(self._limit)
        return self._read(returned)._replace(seconds=seconds)

    def follow(self, generator: Iterator[object]) -> Answer:
        """It yields either the rows of one schedule, or schedules."""
        things = (thing for thing in self._in_time(generator) if thing is not None)
        first = list(islice(things, 1))
        if first and is_whole(first[0], self._reading):
            return self._follow_schedules(chain(first, things))
        rows = [*first, *islice(things, MAX_ROWS)]
        if self._seconds > self._limit:
            return overrun(self._limit)
        return self.ending_with(rows) if rows else Answer("it yielded nothing")

    def _in_time(self, generator: Iterator[object]) -> Iterator[object]:
        for thing in generator:
            if self._seconds > self._limit:
                return
            yield thing

    def _follow_schedules(self, things: Iterator[object]) -> Answer:
        """Each is sent at once, since the generator may have to be killed before its next."""
        answers: list[Answer] = []
        room, before = 0 if self._knows_its_time else _MOST_KEPT, None
        for thing in things:
            seconds = self._seconds
            if (content := _content(thing)) != before or not content:
                answer, before = self._read(thing)._replace(seconds=seconds), content
                tell(STEP, answer)
                room -= 1 + sum(map(len, answer.schedules))
                if room < 0:
                    answers.clear()
                answers.append(answer)
        seconds = min(self._seconds, self._limit)
        is_list = room >= 0 and seconds < self._limit
        return (_together(answers) if is_list else answers[-1])._replace(seconds=seconds)


def _content(thing: object) -> bytes:
    """What tells that a yield is the same as the last, even if that was changed in place."""
    with suppress(Exception):
        return pickle.dumps(thing)
    return b""


def _together(answers: list[Answer]) -> Answer:
    """A generator that ends by itself, and was not told its time, has listed its schedules."""
    schedules = []
    for answer in answers:
        if isinstance(answer.schedules, str):
            return answer
        schedules += answer.schedules
    return answers[-1]._replace(
        schedules=schedules,
        points=[point for answer in answers for point in answer.points],
        remarks=[remark for answer in answers for remark in answer.remarks],
    )
