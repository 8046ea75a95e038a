"""An experiment's results, fresh from the runner or read back from its folder."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

import pandas as pd
from msgspec import structs

from ...problem.errors import InputError, suggestion
from ...problem.formats import goal_from_dict
from ...problem.formats.files import PathLike
from ...problem.instance import Instance
from ...problem.schedule import Schedule
from . import views
from .folder import Folder, Manifest, Yardstick
from .judging import Run
from .summary import RUN_COLUMNS, SUMMARY_COLUMNS, Scoreboard


class Experiment:
    """Every run of an experiment, and the tables made from them. See `read_experiment`.

    Attributes:
        kind: `compare`, `table7`, `table8` or `tune`.
        goal: As it was given; each instance has its own ideals.
        settings: The runs, the seed, the limits, the exact method and the front's objectives.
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
        self.settings: Mapping[str, Any] = structs.asdict(plan.settings)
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
        rows = [
            board.summary_row(runs)
            for instance, board in self._boards.items()
            for runs in self._runs[instance].values()
        ]
        frame = pd.DataFrame(rows, columns=None if rows else list(SUMMARY_COLUMNS))
        return frame.fillna({"reference": ""})

    @cached_property
    def runs(self) -> pd.DataFrame:
        """One row for each run, with its seed, its status and its objectives."""
        rows = [
            board.run_row(run)
            for instance, board in self._boards.items()
            for runs in self._runs[instance].values()
            for run in runs
        ]
        frame = pd.DataFrame(rows, columns=None if rows else list(RUN_COLUMNS))
        return frame.astype({"seed": "Int64"})

    @cached_property
    def table(self) -> pd.DataFrame:
        """What the function named by `kind` returns."""
        if self.kind == "table7":
            return views.table7(self.summary, self.instances)
        if self.kind == "table8":
            references = {name: each.reference for name, each in self._yardsticks.items()}
            return views.table8(self.summary, self.instances, references)
        if self.kind == "tune":
            return views.main_effects(self.runs, self._plan.heuristics)
        return self.summary

    def schedule(
        self, instance: str, heuristic: str | None = None, run: int | None = None
    ) -> Schedule:
        """The reference's schedule, a heuristic's best, or one run's, even if it is infeasible."""
        if instance not in self._runs:
            raise InputError(f"no results for {instance!r}; {suggestion(instance, self._runs)}")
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
