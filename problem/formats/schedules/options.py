"""The options with which a schedule is read."""

from typing import Final, NamedTuple

from ...builtin import builtin
from ...errors import InputError, shown, suggestion
from ...numbers import non_negative

LAYOUTS: Final = ("priority", "machine-order", "machine-sequences", "start-matrix", "vectors")


class ScheduleReading(NamedTuple):
    """How to read a schedule. `dfjsp.check` explains each option."""

    layout: str = "priority"
    count_from: int | None = None
    fill_gaps: bool = False
    tolerance: float = 0

    @property
    def machine_order(self) -> bool:
        """Whether the layout gives each machine's sequence."""
        return self.layout in ("machine-order", "machine-sequences")

    @property
    def is_table(self) -> bool:
        """Whether the layout has a row for each operation."""
        return self.layout in ("priority", "machine-order")

    def checked(self) -> "ScheduleReading":
        """The options as we spell them, or an error that names the one at fault."""
        layout, count_from = str(self.layout).lower().replace("_", "-"), builtin(self.count_from)
        if layout not in LAYOUTS:
            raise InputError(f"unknown layout {shown(self.layout)}; {suggestion(layout, LAYOUTS)}")
        if count_from is not None and (type(count_from) is not int or count_from not in (0, 1)):
            raise InputError(f"--count-from must be 0 or 1, not {shown(count_from)}")
        tolerance = builtin(non_negative(self.tolerance, "--tolerance"))
        checked = ScheduleReading(layout, count_from, bool(self.fill_gaps), tolerance)
        if checked.fill_gaps and checked.machine_order:
            raise InputError(f"--fill-gaps would change the sequences that --layout {layout} fixes")
        return checked


AS_WRITTEN: Final = ScheduleReading()
