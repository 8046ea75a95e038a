"""A heuristic in any language: a folder of the schedule files that it wrote."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Final

from ...problem.errors import InputError, located
from ...problem.formats.files import read_bytes
from .answers import Answer, answer_of
from .heuristics import Heuristic
from .instances import Case, data_files

_RUN_NUMBER: Final = re.compile(r"[-_. ]+(run|seed)?[-_. ]*\d+$", re.IGNORECASE)


@dataclass(frozen=True)
class FromFolder(Heuristic):
    """For each instance its runs, each of one or more files."""

    folder: Path
    runs: Mapping[str, Sequence[Sequence[Path]]]

    def answer(self, case: Case, run: int, front: Sequence[str]) -> Answer:
        """The schedules of a run, counted from 1, or why there are none."""
        if not self.runs[case.name]:
            return Answer(f"{self.folder} has no schedule file for {case.name}")
        return answer_of(self.runs[case.name][run - 1], case.instance, self.reading, front)


def from_folder(name: str, folder: Path, cases: Sequence[Case]) -> FromFolder:
    """Find `NAME.csv`, `NAME-1.csv`, `NAME/any.csv` and `NAME/RUN/any.csv`, of any suffix."""
    owners = {case.stem: case.name for case in cases} | {case.name: case.name for case in cases}
    runs: dict[str, list[list[Path]]] = {case.name: [] for case in cases}
    for file in _in_order(data_files(folder)):
        if owner := owners.get(file.stem) or owners.get(_RUN_NUMBER.sub("", file.stem)):
            runs[owner].append([file])
    for inner in _folders(folder):
        if owner := owners.get(inner.name):
            runs[owner] += [[file] for file in _in_order(data_files(inner))]
            runs[owner] += filter(None, map(data_files, _folders(inner)))
    if not any(runs.values()):
        example = cases[0].name
        raise InputError(
            f"{folder}: no file is named after an instance; expected {example}.csv, or for "
            f"several runs {example}-1.csv, {example}-2.csv, ... or a folder {example}"
        )
    content = sha256()
    for file in (file for each in runs.values() for files in each for file in files):
        with located(file):
            content.update(bytes(file.relative_to(folder)) + b"\0" + read_bytes(file))
    return FromFolder(name, content.hexdigest()[:32], folder, runs)


def _folders(parent: Path) -> list[Path]:
    return _in_order([path for path in parent.iterdir() if path.is_dir() and path.name[0] != "."])


def _in_order(paths: list[Path]) -> list[Path]:
    """Run 2 before run 10."""
    return sorted(paths, key=lambda path: re.sub(r"\d+", lambda n: n[0].zfill(20), path.name))
