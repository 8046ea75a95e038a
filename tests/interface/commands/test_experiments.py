"""Bad usage of `dfjsp compare`, `tune`, `table7`, `table8` and `benchmark`."""

import pytest
from typer.testing import CliRunner

from support.commands import app


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("tune --levels population=1,2", "three different levels"),
        ("tune --levels populaton=2,3,4", "did you mean 'population'"),
        ("tune --levels patience=a,b,c", "is not like"),
        ("tune --levels mutation_rate=1,2,3", "mutation_rate"),
        ("tune --algorithm local-search", "unknown GA"),
        ("table8 --out absent/table.csv", "cannot be written"),
        ("table8 --out table.xlsx", "neither a folder nor"),
        ("table8 --out a --out b", "one folder"),
        ("table8 --columns hit", "did you mean 'hits'"),
        ("tune --columns hits", "there is no 'hits'"),
        ("compare figure3 --heuristic cga --columns igd_plus", "there is no 'igd_plus'"),
        ("compare figure3 --heuristic cga --indicator igd_plus", "needs an experiment with"),
        ("compare figure3 --heuristic cga --names cga", "is not like"),
        ("compare figure3 --heuristic cga --retry-failed", "need the folder"),
        ("compare figure3 --heuristic cga --redo ga --out a", "did you mean 'cga'"),
        ("table7 table9", "no such file or shipped instance"),
        ("benchmark figure3 --method papr", "did you mean 'paper'"),
        ("benchmark figure3 --objective quality --given-ideal", "only the index"),
    ],
)
def test_bad_usage_ends_with_status_2_and_its_cause(tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    done = CliRunner().invoke(app, words.split())
    assert (done.exit_code, done.stdout) == (2, "")
    assert message in done.stderr
