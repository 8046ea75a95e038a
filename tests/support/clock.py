"""A clock on which hours can pass at once, so that no test waits for a limit or races with one."""

from importlib import import_module
from pathlib import Path
from time import monotonic

import psutil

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


class HurryingClock(Clock):
    """Time flies while the process that has said that it hangs is alive."""

    def __call__(self):
        if any(psutil.pid_exists(int(file.stem)) for file in Path().glob("*.hangs")):
            self.pass_the_limit()
        return super().__call__()
