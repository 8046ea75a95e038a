"""An experiment on disk. Whenever it is killed, what it has saved is whole.

experiment.json      the goal, the settings, the versions, the instances and the heuristics
instances/N.json     each instance
references/N.json    its reference, and its exact front if there is one
runs.jsonl           one line for each run, added as the run ends
superseded.jsonl     the lines of runs that were made again
"""

import os
import sys
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Final

import msgspec
from msgspec import Struct, structs

from ...problem.errors import DfjspWarning, InputError, listed
from ...problem.formats import read, write
from ...problem.formats.files import PathLike, as_path, atomic_write, load_struct, save_struct
from ...problem.instance import Instance
from .conditions import Conditions
from .instances import Case
from .judging import Run
from .reference import FrontReference, Reference

FORMAT: Final = "dfjsp-experiment/1"
SUPERSEDED: Final = "superseded.jsonl"


class Entry(Struct, frozen=True):
    """An instance with the hash of its content, or a heuristic with its fingerprint.

    Attributes:
        runs: By instance, for a heuristic whose files decide how many runs it has.
    """

    name: str
    fingerprint: str
    runs: Mapping[str, int] | None = None


class Manifest(Struct, frozen=True, kw_only=True, omit_defaults=True):
    """What an experiment is to do. `kind` is its command.

    Attributes:
        extend, constraints: The name of a user's function, and a hash of what it adds by instance.
    """

    kind: str
    goal: dict[str, Any]
    settings: Conditions
    versions: dict[str, str]
    instances: tuple[Entry, ...]
    heuristics: tuple[Entry, ...]
    extend: str = ""
    constraints: Mapping[str, str] = {}

    def runs_of(self, heuristic: Entry, instance: str) -> range:
        """The numbers of the runs."""
        return range(1, 1 + (heuristic.runs[instance] if heuristic.runs else self.settings.runs))


class Yardstick(Struct, frozen=True):
    """All that the runs on one instance are measured against."""

    reference: Reference
    front: FrontReference | None = None


class Folder:
    """Reads and writes the files of one experiment."""

    def __init__(self, path: PathLike) -> None:
        self.path = as_path(path)
        self._plan_file = self.path / "experiment.json"
        self._runs_file = self.path / "runs.jsonl"

    def plan(self) -> Manifest:
        """The saved plan."""
        if not self._plan_file.exists():
            raise InputError(f"{self.path}: not an experiment's folder; it has no experiment.json")
        return load_struct(self._plan_file, FORMAT, Manifest)

    def instance(self, digest: str) -> Instance:
        """A saved instance."""
        return read(self._file("instances", digest))

    def yardstick(self, digest: str) -> Yardstick | None:
        """An instance's reference, if it has been solved."""
        file = self._file("references", digest)
        return load_struct(file, FORMAT, Yardstick) if file.exists() else None

    def runs(self) -> list[Run]:
        """The saved runs. A line that a kill has cut short is no run."""
        return self._undamaged(self._lines())

    def refuse_if_other(self, plan: Manifest) -> None:
        """Raise unless the folder is free, or holds this experiment or a part of it."""
        if self._plan_file.exists():
            if changes := list(_changes(self.plan(), plan)):
                raise InputError(
                    f"{self.path} holds another experiment: {'; '.join(changes)}. "
                    "Choose another folder, or delete this one to start again"
                )
            return
        with self._errors():
            if self.path.exists() and any(p.name[0] != "." for p in self.path.iterdir()):
                raise InputError(f"{self.path} is not empty and holds no experiment")

    @contextmanager
    def opened(
        self, plan: Manifest, cases: Sequence[Case], is_outdated: Callable[[Run, str], bool]
    ) -> Iterator[tuple[list[Run], list[Run]]]:
        """Start or resume the experiment, and keep a second command out meanwhile.

        `is_outdated` gets each run with the fingerprint that it was made under. Yields the runs
        that it picks, which are set aside, and those that are kept.
        """
        with self._errors():
            self.path.mkdir(parents=True, exist_ok=True)
            lock = (self.path / ".lock").open("wb")
        with lock:
            self._lock(lock.fileno())
            self.refuse_if_other(plan)
            # Before the plan, under which they would pass for runs of the changed heuristic.
            runs = self._set_aside(is_outdated) if self._plan_file.exists() else ([], [])
            save_struct(self._plan_file, FORMAT, plan)
            with self._errors():
                for part in ("instances", "references"):
                    (self.path / part).mkdir(exist_ok=True)
                self._runs_file.touch()
                os.truncate(self._runs_file, self._runs_file.read_bytes().rfind(b"\n") + 1)
            for case in cases:
                if not self._file("instances", case.digest).exists():
                    write(case.instance, self._file("instances", case.digest))
            yield runs

    def save_yardstick(self, digest: str, yardstick: Yardstick) -> None:
        """Fix an instance's reference for the rest of the experiment."""
        save_struct(self._file("references", digest), FORMAT, yardstick)

    def save_run(self, run: Run) -> None:
        """Add a run."""
        with self._errors(), self._runs_file.open("ab") as file:
            file.write(msgspec.json.encode(run) + b"\n")

    def _lines(self) -> Iterator[tuple[bytes, Run | None]]:
        with self._errors():
            lines = self._runs_file.read_bytes().split(b"\n") if self._runs_file.exists() else [b""]
        for line in lines[:-1]:
            try:
                yield line + b"\n", msgspec.json.decode(line, type=Run)
            except (msgspec.DecodeError, UnicodeDecodeError):
                yield line + b"\n", None

    def _set_aside(self, is_outdated: Callable[[Run, str], bool]) -> tuple[list[Run], list[Run]]:
        saved = {entry.name: entry.fingerprint for entry in self.plan().heuristics}
        kept, moved = [], []
        for line, run in self._lines():
            if run and is_outdated(run, saved.get(run.heuristic, "")):
                moved.append((line, run))
            else:
                kept.append((line, run))
        if moved:
            with self._errors(), (self.path / SUPERSEDED).open("ab") as file:
                file.writelines(line for line, _ in moved)
            atomic_write(self._runs_file, b"".join(line for line, _ in kept))
        return [run for _, run in moved], self._undamaged(kept)

    def _undamaged(self, lines: Iterable[tuple[bytes, Run | None]]) -> list[Run]:
        runs = []
        for number, (_, run) in enumerate(lines, 1):
            if run:
                runs.append(run)
            else:
                message = f"{self._runs_file}, line {number} is damaged; that run is not counted"
                warnings.warn(message, DfjspWarning, stacklevel=3)
        return runs

    def _file(self, part: str, digest: str) -> Path:
        return self.path / part / f"{digest}.json"

    def _lock(self, descriptor: int) -> None:
        if sys.platform != "win32":
            import fcntl

            with suppress(OSError):  # Some network drives have no locks.
                try:
                    fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                except BlockingIOError:
                    raise InputError(f"{self.path} is in use by a running experiment") from None

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(f"{self.path}: cannot hold an experiment: {error.strerror}") from None


def _changes(saved: Manifest, wanted: Manifest) -> Iterator[str]:
    """What forbids resuming. More runs, instances or heuristics only add to what is there."""

    def facts(plan: Manifest) -> dict[str, object]:
        fixed = {"command": plan.kind, "goal": plan.goal, "dfjsp": plan.versions.get("dfjsp")}
        return fixed | structs.asdict(plan.settings)

    for name, before in facts(saved).items():
        now = facts(wanted)[name]
        if now != before and (name != "runs" or wanted.settings.runs < saved.settings.runs):
            yield f"{name} was {before} and is now {now}"
    names = {entry.name for entry in saved.instances} & {entry.name for entry in wanted.instances}
    if changed := sorted(n for n in names if saved.constraints.get(n) != wanted.constraints.get(n)):
        yield f"the constraints of extend have changed for {listed(changed)}"
    for what, old, new in (
        ("instance", saved.instances, wanted.instances),
        ("heuristic", saved.heuristics, wanted.heuristics),
    ):
        fingerprints = {entry.name: entry.fingerprint for entry in new}
        for entry in old:
            if entry.name not in fingerprints:
                yield f"{what} {entry.name!r} is no longer listed"
            elif what == "instance" and fingerprints[entry.name] != entry.fingerprint:
                yield f"{what} {entry.name!r} has changed"
