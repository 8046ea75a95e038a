"""A clock on which hours can pass at once, so that no test waits for a limit or races with one."""

from importlib import import_module
from time import monotonic

# A limit that no test reaches unless it skips.
HOUR = 3600


class Clock:
    """Stands in for `time.monotonic` in the named modules, by default those that keep a budget."""

    def __init__(self, replace=setattr, modules=("dfjsp.core.budget", "dfjsp.core.guard")):
        self._skipped = 0
        for module in modules:
            replace(import_module(module), "monotonic", self)

    def __call__(self):
        return monotonic() + self._skipped

    def pass_the_limit(self):
        self._skipped += 2 * HOUR
