"""`dfjsp convert`."""

from pathlib import Path

from ...problem.errors import InputError
from ...problem.formats import write
from ...problem.formats.writing import refuse_to_replace
from ..api import read, read_schedule
from ..terminal.console import print_json, say
from ..terminal.goal_options import GoalOptions
from ..terminal.options import Reading


def convert(
    source: str,
    out: str,
    *,
    reading: Reading,
    encoding: str | None = None,
    to: str | None = None,
    schedule: bool = False,
    method: str | None = None,
    objective: str | None = None,
    weights: str | None = None,
    ideals: str | None = None,
    json: bool = False,
) -> None:
    """Convert an instance to another format, or to a MILP for another solver.

    JSON, CSV, TSV and xlsx lose nothing. FJSPLIB keeps one unit's times, and says what it drops.

    Args:
        source (IN): A file, or the name of a shipped instance.
        out (OUT): Ends in .json, .csv, .tsv, .xlsx, .fjs, .lp or .mps.
        encoding (NAME): The code page of IN, such as cp1251.
        to (NAME): json, csv, tsv, xlsx or fjsplib, whatever OUT ends in.
        schedule: IN is a schedule or a result, not an instance.
        method (M): The MILP in an LP or MPS file: paper (default) or compact.
    """

    refuse_to_replace(out, [source])
    is_model = to is None and Path(out).suffix.lower() in (".lp", ".mps")
    if schedule or not is_model:
        scope = "an instance written as .lp or .mps"
        _refuse_given(scope, method=method, objective=objective, weights=weights, ideals=ideals)
    if schedule:
        _refuse_given("instances", **reading._asdict())
        write(read_schedule(source, encoding=encoding), out, format=to)
    else:
        instance = read(source, encoding=encoding, **reading._asdict())
        if is_model:
            from ...solver.user_model import write_model

            aim = GoalOptions(objective, weights, ideals)
            write_model(
                instance, out, aim.goal_for(instance, source, reading.format), method or "paper"
            )
        else:
            write(instance, out, format=to)
    if json:
        print_json({"source": source, "out": out})
    elif Path(out).is_file():
        say(f"Wrote {out}")


def _refuse_given(scope: str, **options: object) -> None:
    for name, value in options.items():
        if value is not None:
            raise InputError(f"--{name} applies only to {scope}")
