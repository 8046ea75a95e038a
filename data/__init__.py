"""The instances that ship with the package, and their best known results.

`table6-*` and `table8-*` follow the paper's designs. They are not its data, which is unpublished.
`sofa` is synthetic too: it has the shape of the paper's case study and none of its numbers.
`sofa-shifts` adds colour changes and nights to it.
"""

from .shipped import (
    SETS as SETS,
    load,
    names,
    resolve as resolve,
    resolve_schedule as resolve_schedule,
)

__all__ = ["load", "names"]
