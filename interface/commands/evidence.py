"""`dfjsp evidence`."""

from pathlib import Path

import typer

from ...problem.formats.files import make_folder
from ..terminal.console import note, print_json, print_table
from ..terminal.goal_options import names
from ..terminal.progress import progress_bar


def evidence(
    folder: Path,
    *,
    sets: str = "",
    shops: Path | None = None,
    time_limit: float = 300,
    threads: int | None = None,
    json: bool = False,
) -> None:
    """Make and verify the certificates behind our results.

    They are for the index of Table 8, the delivery_time of Table 6, and each published bound that
    we pass. Exits with 1 if one falls short.

    Args:
        folder (FOLDER): Keeps the certificates. One that is there already is only verified.
        sets (NAME,...): Of table8, table6, makespan and tardiness. Default: all that can be made.
        shops (FOLDER): Holds the files of the public shops for makespan and tardiness.
        time_limit (SECONDS): For each problem of the two tables.
    """
    from ...benchmarks.evidence import SETS, Row, claims, settle

    if not sets and shops is None:
        note("Without --shops, the published bounds are left out.")
    wanted, rows = claims(names(sets) or SETS[: 4 if shops else 2], shops), list[Row]()
    make_folder(folder)
    with progress_bar("certificates") as progress:
        for claim in wanted:
            progress(len(rows), len(wanted))
            rows.append(settle(claim, folder, time_limit, threads))
    if json:
        print_json({"format": "dfjsp-table/1", "rows": [row._asdict() for row in rows]})
    else:
        print_table([name.replace("_", " ") for name in Row._fields], rows)
    if not all(row.holds for row in rows):
        raise typer.Exit(1)
