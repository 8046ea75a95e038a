"""DataFrames, and rows held in Python, as sheets."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from msgspec import structs

from ... import limits
from ...builtin import as_tuple
from ...errors import InputError, shown
from ...schedule import Step
from .sheet import Cell, Row, Sheet, as_cell


def is_frame(source: object) -> bool:
    """Whether this is a DataFrame, found out without importing pandas."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(source, pandas.DataFrame)


def frame_sheet(frame: Any, *, verbatim: bool) -> Sheet:
    """A DataFrame's rows, labelled by its index. A named index counts as columns."""
    columns = [(name, frame.iloc[:, position]) for position, name in enumerate(frame.columns)]
    for level, name in enumerate(frame.index.names):
        if name is not None and name not in frame.columns:
            columns.append((name, frame.index.get_level_values(level).to_series()))
    header: Row = (None, [as_cell(name) for name, _ in columns])
    cells = zip(*(_cells(column, verbatim) for _, column in columns), strict=True)
    rows = chain([header], zip(frame.index, cells, strict=False))
    return Sheet(rows, verbatim=verbatim, is_frame=True)


def _cells(column: Any, verbatim: bool) -> list[Cell]:
    # `tolist` would turn a float32 of 0.1 into 0.10000000149.
    narrow = column.dtype.kind == "f" and getattr(column.dtype, "itemsize", 8) < 8
    values = list(column.array) if narrow else column.tolist()
    missing = column.isna().tolist()
    return [
        None if gone else _cell(value, verbatim)
        for value, gone in zip(values, missing, strict=True)
    ]


def _cell(value: object, verbatim: bool) -> Cell:
    """A list, as of machines, is read like its text."""
    if isinstance(value, list | tuple) and value and not verbatim:
        return f"[{'|'.join(map(str, value))}]"
    return as_cell(value)


def is_records(value: object) -> bool:
    """Whether this is a list of dicts, as a table is in JSON."""
    return isinstance(value, list) and bool(value) and all(isinstance(v, Mapping) for v in value)


def rows_sheet(rows: Iterable[Any], *, verbatim: bool = True) -> Sheet:
    """Rows, counted from 1: dicts, steps, or sequences in the order of `Step`."""
    records = [_record(number, row) for number, row in enumerate(rows, 1)]
    names = list(dict.fromkeys(chain.from_iterable(records)))
    if len(names) > limits.MAX_COLUMNS:
        raise InputError(f"too many columns: the limit is {limits.MAX_COLUMNS:,}")
    header: Row = (None, list(map(as_cell, names)))
    cells = ([_cell(record.get(name), verbatim) for name in names] for record in records)
    return Sheet(chain([header], enumerate(cells, 1)), verbatim=verbatim, is_frame=True)


def _record(number: int, row: Any) -> Mapping[Any, Any]:
    fields: Sequence[str] = Step.__struct_fields__
    if isinstance(row, Step):
        return structs.asdict(row)
    if isinstance(row, Mapping):
        return row
    if hasattr(row, "_asdict"):
        return dict(row._asdict())
    values = as_tuple(row, f"row {number}")
    if not 4 <= len(values) <= len(fields):
        raise InputError(
            f"row {number} must give order, operation, unit, machine and perhaps start and end, "
            f"not {shown(row)}"
        )
    return dict(zip(fields, values, strict=False))
