"""The names and versions of the formats in which instances and their answers are stored."""

import re
from typing import Final

from .errors import InputError, shown

INSTANCE_FORMAT: Final = "dfjsp-instance/1"
SCHEDULE_FORMAT: Final = "dfjsp-schedule/1"
RESULT_FORMAT: Final = "dfjsp-result/1"
FRONT_FORMAT: Final = "dfjsp-front/1"


def check_version(declared: object, format: str) -> None:
    """Refuse, by name, any format but this one."""
    if declared == format:
        return
    kind = format.partition("/")[0]
    if isinstance(declared, str) and re.fullmatch(rf"{kind}/[1-9][\d.]*", declared):
        raise InputError(
            f"format {shown(declared)} is newer than this version of dfjsp, "
            f"which reads {format!r}; upgrade dfjsp"
        )
    raise InputError(f"the format is {shown(declared)}, but {format!r} is expected here")
