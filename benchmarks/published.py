"""Which row of a table of published bounds belongs to which instance."""

import os
from collections.abc import Sequence
from difflib import get_close_matches
from pathlib import Path, PurePosixPath
from typing import TYPE_CHECKING

from ..problem.errors import InputError, listed, located, refuse, shown
from ..problem.formats.files import PathLike
from ..problem.formats.published_bounds import PublishedRow, read_bounds
from ..problem.formats.sources import file_and_choice
from ..problem.goals import Goal, Single
from ..problem.remarks import warn
from .experiment.instances import Case

if TYPE_CHECKING:
    import pandas as pd


def table_file(table: "PathLike | pd.DataFrame | None") -> Path | None:
    """The file that holds the table, if one does."""
    return file_and_choice(table)[0] if isinstance(table, str | os.PathLike) else None


def published_rows(
    table: "PathLike | pd.DataFrame", cases: Sequence[Case], goal: Goal, due_factor: float | None
) -> dict[str, PublishedRow]:
    """By the name of each case, its one row. A case without any gets a warning."""
    if not isinstance(goal, Single):
        raise InputError(
            "published: the values are those of one objective; name it, as with "
            "--objective makespan (in Python, goal='makespan')"
        )
    file = table_file(table)
    with located(table if file else "published"):
        rows = _for_due_factor(read_bounds(table, goal.objective), due_factor)
        folder = file.parent if file else Path()
        found = {case.name: _rows_of(case, rows, folder) for case in cases}
        refuse(_ambiguities(cases, found))
        missing = [_with_hint(case, rows) for case in cases if not found[case.name]]
        if len(missing) == len(cases):
            named = listed([shown(row.instance) for row in rows], 3)
            raise InputError(f"no row is for {listed(missing)}; the table has {named}")
        if missing:
            warn(f"no row is for {listed(missing, 20)}, so there is nothing to compare with")
    return {name: own[0] for name, own in found.items() if own}


def _for_due_factor(rows: list[PublishedRow], due_factor: float | None) -> list[PublishedRow]:
    """A table without due factors is taken to be for the one that is given."""
    factors = sorted({row.due_factor for row in rows if row.due_factor is not None})
    kept = [row for row in rows if not factors or row.due_factor == due_factor]
    if not kept:
        wanted = "choose one with --due-factor" if due_factor is None else f"not {due_factor}"
        raise InputError(f"the rows are for the due factors {listed(factors, 20)}; {wanted}")
    return kept


def _rows_of(case: Case, rows: Sequence[PublishedRow], folder: Path) -> list[PublishedRow]:
    """The rows that name the case in the surest way: by path, by file, or by its own name."""
    rows = [row for row in rows if row.units in (None, len(case.instance.units))]
    file = Path(os.path.expanduser(case.source))
    ways = [[case.instance.name]]
    if os.path.isfile(file):
        paths = [row for row in rows if _leads_to(row.instance.replace("\\", "/"), file, folder)]
        if paths:
            return paths
        ways.insert(0, [file.name, file.stem])
    for spelling in (str, str.casefold):
        for names in ways:
            if found := [row for row in rows if spelling(row.instance) in map(spelling, names)]:
                return found
    return []


def _leads_to(text: str, file: Path, folder: Path) -> bool:
    """A path starts at the table's folder. If nothing is there, it may be the end of the file's."""
    if "/" not in text:
        return False
    if os.path.isfile(folder / text):
        return os.path.samefile(folder / text, file)
    parts = PurePosixPath(text.casefold()).parts
    whole = Path(os.path.abspath(file).casefold())
    return parts in (whole.parts[-len(parts) :], whole.with_suffix("").parts[-len(parts) :])


def _ambiguities(cases: Sequence[Case], found: dict[str, list[PublishedRow]]) -> list[str]:
    """Collections reuse names: there are four different shops called la01."""
    faults = []
    owners: dict[PublishedRow, Case] = {}
    for case in cases:
        rows = found[case.name]
        if len({(row.lower, row.upper) for row in rows}) > 1:
            labels = listed([row.label for row in rows])
            faults.append(f"rows {labels} give different values for {case.source}; keep one")
        elif rows and (other := owners.setdefault(rows[0], case)).digest != case.digest:
            faults.append(
                f"row {rows[0].label}: {shown(rows[0].instance)} may be {other.source} or "
                f"{case.source}, which differ; give each a row with its path"
            )
    return faults


def _with_hint(case: Case, rows: Sequence[PublishedRow]) -> str:
    name, units = case.instance.name, len(case.instance.units)
    near = get_close_matches(name, [row.instance for row in rows], n=1, cutoff=0.8)
    if near == [name]:
        return f"{shown(name)} with {units} unit{'s' * (units > 1)}"
    return shown(case.name) + (f" (the nearest is {shown(near[0])})" if near else "")
