"""A heuristic in any language: a program that is started for each run, without a shell."""

import errno
import os
import re
import shlex
import shutil
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter, sleep
from typing import Final

from ...core.program import Program
from ...core.versions import versions
from ...problem.errors import InputError, located
from ...problem.formats import goal_to_dict, write
from ...problem.formats.files import json_text, read_bytes
from ...problem.instance import Instance
from ...problem.remarks import collected, tell
from ..workers.local import Worker
from .answers import Answer, Task, Timeline, answer_of
from .calling import overrun
from .fingerprints import hashed
from .heuristics import Heuristic
from .instances import Case, data_files

PREFIX: Final = "cmd:"
_PLACEHOLDER: Final = re.compile(r"\{(instance|out)(\.\w+)?\}|\{(seed|time_limit|name|goal)\}")
_NAMES: Final = ("instance", "out", "seed", "time_limit", "name", "goal")
# Any other file in a command may be a log, whose changes say nothing about the program.
_CODE: Final = re.compile(r"\.(py|jar|class|java|m|jl|r|sh|js|rb|pl|lua|exe|dll)$", re.IGNORECASE)
_MOST_SENT_BYTES: Final = 16_000_000
_MOST_WATCHED_BYTES: Final = 4_000_000


@dataclass(frozen=True)
class FromProgram(Heuristic):
    """`cmd:WORDS`.

    Attributes:
        home: The folder in which the command was given.
        files: The code that it names below that folder, for a machine that does not have it.
    """

    words: tuple[str, ...]
    home: Path
    files: tuple[tuple[str, bytes], ...]

    def absence(self) -> str | None:
        """Why this machine cannot start the program, if it cannot."""
        first = self.words[0]
        if shutil.which(self.home / first if os.path.dirname(first) else first):
            return None
        if first in dict(self.files) and os.path.dirname(first) and not self._is_at_home():
            return None
        if (self.home / first).is_file():
            cure = "make it executable" if os.path.dirname(first) else f"write it as ./{first}"
            return f"{first} cannot be started; {cure}, or name its interpreter before it"
        return f"there is no program {first!r}"

    def answer(self, worker: Worker, instance: Instance, task: Task, most_seconds: float) -> Answer:
        """One run, in which the program and all that it starts are ended in any case."""
        with TemporaryDirectory(prefix="dfjsp-", ignore_cleanup_errors=True) as scratch:
            files = _Files(Path(scratch), instance, task)
            with collected():  # What a format leaves out was said before the first run.
                words = [_PLACEHOLDER.sub(files.text_for, word) for word in self.words]
            try:
                program = self._start(words, Path(scratch))
            except (OSError, ValueError) as error:
                cause = getattr(error, "strerror", error)
                return Answer(f"{self.words[0]} cannot be started: {cause}", failure="died")
            with worker.holding(program):
                seconds, status = files.watch(program, most_seconds)
            if status is None:
                answer = overrun(task.time_limit)
            elif status:
                answer = Answer(program.cause_of_death(), failure="died")
            else:
                answer = files.answer(self)
            if isinstance(reason := answer.schedules, str):
                reason += program.last_words and f"; its last line was: {program.last_words}"
                answer = answer._replace(schedules=reason.replace(scratch + os.sep, ""))
            remarks = [r._replace(place="") for r in answer.remarks]
        return answer._replace(seconds=seconds, versions=versions(), remarks=remarks)

    def _is_at_home(self) -> bool:
        with suppress(OSError):
            same = ((self.home / name).read_bytes() == content for name, content in self.files)
            return self.home.is_dir() and all(same)
        return False

    def _start(self, words: list[str], scratch: Path) -> Program:
        if self._is_at_home():
            return Program(words, self.home)
        (folder := scratch / "program").mkdir()
        for name, content in self.files:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
            (folder / name).chmod(0o700)
        for _ in range(100):
            try:
                return Program(words, folder)
            except OSError as error:
                # A child that another thread is starting holds the new file open for a moment.
                if error.errno != errno.ETXTBSY:
                    raise
                sleep(0.01)
        return Program(words, folder)


class _Files:
    """What one run reads and writes."""

    def __init__(self, folder: Path, instance: Instance, task: Task) -> None:
        self._folder, self._instance, self._task = folder, instance, task
        self._out = folder / "out.csv"
        self._drafts: Timeline[tuple[float, bytes]] = Timeline()

    def text_for(self, placeholder: re.Match[str]) -> str:
        """What stands in its place. A file that the program reads is written now."""
        match placeholder[1] or placeholder[3]:
            case "instance":
                file = self._folder / f"instance{placeholder[2] or '.json'}"
                write(self._instance, file)
            case "goal":
                file = self._folder / "goal.json"
                file.write_text(json_text(goal_to_dict(self._task.goal)), encoding="utf-8")
            case "out":
                file = self._out = self._out.with_suffix(placeholder[2] or ".csv")
            case "seed":
                return str(self._task.seed)
            case "time_limit":
                return f"{self._task.time_limit:.15g}"
            case _:
                return self._instance.name
        return str(file)

    def watch(self, program: Program, most_seconds: float) -> tuple[float, int | None]:
        """The time that it took and its exit status, which is None if it has not ended."""
        start, seen = perf_counter(), None
        while True:
            status = program.status(within=min(0.001 + 0.02 * (perf_counter() - start), 0.05))
            seconds = perf_counter() - start
            if status is not None or seconds > most_seconds:
                return seconds, status
            with suppress(OSError):
                state = self._out.stat()
                is_small = self._out.is_file() and state.st_size < _MOST_WATCHED_BYTES
                if is_small and not self._task.front and (state.st_mtime_ns, state.st_size) != seen:
                    seen = state.st_mtime_ns, state.st_size
                    self._drafts.add(seconds, (seconds, self._out.read_bytes()))

    def answer(self, heuristic: Heuristic) -> Answer:
        """What it has left, and what the file held before."""

        def read(files: Sequence[Path]) -> Answer:
            return answer_of(files, self._instance, heuristic.reading, self._task.front)

        def earlier() -> Iterator[Answer]:
            draft = self._folder / f"draft{self._out.suffix}"
            for seconds, content in self._drafts:
                draft.write_bytes(content)
                yield read([draft])._replace(seconds=seconds)

        with suppress(InputError, OSError):
            files = data_files(self._out) if self._out.is_dir() else [self._out]
            if files and files[0].is_file():
                return read(files)._replace(earlier=list(earlier()))
        return Answer("it ended without writing a schedule to {out}")


def from_program(command: str, cases: Sequence[Case]) -> FromProgram:
    """Split the words as a shell would. It is named after the first file of code among them."""
    words = _words(command)
    _refuse_unwritable(words, cases)
    code: dict[str, bytes] = {}
    for place, word in enumerate(words):
        is_started = not place and os.path.dirname(word)
        if (is_started or _CODE.search(word)) and os.path.isfile(word):
            with located(word):
                code[word] = read_bytes(Path(word))
    hashes = [sha256(content).hexdigest() for content in code.values()]
    below = {
        name: content
        for name, content in code.items()
        if not os.path.isabs(name) and ".." not in Path(name).parts
    }
    sent = tuple(below.items()) if sum(map(len, below.values())) <= _MOST_SENT_BYTES else ()
    name = Path(next(filter(_CODE.search, code), words[0])).name
    return FromProgram(name, hashed([words, hashes]), words, Path.cwd(), sent)


def _words(command: str) -> tuple[str, ...]:
    try:
        # On Windows a backslash parts folders, and escapes nothing.
        words = shlex.split(command if os.name == "posix" else command.replace("\\", "\\\\"))
    except ValueError as error:
        raise InputError(f"the command cannot be split into words: {str(error).lower()}") from None
    for word in words:
        if word in ("|", "<", ">", ">>", "2>", "&&", ";"):
            raise InputError(f"{word} needs a shell, and there is none; put the line in a script")
        for name in re.findall(r"(?<!\$)\{(\w+)(?:\.\w+)?\}", _PLACEHOLDER.sub("", word)):
            if meant := get_close_matches(name.lower(), _NAMES, n=1, cutoff=0.66):
                raise InputError(f"unknown placeholder {{{name}}}; did you mean {{{meant[0]}}}?")
    outs = {m[2] or ".csv" for word in words for m in _PLACEHOLDER.finditer(word) if m[1] == "out"}
    if len(outs) != 1:
        raise InputError(
            "the command must name one {out}, to which the program writes its schedule, as in "
            "cmd:./my_ga {instance} {seed} {time_limit} {out}"
        )
    return tuple(os.path.expanduser(word) if word.startswith("~/") else word for word in words)


def _refuse_unwritable(words: Sequence[str], cases: Sequence[Case]) -> None:
    found = (match for word in words for match in _PLACEHOLDER.finditer(word))
    suffixes = {match[2] for match in found if match[1] == "instance" and match[2]}
    with TemporaryDirectory(prefix="dfjsp-") as scratch:
        for suffix, case in ((suffix, case) for suffix in sorted(suffixes) for case in cases):
            file = Path(scratch, f"instance{suffix}")
            try:
                with collected() as heard:
                    write(case.instance, file)
            except InputError as error:
                cause = str(error).replace(f"{file}: ", "")
                raise InputError(f"{{instance{suffix}}} for {case.name}: {cause}") from None
            for remark in heard:
                tell(remark.kind, f"{{instance{suffix}}}: {remark.text}")
