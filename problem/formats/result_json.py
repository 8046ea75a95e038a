"""A result, or its schedule or goal alone, as a JSON document."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, Final

import msgspec
from msgspec import structs

from ..builtin import builtin
from ..checker import Delivery
from ..errors import InputError, refuse, shown, suggestion
from ..format_names import RESULT_FORMAT, SCHEDULE_FORMAT
from ..goals import Goal, Index, Lexicographic, Single, Weighted
from ..numbers import Exact, exact, plain
from ..objectives import Objectives
from ..result import Result
from ..schedule import Schedule, Step
from .files import of_format, unknown_field

_KINDS: Final[dict[str, type[Goal]]] = {
    "index": Index,
    "weighted": Weighted,
    "single": Single,
    "lexicographic": Lexicographic,
}


def schedule_rows(schedule: Schedule) -> list[dict[str, Any]]:
    """One dict for each step, as a result file holds them."""
    return [structs.asdict(step) for step in schedule]


def schedule_to_dict(schedule: Schedule) -> dict[str, Any]:
    """The schedule as the lists and dicts of its JSON file."""
    return {"format": SCHEDULE_FORMAT, "schedule": schedule_rows(schedule)}


def result_to_dict(result: Result) -> dict[str, Any]:
    """The result as the lists and dicts of its JSON file."""
    fields = structs.asdict(result)
    fields["goal"] = goal_to_dict(result.goal)
    if result.schedule is not None and result.objectives is not None:
        fields.update(
            schedule=schedule_rows(result.schedule), objectives=result.objectives.to_dict()
        )
        del fields["message"], fields["clashing"]
    for name in ("pauses", "extended", "certified"):
        if not fields[name]:
            del fields[name]
    encoded = msgspec.json.encode({"format": RESULT_FORMAT, **fields}, enc_hook=_encodable)
    return msgspec.json.decode(encoded, type=dict[str, Any])


def _encodable(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    known = builtin(value)
    return repr(value) if known is value else known


def result_from_dict(document: object) -> Result:
    """The result that `result_to_dict` described."""
    given = {k: v for k, v in of_format(document, RESULT_FORMAT).items() if k != "format"}
    known = {field.name: field for field in structs.fields(Result)}
    refuse(
        [unknown_field(name, tuple(known)) for name in given if name not in known]
        + [f"the field {n!r} is missing" for n, f in known.items() if f.required and n not in given]
    )
    result = Result(**{n: _field(n, value, known[n].type) for n, value in given.items()})
    is_found = result.status in ("optimal", "feasible")
    refuse(
        f"{name} must {'not ' * is_found}be null in a result that is {result.status}"
        for name in ("value", "objectives", "schedule")
        if (getattr(result, name) is None) == is_found
    )
    if result.objectives is None or result.schedule is None:
        return result
    totals = with_unlisted(result.objectives, result.schedule, result.deliveries)
    return structs.replace(result, objectives=totals)


def with_unlisted(
    totals: Objectives, schedule: Schedule, deliveries: Sequence[Delivery]
) -> Objectives:
    """A file's totals with those that it leaves out, since neither goal nor instance used them."""
    loads: dict[tuple[str, str], Exact] = defaultdict(int)
    for step in schedule:
        if step.start is not None and step.end is not None:
            loads[step.unit, step.machine] += exact(step.end) - exact(step.start)
    implied = {
        "weighted_delivery_time": totals.delivery_time,
        "tardiness": 0,
        "late_orders": 0,
        "latest_delivery": max((delivery.delivered for delivery in deliveries), default=None),
        "total_workload": plain(sum(loads.values())) if loads else None,
        "max_workload": plain(max(loads.values())) if loads else None,
    }
    missing = {name: total for name, total in implied.items() if getattr(totals, name) is None}
    return structs.replace(totals, **missing, unlisted=tuple(missing))


def _field(name: str, value: object, kind: Any) -> Any:
    if name == "goal":
        return goal_from_dict(value)
    try:
        if name == "schedule" and value is not None:
            return Schedule(msgspec.convert(value, tuple[Step, ...]))
        return msgspec.convert(value, kind)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(f"{name}: {error}") from None


def goal_to_dict(goal: Goal) -> dict[str, Any]:
    """The goal's `kind` and its attributes, as lists and dicts."""
    document: dict[str, Any] = {"kind": next(k for k in _KINDS if isinstance(goal, _KINDS[k]))}
    for field in fields(goal):
        value = getattr(goal, field.name)
        kind = dict if isinstance(value, Mapping) else list if isinstance(value, tuple) else str
        document[field.name] = kind(value)
    return document


def goal_from_dict(document: object) -> Goal:
    """The goal that `goal_to_dict` described."""
    if not isinstance(document, Mapping):
        raise InputError(f"goal must be an object with a 'kind', not {shown(document)}")
    given = dict(document)
    kind = given.pop("kind", None)
    if not isinstance(kind, str) or kind not in _KINDS:
        raise InputError(f"goal: unknown kind {shown(kind)}; {suggestion(kind, _KINDS)}")
    known = tuple(field.name for field in fields(_KINDS[kind]))
    refuse(f"goal: {unknown_field(name, known)}" for name in given if name not in known)
    if kind == "single":
        return Single(given.get("objective", ""))
    if kind == "lexicographic":
        objectives = given.pop("objectives", ())
        if not isinstance(objectives, list | tuple):
            raise InputError(f"goal: objectives must be a list, not {shown(objectives)}")
        return Lexicographic(*objectives, **given)
    return _KINDS[kind](**given)
