"""A result, and the progress towards it, as the terminal shows them."""

from collections.abc import Sequence
from pathlib import Path

from msgspec import structs

from ...problem.checker import Delivery, due_dates_table
from ...problem.goals import goal_text
from ...problem.objectives import sense, totals_table
from ...problem.result import Change, Progress, Result, variables_table
from ...problem.schedule import Step
from .console import cell_text, print_table, say

# A longer schedule would scroll the figures out of sight.
_MAX_STEPS = 30


def progress_text(progress: Progress) -> str:
    """One line with the incumbent, the bound and the gap."""
    text = f"{progress.phase}: {cell_text(progress.value)}"
    if progress.gap is None:
        return text
    return f"{text}, bound {cell_text(progress.bound)}, gap {_percent(progress.gap)}"


def print_result(result: Result, saved: Path | None) -> None:
    """What is proven, the objectives, and the schedule if it is short."""
    say(f"{result.instance}: {result.status}, by {result.method} in {result.seconds:.2f} s")
    if result.schedule is None or result.objectives is None:
        say(result.message + ("" if saved is None else f"\nSaved to {saved}"))
        return
    say(f"{goal_text(result.goal)}: {cell_text(result.value)}{_bound_text(result)}")
    for statement in filter(None, (result.extended, result.certified)):
        say(str(statement))
    if not result.ideals_proven:
        say("An ideal was not proven in time, so the index is measured from its lower bound.")
    if _stopped_at_cap(result):
        say(
            f"The run stopped at its cap of {len(result.history) - 1:,} generations, before its "
            "top-ranked value had settled; --ga max_generations=N moves the cap."
        )
    say()
    beside = {"ideal": result.ideals, "weight": getattr(result.goal, "weights", None)}
    print_table(*totals_table(result.objectives, beside)[1:])
    if result.stages:
        say()
        print_table(("stage", "status", "value", "bound"), map(structs.astuple, result.stages))
    if result.baseline:
        say()
        header = ("objective", "baseline", "optimised", "change", "relative", "")
        print_table(header, map(_change_row, result.baseline), right=("change", "relative"))
    print_due_dates(result.deliveries)
    if result.extended and 0 < len(result.extended.variables) <= _MAX_STEPS:
        say()
        print_table(*variables_table(result.extended.variables)[1:])
    say()
    if saved is not None:
        say(f"Saved to {saved}")
    elif len(result.schedule) > _MAX_STEPS:
        say(f"The schedule has {len(result.schedule)} operations; --out FILE saves it.")
    else:
        print_table(Step.__struct_fields__, map(structs.astuple, result.schedule))


def print_due_dates(deliveries: Sequence[Delivery]) -> None:
    """The orders that have a due date or a deadline, if any, those furthest behind first."""
    _, columns, rows = due_dates_table(deliveries)
    if rows:
        say()
        print_table(columns, rows[:_MAX_STEPS])
    if len(rows) > _MAX_STEPS:
        late = sum(delivery.late_by > 0 for delivery in deliveries)
        say(f"These are {_MAX_STEPS} of {len(rows):,} orders; {late:,} are late.")


def _stopped_at_cap(result: Result) -> bool:
    if not result.history:
        return False
    from ...heuristic import GASettings
    from ...heuristic.ga.engine import stopped_at_cap

    return stopped_at_cap(result.history, GASettings(**result.settings["ga"]))


def _bound_text(result: Result) -> str:
    is_shown = result.status != "optimal" or (result.certified and not result.certified.optimal)
    if result.gap is None or not is_shown:
        return ""
    return f", bound {cell_text(result.bound)}, gap {_percent(result.gap)}"


def _change_row(row: Change) -> tuple[object, ...]:
    verdict = "better" if sense(row.objective) * row.change < 0 else "worse" if row.change else ""
    sign = "+" if row.change > 0 else ""
    change = sign + cell_text(row.change)
    relative = None if row.relative_change is None else f"{row.relative_change:{sign}.1%}"
    return row.objective, row.baseline, row.optimised, change, relative, verdict


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
