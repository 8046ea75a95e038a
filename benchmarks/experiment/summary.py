"""From runs to rows: one for each run, and one for each instance and heuristic."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import nan
from statistics import fmean
from typing import Any, Final

from ...problem.numbers import Number
from ...problem.objectives import ALWAYS_LISTED
from .folder import Yardstick
from .judging import Run
from .ranking import SCORES
from .statistics import Sample

RUN_COLUMNS: Final = (
    *("instance", "heuristic", "run", "seed", "status", "value", "gap", "hit", "seconds", "reason"),
    *ALWAYS_LISTED,
)
SUMMARY_COLUMNS: Final = (
    *("instance", "heuristic", "proven", "optimum", "best_known", "bound"),
    *("best", "mean", "worst", "std", "ci_low", "ci_high"),
    *("gap", "relative_gap", "best_gap", "bound_gap", "relative_bound_gap"),
    *("hits", "hit_rate", "runs", "failures", "seconds", "reason"),
)
FRONT_COLUMNS: Final = (
    *("front_points", "front_complete", *SCORES),
    *(f"{name}_std" for name in SCORES),
    *("front_runs", "checked"),
)
TRACE_COLUMNS: Final = ("instance", "heuristic", "run", "seconds", "value", "gap", "best_known")


class Scoreboard:
    """All runs on one instance. Gaps are to the best value that anything has reached on it."""

    def __init__(
        self, yardstick: Yardstick, runs: Sequence[Run], maximised: bool, front: Sequence[str]
    ) -> None:
        self._reference, self._front = yardstick.reference, yardstick.front
        self._sign = -1 if maximised else 1
        known = [] if self._reference.value is None else [self._reference.value]
        known += [] if self._reference.proven else _values(runs)
        self._best_known = next(iter(self._best_first(known)), nan)
        self._bound = nan if self._reference.bound is None else self._reference.bound
        self._scorer = None
        found = [run.points for run in runs if run.checked]
        if self._front and (self._front.points or any(found)):
            from .fronts import FrontScorer

            self._scorer = FrontScorer(front, self._front, found)

    @property
    def front_points(self) -> list[list[float]]:
        """What the runs' points are scored against."""
        return self._scorer.points.tolist() if self._scorer else []

    def run_row(self, run: Run) -> dict[str, Any]:
        """The row of one run."""
        value = next(iter(_values([run])), nan)
        gap = self._gap(value, self._best_known)
        row = {name: getattr(run, name, None) for name in RUN_COLUMNS}
        row |= {"value": value, "gap": gap, "hit": gap == 0}
        row |= run.objectives.to_dict() if run.objectives else dict.fromkeys(ALWAYS_LISTED, nan)
        row["seconds"] = nan if run.seconds is None else run.seconds
        row |= self._scorer.scores(run.points) if self._scorer else {}
        return row | ({"checked": run.checked} if self._front else {})

    def trace_rows(self, run: Run) -> Iterator[tuple[Any, ...]]:
        """A row for each change of a timed run's value, and one for its end. A failure has one."""
        steps: list[tuple[float, Number]] = [(nan, nan)] * (run.status != "ok")
        if not steps and run.seconds is not None and run.value is not None:
            steps = [
                *(step for step in run.trace if step[0] < run.seconds),
                (run.seconds, run.value),
            ]
        for seconds, value in steps:
            yield *run.key, seconds, value, self._gap(value, self._best_known), self._best_known

    def stops(self, runs: Sequence[Run]) -> dict[str, int]:
        """How many runs of a GA met the best value but gave another, and how many were capped."""
        best = self._best_known
        met = [run for run in runs if run.met is not None and self._gap(run.met, best) == 0]
        outranked = sum(self._gap(value, best) > 0 for value in _values(met))
        return {"outranked": outranked, "capped": sum(run.capped for run in runs)}

    def summary_row(self, runs: Sequence[Run]) -> dict[str, Any]:
        """The row of one heuristic. Failed runs count in `runs` and `hit_rate` only."""
        reference, values = self._reference, self._best_first(_values(runs))
        sample = Sample.of(values)
        best, worst = (values[0], values[-1]) if values else (nan, nan)
        gap, bound_gap = (self._gap(sample.mean, to) for to in (self._best_known, self._bound))
        hits = sum(self._gap(value, self._best_known) == 0 for value in values)
        reasons = Counter(f"{run.status}: {run.reason}" for run in runs if run.status != "ok")
        cells = (
            *(runs[0].instance, runs[0].heuristic, reference.proven),
            *(self._best_known if reference.proven else nan, self._best_known, self._bound),
            *(best, sample.mean, worst, sample.std, *sample.interval()),
            *(gap, _share(gap, self._best_known), self._gap(best, self._best_known)),
            *(bound_gap, _share(bound_gap, self._bound)),
            *(hits, hits / len(runs), len(runs), reasons.total()),
            _mean([run.seconds for run in runs if run.status == "ok" and run.seconds is not None]),
            reasons.most_common(1)[0][0] if reasons else "",
        )
        row = dict(zip(SUMMARY_COLUMNS, cells, strict=True)) | self._front_cells(runs)
        if reference.status == "infeasible":
            row["reason"] = f"the instance is infeasible. {reference.message}"
        return row | ({"reference": reference.status} if reference.value is None else {})

    def _front_cells(self, runs: Sequence[Run]) -> dict[str, Any]:
        if not self._front:
            return {}
        scorer = self._scorer
        scored = [scorer.scores(run.points) for run in runs if run.points] if scorer else []
        samples = [Sample.of([each[name] for each in scored]) for name in SCORES]
        cells = (
            *(len(self.front_points), self._front.proven),
            *(sample.mean for sample in samples),
            *(sample.std for sample in samples),
            *(len(scored), all(run.checked for run in runs)),
        )
        return dict(zip(FRONT_COLUMNS, cells, strict=True))

    def _best_first(self, values: Sequence[Number]) -> list[Number]:
        return sorted(values, key=lambda value: self._sign * value)

    def _gap(self, value: Number, target: Number) -> float:
        gap = float(self._sign * (value - target))
        return 0.0 if gap <= self._reference.tolerance else gap


def _values(runs: Sequence[Run]) -> list[Number]:
    return [run.value for run in runs if run.status == "ok" and run.value is not None]


def _share(gap: float, of: Number) -> float:
    """No gap is 0% even of 0; any other gap is no share of 0."""
    return gap / abs(of) if of else (nan if gap else 0.0)


def _mean(values: Sequence[float]) -> float:
    return fmean(values) if values else nan
