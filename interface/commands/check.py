"""`dfjsp check`."""

from typing import Annotated

import typer

from ..terminal.console import print_json, print_table, say
from ..terminal.options import InstanceArgument, JsonOption, Reading


def check(
    *,
    instance: InstanceArgument,
    schedule: Annotated[
        str, typer.Argument(metavar="SCHEDULE", help="A table of operations, or a result file.")
    ],
    reading: Reading,
    json: JsonOption = False,
) -> None:
    """Check a schedule and total its objectives.

    Names every rule that it breaks, and exits with 1 if there is any.
    """
    from ..api import check as check_schedule, read

    verdict = check_schedule(read(instance, **reading._asdict()), schedule)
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
    if not verdict.feasible:
        raise typer.Exit(1)
