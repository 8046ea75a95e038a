"""A result, or a schedule alone, as a JSON document."""

from collections.abc import Mapping
from typing import Any

import msgspec
from msgspec import structs

from ..builtin import builtin
from ..errors import InputError, refuse
from ..format_names import RESULT_FORMAT, SCHEDULE_FORMAT
from ..result import Result
from ..schedule import Schedule, Step
from .files import of_format, unknown_field
from .goal_json import goal_from_dict, goal_to_dict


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
