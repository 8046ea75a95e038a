"""What the readers say, on standard error."""

from ...problem.remarks import Remark, listener
from .console import note


class RemarkPrinter:
    """Prints each sentence once, and keeps the format that each file was found to have."""

    def __init__(self) -> None:
        self.formats: dict[str, str] = {}
        self._printed: set[Remark] = set()

    def __call__(self, remark: Remark) -> None:
        if remark.kind == "format":
            self.formats[remark.place.removesuffix(": ")] = remark.text
        elif remark.is_for_users and remark not in self._printed:
            self._printed.add(remark)
            note(f"{'Warning' if remark.kind == 'warning' else 'Note'}: {remark}")


def is_benchmark_json(source: str) -> bool:
    """Whether the command has found this file to be the JSON of a benchmark collection."""
    printer = listener()
    found = printer.formats.get(source) if isinstance(printer, RemarkPrinter) else None
    return found in ("scheduleopt", "job_shop_lib")
