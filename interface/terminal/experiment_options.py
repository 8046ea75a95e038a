"""Arguments and options that the experiments' commands share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, NamedTuple

from typer import Argument, Option

from ...problem.goals import Goal
from .experiment_io import Output
from .goal_options import GoalOptions
from .options import JsonOption, Reading, SeedOption

if TYPE_CHECKING:
    import pandas as pd

    from ...benchmarks.experiment.instances import Case

_INSTANCES = "Files, folders, shipped instances, or the shipped sets table6 and table8."

Instances = Annotated[list[str], Argument(metavar="INSTANCE...", help=_INSTANCES)]
OptionalInstances = Annotated[list[str] | None, Argument(metavar="[INSTANCE]...", help=_INSTANCES)]


Runs = Annotated[int, Option(metavar="N", help="Runs of each heuristic on each instance.")]
Method = Annotated[str, Option(metavar="NAME", help="The exact method that finds the optima.")]
TimeLimit = Annotated[float, Option(metavar="SECONDS", help="For each exact solve.")]
Cache = Annotated[bool, Option(help="Reuse optima that are cached or ship with dfjsp.")]
_OUT = (
    "A folder that keeps each run, from which the same command resumes; or a table to write, "
    "ending in .csv, .md or .tex. May be given several times."
)


class ExperimentOptions(NamedTuple):
    """What `compare`, `table7`, `table8` and `tune` all take."""

    seed: SeedOption = 0
    time_limit: TimeLimit = 60
    workers: Annotated[
        int | None, Option(metavar="N", help="Local cores to use. Default: all.")
    ] = None
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Make the runs on this Dask cluster.")
    ] = None
    out: Annotated[list[Path] | None, Option(metavar="PATH", help=_OUT)] = None
    json: JsonOption = False

    def run(
        self, experiment: Callable[..., "pd.DataFrame"], cases: "Sequence[Case]", **more: object
    ) -> tuple["pd.DataFrame", Output]:
        """The experiment's table, and where it is to go."""
        options = self._asdict()
        output = Output(options.pop("out"), options.pop("json"), cases)
        with output.working() as progress:
            return experiment(
                cases, out=output.folder, progress=progress, **options, **more
            ), output


def read_cases(
    sources: list[str] | str, reading: Reading, aim: GoalOptions
) -> tuple["list[Case]", Goal]:
    """The instances, and the goal that `solve` would take for the first."""
    from ...benchmarks.experiment.instances import gather

    cases = gather(sources, *reading)
    return cases, aim.goal_for(cases[0].instance, cases[0].source, reading.format)
