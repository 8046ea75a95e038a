"""The busiest machine's work as an assignment problem: its LP bound, and plans close to that."""

from .balancing import balance
from .bound import raise_bound

__all__ = ["balance", "raise_bound"]
