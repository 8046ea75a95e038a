"""What a certificate proves."""

from collections.abc import Mapping
from typing import Any

from msgspec import Struct

from .display import Cell, Summary, cell_text, html, short_repr
from .numbers import Number


class Verification(Struct, frozen=True, kw_only=True):
    """What the verifier found.

    Attributes:
        valid: Whether the schedule keeps every rule and each step of the proof holds.
        value: The goal's value for the certificate's schedule.
        bound: No schedule of the instance is better than this.
        optimal: Whether the bound meets the value exactly, and the ideals are proven.
        reason: Why the certificate is not valid.
        goal: What the numbers are about, as a result file has it.
        ideals: Those behind an index's value.
        ideals_proven: If not, the bound still holds for the true ideals, but the value may not.

    Examples:
        >>> dfjsp.verify(dfjsp.read("table8-03")).optimal
        True
    """

    valid: bool
    value: Number | None = None
    bound: Number | None = None
    optimal: bool = False
    reason: str = ""
    goal: Mapping[str, Any] = {}
    ideals: Mapping[str, Number] = {}
    ideals_proven: bool = False

    __repr__, _repr_html_ = short_repr, html

    @property
    def statement(self) -> str:
        """What is proven, in a sentence or two."""
        if not self.valid:
            return f"The certificate is not valid: {self.reason}."
        if self.optimal:
            return "The certificate is valid: its schedule is optimal."
        text = f"The certificate is valid: no schedule is better than {cell_text(self.bound)}."
        return text + ("" if self.ideals_proven else " It does not prove every ideal.")

    def _summary(self) -> Summary:
        figures: dict[str, Cell] = {"valid": self.valid, "value": self.value, "bound": self.bound}
        return Summary("Verification", None, figures | {"optimal": self.optimal}, self.statement)
