"""A user's function, applied to one instance."""

from hashlib import sha256
from math import ceil, log2
from threading import Lock
from typing import Any

from ...core.shop import make_shop
from ...problem.goals import Goal
from ...problem.instance import Instance
from ...problem.numbers import Exact
from . import horizon
from .rows import Constraints
from .source import Source

_BUILDING = Lock()


class Extension:
    """The constraints that a function adds. Threads may share it, and it pickles.

    A function may take a big-M from the bounds of `T`, and is then called for each longer horizon.

    Attributes:
        constraints: For the `horizon`, or else for the default one.
        horizon: No best schedule needs more time. None if that cannot be told from the rows.
        follows_horizon: Whether the rows change with the horizon.
    """

    def __init__(self, source: Source, instance: Instance, goal: Goal | None) -> None:
        self.name, self.shop, self._goal = source.name, make_shop(instance), goal
        self._source: Source | bytes = source
        self._by_doublings = {0: (first := self._read(0))}
        self.horizon: Exact | None = horizon.sufficient(self.shop, first)
        self.follows_horizon = first.are_timed and (longer := self._read(1)) != first
        if self.follows_horizon and horizon.sufficient(self.shop, longer) != self.horizon:
            self.horizon = None
        self.constraints = self.until(0)

    @property
    def source(self) -> Source:
        """The function."""
        import cloudpickle

        return self._source if isinstance(self._source, Source) else cloudpickle.loads(self._source)

    @property
    def digest(self) -> str:
        """It changes with the constraints, and not with the lines or the names in the file."""
        rows, costs, variables, _, formulation = self.constraints
        content = [row[:2] for row in rows], costs, variables, formulation
        return sha256(repr(content).encode()).hexdigest()[:32]

    def until(self, end: Exact) -> Constraints:
        """The constraints for all schedules that end by then, or by the `horizon`."""
        doublings, end = 0, max(end, self.horizon or 0)
        if self.follows_horizon and end > self._first_horizon:
            doublings = ceil(log2(end / self._first_horizon) + 1e-9)
        with _BUILDING:
            if doublings not in self._by_doublings:
                self._by_doublings[doublings] = self._read(doublings)
        return self._by_doublings[doublings]

    @property
    def _first_horizon(self) -> Exact:
        return self.shop.own_horizon or 1

    def _read(self, doublings: int) -> Constraints:
        from ..user_model import frame  # Pyomo is slow to load, and a worker may not need it.
        from .host import Host
        from .reading import read

        b = frame(self.shop, [self._first_horizon * 2**doublings] * len(self.shop.arrays.release))
        host = Host(b, self.shop, self._goal, formulation=None)
        host.lend_to(self.source)
        return read(host, self._goal)

    def __getstate__(self) -> dict[str, Any]:
        """The function travels only if it may be called again."""
        import cloudpickle

        source = cloudpickle.dumps(self.source) if self.follows_horizon else b""
        return vars(self) | {"_source": source}
