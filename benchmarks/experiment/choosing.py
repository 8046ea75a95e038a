"""From what a user names or passes to the heuristics of an experiment."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, replace
from hashlib import sha256
from pathlib import Path

from ...heuristic.ga import ALGORITHMS, GASettings
from ...problem.errors import InputError, located, suggestion
from ...problem.formats.schedules.options import AS_WRITTEN, ScheduleReading
from ...solver.methods import METHODS
from .callables import pack
from .conditions import Conditions
from .heuristics import FromCallable, FromFile, Function, Heuristic, Ours
from .instances import Case, unused_name
from .schedule_files import from_folder
from .sources import snapshot

Choice = str | os.PathLike[str] | Function
Choices = Choice | Iterable[Choice] | Mapping[str, Choice]


def choose(
    choices: Choices,
    cases: Sequence[Case],
    settings: Conditions,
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
        heuristic = _heuristic(choice, cases, settings, ga)
        if reading != AS_WRITTEN and not isinstance(heuristic, Ours):
            # Saved runs that were read in another way must not be reused.
            fingerprint = f"{heuristic.fingerprint} {tuple(reading)}"
            heuristic = replace(heuristic, fingerprint=fingerprint, reading=reading)
        wanted = heuristic.name if name is None else str(name)
        taken = (other.name for other in heuristics)
        heuristics.append(replace(heuristic, name=unused_name(wanted, taken)))
    return heuristics


def ours(method: str, settings: Conditions, ga: GASettings | None = None) -> Ours:
    """One of our methods, with the GA's settings if it is a GA."""
    if not isinstance(ga, GASettings | None):
        raise InputError(f"ga must be a GASettings, not {ga!r}")
    ga = (ga or GASettings()) if method in ALGORITHMS else None
    words = [method, *(f"{key}={value}" for key, value in (asdict(ga) if ga else {}).items())]
    return Ours(method, " ".join(words), method, ga, settings.run_limit, bool(settings.front))


def _heuristic(
    choice: Choice, cases: Sequence[Case], settings: Conditions, ga: GASettings | None
) -> Heuristic:
    if callable(choice):
        inner = getattr(choice, "func", choice)  # What functools.partial wraps.
        name = getattr(inner, "__name__", type(inner).__name__).strip("<>")
        with located(f"heuristic {name}"):
            packed, fingerprint = pack(choice)
        return FromCallable(name, fingerprint, packed)
    if not isinstance(choice, str | os.PathLike) or not os.fspath(choice):
        raise InputError(f"a heuristic is a name, a path or a function, not {choice!r}")
    if choice in METHODS:
        return ours(str(choice), settings, ga)
    text = os.path.expanduser(choice)
    if os.path.isdir(text):
        return from_folder(Path(text).resolve().name, Path(text), cases)
    file, _, attribute = text.rpartition(":")
    if file.endswith(".py") and attribute:
        modules = snapshot(Path(file))
        sources = [attribute, *(module.source.replace(b"\r\n", b"\n") for module in modules)]
        fingerprint = sha256(repr(sources).encode()).hexdigest()[:32]
        return FromFile(f"{Path(file).name}:{attribute}", fingerprint, modules, attribute)
    if text.rstrip(":").endswith(".py"):
        raise InputError(f"heuristic {text}: name the function too: {text.rstrip(':')}:FUNCTION")
    raise InputError(
        f"heuristic {text!r} is no method of ours, no FILE.py:FUNCTION and no folder; "
        + suggestion(text, METHODS)
    )
