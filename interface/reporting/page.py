"""Putting a report's content, styles and scripts into one file."""

import os
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from jinja2 import Environment, StrictUndefined

from ...problem.display import cell_text
from ...problem.errors import InputError
from ...problem.formats.files import PathLike, atomic_write, ensure_writable
from ...problem.front import Front
from ...problem.objectives import sense
from ...problem.result import Result
from .content import Content, front_content, result_content
from .sources import read_saved

if TYPE_CHECKING:
    from ...benchmarks import Experiment

_SCRIPTS: Final = ("drawing.js", "tables.js", "gantt.js", "front.js", "page.js")


def report(source: "Result | Front | Experiment | PathLike", path: PathLike) -> Path:
    """Write one HTML file that needs no network.

    Args:
        source: A result, a front or an experiment, or the file or folder that holds one.
        path: The file to write, ending in `.html`.

    Returns: The path of the file.
    Raises: `InputError` if the source cannot be read or the file cannot be written.

    Examples:
        >>> page = dfjsp.report(dfjsp.solve(dfjsp.read("figure3")), "report.html")
    """
    file = ensure_writable(path)
    if file.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{file}: the name of a report must end in .html")
    atomic_write(file, _page(_content(source)))
    return file


def _content(source: object) -> Content:
    if isinstance(source, str | os.PathLike):
        source = read_saved(source)
    if isinstance(source, Result):
        return result_content(source)
    if isinstance(source, Front):
        return front_content(source)
    from ...benchmarks import Experiment
    from .experiment_content import experiment_content

    if isinstance(source, Experiment):
        return experiment_content(source)
    raise InputError(
        "report: expected a result, a front, or the folder that an experiment saved with out=, "
        f"not {type(source).__name__}"
    )


def _page(content: Content) -> str:
    """Users' text reaches the page only escaped, or as JSON that the scripts set as text."""
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["cell"] = cell_text
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    script = "\n".join(map(_asset, _SCRIPTS))
    return environment.from_string(_asset("page.html")).render(
        **content._asdict(),
        data=_script_data(content),
        styles=_asset("page.css"),
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
    )


def _asset(name: str) -> str:
    return files("dfjsp.interface.reporting").joinpath(name).read_text(encoding="utf-8")


def _script_data(content: Content) -> dict[str, Any]:
    """Rows and bars go as bare lists, since a large front has a hundred thousand of them."""
    charts = [
        {"title": title, "totals": totals, **layout._asdict()}
        for title, totals, layout in content.charts
    ]
    data: dict[str, Any] = {"charts": charts}
    if front := content.front:
        data["front"] = {
            "objectives": front.objectives,
            "senses": [sense(name) for name in front.objectives],
            "values": front.values(),
            "proven": [point.proven for point in front],
        }
    return data
