"""Files and tables: JSON, CSV, TSV, xlsx, DataFrames and the literature's benchmark formats."""

from .instance_json import instance_to_dict
from .reading import FORMATS, read, read_result
from .result_json import goal_from_dict, goal_to_dict, result_to_dict
from .schedule_reading import as_schedule, read_schedule
from .writing import write

__all__ = [
    "FORMATS",
    "as_schedule",
    "goal_from_dict",
    "goal_to_dict",
    "instance_to_dict",
    "read",
    "read_result",
    "read_schedule",
    "result_to_dict",
    "write",
]
