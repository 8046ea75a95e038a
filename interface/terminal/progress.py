"""Progress on standard error, shown on a terminal only and wiped when the work ends."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from .console import printable

if TYPE_CHECKING:
    from rich.progress import Progress, ProgressColumn


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar with the time remaining. Yields a function to call with (done, total)."""
    from rich.progress import BarColumn, MofNCompleteColumn, TimeRemainingColumn

    with _display(BarColumn(), MofNCompleteColumn(), TimeRemainingColumn()) as display:
        task = display.add_task(printable(description), total=None)
        yield lambda done, total: display.update(task, completed=done, total=total)


@contextmanager
def status_line(text: str) -> Iterator[Callable[[str], None]]:
    """A line with the time spent. Yields a function that replaces its text, from any thread."""
    if not sys.stderr.isatty():  # Nobody would see it, so spare the import.
        yield lambda text: None
        return
    from rich.progress import SpinnerColumn, TimeElapsedColumn

    with _display(SpinnerColumn(), TimeElapsedColumn()) as display:
        task = display.add_task(printable(text), total=None)
        yield lambda text: display.update(task, description=printable(text))


def _display(*columns: "ProgressColumn") -> "Progress":
    from rich.console import Console
    from rich.progress import Progress, TextColumn

    return Progress(
        TextColumn("{task.description}", markup=False),
        *columns,
        console=Console(stderr=True, quiet=not sys.stderr.isatty()),  # Rich 13 prints a blank line.
        disable=not sys.stderr.isatty(),
        redirect_stdout=False,
        refresh_per_second=5,
        transient=True,
    )
