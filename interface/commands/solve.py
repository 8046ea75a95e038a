"""`dfjsp solve`."""

from pathlib import Path
from time import monotonic
from typing import Annotated

import typer

from ...problem.result import Result
from ..terminal.console import note, print_json
from ..terminal.goal_options import GoalOptions, make_ga
from ..terminal.options import (
    Effort,
    GAOption,
    InstanceArgument,
    JsonOption,
    Reading,
    refuse_to_replace,
)
from ..terminal.progress import status_line
from ..terminal.result_text import print_result, progress_text

_Method = Annotated[
    str,
    typer.Option(
        metavar="NAME",
        help="Exact: auto, paper, compact, lagrangian, cpsat. "
        "Heuristic: local-search, ga-topkor, cga, ga-topsis, ga-vikor, ga-index.",
    ),
]
_Solver = Annotated[
    str,
    typer.Option(
        metavar="NAME", help="For paper and compact: highs, cbc, scip, gurobi, cplex, ..."
    ),
]
_Baseline = Annotated[
    str | None, typer.Option(metavar="SCHEDULE", help="A current plan to compare the result with.")
]
_Out = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Save the result (.json) or its schedule (.csv, .xlsx)."),
]


def solve(
    *,
    context: typer.Context,
    instance: InstanceArgument,
    aim: GoalOptions,
    method: _Method = "auto",
    solver: _Solver = "highs",
    ga: GAOption = None,
    effort: Effort,
    baseline: _Baseline = None,
    reading: Reading,
    out: _Out = None,
    json: JsonOption = False,
) -> None:
    """Find the best schedule, and prove it.

    At the time limit or Ctrl-C, gives the best schedule so far and a true bound.
    """
    started = context.obj or monotonic()  # The time limit counts from the program's start.
    from ...problem.formats import result_to_dict, write
    from ...problem.formats.writing import check_target
    from ...solver.entry import solve_with
    from ...solver.options import SolveOptions
    from ..api import read, read_schedule

    aim.goal()  # A mistake in the options is reported before a long file is read.
    settings = SolveOptions(
        method=method, solver=solver, ga=make_ga(ga), started=started, **effort._asdict()
    )
    if out is not None:
        check_target(out, Result)
        refuse_to_replace(out, [instance])
    problem = read(instance, **reading._asdict())
    goal = aim.goal_for(problem, instance, reading.format)
    current = None if baseline is None else read_schedule(baseline)

    with status_line("starting") as show:
        result = solve_with(problem, goal, settings, current, lambda p: show(progress_text(p)))

    try:
        if out is not None:
            write(result, out)
    finally:  # A full disk must not cost the result.
        if json:
            print_json(result_to_dict(result))
        else:
            print_result(result, out)
    if result.interrupted:
        note("Interrupted: this is the best so far.")
        raise typer.Exit(130)
