"""The version of dfjsp, and those of the packages that can change a result."""

import sys
from functools import cache

__version__ = "0.1.0"

SOLVERS = ("numpy", "numba", "pyomo", "highspy", "ortools")


def versions(*packages: str) -> dict[str, str]:
    """Of Python, of dfjsp, and of those of the packages that are installed."""
    found = {"python": ".".join(map(str, sys.version_info[:3])), "dfjsp": __version__}
    return found | {package: number for package in packages if (number := _installed(package))}


@cache
def _installed(package: str) -> str | None:
    from importlib import metadata  # Slow to load, and `import dfjsp` comes by here.

    try:
        return metadata.version(package)
    except metadata.PackageNotFoundError:
        return None
