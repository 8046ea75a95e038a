"""Local search: the start of every exact method, and the baseline for a new heuristic."""

from .rounds import improve

__all__ = ["improve"]
