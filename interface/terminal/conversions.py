"""Which files `dfjsp convert` makes of a set, a folder or a pattern."""

import os
from collections.abc import Iterator
from contextlib import suppress
from glob import glob
from pathlib import Path

from ...benchmarks.experiment.instances import data_files, is_folder, members
from ...data import SETS
from ...problem.errors import InputError, listed
from ...problem.formats import read
from ...problem.formats.sources import file_and_choice
from ...problem.remarks import collected, tell

_FILE_SUFFIXES = (".json", ".csv", ".tsv", ".xlsx", ".fjs", ".lp", ".mps", ".txt")


def is_set(source: str, out: str) -> bool:
    """Whether OUT is a folder: as it is for many instances, and for one if it is named as such."""
    path = os.path.expanduser(source)
    many = not os.path.isfile(path) and (source in SETS or is_folder(source) or _is_pattern(path))
    into_folder = os.path.isdir(os.path.expanduser(out)) or out.endswith(("/", os.sep))
    if (
        many
        and not into_folder
        and (os.path.exists(out) or Path(out).suffix.lower() in _FILE_SUFFIXES)
    ):
        raise InputError(f"{source} is a set, so {out} must be a folder; --to names the format")
    return many or into_folder


def conversions(
    source: str, out: Path, suffix: str, format: str | None, encoding: str | None
) -> dict[Path, str]:
    """Each file to write, and its source. None replaces a source, or another of them."""
    out = out.expanduser()
    if is_folder(source):
        root = Path(source).expanduser()
        files = [(str(file), file.relative_to(root).parent) for file in _files(root, out)]
    else:
        files = [(os.fspath(member), Path()) for member in members(source)]  # type: ignore[arg-type]
    if not files:
        raise InputError(f"{source}: the folder holds no instance files")
    originals = {os.path.realpath(file_and_choice(file)[0]) for file, _ in files}
    pairs: dict[Path, str] = {}
    seen: dict[str, str] = {}
    for file, folder in files:
        for member, stem in _instances(file, format, encoding):
            target = out / folder / f"{stem}{suffix}"
            if os.path.realpath(target) in originals and os.path.exists(target):
                raise InputError(f"{target} is one of the sources; choose another folder")
            # Some disks do not tell capitals from small letters.
            if (other := seen.setdefault(str(target).casefold(), member)) != member:
                raise InputError(f"{other} and {member} would both become {target}; rename one")
            pairs[target] = member
    return pairs


def _is_pattern(path: str) -> bool:
    return not os.path.lexists(path) and bool(glob(path))


def _files(folder: Path, out: Path) -> Iterator[Path]:
    """Those of the folder and of the folders in it, but for earlier results."""
    files = data_files(folder)
    entries = [entry for entry in sorted(folder.iterdir()) if not entry.name.startswith(".")]
    inner = [entry for entry in entries if entry.is_dir() and not entry.is_symlink()]
    if skipped := [entry.name for entry in entries if entry not in files and entry not in inner]:
        tell("note", f"{folder}: skipped {listed(skipped)}")
    yield from files
    for entry in inner:
        if entry.resolve() != out.resolve():
            yield from _files(entry, out)


def _instances(file: str, format: str | None, encoding: str | None) -> list[tuple[str, str]]:
    """The source and the name of each instance in a file. An error can wait for its turn."""
    path, choice = file_and_choice(file)
    with collected() as remarks, suppress(InputError):
        if path.is_file() and path.suffix.lower() not in (".csv", ".tsv", ".xlsx"):
            read(file, format=format, encoding=encoding)
    found = [(f"{file}#{r.text}", r.text) for r in remarks if r.kind == "member"]
    stem = path.name if path.suffix[1:].isdecimal() else path.stem
    stem += "" if choice is None else f"-{choice}"
    # A name from inside a file must not lead out of the folder.
    return [
        (member, "".join("_" if c in "/\\:\0" else c for c in name))
        for member, name in found or [(file, stem)]
    ]
