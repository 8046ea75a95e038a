"""One file of best known results for each instance."""

from collections.abc import Mapping
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Final

import msgspec
from msgspec import Struct, structs

from ...problem.formats.files import load_struct
from ...problem.instance import Instance
from ...problem.numbers import Number
from ...problem.schedule import Schedule
from ..shipped import load as load_instance

FORMAT: Final = "dfjsp-best-known/1"
SUFFIX: Final = ".best.json"
SHIPPED: Final = Path(__file__).parent
# The optional fields of dfjsp-instance/1. This list never grows.
_FIRST_DEFAULTS = ("cost", "transport_time", "transport_cost", "pollution", "quality", "release")


class Best(Struct, frozen=True, kw_only=True):
    """The best schedule and the best bound known for one goal.

    Attributes:
        proven: Whether the schedule is proven optimal.
        method: The method that found the schedule.
        time_limit: The most seconds that one solve was given.
        threads: The cores that this solve had.
    """

    value: Number
    bound: Number
    proven: bool
    method: str
    time_limit: float
    threads: int
    schedule: Schedule


class BestKnown(Struct, frozen=True, kw_only=True):
    """What is known about one instance.

    Attributes:
        digest: A hash of the instance's content, its name aside.
        ideals: Those of `index`. The ideal of `delivery_time` is that objective's bound.
        index: Eq. 27 with the paper's weights. Proven only if `delivery_time` is too.
        makespan, tardiness: None in a file that was made before they were added. `tardiness` is
            also None for an instance that has weights but no due dates.
        due_factor: It gives the due dates for `tardiness`, unless the instance has its own.
    """

    instance: str
    digest: str
    ideals: Mapping[str, Number]
    delivery_time: Best
    index: Best
    makespan: Best | None = None
    tardiness: Best | None = None
    due_factor: Number | None = None


def content_digest(instance: Instance) -> str:
    """A hash of everything but the instance's name. Seeds and stored experiments rest on it."""
    return sha256(msgspec.json.encode(_content((instance.units, instance.orders)))).hexdigest()[:32]


def _content(part: object) -> object:
    """A field that a later format adds counts only where it is set, so old digests stay."""
    if isinstance(part, tuple):
        return list(map(_content, part))
    if not isinstance(part, Struct):
        return part
    return {
        name: _content(value)
        for name, default in _defaults(type(part))
        if (value := getattr(part, name)) != default or name in _FIRST_DEFAULTS
    }


@cache
def _defaults(kind: type[Struct]) -> list[tuple[str, object]]:
    return [(field.name, field.default) for field in structs.fields(kind)]


def load(name: str) -> BestKnown:
    """Load the best known results of a shipped instance.

    Returns: The ideals, and the best schedules and bounds, as a `BestKnown`.
    Raises: `InputError` for an unknown name.

    Examples:
        >>> dfjsp.data.best_known.load("table6-01").delivery_time.value
        416
    """
    return read_record(SHIPPED / f"{load_instance(name).name}{SUFFIX}")


def find(digest: str) -> BestKnown | None:
    """The shipped results for an instance with this content, whatever it is called."""
    files = (file for file in SHIPPED.glob(f"*{SUFFIX}") if digest.encode() in file.read_bytes())
    return next(map(read_record, files), None)


def read_record(path: Path) -> BestKnown:
    """Read one file."""
    return load_struct(path, FORMAT, BestKnown)
