"""dfjsp report"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..terminal.console import note


def report(
    *,
    source: Annotated[
        Path,
        Argument(
            metavar="SOURCE",
            help="A result or a front as JSON, or an experiment's folder: what --out saved.",
        ),
    ],
    out: Annotated[
        Path | None,
        Option(
            metavar="FILE.html",
            help="Default: the source's name with .html, or report.html in the folder.",
        ),
    ] = None,
) -> None:
    """Write one HTML file, which works offline, for a result, a front or an experiment."""
    from ..reporting.page import report as write_report
    from ..reporting.sources import read_saved

    saved = read_saved(source)
    default = source / "report.html" if source.is_dir() else source.with_suffix(".html")
    note(f"Wrote {write_report(saved, out or default)}")
