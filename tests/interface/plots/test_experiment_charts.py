"""The pictures of an experiment show figures that were worked out on paper."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import dfjsp
from dfjsp import InputError, plots
from dfjsp.benchmarks import read_experiment
from dfjsp.benchmarks.experiment.summary import TRACE_COLUMNS
from support import brute_force
from support.commands import app

# By heuristic and run, the gap from each time on. The optimum is 200.
TRACES = {
    ("a", 1): {1: 40, 4: 10, 8: 10},
    ("a", 2): {2: 20, 8: 0},
    ("b", 1): {2: 0},
    ("b", 2): {np.nan: np.nan},
}


@pytest.fixture
def timed(experiment_folder):
    experiment = read_experiment(experiment_folder)
    rows = [
        ("shop", *run, seconds, 200 + gap, gap, 200)
        for run, steps in TRACES.items()
        for seconds, gap in steps.items()
    ]
    experiment.traces = pd.DataFrame(rows, columns=TRACE_COLUMNS)
    return experiment


def curves(ax):
    names = (text.get_text() for text in ax.get_legend().get_texts())
    return {name: dict(line.get_xydata()) for name, line in zip(names, ax.lines, strict=True)}


def test_the_mean_gap_begins_when_every_run_has_a_schedule(timed):
    expected = {"a": {2: 15, 4: 7.5, 8: 2.5}, "b (1 failed)": {2: 0, 8: 0}}
    assert curves(plots.gap_over_time(timed)) == expected


def test_a_failed_run_never_reaches_the_target(timed):
    expected = {"a": {1: 0, 4: 50, 8: 100}, "b": {1: 0, 2: 50, 8: 50}}
    assert curves(plots.time_to_target(timed, target=5)) == expected
    assert plots.time_to_target(timed, relative=False).get_xlabel() == "Seconds to a gap of 0"


def test_a_profile_divides_by_the_quickest_with_the_same_seed(timed):
    expected = {"a": {1: 50, 2: 100, 2.4: 100}, "b": {1: 50, 2.4: 50}}
    assert curves(plots.performance_profile(timed, target=5)) == expected


def test_bars_join_the_ranks_that_do_not_differ():
    rows = [(i, name, gap, 0, 1, 0) for i in range(8) for gap, name in enumerate("abc")]
    table = pd.DataFrame(rows, columns=["instance", "heuristic", "gap", "std", "runs", "failures"])
    ax = plots.critical_difference(table)  # The critical difference is 1.17.
    bars = [line.get_xdata() for line in ax.lines if len(line.get_xdata()) == 2]
    assert np.round(bars).tolist() == [[1, 2], [2, 3]]
    assert [text.get_text() for text in ax.texts] == ["a (1.00)", "b (2.00)", "c (3.00)"]
    with pytest.raises(InputError, match="three heuristics"):
        plots.critical_difference(table[table["heuristic"] != "c"])


def test_runs_are_drawn_over_the_exact_front(ranked):
    ax = plots.run_fronts(ranked.renamed({"cga": "CGA"}), instance="table8-04")
    exact, first, *_ = ({*map(tuple, each.get_offsets().tolist())} for each in ax.collections)
    names = list(ranked.settings["front"])
    assert exact == {*map(tuple, brute_force.front(dfjsp.read("table8-04"), names))}
    found = ranked.points.query("instance == 'table8-04' and heuristic == 'cga'")[names]
    assert set() < first <= {*found.itertuples(index=False, name=None)}
    assert [text.get_text() for text in ax.get_legend().get_texts()][:2] == ["exact front", "CGA"]
    with pytest.raises(InputError, match="choose one from table8-04, table8-10"):
        plots.run_fronts(ranked)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--kind profile --target 1 --names in_turn=Mine", "Wrote"),
        ("--kind anytime --instance absent", "no results for 'absent'"),
        ("--kind fronts", "not fronts"),
        ("--kind ranks", "three heuristics"),
        ("--kind target --target -1", "target"),
    ],
)
def test_the_command_draws_or_says_why_not(experiment_folder, tmp_path, options, message):
    words = ["plot", str(experiment_folder), "--out", str(tmp_path / "a.svg"), *options.split()]
    done = CliRunner().invoke(app, words)
    assert (done.exit_code, message in done.stderr) == (0 if message == "Wrote" else 2, True)
