"""An experiment's results, fresh from the runner or read back from its folder."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

import pandas as pd
from msgspec import structs

from ...problem.errors import InputError, suggestion
from ...problem.formats import goal_from_dict, goal_to_dict
from ...problem.formats.files import PathLike
from ...problem.goals import Index
from ...problem.instance import Instance
from ...problem.schedule import Schedule
from ..tables.choice import checked_names
from . import views
from .conditions import make_conditions
from .folder import Folder, Manifest, Yardstick
from .judging import Run
from .summary import FRONT_COLUMNS, RUN_COLUMNS, SUMMARY_COLUMNS, TRACE_COLUMNS, Scoreboard


class Experiment:
    """Every run of an experiment, and the tables made from them. See `read_experiment`.

    Attributes:
        kind: `compare`, `table7`, `table8` or `tune`.
        goal: As it was given; each instance has its own ideals.
        settings: The runs, the seed, the limits, the exact method, the front's objectives, and
            the name of `extend` if there is one.
        versions: Of dfjsp, Python and the packages that decide the figures.
        instances: By their names in the tables.
        complete: False while runs are missing.
    """

    def __init__(
        self,
        plan: Manifest,
        instances: Mapping[str, Instance],
        yardsticks: Mapping[str, Yardstick],
        runs: Iterable[Run],
    ) -> None:
        self.kind = plan.kind
        self.goal = goal_from_dict(plan.goal)
        self.settings: Mapping[str, Any] = structs.asdict(plan.settings) | (
            {"extend": plan.extend} if plan.extend else {}
        )
        self.versions: Mapping[str, str] = plan.versions
        self.instances = instances
        self._plan, self._yardsticks = plan, yardsticks
        # In the plan's order, whatever the order in which the runs ended.
        saved = {run.key: run for run in runs if run.instance in yardsticks}
        planned = [
            (instance.name, heuristic.name, number)
            for instance in plan.instances
            for heuristic in plan.heuristics
            for number in plan.runs_of(heuristic, instance.name)
        ]
        self.complete = all(key in saved for key in planned)
        self._runs: dict[str, dict[str, list[Run]]] = {name: {} for name in yardsticks}
        for run in filter(None, map(saved.get, planned)):
            self._runs[run.instance].setdefault(run.heuristic, []).append(run)

    def __repr__(self) -> str:
        size = f"{len(self.instances)} instances, {len(self._plan.heuristics)} heuristics"
        return f"<Experiment {self.kind}: {size}{'' if self.complete else ', unfinished'}>"

    @cached_property
    def summary(self) -> pd.DataFrame:
        """The table of `compare`: one row for each instance and heuristic.

        If a reference has no schedule, a column `reference` says `infeasible` or `unknown`.
        """
        rows = [board.summary_row(runs) for board, runs in self._samples()]
        columns = [*SUMMARY_COLUMNS, *(FRONT_COLUMNS if self._plan.settings.front else ())]
        frame = pd.DataFrame(rows, columns=None if rows else columns)
        return frame.fillna({"reference": ""})

    @cached_property
    def runs(self) -> pd.DataFrame:
        """One row for each run, with its seed, its status and its objectives."""
        rows = [board.run_row(run) for board, runs in self._samples() for run in runs]
        frame = pd.DataFrame(rows, columns=None if rows else list(RUN_COLUMNS))
        return frame.astype({"seed": "Int64"})

    @cached_property
    def traces(self) -> pd.DataFrame:
        """What each run would have handed in over time: its `value` and `gap` from `seconds` on.

        A run's last row is its end. A failed run has one row without values, and a file has none.
        """
        runs = ((board, run) for board, each in self._samples() for run in each)
        rows = [row for board, run in runs for row in board.trace_rows(run)]
        return pd.DataFrame(rows, columns=list(TRACE_COLUMNS))

    @cached_property
    def points(self) -> pd.DataFrame:
        """One row for each point of each run, with a column for each objective of the front."""
        runs = (run for _, each in self._samples() for run in each)
        rows = [(*run.key, run.checked, *point) for run in runs for point in run.points]
        columns = ["instance", "heuristic", "run", "checked", *self._plan.settings.front]
        return pd.DataFrame(rows, columns=columns)

    def front(self, instance: str) -> pd.DataFrame:
        """The points that the runs on an instance are scored against."""
        self._require(instance)
        if not (objectives := list(self._plan.settings.front)):
            raise InputError("the experiment has no front; compare makes one with --front")
        points = pd.DataFrame(self._boards[instance].front_points, columns=objectives)
        return points.sort_values(objectives, ignore_index=True)

    def renamed(self, names: Mapping[str, str]) -> "Experiment":
        """A comparison with other names for its heuristics, for pictures and reports."""
        old, names = [entry.name for entry in self._plan.heuristics], checked_names(names)
        for name in (name for name in names if name not in old):
            raise InputError(f"names: no heuristic is called {name!r}; {suggestion(name, old)}")
        new = {name: names.get(name, name) for name in old}
        if self.kind != "compare" or len(set(new.values())) < len(old):
            raise InputError("names: they are for the heuristics of compare, and must all differ")
        entries = tuple(structs.replace(e, name=new[e.name]) for e in self._plan.heuristics)
        runs = (run for _, each in self._samples() for run in each)
        return Experiment(
            structs.replace(self._plan, heuristics=entries),
            self.instances,
            self._yardsticks,
            [structs.replace(run, heuristic=new[run.heuristic]) for run in runs],
        )

    @cached_property
    def table(self) -> pd.DataFrame:
        """What the function named by `kind` returns."""
        if self.kind in ("table7", "table8"):
            stops = [board.stops(runs) for board, runs in self._samples()]
            summary = self.summary.join(pd.DataFrame(stops, columns=["outranked", "capped"]))
            if self.kind == "table7":
                return views.table7(summary, self.instances)
            references = {name: each.reference for name, each in self._yardsticks.items()}
            return views.table8(summary, self.instances, references)
        if self.kind == "tune":
            return views.main_effects(self.runs, self._plan.heuristics)
        return self.summary

    def schedule(
        self, instance: str, heuristic: str | None = None, run: int | None = None
    ) -> Schedule:
        """The reference's schedule, a heuristic's best, or one run's, even if it is infeasible."""
        self._require(instance)
        if heuristic is None:
            reference = self._yardsticks[instance].reference
            if reference.schedule is None:
                raise InputError(f"{instance} has no reference schedule. {reference.message}")
            return reference.schedule
        runs = self._runs[instance]
        if heuristic not in runs:
            raise InputError(f"no runs of {heuristic!r}; {suggestion(heuristic, runs)}")
        sign = -1 if self.goal.maximised else 1
        for one in sorted(runs[heuristic], key=lambda r: (r.status != "ok", sign * (r.value or 0))):
            if one.schedule is not None and run in (None, one.run):
                return one.schedule
        which = "" if run is None else f" in run {run}"
        raise InputError(f"{heuristic} gave no schedule for {instance}{which}")

    def _require(self, instance: str) -> None:
        if instance not in self._runs:
            raise InputError(f"no results for {instance!r}; {suggestion(instance, self._runs)}")

    def _samples(self) -> Iterator[tuple[Scoreboard, list[Run]]]:
        """The runs of each heuristic on each instance."""
        for instance, board in self._boards.items():
            yield from ((board, runs) for runs in self._runs[instance].values())

    @cached_property
    def _boards(self) -> dict[str, Scoreboard]:
        return {
            name: Scoreboard(
                yardstick,
                [run for runs in self._runs[name].values() for run in runs],
                self.goal.maximised,
                self._plan.settings.front,
            )
            for name, yardstick in self._yardsticks.items()
        }


def table_columns(kind: str, front: Iterable[str] | None) -> list[str]:
    """The columns that an experiment's table will have, known before any run."""
    settings, goal = make_conditions(1, 0, 0, "auto", front=front), goal_to_dict(Index())
    plan = Manifest(
        kind=kind, goal=goal, settings=settings, versions={}, instances=(), heuristics=()
    )
    return list(Experiment(plan, {}, {}, ()).table.columns)


def read_experiment(folder: PathLike) -> Experiment:
    """Read the experiment that was saved with `out=folder`, finished or not. Nothing is run.

    Returns: An `Experiment`, with its `table`, its `runs` and each run's `schedule`.
    Raises: `InputError` if the folder has no experiment that can be read.

    Examples:
        >>> table = dfjsp.benchmarks.compare("table8-04", "cga", runs=3, out="runs")
        >>> runs = dfjsp.benchmarks.read_experiment("runs").runs
    """
    files = Folder(folder)
    plan = files.plan()
    found = {entry: files.yardstick(entry.fingerprint) for entry in plan.instances}
    solved = {entry: yardstick for entry, yardstick in found.items() if yardstick}
    return Experiment(
        plan,
        {entry.name: files.instance(entry.fingerprint) for entry in solved},
        {entry.name: yardstick for entry, yardstick in solved.items()},
        files.runs(),
    )
