"""Files that resemble a benchmark format but hold another problem or layout."""

from collections.abc import Sequence

from .lines import Cursor, Line, Misfit
from .parsers import fjsplib_jobs


def look_alike(lines: Sequence[Line]) -> str | None:
    """Why a file that fits no format is refused, if we can tell what it is."""
    for recognise in (_set_up_times, _precedence_graph, _time_matrix, _flow_or_open_shop):
        try:
            if reason := recognise(lines):
                return reason
        except Misfit:
            continue
    return None


def _set_up_times(lines: Sequence[Line]) -> str | None:
    cursor = Cursor(lines)
    shops = fjsplib_jobs(cursor)
    size, rest = sum(map(len, shops.factories[0])), cursor.rest()
    if len(rest) in (0, 1, shops.machines * size) or any(len(r.words) != size for r in rest[:-1]):
        return None
    return (
        f"line {rest[0].number}: an FJSPLIB instance is followed by {len(rest)} lines of set-up "
        f"times, but {shops.machines} machines and {size} operations need {shops.machines * size}: "
        "for each machine, a square matrix over all operations"
    )


def _precedence_graph(lines: Sequence[Line]) -> str | None:
    cursor = Cursor(lines)
    operations, arcs = cursor.count("operations"), cursor.count("arcs", 0)
    if cursor.left != 1 or len(lines) != 1 + arcs + operations:
        return None
    if any(len(line.words) not in (2, 3) for line in lines[1 : 1 + arcs]):
        return None
    return (
        "the file gives operations and a precedence graph (operations, arcs, machines), a layout "
        "that dfjsp does not read; use the instance's FJSPLIB file"
    )


def _time_matrix(lines: Sequence[Line]) -> str | None:
    cursor = Cursor(lines)
    jobs = cursor.count("jobs")
    cursor.end_line("jobs")
    machines = cursor.count("machines")
    cursor.end_line("machines")
    if cursor.left != jobs or any(len(line.words) != machines for line in cursor.rest()[1:]):
        return None
    return (
        "the file gives a matrix of times, operations by machines, a layout that dfjsp does not "
        "read; use the instance's FJSPLIB file"
    )


def _flow_or_open_shop(lines: Sequence[Line]) -> str | None:
    if not any(line.text.strip().lower().startswith("processing times") for line in lines[:3]):
        return None
    return "the file is one of Taillard's permutation flow shops or open shops: another problem"
