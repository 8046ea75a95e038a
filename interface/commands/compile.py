"""`dfjsp compile`."""

import warnings

from ...data import load
from ...problem.errors import DfjspWarning, InputError
from ..terminal.console import say


def compile() -> None:
    """Compile the kernels now, so that no time limit is spent on it. Mends a damaged cache."""
    from ...solver.kernels import JOBS, compiling_in_background
    from ...solver.pareto.entry import pareto

    with warnings.catch_warnings(action="error", category=DfjspWarning), compiling_in_background():
        try:
            for job in JOBS.values():
                job()
            pareto(load("table8-04"), time_limit=None)
        except DfjspWarning as uncached:
            raise InputError(str(uncached)) from None
    say("The kernels are compiled and cached.")
