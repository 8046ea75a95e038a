"""What the searches for a goal come to, before it is made a result."""

import warnings
from collections.abc import Mapping
from typing import NamedTuple

from ..problem.errors import DfjspWarning
from ..problem.numbers import Number
from ..problem.result import Generation, Stage
from ..problem.schedule import Schedule
from .minimisation import Finding, Minimisation


class Answer(NamedTuple):
    """A schedule and what is proven about it. The fields are those of `Result`."""

    schedule: Schedule
    bound: Number | None = None
    proven: bool = False
    ideals: Mapping[str, Number] | None = None
    ideals_proven: bool = True
    stages: tuple[Stage, ...] = ()
    history: tuple[Generation, ...] = ()

    def unproven(self) -> "Answer":
        """The answer as a heuristic gives it, with no claim."""
        stages = tuple(Stage(s.objective, "feasible", s.value, None) for s in self.stages)
        return self._replace(bound=None, proven=False, stages=stages)


def answer_of(search: Minimisation, finding: Finding) -> Answer:
    """The finding in the user's numbers. Only a proof makes the bound meet the value."""
    if finding.refuted:
        warnings.warn(
            f"a checked schedule beats the method's bound on {search.label}, so that bound is "
            "dropped and nothing is proven; try another method, and please report this instance",
            DfjspWarning,
            stacklevel=2,
        )
    if finding.blurred:
        warnings.warn(
            f"the numbers behind {search.label} span too many digits for a proof, and more time "
            "will not help; round them, or leave out choices that are absurdly slow or dear",
            DfjspWarning,
            stacklevel=2,
        )
    if finding.proven:
        return Answer(finding.schedule, search.shown_value(finding.value), proven=True)
    return Answer(finding.schedule, search.shown_bound(finding.bound))
