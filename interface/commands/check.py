"""`dfjsp check`."""

import typer

from ...problem.formats.schedules.options import ScheduleReading
from ..api import check as check_schedule, read
from ..terminal.console import print_json, print_table, printing_aside, say
from ..terminal.goal_options import names
from ..terminal.options import Reading
from ..terminal.result_text import print_due_dates


def check(
    instance: str,
    schedule: str,
    *,
    objectives: str = "",
    extend: str | None = None,
    how: ScheduleReading,
    reading: Reading,
    json: bool = False,
) -> None:
    """Check a schedule and total its objectives.

    Names every rule that it breaks, and exits with 1 if there is any.

    Args:
        schedule (SCHEDULE): A table of operations, a result file, or numbers in a --layout.
        objectives (NAME,...): More totals to list, such as total_workload,max_workload.
    """
    problem = read(instance, **reading._asdict())
    with printing_aside():
        verdict = check_schedule(
            problem, schedule, objectives=names(objectives), extend=extend, **how._asdict()
        )
    totals = verdict.objectives.to_dict() if verdict.objectives else None
    if json:
        print_json(
            {"feasible": verdict.feasible, "violations": verdict.violations, "objectives": totals}
        )
    else:
        say("The schedule is feasible." if verdict.feasible else "The schedule is infeasible:")
        for violation in verdict.violations:
            say(f"  {violation}")
        if totals:
            say()
            print_table(("objective", "total"), totals.items())
            print_due_dates(verdict.deliveries)
    if not verdict.feasible:
        raise typer.Exit(1)
