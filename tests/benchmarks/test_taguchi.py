"""The Taguchi experiment."""

from collections import Counter
from itertools import combinations

import numpy as np
import pytest

from dfjsp.benchmarks import read_experiment, tune
from dfjsp.benchmarks.taguchi import PAPER_LEVELS, design


def test_the_design_is_an_orthogonal_array_of_the_papers_levels():
    trials = design()
    assert {trial.population for trial in trials} == {50, 75, 100}
    for pair in combinations(PAPER_LEVELS, 2):
        seen = Counter(tuple(getattr(trial, factor) for factor in pair) for trial in trials)
        assert list(seen.values()) == [1] * 9


def test_tune_chooses_the_levels_with_the_largest_signal_to_noise_ratio():
    levels = {"population": (4, 10, 60), "mutation_rate": (0.3, 0.5, 0.7)}
    effects = tune("table6-01", levels=levels, runs=3, workers=1, out="out")
    runs = read_experiment("out").runs
    ratios = [
        -10 * np.log10((v**2).mean()) for _, v in runs.groupby("heuristic", sort=False)["value"]
    ]

    assert effects["factor"].tolist() == [factor for factor in PAPER_LEVELS for _ in range(3)]
    for factor, rows in effects.groupby("factor"):
        used = np.array([getattr(trial, factor) for trial in design(levels)])
        expected = [np.mean(ratios, where=used == level) for level in rows["level"]]
        assert rows["sn_ratio"].tolist() == pytest.approx(expected)
        assert rows["chosen"].tolist() == [ratio == max(expected) for ratio in expected]
    assert effects.loc[effects["chosen"], "level"].iloc[0] == 60
