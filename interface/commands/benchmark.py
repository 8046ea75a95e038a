"""`dfjsp benchmark`."""

from pathlib import Path
from typing import Any

from ...problem.errors import InputError
from ..terminal.console import say
from ..terminal.experiment_io import Output, print_failures, print_frame, read_cases
from ..terminal.goal_options import GoalOptions, names
from ..terminal.options import Effort, Reading


def benchmark(
    instances: list[str],
    *,
    method: list[str] | None = None,
    aim: GoalOptions,
    given_ideal: bool = False,
    effort: Effort,
    out: list[Path] | None = None,
    reading: Reading,
    json: bool = False,
) -> None:
    """Run methods side by side: proofs, gaps, times and memory.

    One solve at a time, on the same cores, each in a fresh process that has loaded its kernels.

    Args:
        method (NAME,...): Methods of solve, or pyjobshop. Time ratios are to the first.
            Default: auto.
        given_ideal: Hand the methods the delivery-time ideal, and time the index alone.
        out (FILE): Write the table: .csv, .md or .tex.
    """
    from ...benchmarks.side_by_side import benchmark as run, totals

    cases, goal = read_cases(instances, reading, aim)
    output, methods = Output(out, json, cases), names(",".join(method or ["auto"]))
    if output.folder:
        raise InputError(f"--out: {output.folder} must end in .csv, .md or .tex")
    options: dict[str, Any] = {"goal": goal, "given_ideal": given_ideal, **effort._asdict()}
    with output.working() as progress:
        table = run(cases, methods, progress=progress, **options)
    with output.showing(table, goal, methods=totals(table)) as as_text:
        if as_text:
            say()
            print_frame(totals(table))
            print_failures(table, "method")
