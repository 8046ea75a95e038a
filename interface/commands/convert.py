"""`dfjsp convert`."""

from pathlib import Path
from typing import Annotated

import typer

from ...problem.errors import InputError
from ..terminal.console import print_json, say
from ..terminal.goal_options import GoalOptions, IdealsOption, ObjectiveOption, WeightsOption
from ..terminal.options import JsonOption, Reading, refuse_to_replace


def convert(
    *,
    source: Annotated[
        str, typer.Argument(metavar="IN", help="A file, or the name of a shipped instance.")
    ],
    out: Annotated[
        str,
        typer.Argument(metavar="OUT", help="Ends in .json, .csv, .tsv, .xlsx, .fjs, .lp or .mps."),
    ],
    reading: Reading,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The code page of IN, such as cp1251.")
    ] = None,
    to: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="json, csv, tsv, xlsx or fjsplib, whatever OUT ends in."),
    ] = None,
    schedule: Annotated[
        bool, typer.Option("--schedule", help="IN is a schedule or a result, not an instance.")
    ] = False,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="M", help="The MILP in an LP or MPS file: paper (default) or compact."
        ),
    ] = None,
    objective: ObjectiveOption = None,
    weights: WeightsOption = None,
    ideals: IdealsOption = None,
    json: JsonOption = False,
) -> None:
    """Convert an instance to another format, or to a MILP for another solver.

    JSON, CSV, TSV and xlsx lose nothing. FJSPLIB keeps one unit's times, and says what it drops.
    """
    from ...problem.formats import write
    from ..api import read, read_schedule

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

            goal = GoalOptions(objective, weights, ideals).goal_for(
                instance, source, reading.format
            )
            write_model(instance, out, goal, method or "paper")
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
