"""What a report says about a result or a front."""

from base64 import b64encode
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from ...problem.display import Summary, Table, cell_text, summarise
from ...problem.formats import goal_to_dict
from ...problem.front import Front
from ...problem.objectives import Objectives
from ...problem.result import Result
from ..plots.convergence_chart import convergence
from ..plots.layout import GanttLayout, lay_out
from ..plots.saving import rendered


class Chart(NamedTuple):
    """A schedule that the page can show."""

    title: str
    totals: dict[str, str]
    layout: GanttLayout


class Picture(NamedTuple):
    """A still picture, whose address holds the picture itself."""

    title: str
    address: str


class Content(NamedTuple):
    """Everything on a page.

    Attributes:
        summary: Its tables come first, open.
        proven: Whether the summary's statement is one of proof.
        charts: The page shows one at a time. For a front, one for each point.
        details: Tables that come last, folded.
    """

    summary: Summary
    proven: bool
    charts: Sequence[Chart]
    details: Sequence[Table]
    pictures: Sequence[Picture] = ()
    front: Front | None = None


def result_content(result: Result) -> Content:
    """A result's figures and its schedule, with a genetic algorithm's progress."""
    summary = summarise(result)
    charts, pictures = [], []
    if result.schedule:
        layout = lay_out(result.schedule, result.deliveries, pauses=result.pauses)
        charts.append(Chart("", {}, layout))
    if result.history:
        pictures.append(picture("Convergence", lambda ax: convergence(result, ax=ax), height=3.2))
    how = {"goal": goal_to_dict(result.goal), "seed": result.seed, **result.settings}
    return Content(
        # The chart brings its own table of operations.
        summary._replace(tables=[table for table in summary.tables if table.title != "Schedule"]),
        result.status in ("optimal", "infeasible"),
        charts,
        provenance(how, result.versions),
        pictures,
    )


def front_content(front: Front) -> Content:
    """A front's points, each with its schedule."""
    charts = [
        Chart(
            f"Point {number}{'' if point.proven else ' (not proven)'}",
            totals(point.objectives),
            lay_out(point.schedule, point.deliveries, pauses=point.pauses),
        )
        for number, point in enumerate(front)
    ]
    how = {"method": front.method, "seed": front.seed, **front.settings}
    details = provenance(how, front.versions)
    return Content(
        summarise(front), front.complete, charts, details, front=front if charts else None
    )


def totals(objectives: Objectives | None) -> dict[str, str]:
    """The totals as the page shows them above a chart."""
    return {name: cell_text(n) for name, n in objectives.to_dict().items()} if objectives else {}


def provenance(settings: Mapping[str, Any], versions: Mapping[str, str]) -> list[Table]:
    """What it takes to get the same figures again."""
    rows = [(name, _setting_text(value)) for name, value in settings.items() if value is not None]
    return [
        Table("Settings", ("setting", "value"), rows),
        Table("Versions", ("program", "version"), list(versions.items())),
    ]


def _setting_text(value: Any) -> str:
    if isinstance(value, Mapping):
        parts = {name: _setting_text(inner) for name, inner in value.items()}
        return ", ".join(
            f"{name} ({text})" if isinstance(value[name], Mapping) else f"{name} {text}"
            for name, text in parts.items()
            if text
        )
    if isinstance(value, list | tuple):
        return ", ".join(map(_setting_text, value))
    return cell_text(value)


def picture(
    title: str, draw: Callable[..., object], *, height: float, width: float = 7.5
) -> Picture:
    """Draw on a figure that pyplot never sees, so that no window opens and no notebook shows it."""
    ax = Figure(figsize=(width, height), layout="constrained").add_subplot()
    ax.spines[["top", "right"]].set_visible(False)
    draw(ax=ax)
    return Picture(title, f"data:image/svg+xml;base64,{b64encode(rendered(ax, 'svg')).decode()}")
