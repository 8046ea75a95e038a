"""`dfjsp info`."""

from collections.abc import Sequence
from typing import Any

from ...problem.errors import InputError
from ...problem.formats.doubts import doubts, oddities
from ...problem.instance import Instance, rule_figures
from ...problem.parts import due_values_used
from ...problem.remarks import Remark, collected
from ...problem.rows import VALUE_COLUMNS, cells_by_column
from ..api import read
from ..terminal.console import print_json, print_table, say
from ..terminal.options import Reading


def info(
    instance: str, *, reading: Reading, encoding: str | None = None, json: bool = False
) -> None:
    """Show how an instance is read: its size, format and columns, and anything suspicious."""
    try:
        with collected() as remarks:
            found = read(instance, encoding=encoding, **reading._asdict())
    except InputError:
        if not json:
            _print_reading(_reading(remarks, instance))  # How far it got may explain the error.
        raise
    facts = _size(found) | _reading(remarks, instance)
    facts["format"] = facts["format"] or "json"  # A shipped instance that was read before.
    more = (*doubts(found), *oddities(found))
    facts["warnings"] += [text for text in more if text not in facts["warnings"]]
    if json:
        print_json(facts)
        return
    sizes = ("orders", "units", "machines", "operations", "options", *rule_figures(found))
    say(f"{found.name}: " + ", ".join(f"{size} {facts[size]:,}" for size in sizes))
    say(f"Format: {facts['format']}\n")
    ranges = [(name, *extremes) for name, extremes in facts["values"].items()]
    print_table(("value", "least", "greatest"), ranges)
    _print_reading(facts)
    if not facts["warnings"]:
        say("\nNothing looks suspicious.")


def _size(instance: Instance) -> dict[str, Any]:
    """Operations count once for each route, and options once for each eligible machine."""
    columns = cells_by_column(instance.orders)
    used = [name for name in VALUE_COLUMNS if name == "time" or any(columns[name])]
    used += due_values_used(instance.orders)
    given = {name: set(columns[name]) - {None} for name in used}
    if times := {setup.time for unit in instance.units for setup in unit.setups}:
        given["setup_time"] = times
    if ends := {t for unit in instance.units for s in unit.downtime for t in (s.start, s.end)}:
        given["downtime"] = ends
    return {
        "name": instance.name,
        "orders": len(instance.orders),
        "units": len(instance.units),
        "machines": sum(len(unit.machines) for unit in instance.units),
        "operations": sum(len(r.operations) for order in instance.orders for r in order.routes),
        "options": len(columns["time"]),
        **rule_figures(instance),
        "values": {name: [min(cells), max(cells)] for name, cells in given.items()},
    }


def _reading(remarks: Sequence[Remark], source: str) -> dict[str, Any]:
    def texts(*kinds: str) -> list[str]:
        return [str(r).removeprefix(f"{source}: ") for r in remarks if r.kind in kinds]

    return {
        "format": next((remark.text for remark in remarks if remark.kind == "format"), None),
        "columns": [
            {
                "place": r.place.removeprefix(f"{source}: ").removesuffix(": "),
                "heading": r.subject,
                "taken_as": r.text,
            }
            for r in remarks
            if r.kind == "column"
        ],
        "notes": texts("reading", "note"),
        "warnings": texts("warning"),
    }


def _print_reading(facts: dict[str, Any]) -> None:
    if columns := [tuple(column.values()) for column in facts["columns"]]:
        first = 0 if any(place for place, _, _ in columns) else 1
        say()
        print_table(("in", "column", "taken as")[first:], [column[first:] for column in columns])
    for title, texts in ("How it was read", facts["notes"]), ("Suspicious", facts["warnings"]):
        if texts:
            say("\n".join([f"\n{title}:", *(f"  {text}" for text in texts)]))
