"""Reading whatever a solve, a search for a front or an experiment has saved."""

from typing import TYPE_CHECKING

from ...problem.errors import InputError, located
from ...problem.formats import read_result
from ...problem.formats.encodings import decode
from ...problem.formats.files import PathLike, as_path, parse_json, read_bytes
from ...problem.formats.front_json import read_front
from ...problem.front import Front
from ...problem.result import Result

if TYPE_CHECKING:
    from ...benchmarks import Experiment


def read_saved(path: PathLike) -> "Result | Front | Experiment":
    """A result file, a front file or an experiment folder, told apart by content."""
    file = as_path(path)
    if file.is_dir():
        from ...benchmarks import read_experiment

        return read_experiment(file)
    match saved_kind(file):
        case "dfjsp-result":
            return read_result(file)
        case "dfjsp-front":
            return read_front(file)
    raise InputError(
        f"{file}: this is not a result, a front or an experiment folder; "
        "solve --out FILE.json, pareto --out FILE.json and compare --out FOLDER write those"
    )


def saved_kind(path: PathLike) -> str | None:
    """The format that a JSON file declares, without its version. None for any other file."""
    file = as_path(path)
    with located(file):
        data = read_bytes(file)
        if file.suffix.lower() != ".json" and not data.lstrip().startswith(b"{"):
            return None
        document = parse_json(decode(data))
    declared = document.get("format") if isinstance(document, dict) else None
    return declared.partition("/")[0] if isinstance(declared, str) else None
