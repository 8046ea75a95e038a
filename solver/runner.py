"""Hand searches to a method within one budget, and tell the user how they stand."""

import warnings
from collections.abc import Callable, Sequence
from functools import partial
from math import inf
from time import monotonic
from typing import Any

from ..core.budget import Budget
from ..core.costs import MAX_COST
from ..core.guard import guarded
from ..core.plan import Plan, from_schedule, meets_deadlines
from ..core.shop import Shop
from ..core.subproblem import Limit
from ..milp.extension.checking import Ceiling
from ..problem.errors import DfjspWarning, InputError
from ..problem.goals import Linear
from ..problem.result import Progress, relative_gap
from ..problem.schedule import Schedule
from .deadlines import first_plans
from .methods import Method
from .minimisation import Minimisation

# An ideal or an early stage gets this share of the time left. Unless it is proven nothing after
# it can be, and what it does not need passes on.
EARLY_SHARE = 0.7
# The name for a schedule that the dispatching rule alone made.
DISPATCH = "dispatch"


class Runner:
    """Runs one method on one search after another.

    Attributes:
        ran: The method's name. For `auto`, that of the last method it passed work to.
        limits: Those that hold in every search. None if the user has added no constraints.
    """

    limits: tuple[Limit, ...] | None = None

    def __init__(
        self,
        method: Method,
        budget: Budget,
        started: float,
        progress: Callable[[Progress], None] | None = None,
        start: Schedule | None = None,
    ) -> None:
        self.method, self.budget = method, budget
        self.ran = DISPATCH if method.name == "auto" else method.name
        self._started, self._progress, self._start = started, progress, start
        self._shown: tuple[Minimisation, object] | None = None

    def search(
        self,
        label: str,
        shop: Shop,
        function: Linear,
        *,
        limits: tuple[Limit, ...] = (),
        ceilings: Sequence[Ceiling] = (),
        is_goal: bool = False,
        **options: Any,
    ) -> Minimisation:
        """A search for this runner.

        Args:
            ceilings: What the `limits` stand for, in the objectives' own numbers.
            is_goal: Whether the function is the goal itself, and no ideal or stage.
        """
        return Minimisation(
            label, shop, function, limits=(*limits, *(self.limits or ())), **options
        )

    def starts(self, shop: Shop) -> list[Plan]:
        """The plan of the user's start, if there is one and the shop allows it."""
        plan = None if self._start is None else from_schedule(shop, self._start)
        return [plan] if plan is not None and meets_deadlines(shop, plan) else []

    def first_plans(self, shop: Shop) -> list[Plan]:
        """What a search starts from. With deadlines there is a plan, or `NoSchedule` is raised."""
        return self.starts(shop) or first_plans(shop, self.method, self.budget)

    def run(self, search: Minimisation, share: float = 1.0, followed_by: int = 0) -> None:
        """Improve the search for at most `share` of the time left.

        Time is kept to check its schedule, and to set up the searches that it is `followed_by`.
        """
        self._show(search)
        kept = (followed_by + 0.5) * search.setup_seconds
        part = self.budget.part(share, seconds=self.budget.remaining - kept)
        if part.expired or search.incumbent.contradicted:
            return
        # Who names an exact method wants its word, even on what is already proven.
        if not self.method.refusal and search.settled:
            return
        if reason := self._refusal(search):
            warnings.warn(f"{search.label} is left unproven: {reason}", DfjspWarning, stacklevel=2)
            return

        # A method that overruns its part is waited for, so two never run at once.
        guarded(partial(self._improve, search, part), self.budget, lambda: self._show(search))
        self.ran = search.incumbent.method or self.ran
        self._show(search)

    def _improve(self, search: Minimisation, budget: Budget) -> None:
        self.method.minimise(search.incumbent, budget)

    def _refusal(self, search: Minimisation) -> str | None:
        return self.method.refusal(search.incumbent.subproblem) if self.method.refusal else None

    def _show(self, search: Minimisation) -> None:
        state = search, search.state
        if self._progress is None or state == self._shown or state[1] is None:
            return
        self._shown = state
        value, bound = search.estimate()
        shown = search.shown_value(value), search.shown_bound(bound)
        seconds = monotonic() - self._started
        self._progress(Progress(search.label, seconds, *shown, relative_gap(*shown)))


class Rehearsal(Runner):
    """Goes through a goal's searches without running any, to refuse before time is spent."""

    def __init__(self, method: Method, limits: tuple[Limit, ...] | None) -> None:
        super().__init__(method, Budget(deadline=inf), started=0)
        # Only their kind matters, and with no plan to be found, every plan must keep them.
        self.limits = limits and tuple(limit._replace(cap=MAX_COST) for limit in limits)

    def run(self, search: Minimisation, share: float = 1.0, followed_by: int = 0) -> None:
        """Raise if the method cannot take the search."""
        if reason := self._refusal(search):
            raise InputError(f"{search.shop.instance.name}: {reason}")
