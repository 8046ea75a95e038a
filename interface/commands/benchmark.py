"""`dfjsp benchmark`."""

from pathlib import Path
from typing import Any

import typer

from ...problem.errors import InputError
from ...problem.formats.files import as_path, ensure_writable
from ...problem.formats.writing import refuse_to_replace
from ..terminal.console import note, say
from ..terminal.experiment_io import Output, print_failures, print_frame, read_cases
from ..terminal.goal_options import GoalOptions, names
from ..terminal.options import Effort, Reading


def benchmark(
    instances: list[str],
    *,
    method: list[str] | None = None,
    aim: GoalOptions,
    given_ideal: bool = False,
    published: str | None = None,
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
        published (TABLE): Compare with published bounds: a CSV file or workbook with the columns
            instance, lower and upper, or instance and optimum. A contradiction gives status 1.
        out (FILE): Write the table: .csv, .md or .tex. With --published, the totals go beside it,
            into NAME-totals.
    """
    from ...benchmarks import benchmark as run, totals, write_table
    from ...benchmarks.published import table_file
    from ...benchmarks.standing import contradictions

    bounds_file = table_file(published)
    cases, goal = read_cases(instances, reading, aim, without=bounds_file)
    output, methods = Output(out, json, cases), names(",".join(method or ["auto"]))
    if output.folder:
        raise InputError(f"--out: {output.folder} must end in .csv, .md or .tex")
    totals_files = _totals_files(out or [], bounds_file) if bounds_file else []
    for path in totals_files:
        refuse_to_replace(path, (case.source for case in cases))
    options: dict[str, Any] = {"goal": goal, "given_ideal": given_ideal, **effort._asdict()}
    options |= {"published": published, "due_factor": reading.due_factor}
    with output.working() as progress:
        table = run(cases, methods, progress=progress, **options)
    summary = totals(table)
    try:
        with output.showing(table, goal, methods=summary) as as_text:
            if as_text:
                say()
                print_frame(summary)
                print_failures(table, "method")
    finally:  # A closed pipe must not cost the files.
        for path in totals_files:
            write_table(summary, path)
    if bounds_file and (found := list(contradictions(table))):
        note("\n".join(f"CONTRADICTION: {each}" for each in found))
        note(
            f"Either {published} is wrong, or it is for other instances or another objective, "
            "or dfjsp has a bug that you should report."
        )
        raise typer.Exit(1)


def _totals_files(tables: list[Path], bounds_file: Path) -> list[Path]:
    """Where the totals go: beside each table, since a CSV file holds only one."""
    files = [ensure_writable(table.with_stem(f"{table.stem}-totals")) for table in tables]
    for file in (*map(as_path, tables), *files):
        if file.exists() and bounds_file.exists() and file.samefile(bounds_file):
            raise InputError(f"--out: {file} holds the published bounds; choose another name")
    return files
