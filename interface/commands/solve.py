"""`dfjsp solve`."""

from os.path import realpath
from pathlib import Path
from time import monotonic

import typer

from ...data.shipped import schedule_source
from ...problem.errors import InputError
from ...problem.formats import result_to_dict, write
from ...problem.formats.schedules.options import ScheduleReading
from ...problem.formats.writing import check_target, refuse_to_replace
from ...problem.result import Result
from ..api import read
from ..terminal.console import note, print_json, printing_aside
from ..terminal.goal_options import GoalOptions, make_ga
from ..terminal.options import Effort, Reading
from ..terminal.progress import status_line
from ..terminal.result_text import print_result, progress_text


def solve(
    context: typer.Context,
    instance: str,
    *,
    aim: GoalOptions,
    extend: str | None = None,
    method: str = "auto",
    solver: str = "highs",
    ga: str | None = None,
    effort: Effort,
    baseline: str | None = None,
    start: str | None = None,
    how: ScheduleReading,
    reading: Reading,
    out: Path | None = None,
    certificate: Path | None = None,
    json: bool = False,
) -> None:
    """Find the best schedule, and prove it.

    At the time limit or Ctrl-C, gives the best schedule so far and a true bound. Exits with 1 if
    it has no schedule that meets the deadlines and your constraints.

    Args:
        method (NAME): Exact: auto, paper, compact, lagrangian, cpsat. Heuristic: local-search,
            ga-topkor, cga, ga-topsis, ga-vikor, ga-index.
        solver (NAME): For paper and compact: highs, cbc, scip, gurobi, cplex, ...
        time_limit (SECONDS): Then stop with the best so far.
        baseline (SCHEDULE): A current plan to compare the result with.
        start (SCHEDULE): A feasible schedule to begin from. The result is never worse.
        out (FILE): Save the result (.json) or its schedule (.csv, .xlsx).
        certificate (FILE): Save a proof that dfjsp verify can check (.json, .json.gz).
    """
    started = context.obj or monotonic()  # The time limit counts from the program's start.
    from ...solver.entry import judge_plans, solve_with
    from ...solver.extended_problem import extension_for
    from ...solver.options import SolveOptions

    aim.goal()  # A mistake in the options is reported before a long file is read.
    settings = SolveOptions(
        method=method, solver=solver, ga=make_ga(ga), started=started, **effort._asdict()
    )
    if out is not None:
        check_target(out, Result)
        refuse_to_replace(out, [instance])
    refuse_to_replace(certificate, [instance])
    if out and certificate and realpath(out) == realpath(certificate):
        raise InputError(f"--out and --certificate both name {out}; give each a file of its own")
    problem = read(instance, **reading._asdict())
    goal = aim.goal_for(problem, instance, reading.format)
    with printing_aside():
        extension = extension_for(extend, problem, goal, method)
        given = schedule_source(baseline), schedule_source(start)
        plans = judge_plans(problem, *given, how.checked(), extension)
        with status_line("starting") as show:
            result = solve_with(
                problem, goal, settings, plans, lambda p: show(progress_text(p)), extension,
                certificate,
            )  # fmt: skip

    if certificate is not None and result.schedule is None:
        note(f"There is no schedule, so {certificate} was not written.")
    try:
        if out is not None and result.schedule is None and out.suffix.lower() not in ("", ".json"):
            note(f"There is no schedule, so {out} was not written.")
            out = None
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
    if result.schedule is None:
        raise typer.Exit(1)
