"""A front as a JSON document."""

from typing import Any, TypeVar

import msgspec
from msgspec import Struct, structs

from ..errors import InputError, located, refuse, shown
from ..format_names import FRONT_FORMAT
from ..front import Front, Point, front_objectives
from .files import PathLike, as_path, load_json, unknown_field
from .result_json import schedule_rows

_Type = TypeVar("_Type", bound=Struct)


def front_to_dict(front: Front) -> dict[str, Any]:
    """The front as the lists and dicts of its JSON file."""
    return {
        "format": FRONT_FORMAT,
        **structs.asdict(front),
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
    fields = {k: v for k, v in document.items() if k not in ("format", "compromise")}
    rows = fields.get("points")
    if not isinstance(rows, list) or not rows:
        raise InputError(f"points: expected a list of at least one point, not {shown(rows)}")
    front = _convert({**fields, "points": []}, Front)
    front_objectives(front.objectives)
    points = []
    for position, row in enumerate(rows):
        with located(f"point {position}"):
            if isinstance(row, dict) and "schedule" in row:
                row = {**row, "schedule": {"steps": row["schedule"]}}
            points.append(_convert(row, Point))
    return structs.replace(front, points=tuple(points))


def _point_to_dict(point: Point) -> dict[str, Any]:
    return {
        "objectives": point.objectives.to_dict(),
        "proven": point.proven,
        "schedule": schedule_rows(point.schedule),
        "deliveries": [structs.asdict(delivery) for delivery in point.deliveries],
    }


def _convert(fields: object, kind: type[_Type]) -> _Type:
    known = kind.__struct_fields__
    if isinstance(fields, dict):
        refuse([unknown_field(name, known) for name in fields if name not in known])
    try:
        return msgspec.convert(fields, kind)
    except (msgspec.ValidationError, UnicodeError) as error:
        raise InputError(str(error)) from None
