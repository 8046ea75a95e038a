"""The methods by name."""

from collections.abc import Callable
from functools import partial
from typing import Final, NamedTuple

from ..core.budget import Budget
from ..core.subproblem import Incumbent, Subproblem
from ..exact import cpsat, lagrangian
from ..heuristic.ga import ALGORITHMS
from ..heuristic.local_search import improve
from ..problem.errors import InputError, suggestion
from . import auto, portfolio

_FORMULATIONS: Final = ("paper", "compact")
EXACT_METHODS: Final = ("auto", *_FORMULATIONS, "lagrangian", "cpsat")
METHODS: Final = (*EXACT_METHODS, "local-search", *ALGORITHMS)

# As a method, the local search does a fixed amount of work, so that one seed gives one result.
_LOCAL_SEARCH_EFFORT = 100.0


class Method(NamedTuple):
    """A way to improve an incumbent.

    Attributes:
        refusal: Why the method cannot take a subproblem, for each exact method but `auto`.
        folds: Whether it does better with a large weight on an earlier stage than with a limit.
    """

    name: str
    minimise: Callable[[Incumbent, Budget], None]
    refusal: Callable[[Subproblem], str | None] | None = None
    folds: bool = False


def check_method(name: object, solver: object) -> None:
    """Refuse an unknown method, or a solver that it cannot use."""
    if name not in METHODS:
        raise InputError(f"method: unknown method {name!r}; {suggestion(name, METHODS)}")
    if not isinstance(solver, str):
        raise InputError(f"solver must be a name such as 'highs' or 'cbc', not {solver!r}")
    if solver != "highs" and name not in _FORMULATIONS:
        raise InputError(f"solver: only the methods paper and compact run on {solver}, not {name}")


def exact_method(name: str) -> str:
    """The name, if its method gives a bound."""
    if name not in EXACT_METHODS:
        raise InputError(f"method: {name!r} is no exact method; {suggestion(name, EXACT_METHODS)}")
    return name


def method_named(name: str, solver: str = "highs") -> Method:
    """`auto`, `local-search` or an exact method that the local search starts."""
    if name == "auto":
        return Method(name, auto.minimise, folds=True)
    if name == "local-search":
        return Method(name, partial(improve, effort=_LOCAL_SEARCH_EFFORT), folds=True)
    if name == "lagrangian":
        return Method(name, partial(_started, _by_prices), _prices_refusal, folds=True)
    if name == "cpsat":
        return Method(name, partial(_started, cpsat.minimise), cpsat.refusal)
    from ..milp import backends, optimise  # Pyomo is slow to load.

    backends.require(solver)
    formulation = optimise.FORMULATIONS[name]
    minimise = partial(optimise.minimise, formulation, solver=solver)
    return Method(name, partial(_started, minimise), partial(optimise.refusal, formulation))


def _by_prices(incumbent: Incumbent, budget: Budget) -> None:
    if portfolio.applies(incumbent.subproblem):
        portfolio.minimise(incumbent, budget, with_cpsat=False)
    else:
        lagrangian.minimise(incumbent, budget)


def _prices_refusal(subproblem: Subproblem) -> str | None:
    return None if portfolio.applies(subproblem) else lagrangian.refusal(subproblem)


def _started(
    minimise: Callable[[Incumbent, Budget], None], incumbent: Incumbent, budget: Budget
) -> None:
    auto.head_start(incumbent, budget)
    if not budget.expired:
        minimise(incumbent, budget)
