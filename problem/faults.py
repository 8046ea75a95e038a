"""What all of the checker's rules share: a violation, and when one time is before another."""

from typing import NamedTuple

from .numbers import ROUNDING, Exact
from .schedule import Step


class Fault(NamedTuple):
    """A broken rule in one sentence, with the steps that it is about."""

    text: str
    steps: tuple[Step, ...] = ()


def named(step: Step) -> str:
    """The step as a violation speaks of it."""
    return f"order {step.order!r} operation {step.operation}"


def is_before(early: Exact, late: Exact, slack: Exact) -> bool:
    """Rounding is forgiven, except between whole numbers."""
    early += slack
    whole = early.denominator == late.denominator == 1
    return early < late and (whole or late - early > ROUNDING * max(late, -late))
