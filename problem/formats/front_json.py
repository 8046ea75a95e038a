"""A front as a JSON document."""

from typing import Any, TypeVar

import msgspec
from msgspec import Struct, structs

from ..errors import InputError, located, refuse, shown
from ..format_names import FRONT_FORMAT
from ..front import Front, Point, front_objectives
from .files import PathLike, as_path, load_json, unknown_field
from .result_json import schedule_rows, with_unlisted

_Type = TypeVar("_Type", bound=Struct)


def front_to_dict(front: Front) -> dict[str, Any]:
    """The front as the lists and dicts of its JSON file."""
    fields = structs.asdict(front)
    del fields["message"], fields["clashing"], fields["extended"]
    if front.extended:
        fields["extended"] = msgspec.to_builtins(front.extended)
    if not front.points:
        fields.update(status=front.status, message=front.message, clashing=list(front.clashing))
    return {
        "format": FRONT_FORMAT,
        **fields,
        "objectives": list(front.objectives),
        "points": [_point_to_dict(point) for point in front],
    }


def read_front(path: PathLike) -> Front:
    """Read a JSON file that `dfjsp pareto --out` or `dfjsp.write` wrote.

    Returns: The `Front` as it was saved, with the schedule of each point.
    Raises: `InputError` if the file is missing, damaged or not a front.

    Examples:
        >>> dfjsp.write(dfjsp.pareto(dfjsp.read("figure3"), ["pollution", "quality"]), "f.json")
        >>> front = dfjsp.read_front("f.json")
    """
    fields = load_json(path, FRONT_FORMAT)
    with located(as_path(path)):
        return front_from_dict(fields)


def front_from_dict(document: dict[str, Any]) -> Front:
    """The front that `front_to_dict` described."""
    # `dfjsp pareto --pick RULE --json` also prints its choice, which is no part of the front.
    fields = {k: v for k, v in document.items() if k not in ("format", "status", "compromise")}
    rows = fields.get("points")
    if not isinstance(rows, list) or not (rows or fields.get("message")):
        raise InputError(f"points: expected a list of at least one point, not {shown(rows)}")
    front = _convert({**fields, "points": []}, Front)
    front_objectives(front.objectives)
    points = []
    for position, row in enumerate(rows):
        with located(f"point {position}"):
            if isinstance(row, dict) and "schedule" in row:
                row = {**row, "schedule": {"steps": row["schedule"]}}
            point = _convert(row, Point)
            refuse(
                f"objectives: {n} is missing" for n in front.objectives if n not in point.objectives
            )
            totals = with_unlisted(point.objectives, point.schedule, point.deliveries)
            points.append(structs.replace(point, objectives=totals))
    return structs.replace(front, points=tuple(points))


def _point_to_dict(point: Point) -> dict[str, Any]:
    return {
        "objectives": point.objectives.to_dict(),
        "proven": point.proven,
        "schedule": schedule_rows(point.schedule),
        "deliveries": msgspec.to_builtins(list(point.deliveries)),
        **({"pauses": msgspec.to_builtins(list(point.pauses))} if point.pauses else {}),
        **({"variables": dict(point.variables)} if point.variables else {}),
    }


def _convert(fields: object, kind: type[_Type]) -> _Type:
    known = kind.__struct_fields__
    if isinstance(fields, dict):
        refuse([unknown_field(name, known) for name in fields if name not in known])
    try:
        return msgspec.convert(fields, kind)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(str(error)) from None
