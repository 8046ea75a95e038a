"""The names and versions of the formats in which instances and their answers are stored."""

import re
from collections.abc import Iterable, Sequence
from typing import Final

from .errors import InputError, shown
from .parts import Order, Unit, later_fields_used

INSTANCE_FORMAT: Final = "dfjsp-instance/1"
# The second adds dates, weights, families, set-ups and downtime. It is written only where needed.
INSTANCE_FORMATS: Final = (INSTANCE_FORMAT, "dfjsp-instance/2")
SCHEDULE_FORMAT: Final = "dfjsp-schedule/1"
RESULT_FORMAT: Final = "dfjsp-result/1"
FRONT_FORMAT: Final = "dfjsp-front/1"


def instance_format(units: Iterable[Unit], orders: Sequence[Order]) -> str:
    """The oldest version that holds these."""
    return INSTANCE_FORMATS[bool(later_fields_used(units, orders))]


def check_version(declared: object, *formats: str) -> None:
    """Refuse, by name, any format but these versions of one, of which the newest comes last."""
    if declared in formats:
        return
    format = formats[-1]
    kind = format.partition("/")[0]
    if isinstance(declared, str) and re.fullmatch(rf"{kind}/[1-9][\d.]*", declared):
        raise InputError(
            f"format {shown(declared)} is newer than this version of dfjsp, "
            f"which reads {format!r}; upgrade dfjsp"
        )
    raise InputError(f"the format is {shown(declared)}, but {format!r} is expected here")
