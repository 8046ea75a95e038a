"""`dfjsp report`."""

from pathlib import Path

from ..terminal.console import note


def report(source: Path, *, out: Path | None = None) -> None:
    """Write one HTML file, which works offline, for a result, a front or an experiment.

    Args:
        source (SOURCE): A result or a front as JSON, or an experiment's folder: what --out saved.
        out (FILE.html): Default: the source's name with .html, or report.html in the folder.
    """
    from ..reporting.page import report as write_report
    from ..reporting.sources import read_saved

    saved = read_saved(source)
    default = source / "report.html" if source.is_dir() else source.with_suffix(".html")
    note(f"Wrote {write_report(saved, out or default)}")
