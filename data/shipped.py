"""Find shipped instances and schedules by name."""

import os
import re
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Final, TypeVar

from ..problem.due_dates import with_due_dates
from ..problem.errors import InputError, located, suggestion
from ..problem.formats import read, read_schedule
from ..problem.instance import Instance
from ..problem.schedule import Schedule

T = TypeVar("T")
SETS: Final = ("table6", "table8")

_INSTANCES = Path(__file__).parent / "instances"
_CERTIFICATES = Path(__file__).parent / "certificates"
_SCHEDULES = Path(__file__).parent / "schedules"
# The full name stands in every result, so that nobody takes it for the paper's real case.
_SHORT_NAMES = {"sofa": "sofa-synthetic", "sofa-shifts": "sofa-shifts-synthetic"}


def names(set: str | None = None) -> tuple[str, ...]:
    """List all shipped instances, or one set: `table6` or `table8`.

    Returns: A tuple of the names that `load` takes.
    Raises: `InputError` for an unknown set.

    Examples:
        >>> dfjsp.data.names("table8")[:2]
        ('table8-01', 'table8-02')
    """
    if set is None:
        return _stems(_INSTANCES)
    if set not in SETS:
        raise InputError(f"no shipped set is named {set!r}; {suggestion(set, SETS)}")
    return tuple(name for name in names() if name.startswith(f"{set}-"))


def load(name: str) -> Instance:
    """Load a shipped instance, such as `figure3`, `table8-04`, `table6-17` or `sofa`.

    Returns: The `Instance`, even if a file has the same name.
    Raises: `InputError` for an unknown name.

    Examples:
        >>> instance = dfjsp.data.load("table6-17")
    """
    if name not in _known():
        raise InputError(f"no shipped instance is named {name!r}; {_hint(name, _known())}")
    return _read(_file(name))


def resolve(
    source: Instance | str | os.PathLike[str],
    *,
    format: str | None = None,
    units: int | None = None,
    due_factor: float | None = None,
) -> Instance:
    """An instance from itself, a path or a shipped name. A file wins over a shipped name.

    `format`, `units` and `due_factor` are those of `dfjsp.read`.
    """
    instance = _as_written(source, format, units)
    with located(instance.name):
        return with_due_dates(instance, due_factor)


def _as_written(
    source: Instance | str | os.PathLike[str], format: str | None, units: int | None
) -> Instance:
    if isinstance(source, Instance):
        if format is not None or units is not None:
            raise InputError(f"{source.name}: format and units apply to files only")
        return source
    if not isinstance(source, str) or not _is_name(source, _known()):
        return read(source, format=format, units=units)
    if source not in _known():
        raise InputError(f"{source}: no such file or shipped instance; {_hint(source, _known())}")
    if format is None and units is None:
        return load(source)
    return read(_file(source), format=format, units=units)


def resolve_schedule(source: Schedule | str | os.PathLike[str]) -> Schedule:
    """A schedule from itself, a path or a shipped name: `sofa-baseline` or `figure3-table2`."""
    return source if isinstance(source, Schedule) else read_schedule(schedule_source(source))


def schedule_source(source: T) -> T | Path:
    """The file of a shipped schedule's name, and anything else as it is."""
    shipped = _stems(_SCHEDULES)
    if not isinstance(source, str) or not _is_name(source, shipped):
        return source
    if source not in shipped:
        raise InputError(f"{source}: no such file or shipped schedule; {_hint(source, shipped)}")
    return _SCHEDULES / f"{source}.csv"


def certificate_for(name: str) -> Path:
    """The certificate that ships for the instance of this name."""
    for file in _CERTIFICATES.glob("*.json.gz"):
        if file.name == f"{name}.json.gz":
            return file
    raise InputError(f"no certificate ships for {name}; name its file, which solve can write")


@cache
def _stems(folder: Path) -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in folder.glob("[a-z]*.*")))


def _known() -> tuple[str, ...]:
    return (*names(), *_SHORT_NAMES)


def _file(name: str) -> Path:
    return _INSTANCES / f"{_SHORT_NAMES.get(name, name)}.json"


@cache
def _read(file: Path) -> Instance:
    return read(file)


def _is_name(text: str, shipped: tuple[str, ...]) -> bool:
    """Whether the text is meant as a shipped name, perhaps misspelt, rather than as a path."""
    if text in shipped:
        return not os.path.isfile(text)
    return re.fullmatch(r"[\w-]+", text) is not None and not os.path.lexists(text)


def _hint(name: object, shipped: tuple[str, ...]) -> str:
    text = str(name).lower()
    if text in SETS and (members := [n for n in shipped if n.startswith(f"{text}-")]):
        return f"that is a set, so choose one of {members[0]} to {members[-1]}"
    # `table6-7` is as near to `table6-17` as to the `table6-07` that was meant.
    prefix, _, number = text.rpartition("-")
    padded = f"{prefix}-{number.zfill(2)}"
    if nearest := [padded] if padded in shipped else get_close_matches(text, shipped, n=1):
        return f"did you mean {nearest[0]!r}?"
    alone = [n for n in shipped if not n.startswith(SETS) and n not in _SHORT_NAMES]
    ranges = [f"{names(s)[0]} to {names(s)[-1]}" for s in SETS if names(s)[0] in shipped]
    return f"shipped are {', '.join(alone + ranges)}"
