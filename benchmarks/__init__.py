"""Experiments: validate a heuristic, rerun the paper's tables, set exact methods side by side."""

import lazy_loader

# The stub beside this file lists the names. Workers live in this package too, and need no pandas.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
