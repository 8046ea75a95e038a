"""Selectors against the paper's Figure 9, the equations written out, and pymcdm."""

import numpy as np
import pytest
from pymcdm.methods import TOPSIS, VIKOR
from pymcdm.normalizations import vector_normalization

from dfjsp.heuristic import topkor, topsis, vikor
from dfjsp.heuristic.selectors import fitness
from dfjsp.problem.errors import InputError

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

FIGURE9 = [[2, 20, 2, 20], [20, 2, 20, 2], [15, 9, 15, 5], [5, 15, 9, 15], [10, 15, 9, 10]]
CLOSENESS = [0.1966, 0.1805, 0.4371, 0.4776, 1]
QUARTERS = [0.25] * 4
SELECTORS = [topkor, topsis, vikor, fitness]


def by_the_equations(x, w, benefit, v=0.5, *, root=True, weight_normalised=True):
    """Eq. 19-25 word for word. Either flag, turned off, gives the equation as printed."""
    x = np.array(x, float)
    squares = (x**2).sum(axis=0)
    n = x / (np.sqrt(squares) if root else squares)
    weighted = (n if weight_normalised else x) * w
    pis = np.where(benefit, weighted.max(axis=0), weighted.min(axis=0))
    nis = np.where(benefit, weighted.min(axis=0), weighted.max(axis=0))
    minus, plus = (np.linalg.norm(weighted - ideal, axis=1) for ideal in (nis, pis))
    regret = abs(pis - weighted).max(axis=1)
    q = v * (plus - plus.min()) / np.ptp(plus) + (1 - v) * (regret - regret.min()) / np.ptp(regret)
    return minus / (minus + q)


def random_problem(seed):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(3, 30), rng.integers(2, 7)
    matrix = rng.uniform(1, 10, (rows, columns)) * 10.0 ** rng.integers(-2, 4, columns)
    return matrix, rng.dirichlet(np.ones(columns)), rng.random(columns) < 0.4, rng.random()


def test_topkor_gives_figure_9():
    assert topkor(FIGURE9, QUARTERS, benefit=[False] * 4) == pytest.approx(CLOSENESS, abs=5e-5)


def test_cga_cannot_tell_the_chromosomes_of_figure_9_apart():
    assert fitness(FIGURE9, QUARTERS) == pytest.approx([0.5] * 5)


@pytest.mark.parametrize("misprint", ["root", "weight_normalised"])
def test_figure_9_needs_each_correction_of_eq_19_and_20(misprint):
    assert by_the_equations(FIGURE9, QUARTERS, False) == pytest.approx(CLOSENESS, abs=5e-5)
    as_printed = by_the_equations(FIGURE9, QUARTERS, False, **{misprint: False})
    assert (abs(as_printed - CLOSENESS)[:4] > 0.1).all()


@pytest.mark.parametrize("seed", range(20))
def test_topkor_follows_the_equations(seed):
    matrix, weights, benefit, v = random_problem(seed)
    expected = by_the_equations(matrix, weights, benefit, v)
    assert topkor(matrix, weights, benefit, v=v) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("seed", range(20))
def test_topsis_and_vikor_agree_with_pymcdm(seed):
    matrix, weights, benefit, v = random_problem(seed)
    types = np.where(benefit, 1, -1)

    # pymcdm turns a cost into 1 - n, which moves a column and keeps all distances.
    expected = TOPSIS(vector_normalization)(matrix, weights, types, validation=False)
    assert topsis(matrix, weights, benefit) == pytest.approx(expected, abs=1e-12)
    q = VIKOR(v=v)(matrix, weights, types, validation=False)
    assert vikor(matrix, weights, benefit, v=v) == pytest.approx(1 - q, abs=1e-12)


def test_eq_26_counts_quality_upwards():
    scores = fitness([[10, 1], [20, 5], [15, 2]], [0.7, 0.3], [False, True])
    assert scores == pytest.approx([0.7, 0.3, 0.35 + 0.075])


@pytest.mark.parametrize("selector", [topkor, topsis, vikor])
@pytest.mark.parametrize(
    "matrix", [[[3, 4]] * 5, [[0, 0]] * 2, [[3, 4]], [[0.3, 1], [0.1 + 0.2, 1]]]
)
def test_alternatives_that_are_all_alike_all_get_1(selector, matrix):
    assert selector(matrix, [0.5, 0.5]).tolist() == [1] * len(matrix)


@pytest.mark.parametrize("selector", SELECTORS)
@pytest.mark.parametrize("constant", [0, 7])
def test_a_constant_column_or_one_of_zeros_counts_0(selector, constant):
    wider = [[*row, constant] for row in FIGURE9]
    assert selector(wider, [*QUARTERS, 0.5]) == pytest.approx(selector(FIGURE9, QUARTERS))


def test_a_term_of_eq_24_with_no_spread_counts_0():
    # The regrets are equal, so Q is half the stretched distance: 0, 0 and 1/2.
    assert topkor([[0, 1], [1, 0], [1, 1]], [1, 1]).tolist() == [1, 1, 0]
    # By regret alone Q is 0 for all, yet the last is the worst in everything.
    assert topkor([[0, 1], [1, 0], [1, 1]], [1, 1], v=0).tolist() == [1, 1, 0]


def test_rounding_does_not_rank_mirror_images():
    rotations = [np.roll([0.1, 0.7, 0.3, 1.9, 2.3], shift) for shift in range(5)]
    assert topkor(rotations, [0.2] * 5).tolist() == [1] * 5


@pytest.mark.parametrize("selector", SELECTORS)
@pytest.mark.parametrize("scale", [1e-200, 1e200])
def test_the_unit_of_a_column_does_not_matter(selector, scale):
    scaled = np.array(FIGURE9) * [scale, 1, 1, 1]
    assert selector(scaled, QUARTERS) == pytest.approx(selector(FIGURE9, QUARTERS))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"matrix": [1, 2]}, "a row for each alternative"),
        ({"matrix": [[]]}, "a row for each alternative"),
        ({"matrix": [[1, 2], [3]]}, "table of numbers"),
        ({"matrix": [[1, "x"]]}, "table of numbers"),
        ({"matrix": [[1, 2], [3, float("nan")]]}, r"matrix\[1, 1\] must be a finite"),
        ({"weights": [1]}, "weights needs one entry for each of the matrix's 2 columns"),
        ({"weights": [1, -1]}, "negative"),
        ({"weights": [0, 0]}, "all 0"),
        ({"benefit": [True]}, "benefit needs one entry"),
        ({"benefit": [1, -1]}, "True or False"),
        ({"v": 1.5}, "v must be from 0 to 1"),
    ],
)
def test_bad_input_is_named(arguments, message):
    with pytest.raises(InputError, match=message):
        topkor(**{"matrix": [[1, 2], [2, 1]], "weights": [1, 1], **arguments})
