"""Narrow down what cannot hold together, so that a message can name a few causes."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from .budget import Budget

_Cause = TypeVar("_Cause")


def narrowed(
    causes: Sequence[_Cause], is_clash: Callable[[list[_Cause]], bool], budget: Budget
) -> list[_Cause]:
    """Leave out ever smaller groups, as long as the rest is proven to clash."""
    clash, size = list(causes), len(causes)
    while size > 1:
        size, end = (size + 1) // 2, len(clash)
        while end > 0 and not budget.expired:
            begin = max(0, end - size)
            rest = clash[:begin] + clash[end:]
            clash, end = rest if rest and is_clash(rest) else clash, begin
    return clash
