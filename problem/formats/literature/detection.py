"""Telling the benchmark formats apart by their content, and the instances in one file."""

import re
from collections.abc import Callable, Sequence
from itertools import dropwhile, pairwise, takewhile
from typing import Final

from ...errors import InputError, shown
from ...instance import Instance
from ...remarks import tell, warn
from . import parsers
from .lines import Line, Misfit, split_lines
from .look_alikes import look_alike
from .shops import Shops

# By the name that `--format` takes: the name in the literature, and the parser.
BENCHMARK_FORMATS: Final[dict[str, tuple[str, Callable[[Sequence[Line], bool], Shops]]]] = {
    "fjsplib": ("FJSPLIB", parsers.fjsplib),
    "orlib": ("OR-Library", parsers.or_library),
    "taillard": ("Taillard", parsers.taillard),
    "naderi-ruiz": ("Naderi-Ruiz", parsers.naderi_ruiz),
    "li-gong": ("Li-Gong", parsers.li_gong),
}


def benchmark_instance(text: str, name: str, format: str | None, choice: str | None) -> Instance:
    """The instance in a benchmark file; of several, the one that `choice` names or numbers."""
    sections = _sections(split_lines(text), name)
    chosen = chosen_member(list(sections), choice)
    return _parse(sections[chosen], chosen, [format] if format else list(BENCHMARK_FORMATS))


def chosen_member(names: Sequence[str], choice: str | None) -> str:
    """Of the instances in one file, the one that `choice` names or numbers."""
    if choice is not None:
        if choice in names:
            return choice
        if choice in map(str, range(1, len(names) + 1)):
            return names[int(choice) - 1]
        raise InputError(f"no instance #{choice}: the file holds #1 to #{len(names)}")
    if len(names) > 1:
        for name in names:
            tell("member", name)
        warn(
            f"the file holds {len(names)} instances, and only the first is read; "
            f"add #1 to #{len(names)} to the file's name to choose"
        )
    return names[0]


def _sections(lines: list[Line], name: str) -> dict[str, Sequence[Line]]:
    """The lines of each instance, by its name."""
    starts = [n for n, line in enumerate(lines) if parsers.starts_taillard(line)]
    if len(starts) > 1:
        spans = enumerate(pairwise([0, *starts[1:], len(lines)]), 1)
        return {f"{name}-{number}": lines[start:end] for number, (start, end) in spans}
    # OR-Library's own file: `instance ft06`, a description, the numbers, and rules of + between.
    starts = [n for n, line in enumerate(lines) if _names_instance(line)]
    sections: dict[str, Sequence[Line]] = {}
    for start, end in pairwise([*starts, len(lines)]):
        title = lines[start].words[1]
        if title in sections:
            raise InputError(f"line {lines[start].number}: a second instance {shown(title)}")
        body = dropwhile(lambda line: not _is_size(line), lines[start:end])
        sections[title] = list(takewhile(lambda line: not line.words[0].startswith("++"), body))
    return sections or {name: lines}


def _names_instance(line: Line) -> bool:
    return len(line.words) == 2 and line.words[0] == "instance"


def _is_size(line: Line) -> bool:
    return re.fullmatch(r"[\d\s.]+", line.text) is not None


def _parse(lines: Sequence[Line], name: str, formats: list[str]) -> Instance:
    misfits: dict[str, Misfit] = {}
    for lenient in (False, True):
        fits = {}
        for format in formats:
            try:
                fits[format] = BENCHMARK_FORMATS[format][1](lines, lenient)
            except Misfit as misfit:
                misfits.setdefault(format, misfit)
        if fits:
            if any(line.words[-1] == "-1" for line in lines[1:]):
                tell("note", "a -1 is read as the end of its job")
            return _only_meaning({format: shops.instance(name) for format, shops in fits.items()})
        if reason := look_alike(lines):
            raise InputError(reason)
    furthest = max(misfit.reached for misfit in misfits.values())
    format = next(format for format, misfit in misfits.items() if misfit.reached == furthest)
    title = BENCHMARK_FORMATS[format][0]
    if len(formats) == 1:
        raise InputError(f"not valid {title}: {misfits[format]}")
    if furthest == (0, 0):
        raise InputError(
            "the file is not JSON, not a table with the columns order, unit, operation, machine "
            f"and time, and not a benchmark file ({misfits[format]})"
        )
    raise InputError(f"the file fits no known format. It is nearest to {title}: {misfits[format]}")


def _only_meaning(readings: dict[str, Instance]) -> Instance:
    first, *others = readings.values()
    if any(other != first for other in others):
        titles = " and ".join(BENCHMARK_FORMATS[format][0] for format in readings)
        options = " or ".join(f"--format {format}" for format in readings)
        raise InputError(f"the file fits {titles}, with different meanings; say which by {options}")
    tell("format", next(iter(readings)))
    return first
