"""CSV and TSV."""

import csv
import io
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import chain, islice

from ...errors import InputError
from .escaping import safe_text
from .headers import HEADER_SEARCH_ROWS, Columns, Header, find_header
from .sheet import Cell, Row, Sheet

_DELIMITERS = ",;\t|"
_HEAD_CHARACTERS = 1 << 20


def delimited_sheet(text: str, expected: Columns, lines_above: int = 0) -> Sheet | None:
    """The table in a text, split at whichever delimiter gives its header; None if none does."""
    head_rows = partial(_head_rows, text[:_HEAD_CHARACTERS], lines_above)
    found = [(h, d) for d in _DELIMITERS if (h := find_header(head_rows(d), expected))]
    if not found:
        return None
    header, delimiter = max(found, key=lambda pair: pair[0].score)
    if not header.score[0] and _has_no_table_below(head_rows(delimiter), header):
        return None  # A remark above a benchmark file, as `# jobs, operations, machines`.
    rows = chain(
        islice(head_rows(delimiter), header.rows_above), _rows(text, lines_above, delimiter, header)
    )
    return Sheet(rows, delimiter=delimiter, open_ended=not text.endswith(("\n", "\r")))


def _has_no_table_below(rows: Iterator[Row], header: Header) -> bool:
    later = islice(rows, header.rows_above + 1, header.rows_above + HEADER_SEARCH_ROWS)
    return max((len(cells) for _, cells in later), default=2) < 2


def _lines(text: str) -> Iterator[str]:
    # StringIO would take four bytes for each character.
    data = io.BytesIO(text.encode(errors="surrogatepass"))
    return io.TextIOWrapper(data, encoding="utf-8", errors="surrogatepass", newline="")


def _head_rows(head: str, lines_above: int, delimiter: str) -> Iterator[Row]:
    """The first rows, labelled by their first line. A title need not be well-formed CSV."""
    reader = csv.reader(_lines(head), delimiter=delimiter, skipinitialspace=True)
    line = lines_above + 1
    with suppress(csv.Error):
        for cells in reader:
            yield line, cells
            line = lines_above + reader.line_num + 1


def _rows(text: str, lines_above: int, delimiter: str, header: Header) -> Iterator[Row]:
    """The rows from the header on, strictly: a stray quote would swallow the rows after it."""
    first = int(str(header.label))

    def records(source: str) -> Iterator[list[str]]:
        lines = islice(_lines(source), first - lines_above - 1, None)
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)

    padded_quote = re.compile(rf'" +(?=[{delimiter}\r\n]|\Z)')
    if padded_quote.search(text):
        try:
            deque(records(text), maxlen=0)
        except csv.Error:
            text = padded_quote.sub('"', text)
    number = first - 1
    try:
        for number, cells in enumerate(records(text), first):
            yield number, cells
    except csv.Error as error:
        raise InputError(
            f"row {number + 1}: a quote is out of place or never closed, "
            f"or the file is cut off ({error})"
        ) from None


def delimited_bytes(rows: Iterable[Sequence[Cell]], delimiter: str) -> bytes:
    """The rows as a file in which no cell is a formula."""
    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(
        [safe_text(cell) if isinstance(cell, str) else cell for cell in row] for row in rows
    )
    text = out.getvalue()
    # Without the mark, Excel takes UTF-8 for the local code page.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")
