"""Convergence, fronts, gaps and main effects show the numbers they were given."""

import numpy as np
import pandas as pd
import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import InputError, plots
from support import brute_force, cases


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def heights(ax):
    return [list(line.get_ydata()) for line in ax.lines]


def test_convergence_of_one_run(shop, ga_result, result):
    ax = plots.convergence(ga_result, result)
    history = ga_result.history
    optimum = brute_force.optimum(shop, "delivery_time")
    assert legend(ax) == ["top-ranked", "population best", "population mean", "optimum"]
    assert heights(ax) == [
        [g.top for g in history],
        [g.best for g in history],
        [g.mean for g in history],
        [optimum, optimum],
    ]


def test_an_unproven_value_is_never_called_the_optimum(ga_result, result):
    unproven = replace(result, status="feasible", bound=30)
    ax = plots.convergence([ga_result, replace(ga_result, method="other"), ga_result], unproven)
    assert legend(ax) == ["cga", "other", "best known", "bound"]
    assert heights(ax)[3:] == [[result.value] * 2, [30, 30]]


def test_convergence_refuses_values_that_cannot_be_compared(ga_result, result):
    index = replace(ga_result, goal=dfjsp.Index(), ideals={"delivery_time": 40})
    for runs, optimum, message in [
        (result, None, "has no generations"),
        (ga_result, replace(result, instance="another"), "two instances"),
        (ga_result, replace(result, goal=dfjsp.Single("makespan")), "differ in goal"),
        (index, replace(index, ideals={"delivery_time": 41}), "or ideals"),
        (ga_result, float("nan"), "finite number"),
        ([], None, "one or more results"),
    ]:
        with pytest.raises(InputError, match=message):
            plots.convergence(runs, optimum)


def test_two_objectives_are_a_scatter_plot(shop, front):
    ax = plots.front(front, highlight=front[1])
    points = {tuple(point) for point in ax.collections[0].get_offsets().tolist()}
    assert points == set(map(tuple, brute_force.front(shop, front.objectives)))
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("Delivery time", "Pollution")
    assert legend(ax) == ["chosen"]
    assert ax.lines[0].get_xydata().tolist() == [list(front.values()[1])]


def test_a_third_objective_is_the_colour(front):
    ax = plots.front(front, objectives=["pollution", "makespan", "quality"])
    assert ax.collections[0].get_array().tolist() == [p.objectives.quality for p in front]
    assert ax.figure.axes[1].get_ylabel() == "Quality (higher is better)"


def test_parallel_coordinates_put_the_best_on_top(front):
    names = ["delivery_time", "pollution", "quality", "transport_cost"]
    lines = np.array(plots.front(front, objectives=names).collections[0].get_segments())[:, :, 1]
    # The fastest point is the dirtiest and has the least quality. No route costs any transport.
    assert lines[0].tolist() == [1, 0, 0, 1]
    assert lines[-1].tolist() == [0, 1, 1, 1]


@pytest.mark.parametrize("count", [2, 3, 5])
def test_an_incomplete_front_says_so(front, count):
    partial = replace(front, complete=False, points=(replace(front[0], proven=False),))
    names = ["delivery_time", "pollution", "quality", "makespan", "transport_cost"][:count]
    assert legend(plots.front(partial, objectives=names)) == ["not proven", "incomplete front"]


def test_front_refuses_what_it_cannot_draw(front):
    with pytest.raises(InputError, match="two or more"):
        plots.front(front, objectives=["pollution"])
    with pytest.raises(InputError, match="did you mean 'pollution'"):
        plots.front(front, objectives=["polution", "quality"])
    with pytest.raises(InputError, match="expected a Front, not Instance"):
        plots.front(cases.load("figure3"))


COMPARED = pd.DataFrame(
    [
        ("a$1$", "_mine", True, 200, 200, 230, 10, 0),
        ("a$1$", "cga", True, 200, None, None, None, 3),
        ("b", "_mine", False, 50, 51, 55, 2, 0),
    ],
    columns=["instance", "heuristic", "proven", "best_known", "best", "worst", "gap", "failures"],
)


def test_gaps_show_mean_and_range_and_what_is_unproven():
    ax = plots.gaps(COMPARED)
    assert list(ax.lines[0].get_xdata()) == [5, 4]
    assert [list(line[:, 0]) for line in ax.collections[0].get_segments()] == [[0, 15], [2, 10]]
    assert [label.get_text() for label in ax.get_yticklabels()] == ["a$1$", "b*"]
    assert legend(ax) == ["_mine", "cga"]
    assert [text.get_text() for text in ax.texts] == ["3 failed"]


def test_gaps_are_absolute_where_an_optimum_is_zero():
    at_zero = COMPARED.assign(best_known=0)
    ax = plots.gaps(at_zero)
    assert list(ax.lines[0].get_xdata()) == [10, 2]
    assert "%" not in ax.get_xlabel()
    with pytest.raises(InputError, match="no relative gap"):
        plots.gaps(at_zero, relative=True)


def test_main_effects_mark_the_chosen_levels():
    rows = [("size", 75, 2.0, True), ("size", 50, 1.0, False), ("rate", 0.1, 6.0, True)]
    table = pd.DataFrame(rows, columns=["factor", "level", "sn_ratio", "chosen"])
    ax = plots.main_effects(table)
    assert [label.get_text() for label in ax.get_xticklabels()] == ["50", "75", "0.1"]
    size, rate, _, chosen, mean = heights(ax)
    assert (size, rate, chosen, mean) == ([1, 2], [6], [2, 6], [3, 3])
    with pytest.raises(InputError, match="has no factor"):
        plots.main_effects(COMPARED)
