"""The layouts that are bare numbers: machine sequences, a matrix of starts, and a GA's vectors."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from ...builtin import as_tuple
from ...errors import InputError, listed, shown
from ...instance import Instance
from ...numbers import Number
from ...remarks import Kind, tell, warn
from ...schedule import clock_fault
from ..tables.frames import is_frame
from ..tables.numerals import Numerals, is_numeral
from ..tables.sheet import Cell, Sheet, Unusable, as_cell, cell_text, is_blank
from ..tables.table import refuse_formulas
from .draft import Draft
from .numbering import BY_NAME, Way, order_way, own_numbers

_PADDING = ("", "-1", "-1.0", "nan", "-1.000000000000000000e+00")
_MATRIX_FIELDS = ("job_sequences", "sequences", "starts", "start_times", "schedule")


class Line(NamedTuple):
    """One machine's or one order's numbers, after the label that it may have."""

    place: str
    label: str
    cells: Sequence[Cell]


def text_lines(text: str) -> list[Line]:
    """The lines of a text, with the empty ones but without comments."""
    lines = []
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if not line.lstrip().startswith("#"):
            label, _, rest = re.sub(r"[\[\]()'\"]", " ", line.partition("#")[0]).rpartition(":")
            # Beside another separator, a comma between digits is a decimal one.
            words = re.split(r"[\s;|]+", rest.replace("->", " ").replace(", ", " ").strip(" \t,"))
            words = words[0].split(",") if len(words) == 1 else words
            lines.append(_line(f"line {number}", label.strip(), words))
    return lines


def sheet_lines(sheet: Sheet) -> list[Line]:
    """The rows of a sheet."""
    refuse_formulas(sheet.rows)
    return [_line(f"row {label}", "", cells) for label, cells in sheet.rows]


def object_lines(source: Any) -> list[Line]:
    """The rows of a matrix in Python or in JSON, where they may also be keyed by their labels."""
    if isinstance(source, Mapping):
        field = next((name for name in _MATRIX_FIELDS if name in source), None)
        if field is None:
            return [_row(n, str(label), row) for n, (label, row) in enumerate(source.items(), 1)]
        if others := [shown(name) for name in source if name != field]:
            tell("note", f"skipped the field {listed(others)}")
        return object_lines(source[field])
    if is_frame(source):
        if list(source.index) != list(range(len(source))):
            pairs = enumerate(zip(source.index, source.to_numpy(), strict=True), 1)
            return [_row(number, str(label), row) for number, (label, row) in pairs]
        source = source.to_numpy()
    rows = as_tuple(source, "the schedule")
    return [_row(number, "", row) for number, row in enumerate(rows, 1)]


def _row(number: int, label: str, row: object) -> Line:
    return _line(f"row {number}", label, list(map(as_cell, as_tuple(row, f"row {number}"))))


def _line(place: str, label: str, cells: Sequence[Cell]) -> Line:
    kept = list(cells)
    while kept and cell_text(kept[-1]).lower() in _PADDING:
        kept.pop()
    for cell in kept:
        if is_blank(cell) or isinstance(cell, Unusable):
            what = cell.what if isinstance(cell, Unusable) else "an empty cell"
            raise InputError(f"{place}: expected a number, not {what}")
    return Line(place, label, kept)


def _one_each(
    lines: Sequence[Line], names: Sequence[str], what: str
) -> tuple[Sequence[Line], bool]:
    """The lines, and whether they have labels. Without, an empty one may be an idle machine's."""
    filled, count = [line for line in lines if line.cells or line.label], len(names)
    firsts = [cell_text(line.cells[0]) for line in filled if not line.label]
    if len(firsts) == len(filled) and set(firsts) <= {n for n in names if not is_numeral(n)}:
        filled = [Line(line.place, cell_text(line.cells[0]), line.cells[1:]) for line in filled]
    if filled and all(line.label for line in filled):
        return filled, True
    numbers = list(own_numbers(names))
    if numbers != sorted(numbers) or not numbers:
        kind: Kind = "warning" if numbers else "note"
        tell(kind, f"the lines follow the instance's {what}s: {listed(list(map(shown, names)))}")
    if len(filled) == count and not any(line.label for line in filled):
        return filled, False
    is_sparse = what == "machine" and filled and not any(line.cells for line in lines[count:])
    if not is_sparse or any(line.label for line in filled):
        raise InputError(
            f"expected one line for each of the {count} {what}s, all with a label such as "
            f"'{what} 1:' or all without, but there are {len(filled)} lines"
        )
    return lines[:count], False


def machine_sequences(lines: Sequence[Line], instance: Instance, count_from: int | None) -> Draft:
    """One line for each machine, unit by unit: the orders that it serves, in turn."""
    machines = [(unit.name, machine) for unit in instance.units for machine in unit.machines]
    lines, labelled = _one_each(lines, [name for _, name in machines], "machine")
    orders = [cell_text(cell) for line in lines for cell in line.cells]
    _known_orders(orders, instance, count_from)
    if labelled:
        labels = [line.label for line in lines for _ in line.cells]
        return Draft.with_only(
            orders, machine=labels, listed_machines=[line.label for line in lines]
        )
    places = [machines[n] for n, line in enumerate(lines) for _ in line.cells]
    return Draft.with_only(orders, unit=[p[0] for p in places], machine=[p[1] for p in places])


def start_matrix(lines: Sequence[Line], instance: Instance) -> Draft:
    """One line for each order: the starts of its operations."""
    lines, labelled = _one_each(lines, [order.name for order in instance.orders], "order")
    numerals = Numerals((c for line in lines for c in line.cells if isinstance(c, str)), "")
    orders: list[str] = []
    numbers: list[int] = []
    starts: list[Number] = []
    for position, line in enumerate(lines):
        if not labelled:
            order = instance.orders[position]
            if len(line.cells) not in (counts := [len(r.operations) for r in order.routes]):
                raise InputError(
                    f"{line.place} has {len(line.cells)} starts, but order {shown(order.name)} "
                    f"has {counts[0]} operations"
                )
        orders += [line.label if labelled else order.name] * len(line.cells)
        numbers += range(1, len(line.cells) + 1)
        starts += [_start(cell, numerals, line.place) for cell in line.cells]
    return Draft.with_only(orders, operation=numbers, start=starts)


def _start(cell: Any, numerals: Numerals, place: str) -> Number:
    try:
        start: Number = numerals.value(cell) if isinstance(cell, str) else cell
        if fault := clock_fault(start):
            raise InputError(fault)
    except InputError as error:
        raise InputError(f"{place}: a start {error}") from None
    return start


def vectors(document: object, instance: Instance, count_from: int | None) -> Draft:
    """`os`: orders in priority. `ms`: the machines, order by order. `fa`: each order's unit."""
    fields = (
        {str(k).lower(): v for k, v in document.items()} if isinstance(document, Mapping) else {}
    )
    if "os" not in fields:
        raise InputError(
            f"expected an object with the vectors os, ms and perhaps fa, not {shown(document)}"
        )
    sequence, machines, units = (
        _vector(fields.pop(name, None), name) for name in ("os", "ms", "fa")
    )
    if fields:
        warn(f"ignored the field {listed(list(map(shown, fields)))}; ours are os, ms and fa")
    way = _known_orders(sequence, instance, count_from)
    positions = {order.name: n for n, order in enumerate(instance.orders)}
    for name, vector, count, what in (
        ("ms", machines, len(sequence), "entry of os"),
        ("fa", units, len(positions), "order"),
    ):
        if vector and len(vector) != count:
            raise InputError(
                f"{name} has {len(vector)} entries, but needs one for each {what}: {count}"
            )
    orders = [positions[way.name(word)] for word in sequence]
    in_turn = sorted(range(len(orders)), key=orders.__getitem__)
    by_row = dict(zip(in_turn, machines, strict=False))
    seen: Counter[int] = Counter()
    numbers = []
    for order in orders:
        seen[order] += 1
        numbers.append(seen[order])
    return Draft.with_only(
        sequence,
        operation=numbers,
        unit=[units[order] for order in orders] if units else None,
        machine=[by_row[row] for row in range(len(orders))] if machines else None,
    )


def _known_orders(words: Sequence[str], instance: Instance, count_from: int | None) -> Way:
    """In bare numbers, a word that is no order is more likely a misreading than a violation."""
    if not words:
        raise InputError("the schedule names no order")
    way = order_way(set(words), instance, count_from)
    for word in (word for word in words if word not in way.names[""]):
        raise InputError(
            f"there is no order {shown(word)}; the instance has {len(instance.orders)}"
        )
    numbers = list(own_numbers([order.name for order in instance.orders]))
    if way.title == BY_NAME and words[0].isdecimal() and numbers != sorted(numbers):
        warn("the numbers are taken for the orders' names, and not for their places")
    return way


def _vector(value: object, name: str) -> list[str]:
    """A list, or one list for each order."""
    words = []
    for item in () if value is None and name != "os" else as_tuple(value, name):
        is_list = isinstance(item, Iterable) and not isinstance(item, str)
        for cell in map(as_cell, as_tuple(item, name) if is_list else [item]):
            if not isinstance(cell, str | int):
                what = cell.what if isinstance(cell, Unusable) else cell
                raise InputError(f"{name} must hold whole numbers, not {what}")
            words.append(str(cell))
    return words
