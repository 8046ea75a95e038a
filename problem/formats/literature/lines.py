"""A benchmark file as lines of numbers, and the cursor that each format reads them with."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...builtin import builtin
from ...errors import InputError, refuse, shown
from ...numbers import Number
from ...rules import number_fault, size_faults

_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?")


class Line(NamedTuple):
    """A line that is neither empty nor a comment."""

    number: int
    text: str
    words: list[str]


class Misfit(InputError):
    """The file is not in this format. The format that gets furthest is the likeliest meant."""

    def __init__(self, message: str, reached: tuple[int, int] = (0, 0)) -> None:
        super().__init__(message)
        self.reached = reached


def split_lines(text: str) -> list[Line]:
    """The lines with something on them before any `#`."""
    lines = enumerate(re.split(r"\r\n?|\n", text), 1)
    return [Line(n, line, words) for n, line in lines if (words := line.partition("#")[0].split())]


def check_size(*, units: int = 1, machines: int = 0, options: int = 0) -> None:
    """Refuse counts past the limits, before anything is made for them."""
    refuse(size_faults(units=units, machines=units * machines, options=units * options))


class Cursor:
    """Reads lines number by number.

    Args:
        wrapped: Whether a record may go on in the next line.
    """

    def __init__(self, lines: Sequence[Line], *, wrapped: bool = False) -> None:
        self._lines, self.wrapped = lines, wrapped
        self._line = self._word = 0

    @property
    def left(self) -> int:
        """How many words of this line are unread."""
        return len(self._lines[self._line].words) - self._word if not self.at_end else 0

    @property
    def at_end(self) -> bool:
        """Whether all lines are done."""
        return self._line >= len(self._lines)

    def rest(self) -> Sequence[Line]:
        """The lines that are not done."""
        return self._lines[self._line :]

    def use(self, rest: Sequence[Line]) -> None:
        """Go on with these lines in place of those that are not done."""
        self._lines = [*self._lines[: self._line], *rest]

    def count(self, what: str, low: int = 1, high: int | None = None) -> int:
        """The next number, which is a count or an index."""
        value = self._next(what)
        if not isinstance(value, int) or value < low or (high is not None and value > high):
            span = f"at least {low}" if high is None else f"from {low} to {high}"
            wanted = low if low == high else f"a whole number {span}"
            raise self.misfit(f"{what} must be {wanted}, not {shown(value)}", back=1)
        return value

    def time(self) -> Number:
        """The next number, which is a processing time."""
        value = self._next("a time")
        if fault := number_fault(value):
            raise self.misfit(f"a time {fault}", back=1)
        return value

    def end_line(self, what: str) -> None:
        """Go to the next line, as this one has given `what` and must be at its end."""
        if self.left:
            raise self.misfit(f"the line should end after {what}")
        self.skip_line()

    def skip_line(self) -> None:
        """Go to the next line, whatever is left of this one."""
        self._line, self._word = self._line + 1, 0

    def end_file(self, what: str) -> None:
        """The file has given `what` and must be at its end."""
        if not self.at_end:
            raise self.misfit(f"the file should end after {what}")

    def misfit(self, cause: str, back: int = 0) -> Misfit:
        """An error at the next word, or at the one `back` before it."""
        if self.at_end:
            return Misfit(f"{cause}; is it cut off?", (self._line, 0))
        line, word = self._lines[self._line], self._word - back
        starts = [*_word_starts(line.text), len(line.text.rstrip())]
        place = f"line {line.number}, column {starts[word] + 1}"
        return Misfit(f"{place}: {cause}", (self._line, word))

    def _next(self, what: str) -> Number:
        if self.wrapped and not self.left:
            self.skip_line()
        if not self.left:
            raise self.misfit(f"the {'file' if self.at_end else 'line'} ends before {what}")
        word = self._lines[self._line].words[self._word]
        if len(word) < 100 and word.isdecimal():
            value: Number = int(word)
        elif len(word) < 100 and _NUMBER.fullmatch(word):
            value = builtin(float(word))
        else:
            raise self.misfit(f"expected {what}, not {shown(word)}")
        self._word += 1
        return value


def _word_starts(text: str) -> Iterator[int]:
    return (word.start() for word in re.finditer(r"\S+", text))
