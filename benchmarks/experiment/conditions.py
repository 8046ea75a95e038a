"""What decides an experiment's results, checked before any work starts."""

from collections.abc import Iterable
from hashlib import sha256
from math import inf

from msgspec import Struct

from ...problem.errors import InputError
from ...problem.front import front_objectives
from ...problem.numbers import non_negative, whole
from ...solver.methods import exact_method
from .reference import FOREVER


class Conditions(Struct, frozen=True, kw_only=True):
    """The options of `compare` that a saved experiment must agree with."""

    runs: int
    seed: int
    run_limit: float
    time_limit: float
    method: str
    front: tuple[str, ...]

    def seed_of(self, digest: str, run: int) -> int:
        """From the instance's content and the run's number alone, so the same everywhere."""
        return int.from_bytes(sha256(f"{self.seed} {digest} {run}".encode()).digest()[:4]) >> 1


def make_conditions(
    runs: int,
    seed: int,
    time_limit: float,
    method: str,
    run_limit: float = FOREVER,
    front: Iterable[str] | None = None,
) -> Conditions:
    """The settings, or an error that names the one at fault."""
    if not seconds(run_limit, "run_limit"):
        raise InputError("run_limit must be above 0")
    return Conditions(
        runs=whole(runs, "runs", least=1),
        seed=whole(seed, "seed"),
        run_limit=seconds(run_limit, "run_limit"),
        time_limit=seconds(time_limit, "time_limit"),
        method=exact_method(method),
        front=() if front is None else _objectives(front),
    )


def seconds(value: float | None, place: str) -> float:
    """A time limit that JSON can hold. None and infinity mean no limit."""
    return FOREVER if value in (None, inf) else min(float(non_negative(value, place)), FOREVER)


def _objectives(front: Iterable[str]) -> tuple[str, ...]:
    return front_objectives(front.split(",") if isinstance(front, str) else front)
