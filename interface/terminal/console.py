"""What commands print. Results go to standard output, all else to standard error.

Text is never read as Rich markup, so an order may be called `[red]`.
"""

import re
import sys
from collections.abc import Container, Iterable, Sequence
from contextlib import AbstractContextManager, redirect_stdout
from numbers import Integral, Real

# Escape sequences in a name would otherwise steer the terminal.
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
# Wide enough that a table in a file or a pipe is never folded.
_UNLIMITED_WIDTH = 10_000


def say(text: str = "") -> None:
    """Print a line of the result."""
    print(printable(text))


def note(text: str) -> None:
    """Print a remark, warning or error on standard error."""
    print(printable(text), file=sys.stderr, flush=True)


def printing_aside() -> AbstractContextManager[object]:
    """Within the block, what a user's function prints goes to standard error."""
    return redirect_stdout(sys.stderr)


def print_json(document: object) -> None:
    """Print the one document of `--json`. NaN becomes null; NumPy numbers are numbers."""
    import json

    import msgspec

    print(json.dumps(msgspec.json.decode(msgspec.json.encode(document, enc_hook=_builtin))))


def print_table(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    *,
    title: str | None = None,
    right: Container[str] = (),
) -> None:
    """Print a table of text, numbers, truth values and None. Numbers and `right` align right."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = list(rows)
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, name in enumerate(header):
        numeric = name in right or any(isinstance(row[column], Real) for row in cells)
        table.add_column(
            Text(printable(name)), justify="right" if numeric else "left", overflow="fold"
        )
    for row in cells:
        table.add_row(*(Text(printable(cell_text(cell))) for cell in row))
    if title:
        say(title)
    Console(width=None if sys.stdout.isatty() else _UNLIMITED_WIDTH).print(table)


def cell_text(value: object) -> str:
    """Whole numbers in full, others to six digits but at least two decimals, nothing as a dash."""
    if value is None or value != value:
        return "-"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Real) and not isinstance(value, Integral):
        number = float(value)
        return f"{number:.6g}" if abs(number) < 1e4 else f"{number:.2f}".removesuffix(".00")
    return str(value)


def printable(text: str) -> str:
    """The text with control characters spelt out."""
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def _builtin(value: object) -> object:
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"cannot write a {type(value).__name__} as JSON")
