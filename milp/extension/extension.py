"""A user's function, applied to one instance."""

from fractions import Fraction
from hashlib import sha256
from math import ceil, log2
from threading import Lock
from typing import Any

from ...core.shop import make_shop
from ...problem.errors import InputError
from ...problem.goals import Goal
from ...problem.instance import Instance
from ...problem.numbers import Exact
from . import horizon
from .rows import Constraints
from .source import Source

_BUILDING = Lock()
# A function that reads the horizon is tried on one that is doubled so many times.
_PROBES = (1, *range(5, 41, 5))
# A big-M blurs the other numbers of its row by at most this share of the horizon.
_BLUR = Fraction(1, 10**10)


class Extension:
    """The constraints that a function adds. Threads may share it, and it pickles.

    A function that reads the horizon from the model's bounds is called again for each longer one.

    Attributes:
        constraints: For the `horizon`, or else for the default one.
        horizon: No best schedule needs more time. None if that cannot be told from the rows.
        reads_horizon: Whether the rows may change with the horizon.
    """

    def __init__(self, source: Source, instance: Instance, goal: Goal | None) -> None:
        self.name, self.shop, self._goal = source.name, make_shop(instance), goal
        self._source: Source | bytes = source
        first, has_read_it = self._read(0)
        self._by_doublings = {0: first}
        self.reads_horizon = has_read_it or bool(first.links)
        self.horizon: Exact | None = horizon.sufficient(self.shop, first)
        if has_read_it and not (self.horizon is not None and all(map(self._is_alike, _PROBES))):
            self.horizon = None
        self.constraints = self.until(0)

    @property
    def is_final(self) -> bool:
        """Whether what is proven for the `constraints` holds for schedules of any length."""
        return self.horizon is not None or not self.reads_horizon

    @property
    def source(self) -> Source:
        """The function."""
        import cloudpickle

        return self._source if isinstance(self._source, Source) else cloudpickle.loads(self._source)

    @property
    def digest(self) -> str:
        """It changes with the constraints, and not with their names or their lines in the file."""
        rows, costs, variables, _, formulation = self.constraints
        content = [row[:2] for row in rows], costs, variables, formulation
        return sha256(repr(content).encode()).hexdigest()[:32]

    def until(self, end: Exact) -> Constraints:
        """The constraints for all schedules that end by then, or by the `horizon`."""
        doublings, end = 0, max(end, self.horizon or 0)
        if self.reads_horizon and end > self._end(0):
            doublings = ceil(log2(end / self._end(0)) + 1e-9)
        with _BUILDING:
            if doublings not in self._by_doublings:
                self._by_doublings[doublings] = self._read(doublings)[0]
        return self._by_doublings[doublings]

    def _end(self, doublings: int) -> Exact:
        return (self.shop.own_horizon or 1) * (1 << doublings)

    def _read(self, doublings: int) -> tuple[Constraints, bool]:
        """Also whether the function has read the horizon."""
        from ..user_model import frame  # Pyomo is slow to load, and a worker may not need it.
        from .additions import read
        from .host import Host

        b = frame(self.shop, [self._end(doublings)] * len(self.shop.arrays.release))
        host = Host(b, self.shop, self._goal, formulation=None)
        has_read_it = host.lend_to(self.source)
        return read(host, self._goal), has_read_it

    def _is_alike(self, doublings: int) -> bool:
        """Whether a longer horizon changes nothing but big-Ms."""
        try:
            first, longer = self._by_doublings[0], self._read(doublings)[0]
        except InputError:  # It is reported if a search comes to need this horizon.
            return False
        enough = horizon.sufficient(self.shop, longer)
        return (
            _shape(longer) == _shape(first)
            and enough is not None
            and abs(Fraction(enough - (self.horizon or 0))) <= _BLUR * self._end(doublings)
        )

    def __getstate__(self) -> dict[str, Any]:
        """The function travels only if it may be called again."""
        import cloudpickle

        source = cloudpickle.dumps(self.source) if self.reads_horizon else b""
        return vars(self) | {"_source": source}


def _shape(constraints: Constraints) -> object:
    return [set(row.terms) for row in constraints.rows], constraints.costs
