"""`dfjsp pareto`."""

from collections.abc import Mapping
from pathlib import Path

from typer import Exit

from ...data import resolve
from ...problem.errors import InputError
from ...problem.formats import write
from ...problem.formats.files import atomic_write, ensure_writable
from ...problem.formats.front_json import front_to_dict
from ...problem.formats.writing import check_target, refuse_to_replace
from ...problem.front import Front, front_objectives
from ...problem.goals import Index
from ...problem.objectives import PAPER_OBJECTIVES
from ...problem.schedule import Schedule
from ..terminal.console import print_json, print_table, printing_aside, say
from ..terminal.goal_options import GoalOptions, names
from ..terminal.options import Effort, Reading
from ..terminal.progress import status_line

_MOST_ROWS = 40


def pareto(
    instance: str,
    *,
    objectives: str | None = None,
    extend: str | None = None,
    pick: str | None = None,
    weights: str | None = None,
    method: str = "auto",
    effort: Effort,
    out: Path | None = None,
    out_schedule: Path | None = None,
    reading: Reading,
    json: bool = False,
) -> None:
    """Find the exact trade-offs between two to five objectives.

    Args:
        objectives (NAME,...): Two to five objectives. Default: the paper's five.
        pick (RULE): Choose a compromise among the points: topkor or index.
        weights (NAME=W,...): Weights for --pick. Default: the paper's.
        method (NAME): auto, or a plain epsilon-constraint loop over compact, paper, cpsat or
            lagrangian.
        time_limit (SECONDS): Then stop with the best so far.
        out (FILE): Save the front: .json with schedules, or .csv without.
        out_schedule (FILE): Save the schedule that --pick chose.
    """
    from ...solver.pareto.choice import compromise
    from ...solver.pareto.entry import pareto as find_front

    listed = front_objectives(PAPER_OBJECTIVES if objectives is None else names(objectives))
    if pick is None and (weights is not None or out_schedule):
        raise InputError("--weights and --out-schedule need --pick topkor or --pick index")
    given = None if pick is None else _weights(listed, pick, weights)
    problem = resolve(instance, **reading._asdict())
    _check_targets(out, out_schedule)
    for target in (out, out_schedule):
        refuse_to_replace(target, [instance])

    with printing_aside(), status_line("searching") as show:
        front = find_front(
            problem,
            listed,
            method=method,
            extend=extend,
            **effort._asdict(),
            progress=lambda count: show(f"{count} points so far"),
        )
    if out:
        _save(front, out)
    chosen = None
    if pick is not None and front.points:
        chosen = front.points.index(compromise(problem, front, by=pick, weights=given))
        if out_schedule:
            write(front[chosen].schedule, out_schedule)
    if json:
        print_json(front_to_dict(front) | ({} if pick is None else {"compromise": chosen}))
    else:
        _print(front, chosen, pick)
    if front.interrupted:
        raise Exit(130)
    if not front.points:
        raise Exit(1)


def _weights(objectives: tuple[str, ...], rule: str, text: str | None) -> Mapping[str, float]:
    from ...solver.pareto.choice import choice_weights

    goal = GoalOptions(weights=text).goal()
    assert isinstance(goal, Index)
    return choice_weights(objectives, rule, None if text is None else goal.weights)


def _check_targets(front_file: Path | None, schedule_file: Path | None) -> None:

    if front_file:
        if front_file.suffix.lower() not in (".json", ".csv"):
            raise InputError(f"{front_file}: a front is saved as .json or .csv")
        ensure_writable(front_file)
    if schedule_file:
        if front_file and schedule_file.resolve() == front_file.resolve():
            raise InputError(f"{front_file}: --out and --out-schedule name the same file")
        check_target(schedule_file, Schedule)


def _save(front: Front, file: Path) -> None:

    if file.suffix.lower() == ".csv":
        atomic_write(file, front.to_frame().to_csv())
    else:
        write(front, file)


def _print(front: Front, chosen: int | None, rule: str | None) -> None:
    if not front.points:
        say(f"{front.instance}: {front.status} after {front.seconds:.2f} s\n{front.message}")
        return
    count, values = len(front), front.values()
    shown = sorted({n * (count - 1) // (_MOST_ROWS - 1) for n in range(_MOST_ROWS)})
    header = ("point", *front.objectives, "proven")
    rows = [(n, *values[n], front[n].proven) for n in range(count)]
    say(_headline(front))
    if front.extended:
        say(str(front.extended))
    say()
    print_table(header, [rows[n] for n in shown])
    if len(shown) < count:
        say(f"\nThese are {len(shown)} of the {count} points; --out FILE saves all.")
    if chosen is not None:
        say()
        print_table(header, [rows[chosen]], title=f"Compromise by {rule}:")


def _headline(front: Front) -> str:
    points = f"{len(front)} point{'s' * (len(front) != 1)} in {front.seconds:.2f} s"
    if front.complete:
        return f"{front.instance}: the complete front, {points}"
    proven = sum(point.proven for point in front)
    stop = "interrupted" if front.interrupted else "not proven complete"
    return f"{front.instance}: {stop}; {points}, {proven} of them proven non-dominated"
