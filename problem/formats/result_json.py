"""A result, or its schedule or goal alone, as a JSON document."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, Final

import msgspec
from msgspec import structs

from ..builtin import builtin
from ..errors import InputError, refuse, shown, suggestion
from ..format_names import RESULT_FORMAT, SCHEDULE_FORMAT
from ..goals import Goal, Index, Lexicographic, Single, Weighted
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
    fields.update(goal=goal_to_dict(result.goal), schedule=schedule_rows(result.schedule))
    encoded = msgspec.json.encode({"format": RESULT_FORMAT, **fields}, enc_hook=_encodable)
    return msgspec.json.decode(encoded, type=dict[str, Any])


def _encodable(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    plain = builtin(value)
    return repr(value) if plain is value else plain


def result_from_dict(document: object) -> Result:
    """The result that `result_to_dict` described."""
    given = {k: v for k, v in of_format(document, RESULT_FORMAT).items() if k != "format"}
    known = {field.name: field for field in structs.fields(Result)}
    refuse(
        [unknown_field(name, tuple(known)) for name in given if name not in known]
        + [f"the field {n!r} is missing" for n, f in known.items() if f.required and n not in given]
    )
    return Result(**{name: _field(name, value, known[name].type) for name, value in given.items()})


def _field(name: str, value: object, kind: Any) -> Any:
    if name == "goal":
        return goal_from_dict(value)
    try:
        if name == "schedule":
            return Schedule(msgspec.convert(value, tuple[Step, ...]))
        return msgspec.convert(value, kind)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(f"{name}: {error}") from None


def goal_to_dict(goal: Goal) -> dict[str, Any]:
    """The goal's `kind` and its attributes, as lists and dicts."""
    document: dict[str, Any] = {"kind": next(k for k in _KINDS if isinstance(goal, _KINDS[k]))}
    for field in fields(goal):
        value = getattr(goal, field.name)
        plain = dict if isinstance(value, Mapping) else list if isinstance(value, tuple) else str
        document[field.name] = plain(value)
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
