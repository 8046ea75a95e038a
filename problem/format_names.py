"""The names and versions of the formats in which instances and their answers are stored."""

import re
from collections.abc import Iterable
from typing import Final

from .errors import InputError, shown
from .parts import Order, due_values_used

INSTANCE_FORMAT: Final = "dfjsp-instance/1"
# The second adds due dates, deadlines and weights, and is written only where they are used.
INSTANCE_FORMATS: Final = (INSTANCE_FORMAT, "dfjsp-instance/2")
SCHEDULE_FORMAT: Final = "dfjsp-schedule/1"
RESULT_FORMAT: Final = "dfjsp-result/1"
FRONT_FORMAT: Final = "dfjsp-front/1"


def instance_format(orders: Iterable[Order]) -> str:
    """The oldest version that holds these orders."""
    return INSTANCE_FORMATS[bool(due_values_used(orders))]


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
