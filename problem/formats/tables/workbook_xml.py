"""What openpyxl's streaming reader does not tell, taken from a workbook's XML."""

import re
from xml.parsers import expat

from openpyxl.utils.cell import get_column_letter, range_boundaries

from .sheet import Uncalculated

_TRUE = ("1", "true")


def awaits_calculation(workbook_xml: bytes) -> bool:
    """Whether the writer left the formulas to the next reader, as libraries do."""
    return re.search(rb"fullCalcOnLoad\s*=\s*.(1|true)", workbook_xml) is not None


class SheetDetails:
    """The formulas, merged ranges and hidden parts of one sheet.

    Attributes:
        merged: The first column, first row, last column and last row of each range.
        hidden: Each hidden row and column, as a phrase.
    """

    def __init__(self, xml: bytes) -> None:
        self.merged: list[tuple[int, int, int, int]] = []
        self.hidden: list[str] = []
        self._formulas: dict[tuple[int, int], tuple[bool, str]] = {}
        self._row = self._column = 0
        self._tag = self._value = ""
        self._is_text = self._is_formula = False
        if re.search(rb"[<:](mergeCell|f)[\s/>]|hidden\s*=\s*.(1|true)|(ht|width)=.0[\"']", xml):
            parser = expat.ParserCreate()
            parser.StartElementHandler = self._start
            parser.EndElementHandler = self._end
            parser.CharacterDataHandler = self._text
            parser.Parse(xml, True)

    def uncalculated(self, awaited: bool) -> dict[tuple[int, int], Uncalculated]:
        """By row and column, the formulas whose stored value is none, or only a stand-in.

        XlsxWriter stores 0 for each. LibreOffice keeps those and drops the request to calculate.
        """
        all_zero = all(value == "0" for _, value in self._formulas.values())
        found = {}
        for (row, column), (is_text, value) in self._formulas.items():
            # A formula whose value is text may have given "".
            sure = value in ("", "0") if awaited else not value and not is_text
            if sure or all_zero:
                found[row, column] = Uncalculated(f"{get_column_letter(column)}{row}", sure)
        return found

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag.rpartition(":")[2]
        is_hidden = attributes.get("hidden") in _TRUE or "0" in map(attributes.get, ("ht", "width"))
        if self._tag == "c":
            address = attributes.get("r")
            self._column = (address and range_boundaries(address)[0]) or self._column + 1
            self._is_text = attributes.get("t") in ("str", "inlineStr")
            self._is_formula, self._value = False, ""
        elif self._tag == "f":
            self._is_formula = True
        elif self._tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            self.hidden += [f"row {self._row}"] if is_hidden else []
        elif self._tag == "col" and is_hidden:
            first, last = (get_column_letter(int(attributes[end])) for end in ("min", "max"))
            self.hidden.append(f"column {first}" if first == last else f"columns {first}:{last}")
        elif self._tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and right and bottom:
                self.merged.append((left, top, right, bottom))

    def _text(self, text: str) -> None:
        if self._tag in ("v", "t"):
            self._value += text.strip()

    def _end(self, tag: str) -> None:
        if self._is_formula and tag.rpartition(":")[2] == "c":
            self._formulas[self._row, self._column] = self._is_text, self._value
