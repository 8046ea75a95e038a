"""Units that nothing tells apart."""

from dfjsp.core.symmetry import twin_units
from support.models import (
    incumbent_for,
)
from support.shops import copies


def test_units_are_twins_only_if_no_cost_or_limit_tells_them_apart():
    instance = copies(3, costs=(1, 5, 1))
    assert twin_units(incumbent_for(instance, "makespan").subproblem) == [[0, 1, 2]]
    assert twin_units(incumbent_for(instance, "makespan", transport_cost=9).subproblem) == [[0, 2]]
