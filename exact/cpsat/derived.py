"""Variables that follow from others, such as a maximum. Their hints follow from the others' too."""

from collections.abc import Sequence
from math import gcd

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

# A sum, as pairs of a factor and a variable.
Terms = list[tuple[int, IntVar]]


def total(terms: Terms) -> LinearExpr:
    """The terms as an expression."""
    return LinearExpr.weighted_sum([each for _, each in terms], [factor for factor, _ in terms])


class Derived:
    """Adds such variables to a model."""

    def __init__(self, model: CpModel) -> None:
        self._model = model
        self._definitions: list[tuple[IntVar, Sequence[Terms], bool]] = []

    def largest(self, rows: Sequence[Terms], most: int, least: int = 0) -> IntVar:
        """The largest of these sums, which must lie from `least` to `most`."""
        variable = self._model.new_int_var(least, most, "")
        if len(rows) == 1:
            self._model.add(variable == total(rows[0]))
        else:
            self._model.add_max_equality(variable, list(map(total, rows)))
        self._definitions.append((variable, rows, False))
        return variable

    def scaled_largest(self, rows: Sequence[Terms], most: int) -> tuple[int, IntVar]:
        """The same as a term, whose factor keeps the variable's domain small."""
        common = gcd(*(factor for row in rows for factor, _ in row)) or 1
        smaller = [[(factor // common, each) for factor, each in row] for row in rows]
        return common, self.largest(smaller, most // common)

    def positive(self, terms: Terms) -> IntVar:
        """Whether the sum is above 0."""
        literal = self._model.new_bool_var("")
        self._model.add(total(terms) > 0).only_enforce_if(literal)
        self._model.add(total(terms) <= 0).only_enforce_if(~literal)
        self._definitions.append((literal, [terms], True))
        return literal

    def fill_in(self, values: list[int]) -> None:
        """Complete the values, by variable index, that all other variables have."""
        for variable, rows, is_literal in self._definitions:
            value = max(sum(factor * values[each.index] for factor, each in row) for row in rows)
            values[variable.index] = int(value > 0) if is_literal else value
