"""The JSON in which other tools keep job shops: ScheduleOpt's and job_shop_lib's."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, TypeVar

import msgspec
from msgspec import Meta, Struct, structs

from ...errors import InputError, listed, shown
from ...instance import Instance
from ...numbers import Number
from ...remarks import tell, warn
from ..tables.vocabulary import rule_named
from .detection import chosen_member
from .lines import check_size
from .shops import Job, Operation, Shops

T = TypeVar("T")
_Index = Annotated[int, Meta(ge=0, le=10**9)]
_TIMES = ("duration_matrix", "durations_matrix", "durations", "processing_times", "times")
_MACHINES = ("machines_matrix", "machine_matrix", "machines")
_ABOUT = ("family", "family_long", "year", "format", "metadata")
_OF_A_SCHEDULE = ("instance", "job_sequences", "metadata")


class _Option(Struct, forbid_unknown_fields=True):
    operation: _Index
    machine: _Index
    duration: Number
    job: _Index | None = None
    option: int = 0


class _Precedence(Struct, forbid_unknown_fields=True):
    before: _Index
    after: _Index
    job: _Index = 0


def tool_instance(document: Any, name: str, choice: str | None) -> Instance | None:
    """The instance in such a document, or of several the chosen one. None for any other JSON."""
    if not isinstance(document, Mapping):
        return None
    if _has_matrices(document.get("instance")):  # A schedule of job_shop_lib's.
        leave_fields_out({f: value for f, value in document.items() if f not in _OF_A_SCHEDULE})
        document = document["instance"]
    if document and all(map(_has_matrices, document.values())):
        name = chosen_member(list(document), choice)
        document = document[name]
    elif choice is not None:
        return None
    fields = dict(document)
    dates: dict[str, Sequence[Number | None]] = {}
    if _has_matrices(fields):
        tell("format", "job_shop_lib")
        tell("note", "read as job_shop_lib's JSON: each job's machines and times, step by step")
        jobs = _from_matrices(fields)
        dates["release"] = _releases(fields, len(jobs))
        dates["due"] = _last_dates(fields, "due_dates_matrix", jobs)
        dates["deadline"] = _last_dates(fields, "deadlines_matrix", jobs)
    elif (is_list := _is_option_list(fields.get("data"))) or {
        "operations",
        "precedences",
    } <= fields.keys():
        tell("format", "scheduleopt")
        tell("note", "read as ScheduleOpt's JSON: each operation's machines and times")
        jobs = _from_list(fields) if is_list else _from_precedences(fields)
    else:
        return None
    title = fields.pop("name", None) or fields.pop("instance", name)
    instance = _shops(jobs, fields).instance(title if isinstance(title, str) else name)
    if isinstance(metadata := fields.get("metadata"), Mapping):
        fields |= {f"metadata.{f}": value for f, value in metadata.items() if _is_rule(f, value)}
    if about := [shown(field) for field in _ABOUT if fields.pop(field, None)]:
        tell("note", f"skipped the field {listed(about)}")
    leave_fields_out({field: value for field, value in fields.items() if _has_content(value)})
    if not (given := {field: values for field, values in dates.items() if values}):
        return instance
    orders = (
        structs.replace(order, **{field: values[n] for field, values in given.items()})
        for n, order in enumerate(instance.orders)
    )
    return Instance(instance.name, instance.units, tuple(orders))


def leave_fields_out(fields: Mapping[Any, object]) -> None:
    """Say that these are not read. Without set-ups or downtime it would be another problem."""
    if rules := [shown(field) for field, value in fields.items() if _is_rule(field, value)]:
        raise InputError(
            f"the field {listed(rules)} seems to hold set-ups or downtime, which are not read from "
            "this layout. Delete it, convert the file to dfjsp's JSON, and give them there as "
            "each unit's 'setups' and 'downtime'"
        )
    if fields:
        warn(f"ignored the field {listed(list(map(shown, fields)), 20)}")


def _is_rule(field: object, value: object) -> bool:
    return rule_named(field) is not None and not isinstance(value, str) and _has_content(value)


def _has_content(value: object) -> bool:
    return any(map(_has_content, value)) if isinstance(value, list) else bool(value)


def _has_matrices(document: object) -> bool:
    return isinstance(document, Mapping) and all(
        any(isinstance(document.get(name), list) for name in names) for names in (_TIMES, _MACHINES)
    )


def _is_option_list(rows: object) -> bool:
    names = {"job", "operation", "machine", "duration"}
    return (
        isinstance(rows, list)
        and bool(rows)
        and all(
            isinstance(row, Mapping)
            and row.keys() - {"option"} == names
            and type(row["job"]) is type(row["operation"]) is type(row["machine"]) is int
            for row in rows
        )
    )


def _take(fields: dict[str, Any], name: str, kind: type[T]) -> T:
    try:
        return msgspec.convert(fields.pop(name), kind, strict=False)
    except msgspec.ValidationError as error:
        raise InputError(f"field {name!r}: {error}") from None


def _from_matrices(fields: dict[str, Any]) -> list[Job]:
    names = [
        next(n for n in each if isinstance(fields.get(n), list)) for each in (_MACHINES, _TIMES)
    ]
    machines = _take(fields, names[0], list[list[_Index | list[_Index]]])
    times = _take(fields, names[1], list[list[Number]])
    if list(map(len, machines)) != list(map(len, times)):
        raise InputError(f"the fields {names[0]!r} and {names[1]!r} must have the same shape")
    return [
        [dict.fromkeys(m if isinstance(m, list) else [m], t) for m, t in zip(*job, strict=True)]
        for job in zip(machines, times, strict=True)
    ]


def _releases(fields: dict[str, Any], jobs: int) -> list[Number]:
    if fields.get("release_dates_matrix") is None:
        return []
    rows = _take(fields, "release_dates_matrix", list[list[Number]])
    for number, row in enumerate(rows, 1):
        if not row or max(row) > row[0]:
            raise InputError(
                f"field 'release_dates_matrix', job {number}: an order has one release, but here a "
                "later operation has a later one"
            )
    if len(rows) != jobs:
        raise InputError(
            f"field 'release_dates_matrix' must have a row for each of the {jobs} jobs"
        )
    return [row[0] for row in rows]


def _last_dates(fields: dict[str, Any], name: str, jobs: list[Job]) -> list[Number | None]:
    """Those of each job's last operation. If others have their own, the field stays unread."""
    try:
        rows = msgspec.convert(fields.get(name), list[list[Number | None]])
    except msgspec.ValidationError:
        return []
    is_shaped = list(map(len, rows)) == list(map(len, jobs)) and all(rows)
    if not is_shaped or any(set(row) - {None, row[-1]} for row in rows):
        return []
    del fields[name]
    return [row[-1] for row in rows]


def _operations(options: Sequence[_Option]) -> dict[tuple[int, int], Operation]:
    """By job and number."""
    operations: dict[tuple[int, int], Operation] = {}
    for option in options:
        times = operations.setdefault((option.job or 0, option.operation), {})
        if option.machine in times:
            job = "" if option.job is None else f"job {option.job}, "
            raise InputError(
                f"{job}operation {option.operation}: machine {option.machine} is listed twice"
            )
        times[option.machine] = option.duration
    return operations


def _from_list(fields: dict[str, Any]) -> list[Job]:
    operations = _operations(_take(fields, "data", list[_Option]))
    first = min(1, *(number for _, number in operations))
    jobs: dict[int, Job] = {}
    for job, number in sorted(operations):
        if number != (wanted := first + len(jobs.setdefault(job, []))):
            raise InputError(f"job {job} has operation {number} but no operation {wanted}")
        jobs[job].append(operations[job, number])
    return list(jobs.values())


def _from_precedences(fields: dict[str, Any]) -> list[Job]:
    options = _take(fields, "operations", list[_Option])
    if any(option.job is not None for option in options):
        raise InputError("both 'job' and the precedences tell each operation's job; keep only one")
    operations = {number: times for (_, number), times in sorted(_operations(options).items())}
    arcs = {(arc.before, arc.after) for arc in _take(fields, "precedences", list[_Precedence])}
    for ends in zip(*arcs, strict=True):
        for number, count in Counter(ends).items():
            if number not in operations:
                raise InputError(f"a precedence names operation {number}, which has no machine")
            if count > 1:
                raise InputError(
                    f"the precedences branch at operation {number}, as in an assembly; "
                    "the operations of an order must form one chain"
                )
    after = dict(arcs)
    jobs = [[number] for number in sorted(operations.keys() - set(after.values()))]
    for job in jobs:
        while job[-1] in after:
            job.append(after[job[-1]])
    if sum(map(len, jobs)) < len(operations):
        raise InputError("the precedences form a circle")
    return [[operations[number] for number in job] for job in jobs]


def _shops(jobs: list[Job], fields: dict[str, Any]) -> Shops:
    """The jobs, which must agree with the counts that the document states."""
    used = {machine for job in jobs for operation in job for machine in operation} or {1}
    first = min(1, *used)
    machines = max(used) + 1 - first
    if type(fields.get("jobs")) is int and (stated := fields.pop("jobs")) != len(jobs):
        raise InputError(f"the file states {shown(stated)} jobs, but has {len(jobs)}")
    if type(fields.get("machines")) is int:
        if (stated := fields.pop("machines")) < machines:
            raise InputError(
                f"the file states {shown(stated)} machines, but uses machine {max(used)}"
            )
        machines = stated
    check_size(machines=machines)
    return Shops(machines, first, [jobs])
