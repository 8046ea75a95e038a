"""A table as text."""

from collections.abc import Mapping, Sequence
from typing import Final, NamedTuple

# These say what a row is about, so they stay whatever columns are chosen.
KEYS: Final = ("instance", "heuristic", "method", "factor", "level")


class Column(NamedTuple):
    """A heading and its cells.

    Attributes:
        name: The column of the DataFrame that it shows.
        spare: Whether a narrow terminal or a page may leave it out.
    """

    name: str
    heading: str
    cells: Sequence[str]
    numeric: bool = True
    spare: bool = False


class TextTable(NamedTuple):
    """A table as text, and the notes that go under it.

    Attributes:
        minor: The names of further columns that a page leaves out, in this order, if it must.
    """

    columns: Sequence[Column]
    notes: Sequence[str] = ()
    minor: Sequence[str] = ()

    @property
    def rows(self) -> list[tuple[str, ...]]:
        """The cells, row by row."""
        return list(zip(*(column.cells for column in self.columns), strict=True))

    def renamed(self, names: Mapping[str, str]) -> "TextTable":
        """With these names for its columns, and for its instances, heuristics and methods."""

        def column(old: Column) -> Column:
            cells = [names.get(cell, cell) for cell in old.cells] if old.name in KEYS else old.cells
            return old._replace(heading=names.get(old.name, old.heading), cells=cells)

        return self._replace(columns=list(map(column, self.columns)))
