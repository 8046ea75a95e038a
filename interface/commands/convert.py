"""`dfjsp convert`."""

import os
from collections.abc import Callable
from pathlib import Path

import typer

from ...problem.errors import InputError
from ...problem.formats import write
from ...problem.formats.files import make_folder
from ...problem.formats.reading import known_format
from ...problem.formats.schedules.options import AS_WRITTEN, ScheduleReading
from ...problem.formats.writing import SUFFIXES, refuse_to_replace
from ..api import read, read_schedule
from ..terminal.console import note, print_json, printing_aside, say
from ..terminal.goal_options import GoalOptions
from ..terminal.options import Reading

_MODELS = {"lp": ".lp", "mps": ".mps"}


def convert(
    source: str,
    out: str,
    *,
    reading: Reading,
    encoding: str | None = None,
    to: str | None = None,
    schedule: bool = False,
    instance: str | None = None,
    how: ScheduleReading,
    method: str | None = None,
    objective: str | None = None,
    weights: str | None = None,
    ideals: str | None = None,
    extend: str | None = None,
    json: bool = False,
) -> None:
    """Convert an instance or a whole set to another format, or to a MILP for another solver.

    JSON, CSV, TSV and xlsx lose nothing. FJSPLIB keeps one unit's times, and says what it drops;
    it refuses due dates, deadlines, weights, families, set-ups and downtime.

    Args:
        source (IN): A file or a shipped instance; or a folder, a pattern or a shipped set.
        out (OUT): Ends in .json, .csv, .tsv, .xlsx, .fjs, .lp or .mps; for a set, a folder.
        to (NAME): json, csv, tsv, xlsx or fjsplib, whatever OUT ends in; for a set also lp or mps.
            Default for a set: json.
        schedule: IN is a schedule or a result, not an instance.
        instance (INSTANCE): The schedule's instance, for its names and for a --layout.
        method (M): The MILP in an LP or MPS file: paper (default) or compact.
    """
    from ..terminal.conversions import conversions, is_set

    suffixes = SUFFIXES | _MODELS
    to, to_folder = known_format(to, suffixes), is_set(source, out)
    suffix = suffixes[to or "json"] if to or to_folder else Path(out).suffix.lower()
    if schedule or suffix not in _MODELS.values():
        scope = "an instance written as .lp or .mps"
        _refuse_given(
            scope, method=method, objective=objective, weights=weights, ideals=ideals, extend=extend
        )
    if not schedule and (instance or how != AS_WRITTEN):
        raise InputError("--instance, --layout and the like apply only with --schedule")
    if schedule and instance is None:
        _refuse_given("instances", **reading._asdict())
    shop = None if instance is None else read(instance, **reading._asdict())

    def convert_one(source: str, out: str | Path) -> None:
        refuse_to_replace(out, [source, instance or source])
        if schedule:
            steps = read_schedule(source, encoding=encoding, instance=shop, **how._asdict())
            if shop is None and not any(step.unit for step in steps):
                note(f"Warning: {source} names no units; --instance fills them in")
            return write(steps, out, format=to)
        found = read(source, encoding=encoding, **reading._asdict())
        if suffix not in _MODELS.values():
            return write(found, out, format=to)
        from ...solver.user_model import write_model

        goal = GoalOptions(objective, weights, ideals).goal_for(found, source, reading.format)
        with printing_aside():
            return write_model(found, out, goal, method or "paper", extend)

    if to_folder:
        pairs = conversions(
            source, Path(out), suffix, None if schedule else reading.format, encoding
        )
        _convert_all(pairs, convert_one, source, out, json)
        return
    convert_one(source, out)
    if json:
        print_json({"source": source, "out": out})
    elif os.path.isfile(out):
        say(f"Wrote {out}")


def _convert_all(
    pairs: dict[Path, str],
    convert_one: Callable[[str, Path], None],
    source: str,
    out: str,
    json: bool,
) -> None:
    """A file that fails, such as a table of bounds among instances, does not stop the others."""
    written, errors = [], []
    for target, member in pairs.items():
        make_folder(target.parent)
        try:
            convert_one(member, target)
            written.append(str(target))
        except InputError as error:
            errors.append(str(error))
            note(f"Error: {error}")
    if json:
        print_json({"source": source, "out": out, "files": written, "errors": errors})
    else:
        say(f"Wrote {len(written)} of {len(pairs)} files to {out}")
    if errors:
        raise typer.Exit(2)


def _refuse_given(scope: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name.replace('_', '-')} applies only to {scope}")
