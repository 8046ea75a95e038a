"""Numbers as people write them: 1.5, 1,5, 1 234,5, 1,234.5, 1E-3."""

import re
from collections.abc import Iterable
from functools import cached_property

from ...builtin import builtin
from ...errors import InputError, shown
from ...numbers import Number

_LONGEST = 400
_GROUP_MARKS = " \u00a0\u202f\u2009'\u2019"
_AS_ASCII = str.maketrans("\u2212\uff0e", "-.")
# Nearly every number with a mark is of this form, which is quicker to read than `_NUMERALS`.
_PLAIN_DECIMAL = re.compile(r"([0-9]{1,20})([.,])([0-9]{1,20})")
_NUMERALS = {
    mark: re.compile(
        rf"[+-]?(?=[{mark}]?\d)(\d*|[1-9]\d{{0,2}}([{other}{_GROUP_MARKS}])\d{{3}}(\2\d{{3}})*)"
        rf"([{mark}]\d*)?([eE][+-]?\d+)?"
    )
    for mark, other in (".,", ",.")
}


class Numerals:
    """Reads one table's numbers. What `1,234` means is settled by the others, or not at all."""

    def __init__(self, texts: Iterable[str], delimiter: str) -> None:
        self._usual_mark = "," if delimiter == ";" else "."
        self._texts = texts

    @cached_property
    def _marks_seen(self) -> set[str]:
        """The decimal marks of the numbers that can be read in only one way."""
        readings = (_readings(text) for text in self._texts if "." in text or "," in text)
        return {mark for found in readings if len(found) == 1 for mark in found}

    def value(self, text: str) -> Number:
        """The number, or an error whose message goes on from the cell's place."""
        if text.isdecimal() and len(text) < _LONGEST:
            return int(text)
        found = _readings(text)
        if not found:
            raise InputError(f"must be a number, not {shown(text)}")
        if len(found) == 1 or found["."] == found[","]:
            return found.popitem()[1]
        mark = "." if "." in text else ","
        if (self._marks_seen or {self._usual_mark}) == {mark}:
            return found[mark]
        # To be taken for thousands, the delimiter and the other numbers must both speak for it.
        if self._marks_seen == {self._usual_mark}:
            return found[self._usual_mark]
        decimal, whole = sorted(found.values(), key=abs)
        raise InputError(
            f"{shown(text)} is ambiguous: {whole} or {decimal}? "
            f"Write {whole} without a separator, or {text.strip()}0 for the decimal"
        )


def is_numeral(text: str) -> bool:
    """Whether the text is a number in some way of writing them."""
    return bool(_readings(text))


def _readings(text: str) -> dict[str, Number]:
    """The number for each decimal mark with which the text is one."""
    if plain := _PLAIN_DECIMAL.fullmatch(text):
        whole, mark, fraction = plain.groups()
        found = {mark: builtin(float(f"{whole}.{fraction}"))}
        if len(fraction) == 3 and len(whole) <= 3 and whole[0] != "0":
            found["," if mark == "." else "."] = int(whole + fraction)
        return found
    text = text.strip().translate(_AS_ASCII)
    found = {}
    for mark, numeral in _NUMERALS.items():
        if len(text) < _LONGEST and (match := numeral.fullmatch(text)):
            digits = text.replace(match[2], "") if match[2] else text
            found[mark] = builtin(float(digits.replace(mark, ".")))
    return found
