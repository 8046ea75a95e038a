"""The objectives in whole numbers, and what is known of their front so far."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from ...core.costs import make_costs
from ...core.plan import Plan, to_schedule, without_idle_time
from ...core.shop import Ints, make_shop
from ...core.subproblem import Incumbent, Limit, plain_bound
from ...problem.front import Point
from ...problem.goals import Single
from ...problem.instance import Instance
from ...problem.numbers import plain
from ...problem.objectives import (
    OBJECTIVES,
    ROUTE_OBJECTIVES,
    SEPARABLE_OBJECTIVES,
    TIME_OBJECTIVES,
    also_listing,
    sense,
)
from ..minimisation import checked
from .labels import Labels, Mask, covered, union, within


class Space:
    """The objectives as columns of costs. A cost of 1 less is the least possible improvement.

    Attributes:
        floor: No plan costs less, by column.
        exact: False when the instance's numbers had to be rounded. Nothing is then proven.
        rate, route, option: The columns' coefficients side by side; see `Costs`.
        is_peak: Marks the columns that are a maximum, not a sum over orders.
        is_timed: Whether it matters when orders end.
        limits: A user's limits on routes, which every plan must keep.
    """

    def __init__(
        self,
        instance: Instance,
        objectives: Sequence[str],
        limits: tuple[Limit, ...] = (),
        first: Sequence[str] = (),
    ) -> None:
        self.shop, self.limits = make_shop(instance), limits
        # Column 0 is minimised under limits on the others, so the hardest to limit comes first.
        hardest_first = sorted(
            OBJECTIVES,
            key=lambda n: (
                n not in first,
                n not in TIME_OBJECTIVES,
                n in SEPARABLE_OBJECTIVES,
                n in ROUTE_OBJECTIVES,
            ),
        )
        self.names = tuple(name for name in hardest_first if name in objectives)
        self.columns = tuple(
            replace(make_costs(self.shop, Single(name).linear(instance)), tolerance=Fraction(0))
            for name in self.names
        )
        self.floor = np.array([plain_bound(self.shop, costs) for costs in self.columns])
        self.exact = all(costs.exact for costs in self.columns)
        self.rate = np.column_stack([costs.ends.rate for costs in self.columns])
        self.route = np.column_stack([costs.route for costs in self.columns])
        self.option = np.column_stack([costs.option for costs in self.columns])
        self.is_peak: Mask = np.array([OBJECTIVES[name].is_peak for name in self.names])
        self.is_timed = self.names[0] in TIME_OBJECTIVES or self.shop.has_deadlines

    def with_end(self, costs: Ints, route: int, ends: Ints) -> Ints:
        """Rows of costs, each with one more order, which takes this route and ends then."""
        costs = costs.copy()
        for column, own in enumerate(self.columns):
            if own.sums_ends:
                costs[:, column] += own.ends.at(route, ends)
            for rate, offset in own.peaks:
                costs[:, column] = np.maximum(costs[:, column], rate * ends + offset[route])
        return costs

    def allows(self, routes: Ints | list[int]) -> bool:
        """Whether one route for each order keeps the limits."""
        return all(costs.route[routes].sum() <= cap for costs, cap in self.limits)

    def label(self, plan: Plan) -> Labels:
        """A whole plan with its costs."""
        return Labels(np.array([[costs.of(self.shop, plan) for costs in self.columns]]), plan[None])

    def point(self, labels: Labels, row: int, proven: bool) -> Point:
        """A label as a checked point."""
        plan = without_idle_time(self.shop, labels.plan(row))
        verdict, totals = checked(self.shop.instance, to_schedule(self.shop, plan))
        # The proofs are about the label's costs, so they count only if the checker finds the same.
        as_labelled = all(
            totals[name] == plain(sense(name) * column.value(int(cost)))
            for name, column, cost in zip(self.names, self.columns, labels.costs[row], strict=True)
        )
        return Point(
            objectives=also_listing(totals, self.names),
            proven=proven and as_labelled,
            schedule=verdict.schedule,
            deliveries=verdict.deliveries,
            pauses=verdict.pauses,
        )


class Archive:
    """The best plans found, and the regions proven to hold no plan.

    Attributes are replaced, never changed in place, so another thread may read them at any time.

    Attributes:
        labels: Whole plans, of which none dominates or equals another.
        empty: For each row, no plan costs at most that in every column.
        complete: Whether it is proven that a label equals or dominates every plan.
        contradicted: Whether a solver has found a plan below its own bound.
    """

    def __init__(self, space: Space, first: Sequence[Plan]) -> None:
        self.space = space
        self.labels = union([space.label(plan) for plan in first]).minimal()
        self.empty: Ints = np.zeros((0, len(space.names)), np.int64)
        self.complete = False
        self.contradicted = False

    def add(self, found: Labels) -> bool:
        """Keep the labels that are not equalled or dominated, and say whether there were any."""
        new = found.take(~covered(found.costs, self.labels.costs))
        if len(new.costs):
            old = self.labels.take(~covered(self.labels.costs, new.costs))
            self.labels = union([old, new.minimal()])
        return bool(len(new.costs))

    def learn(self, incumbent: Incumbent) -> bool:
        """Keep a solve's plan as it would be reported, and say whether it is a new point."""
        self.contradicted |= incumbent.contradicted
        if incumbent.plan is None:
            return False
        return self.add(self.space.label(without_idle_time(self.space.shop, incumbent.plan)))

    def rule_out(self, boxes: Ints) -> None:
        """Claim that no plan costs at most one of these rows."""
        self.empty = np.concatenate([self.empty, boxes])

    def is_empty(self, boxes: Ints) -> Mask:
        """For each row, whether it is known that no plan costs at most that."""
        below_floor = ~within(self.space.floor, boxes)
        # A search that was stopped before its first claim may not have compiled `covered` yet.
        return below_floor | covered(-boxes, -self.empty) if len(self.empty) else below_floor

    def is_refuted(self) -> bool:
        """Whether a plan lies where a solver claimed that there is none. No proof counts then."""
        return self.contradicted or bool(self.is_empty(self.labels.costs).any())

    def is_proven(self, costs: Ints) -> bool:
        """Whether it is known that no plan dominates these costs."""
        return self.complete or bool(self.is_empty(just_better(costs)).all())


def just_better(costs: Ints) -> Ints:
    """The boxes that hold whatever dominates these costs: each is 1 less in one column."""
    return costs - np.eye(len(costs), dtype=np.int64)
