"""What the experiments' commands do around their work: read, show progress, print and save."""

import re
import shutil
import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import typer

from ...problem.errors import InputError, suggestion
from ...problem.formats import goal_to_dict
from ...problem.formats.files import ensure_writable
from ...problem.formats.writing import refuse_to_replace
from ...problem.goals import Goal, goal_text
from .console import note, print_json, print_table, say
from .goal_options import GoalOptions, names
from .options import Reading
from .progress import progress_bar

if TYPE_CHECKING:
    import pandas as pd

    from ...benchmarks.experiment.instances import Case

# These name a file that the user expects, so a folder of that name would be a surprise.
_OTHER_SUFFIXES = (".json", ".xlsx", ".xls", ".tsv", ".txt", ".html", ".pdf", ".png", ".py")
_COLUMN_GAP = 3


def read_cases(
    sources: list[str] | str, reading: Reading, aim: GoalOptions, without: Path | None = None
) -> tuple["list[Case]", Goal]:
    """The instances, and the goal that `solve` would take for the first."""
    from ...benchmarks.experiment.instances import gather

    cases = gather(sources, *reading, without=without)
    return cases, aim.goal_for(cases[0].instance, cases[0].source, reading.format)


class ExperimentOptions(NamedTuple):
    """What `compare`, `table7`, `table8` and `tune` all take."""

    seed: int = 0
    time_limit: float = 60
    workers: int | None = None
    scheduler: str | None = None
    out: list[Path] | None = None
    columns: str | None = None
    names: list[str] | None = None
    json: bool = False

    def run(
        self, function: Callable[..., "pd.DataFrame"], cases: "Sequence[Case]", **more: Any
    ) -> tuple["pd.DataFrame", "Output"]:
        """The experiment's table, and where it is to go."""
        options = self._asdict() | more
        del options["out"], options["json"], options["columns"], options["names"]
        chosen = None
        if self.columns is not None:
            from ...benchmarks.experiment.results import table_columns
            from ...benchmarks.tables.choice import chosen_columns

            known = table_columns(function.__name__, more.get("front"))
            chosen = chosen_columns(names(self.columns), known)
        output = Output(self.out, self.json, cases, chosen, display_names(self.names))
        with output.working() as progress:
            return function(cases, out=output.folder, progress=progress, **options), output


def display_names(texts: Sequence[str] | None) -> dict[str, str]:
    """From `--names A=B,C=D`. A comma that no further `=` follows belongs to the name."""
    pairs = [pair for text in texts or () for pair in re.split(r",(?=[^,]*=)", text)]
    found = {old.strip(): new.strip() for old, _, new in (pair.partition("=") for pair in pairs)}
    if not all([*found, *found.values()]):
        raise InputError(f"--names: {', '.join(pairs)!r} is not like cga=CGA,mean=Average")
    return found


class Output:
    """The paths of `--out`, checked before any work, and the form of standard output."""

    def __init__(
        self,
        paths: Sequence[Path] | None,
        json: bool,
        cases: "Sequence[Case]",
        columns: Sequence[str] | None = None,
        names: Mapping[str, str] | None = None,
    ) -> None:
        from ...benchmarks.tables.writing import is_table_file

        self._json, self._columns, self.names = json, columns, names or {}
        self._tables = [path for path in paths or () if is_table_file(path)]
        folders = [path for path in paths or () if path not in self._tables]
        if len(folders) > 1:
            raise InputError(f"--out: give one folder, not {' and '.join(map(str, folders))}")
        self.folder = folders[0] if folders else None
        if self.folder and self.folder.suffix.lower() in _OTHER_SUFFIXES:
            raise InputError(f"--out: {self.folder} is neither a folder nor a .csv, .md or .tex")
        for table in self._tables:
            refuse_to_replace(table, (case.source for case in cases))
            if table.parent != self.folder:  # That one does not exist yet.
                ensure_writable(table)

    @contextmanager
    def working(self) -> Iterator[Callable[[str, int, int], None]]:
        """Yields the `progress` of an experiment, and reports how it ended if that was early."""
        from ...benchmarks import ContradictionError

        try:
            with _progress_bars() as progress:
                yield progress
        except KeyboardInterrupt:
            kept = f" The same command resumes from {self.folder}." if self.folder else ""
            note(f"Interrupted.{kept}")
            raise typer.Exit(130) from None
        except ContradictionError as error:
            kept = f" The schedule is in {self.folder / 'runs.jsonl'}." if self.folder else ""
            note(f"CONTRADICTION: {error}{kept}")
            raise typer.Exit(1) from None

    @contextmanager
    def showing(self, table: "pd.DataFrame", goal: Goal, **more: "pd.DataFrame") -> Iterator[bool]:
        """Print the table, and save it after the block. Yields whether text may follow it."""
        from ...benchmarks import write_table

        try:
            if self._json:
                tables = {name: t.to_dict("records") for name, t in {"rows": table, **more}.items()}
                print_json({"format": "dfjsp-table/1", "goal": goal_to_dict(goal), **tables})
            else:
                say(f"Goal: {goal_text(goal)}\n")
                print_frame(table, self._columns, self.names)
            self._mention_unused_names(table)
            yield not self._json
        finally:  # A closed pipe must not cost the files.
            for path in self._tables:
                write_table(table, path, columns=self._columns, names=self.names)

    def _mention_unused_names(self, table: "pd.DataFrame") -> None:
        from ...benchmarks.tables.text_table import KEYS

        known = [*table.columns, *(str(c) for key in KEYS if key in table for c in set(table[key]))]
        for name in (name for name in self.names if name not in known):
            note(f"Warning: --names: the table has no {name!r}; {suggestion(name, known)}")


def print_frame(
    table: "pd.DataFrame",
    chosen: Sequence[str] | None = None,
    names: Mapping[str, str] | None = None,
) -> None:
    """Print a table's short form. A narrow terminal goes without the columns it can spare."""
    from ...benchmarks.tables.layout import layout

    columns, notes, _ = layout(table, chosen).renamed(names or {})
    shown = [(column, max(map(len, [column.heading, *column.cells]))) for column in columns]
    room = shutil.get_terminal_size().columns if sys.stdout.isatty() else sys.maxsize
    for spare in [pair for pair in reversed(shown) if pair[0].spare]:
        if sum(width + _COLUMN_GAP for _, width in shown) - _COLUMN_GAP > room:
            shown.remove(spare)
    lines = [
        [text.rjust(width) if column.numeric else text for text in (column.heading, *column.cells)]
        for column, width in shown
    ]
    heading, *rows = zip(*lines, strict=True)
    print_table(heading, rows)
    if notes:
        say("\n" + "\n".join(notes))


def print_failures(table: "pd.DataFrame", who: str) -> None:
    """For each heuristic or method, the instances' reasons for failing, each said once."""
    failed = table[table["reason"] != ""]
    if len(failed):
        say("\nFailures:")
    for (name, reason), rows in failed.groupby([who, "reason"], sort=False):
        others = f" and {len(rows) - 1} more" if len(rows) > 1 else ""
        say(f"  {name} on {rows['instance'].iloc[0]}{others}: {reason}")


@contextmanager
def _progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """One bar after another, so that each estimates its own time remaining."""
    bars: dict[str, Callable[[int, int], None]] = {}
    with ExitStack() as current:

        def progress(what: str, done: int, total: int) -> None:
            if what not in bars:
                current.close()
                bars[what] = current.enter_context(progress_bar(what))
            bars[what](done, total)

        yield progress
