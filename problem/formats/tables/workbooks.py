"""Which sheet of a workbook holds the table."""

from ...errors import InputError, suggestion
from .headers import Columns, Header, find_header, no_header
from .sheet import Sheet
from .table import refuse_formulas


def sheet_with_table(
    sheets: dict[str, Sheet], expected: Columns, choice: str | None
) -> tuple[Sheet, list[Sheet]]:
    """The sheet called `choice` or else the one with the best header, and the others to mention."""
    headers = {name: h for name, s in sheets.items() if (h := find_header(s.rows, expected))}
    whole = [name for name, header in headers.items() if _is_whole(header, expected)]
    foreign = [name for name in whole if not headers[name].found.isdisjoint(expected.foreign)]
    if choice is None:
        if not headers:
            for sheet in sheets.values():
                refuse_formulas(sheet.rows)
            raise InputError(f"{no_header(expected)} on the sheets {', '.join(map(repr, sheets))}")
        likely = [name for name in whole if name not in foreign] or whole or list(headers)
        choice = max(likely, key=lambda name: headers[name].score)
        whole = [
            name
            for name in likely
            if name in whole and headers[name].score[0] == headers[choice].score[0]
        ]
        if len(whole) > 1:
            raise InputError(
                f"the sheets {' and '.join(map(repr, whole))} each hold such a table; "
                f"choose one by adding #{choice} to the file's name"
            )
    if choice not in sheets:
        raise InputError(f"no sheet is called {choice!r}; {suggestion(choice, sheets)}")
    return sheets[choice], [s for name, s in sheets.items() if name != choice and name not in whole]


def _is_whole(header: Header, expected: Columns) -> bool:
    """Whether the header has all the usual columns, but for the unit."""
    return header.found >= set(expected.usual) - {"unit"}
