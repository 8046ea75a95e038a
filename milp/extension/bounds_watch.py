"""Notice whether a user's function reads or sets the upper bounds that hold the horizon."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Any

_watch: ContextVar["BoundsWatch | None"] = ContextVar("watch", default=None)


class BoundsWatch:
    """What happens to the upper bounds of some variables.

    Attributes:
        has_seen_a_read: Whether one has been read.
        written: The `id` of each variable whose bound has been set.
    """

    def __init__(self) -> None:
        self.has_seen_a_read = False
        self.written: set[int] = set()
        self._classes: list[tuple[Any, type]] = []

    @contextmanager
    def active(self) -> Iterator[None]:
        """After the block, the variables are Pyomo's plain ones again."""
        token = _watch.set(self)
        try:
            yield
        finally:
            _watch.reset(token)
            for variable, plain in self._classes:
                variable.__class__ = plain

    def add(self, variables: Iterable[Any]) -> None:
        """Watch these too."""
        for variable in variables:
            self._classes.append((variable, plain := variable.__class__))
            variable.__class__ = _watched(plain)


@cache
def _watched(plain: type) -> type:
    def read(variable: Any, name: str) -> Any:
        # Pyomo compares a value that is set with the bounds, as `fix` does.
        if name == "_ub" and (watch := _watch.get()):
            watch.has_seen_a_read |= sys._getframe(2).f_code.co_name != "set_value"
        return object.__getattribute__(variable, name)

    def write(variable: Any, name: str, value: object) -> None:
        if name == "_ub" and (watch := _watch.get()):
            watch.written.add(id(variable))
        object.__setattr__(variable, name, value)

    hooks = {"__slots__": (), "__getattribute__": read, "__setattr__": write}
    return type(plain.__name__, (plain,), hooks)
