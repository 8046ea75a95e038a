"""Random numbers for kernels, from a state that their caller keeps."""

import numpy as np
from numpy.typing import NDArray

from .kernel import inner

State = NDArray[np.uint64]


def seeded(seed: int) -> State:
    return np.random.default_rng(seed).integers(2**63, size=1, dtype=np.uint64)


@inner
def uniform(state: State) -> float:
    x = state[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    state[0] = x
    return float(np.int64(x >> np.uint64(11)) * 2.0**-53)


@inner
def below(state: State, count: int) -> int:
    return int(uniform(state) * count)
