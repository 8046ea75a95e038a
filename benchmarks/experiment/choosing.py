"""From what a user names or passes to the heuristics of an experiment."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from pathlib import Path

from ...heuristic.ga import ALGORITHMS, GASettings
from ...problem.errors import InputError, located, suggestion
from ...problem.formats.schedules.options import AS_WRITTEN, ScheduleReading
from ...solver.methods import METHODS
from .callables import pack
from .calling import Function
from .fingerprints import fingerprint, whole_fingerprint
from .heuristics import FromCallable, FromFile, Heuristic, Ours
from .instances import Case, unused_name
from .programs import PREFIX, from_program
from .schedule_files import from_folder
from .sources import snapshot

Choice = str | os.PathLike[str] | Function
Choices = Choice | Iterable[Choice] | Mapping[str, Choice]


def choose(
    choices: Choices,
    cases: Sequence[Case],
    ga: GASettings | None,
    reading: ScheduleReading,
) -> list[Heuristic]:
    """The heuristics, each under its own name. A mapping's keys are those names."""
    named: list[tuple[object, Choice]]
    if isinstance(choices, Mapping):
        named = list(choices.items())
    elif isinstance(choices, Iterable) and not isinstance(choices, str):
        named = [(None, choice) for choice in choices]
    else:
        named = [(None, choices)]
    if not named:
        raise InputError("heuristics: give at least one, such as ga-topkor or file.py:function")
    heuristics: list[Heuristic] = []
    for name, choice in named:
        heuristic = _heuristic(choice, cases, ga)
        if reading != AS_WRITTEN and not isinstance(heuristic, Ours):
            # Saved runs that were read in another way must not be reused.
            now, former = (
                f"{f} {tuple(reading)}" for f in (heuristic.fingerprint, heuristic.former)
            )
            heuristic = replace(heuristic, fingerprint=now, former=former, reading=reading)
        wanted = heuristic.name if name is None else str(name)
        taken = (other.name for other in heuristics)
        heuristics.append(replace(heuristic, name=unused_name(wanted, taken)))
    return heuristics


def ours(method: str, ga: GASettings | None = None) -> Ours:
    """One of our methods, with the GA's settings if it is a GA."""
    if not isinstance(ga, GASettings | None):
        raise InputError(f"ga must be a GASettings, not {ga!r}")
    ga = (ga or GASettings()) if method in ALGORITHMS else None
    words = [method, *(f"{key}={value}" for key, value in (asdict(ga) if ga else {}).items())]
    return Ours(method, " ".join(words), method, ga)


def _heuristic(choice: Choice, cases: Sequence[Case], ga: GASettings | None) -> Heuristic:
    if callable(choice):
        inner = getattr(choice, "func", choice)  # What functools.partial wraps.
        name = getattr(inner, "__name__", type(inner).__name__).strip("<>")
        with located(f"heuristic {name}"):
            packed, digest = pack(choice)
        return FromCallable(name, digest, packed)
    if not isinstance(choice, str | os.PathLike) or not os.fspath(choice):
        raise InputError(f"a heuristic is a name, a path or a function, not {choice!r}")
    if choice in METHODS:
        return ours(str(choice), ga)
    text = os.path.expanduser(choice)
    if os.path.isdir(text):
        return from_folder(Path(text).resolve().name, Path(text), cases)
    if text.startswith(PREFIX):
        with located(f"heuristic {text!r}"):
            return from_program(text.removeprefix(PREFIX), cases)
    file, _, attribute = text.rpartition(":")
    if file.endswith(".py") and attribute:
        modules = snapshot(Path(file))
        now, former = fingerprint(modules, attribute), whole_fingerprint(modules, attribute)
        return FromFile(f"{Path(file).name}:{attribute}", now, modules, attribute, former=former)
    if text.rstrip(":").endswith(".py"):
        raise InputError(f"heuristic {text}: name the function too: {text.rstrip(':')}:FUNCTION")
    raise InputError(
        f"heuristic {text!r} is no method of ours, no FILE.py:FUNCTION, no cmd:PROGRAM and "
        "no folder; " + suggestion(text, METHODS)
    )
