"""One parser for each benchmark format.

A parser reads the whole of its lines or raises `Misfit`. With `lenient` it also takes rarer
dialects, which are tried only when no format fits as it is usually written.
"""

from collections.abc import Sequence
from itertools import dropwhile

from ...numbers import Number
from .lines import Cursor, Line, Misfit, check_size
from .shops import Job, MachineNumbers, Shops


def fjsplib(lines: Sequence[Line], lenient: bool) -> Shops:
    """`jobs machines [anything]`, then per job its operations with their eligible machines.

    Set-up times may follow: for each machine, a square matrix over all operations.
    """
    cursor = Cursor(lines)
    shops = fjsplib_jobs(cursor, wrapped=lenient)
    size, rest = sum(map(len, shops.factories[0])), cursor.rest()
    if 1 < len(rest) == shops.machines * size and len(rest[0].words) == size:
        cursor.wrapped = False
        return shops._replace(setups=[_square(cursor, size) for _ in range(shops.machines)])
    cursor.end_file(f"{len(shops.factories[0])} jobs")
    return shops


def fjsplib_jobs(cursor: Cursor, *, wrapped: bool = False) -> Shops:
    """An FJSPLIB file up to its last job."""
    count, machines = _jobs_and_machines(cursor)
    cursor.skip_line()
    cursor.wrapped = wrapped
    numbers = MachineNumbers(cursor, machines)
    jobs = []
    for job in range(1, count + 1):
        operations = cursor.count(f"the number of operations of job {job}")
        jobs.append([numbers.operation() for _ in range(operations)])
        cursor.end_line(f"the {operations} operations of job {job}")
    return Shops(machines, numbers.first, [jobs])


def or_library(lines: Sequence[Line], lenient: bool) -> Shops:
    """`jobs machines`, then per job pairs `machine time`."""
    cursor = Cursor(lines)
    count, machines = _jobs_and_machines(cursor)
    cursor.end_line("the numbers of jobs and machines")
    return _pairs(cursor, count, machines, lenient)


def naderi_ruiz(lines: Sequence[Line], lenient: bool) -> Shops:
    """`jobs machines`, `factories`, then per job pairs `machine time`. Factories are identical."""
    cursor = Cursor(lines)
    count, machines = _jobs_and_machines(cursor)
    cursor.end_line("the numbers of jobs and machines")
    factories = cursor.count("the number of factories")
    cursor.end_line("the number of factories")
    shops = _pairs(cursor, count, machines, lenient)
    check_size(units=factories, machines=machines, options=sum(map(len, shops.factories[0])))
    return shops._replace(factories=[shops.factories[0]] * factories)


def taillard(lines: Sequence[Line], lenient: bool) -> Shops:
    """`jobs machines [seeds and bounds]`, a matrix of times, then a matrix of machines."""
    cursor = Cursor([line for line in lines if not _is_taillard_label(line)])
    count, machines = _jobs_and_machines(cursor)
    cursor.skip_line()
    times = []
    for job in range(1, count + 1):
        times.append([cursor.time() for _ in range(machines)])
        cursor.end_line(f"the {machines} times of job {job}")
    numbers = MachineNumbers(cursor, machines, first=None if lenient else 1)
    jobs = []
    for job, row in enumerate(times, 1):
        jobs.append([{numbers.read(): time} for time in row])
        if len({machine for operation in jobs[-1] for machine in operation}) < machines:
            raise cursor.misfit(f"job {job} must visit each machine once", back=1)
        cursor.end_line(f"the {machines} machines of job {job}")
    cursor.end_file(f"the machines of {count} jobs")
    return Shops(machines, numbers.first, [jobs])


def li_gong(lines: Sequence[Line], lenient: bool) -> Shops:
    """`jobs factories machines`, then per factory and job a heading and a line an operation."""
    cursor = Cursor(lines)
    count = cursor.count("the number of jobs")
    factories = cursor.count("the number of factories")
    machines = cursor.count("the number of machines")
    cursor.end_line("the numbers of jobs, factories and machines")
    numbers = MachineNumbers(cursor, machines, first=1)
    found: dict[tuple[int, int], Job] = {}
    while len(found) < count * factories:
        key = cursor.count("a factory", 1, factories), cursor.count("a job", 1, count)
        if key in found:
            raise cursor.misfit(f"factory {key[0]} lists job {key[1]} twice", back=1)
        operations = cursor.count("the number of operations")
        cursor.end_line("factory, job and number of operations")
        found[key] = []
        for operation in range(1, operations + 1):
            cursor.count("the operation's number", operation, operation)
            found[key].append(numbers.operation())
            cursor.end_line("the operation's machines")
    cursor.end_file(f"{count} jobs in {factories} factories")
    check_size(units=factories, machines=machines)
    by_factory = [[found[f, j] for j in range(1, count + 1)] for f in range(1, factories + 1)]
    return Shops(machines, 1, by_factory)


def starts_taillard(line: Line) -> bool:
    """Whether this is the line of labels that opens each instance in Taillard's files."""
    return " ".join(line.words[:3]).lower().startswith("nb of jobs")


def _is_taillard_label(line: Line) -> bool:
    return starts_taillard(line) or "".join(line.words).rstrip(":").lower() in ("times", "machines")


def _jobs_and_machines(cursor: Cursor) -> tuple[int, int]:
    jobs, machines = cursor.count("the number of jobs"), cursor.count("the number of machines")
    check_size(machines=machines, options=jobs)
    return jobs, machines


def _square(cursor: Cursor, size: int) -> list[list[Number]]:
    rows = []
    for _ in range(size):
        rows.append([cursor.time() for _ in range(size)])
        cursor.end_line(f"the set-up times before all {size} operations")
    return rows


def _pairs(cursor: Cursor, count: int, machines: int, lenient: bool) -> Shops:
    """A line of pairs for each job: as a rule one pair for each machine, counted from 0."""
    lines = cursor.rest()
    # If only the last line is short, the file is cut off.
    uneven = lenient and any(len(line.words) != 2 * machines for line in lines[:-1])
    if any(line.words[-1] == "-1" for line in lines):
        cursor.use(_without_end_marks(lines, machines))
        uneven = True
    numbers = MachineNumbers(cursor, machines, first=None if lenient else 0)
    jobs: list[Job] = []
    for job in range(1, count + 1):
        pairs = max(1, (cursor.left + 1) // 2) if uneven else machines
        jobs.append([{numbers.read(): cursor.time()} for _ in range(pairs)])
        cursor.end_line(f"the {pairs} operations of job {job}")
    cursor.end_file(f"{count} jobs")
    return Shops(machines, numbers.first, [jobs])


def _without_end_marks(lines: Sequence[Line], machines: int) -> list[Line]:
    """`-1 -1` ends a job, or fills up its line."""
    ended = [line.words[-1] == "-1" for line in lines]
    kept = [
        line._replace(words=list(dropwhile("-1".__eq__, line.words[::-1]))[::-1]) for line in lines
    ]
    if len(lines) > 1 and all(ended[:-1]) and not ended[-1] and len(kept[-1].words) < 2 * machines:
        raise Misfit(
            f"line {lines[-1].number}: no -1 ends the job; is it cut off?", (len(lines), 0)
        )
    return [line for line in kept if line.words]
