"""The instances of an experiment, from files, folders, shipped names and shipped sets."""

import os
from collections.abc import Iterable, Iterator
from glob import glob
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ...data import shipped
from ...data.best_known.records import content_digest
from ...problem.errors import InputError
from ...problem.formats.files import PathLike, as_path
from ...problem.instance import Instance

if TYPE_CHECKING:
    from ...milp.extension.extension import Extension
    from ...milp.extension.source import Extend


class Case(NamedTuple):
    """An instance under a name that no other in its experiment has.

    Attributes:
        source: Its file or shipped name, or else its own name.
        extension: A user's constraints on it.
        constraints: A hash of those.
    """

    name: str
    digest: str
    instance: Instance
    source: str
    extension: "Extension | None" = None
    constraints: str = ""

    @property
    def extend(self) -> "Extend | None":
        """The function that adds those constraints."""
        return self.extension.source if self.extension else None

    @property
    def identity(self) -> tuple[str, ...]:
        """The hashes of all that decides its optima."""
        return (self.digest, self.constraints) if self.extension else (self.digest,)

    @property
    def stem(self) -> str:
        """The name of its file without the suffix."""
        return Path(self.source).stem


Source = Instance | Case | PathLike
Sources = Source | Iterable[Source]


def gather(
    sources: Sources,
    format: str | None = None,
    units: int | None = None,
    due_factor: float | None = None,
    without: Path | None = None,
) -> list[Case]:
    """Read every instance. One that is named twice counts once, and the file `without` is none."""
    if isinstance(sources, Instance | Case | str | os.PathLike) or not isinstance(
        sources, Iterable
    ):
        sources = [sources]
    elif hasattr(sources, "columns"):
        raise InputError("instances: read a DataFrame with dfjsp.read(frame) first")
    cases: dict[str, Case] = {}
    seen = set()
    for source in (member for given in sources for member in members(given)):
        if without and _is_same_file(source, without):
            continue
        case = source if isinstance(source, Case) else _read(source, format, units, due_factor)
        if (case.name, case.stem, case.digest) not in seen:
            seen.add((case.name, case.stem, case.digest))
            name = unused_name(case.stem if case.name in cases else case.name, cases)
            cases[name] = case._replace(name=name)
    if not cases:
        raise InputError("instances: give at least one file, folder, shipped instance or set")
    return list(cases.values())


def unused_name(name: str, taken: Iterable[str]) -> str:
    """The name, or `name (2)` and so on if it is taken."""
    names, unused, number = set(taken), name, 1
    while unused in names:
        number += 1
        unused = f"{name} ({number})"
    return unused


def data_files(folder: Path) -> list[Path]:
    """A folder's files, without hidden ones, notes, programs and what office programs leave."""
    try:
        entries = sorted(folder.iterdir())
    except OSError as error:
        raise InputError(f"{folder}: cannot be read: {error.strerror}") from None
    return [
        entry
        for entry in entries
        if entry.is_file()
        and not entry.name.lower().startswith((".", "~$", "readme", "licen", "thumbs.db"))
        and entry.suffix.lower() not in (".md", ".py", ".ipynb", ".pdf", ".png", ".log", ".ini")
    ]


def _is_same_file(source: Source, file: Path) -> bool:
    if not isinstance(source, str | os.PathLike):
        return False
    return os.path.realpath(as_path(source)) == os.path.realpath(file)


def _read(
    source: Instance | PathLike, format: str | None, units: int | None, due_factor: float | None
) -> Case:
    instance = shipped.resolve(source, format=format, units=units, due_factor=due_factor)
    origin = instance.name if isinstance(source, Instance) else os.fspath(source)
    return Case(instance.name, content_digest(instance), instance, origin)


def is_folder(source: PathLike) -> bool:
    """Whether this means a folder, and not a shipped set or instance of the same name."""
    is_shipped = source in (*shipped.SETS, *shipped.names())
    return os.path.isdir(os.path.expanduser(source)) and not is_shipped


def members(source: Source) -> Iterator[Source]:
    """The instances of a shipped set, the files of a folder or a pattern, or else the source."""
    if not isinstance(source, str | os.PathLike):
        yield source
        return
    path = os.path.expanduser(source)
    # A set's name wins over a folder, which is as likely to be the --out of an earlier run.
    if source in shipped.SETS:
        yield from shipped.names(str(source))
    elif is_folder(source):
        if not (files := data_files(Path(path))):
            raise InputError(f"{source}: the folder holds no instance files")
        yield from files
    elif not os.path.lexists(path) and (matches := sorted(glob(path))):
        yield from map(Path, matches)  # Neither Python nor a Windows shell expands `*`.
    else:
        yield source
