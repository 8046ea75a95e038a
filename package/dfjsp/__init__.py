"""Exact solver for the distributed flexible job shop problem with five objectives."""

import lazy_loader

from .released import keep_released_paths

# The stub beside this file lists the names. Each loads when it is first used.
__getattr__, __dir__, _names = lazy_loader.attach_stub(__name__, __file__)
_OTHERS = ("__version__", "benchmarks", "data", "heuristic", "milp", "plots", "problem")
__all__ = [name for name in _names if name not in _OTHERS]

keep_released_paths()
