"""`dfjsp explain`."""

import typer

from ...problem.display import summarise
from ...problem.formats import goal_to_dict
from ...problem.formats.schedules.options import ScheduleReading
from ..api import explain as explain_schedule, read
from ..terminal.console import cell_text, note, print_json, print_table, say
from ..terminal.goal_options import GoalOptions
from ..terminal.options import Effort, Reading
from ..terminal.progress import status_line
from ..terminal.result_text import progress_text


def explain(
    instance: str,
    schedule: str,
    *,
    aim: GoalOptions,
    changes: int = 5,
    effort: Effort,
    how: ScheduleReading,
    reading: Reading,
    json: bool = False,
) -> None:
    """Say why a schedule is off the optimum.

    Splits its gap into sequencing, machine choice and unit choice, and names the single changes
    that gain most.

    Args:
        schedule (SCHEDULE): A table of operations, a result file, or numbers in a --layout.
        changes (N): Name up to this many changes.
        time_limit (SECONDS): For all its solves together.
    """
    aim.goal()  # A mistake in the options is reported before a long file is read.
    problem = read(instance, **reading._asdict())
    goal = aim.goal_for(problem, instance, reading.format)
    options = {"changes": changes, **effort._asdict(), **how._asdict()}
    with status_line("starting") as show:
        options["progress"] = lambda progress: show(progress_text(progress))
        why = explain_schedule(problem, schedule, goal, **options)
    if json:
        print_json({"format": "dfjsp-explanation/1", "goal": goal_to_dict(goal), **why.to_dict()})
    else:
        _, name, figures, statement, tables = summarise(why)
        say(f"{name}: " + ", ".join(f"{what} {cell_text(n)}" for what, n in figures.items()))
        for title, columns, rows in (table for table in tables if table.rows):
            print_table(columns, rows, title=f"\n{title}:")
        if statement:
            say(f"\n{statement} A longer --time-limit may prove it.")
    if why.interrupted:
        note("Interrupted: this is the best so far.")
        raise typer.Exit(130)
