"""Short reprs, display in a notebook, and the example notebook."""

from xml.etree import ElementTree

import nbformat
import pytest
from msgspec.structs import replace
from nbclient import NotebookClient

import dfjsp
from dfjsp.benchmarks.generator import generate
from dfjsp.problem.display import cell_text
from support.cases import ROOT


def texts(thing):
    """The pieces of text that a notebook shows. A name read as markup would not parse."""
    return [text.strip() for text in ElementTree.fromstring(thing._repr_html_()).itertext()]


def test_reprs_are_one_line(shop, plan, result, front):
    assert repr(shop) == "<Instance '</title><u>shop': orders 3, units 2, machines 4>"
    assert repr(plan) == "<Schedule: orders 3, operations 5>"
    assert f"status optimal, delivery_time {result.value}, bound {result.value}" in repr(result)
    assert f"status complete, points {len(front)}" in repr(front)
    assert max(len(repr(thing)) for thing in (result, front, front[0])) < 200


def test_a_notebook_shows_names_as_text(shop, plan, result, front):
    for thing in (shop, plan, result, front[0]):
        assert "</script><b>x" in texts(thing)
    assert shop.name in texts(front)
    verdict = dfjsp.check(shop, dfjsp.Schedule(plan.steps[2:]))
    assert "order '</script><b>x' is not scheduled" in texts(verdict)


def test_long_tables_are_cut_short():
    instance = generate("table6-01", seed=1, orders=200)
    assert "… and 190 more" in texts(instance)
    assert len(instance._repr_html_()) < 3000


def test_only_a_proof_is_called_one(result):
    assert "Proven optimal: no schedule has a better value." in texts(result)
    stopped = replace(result, status="feasible", bound=30, gap=0.25, interrupted=True)
    assert (
        "The schedule is feasible, but not proven optimal. No schedule is better than 30. "
        "The solve was interrupted."
    ) in texts(stopped)


@pytest.mark.parametrize(
    ("number", "text"),
    [(10**14 + 1, "100000000000001"), (100000.25, "100000.25"), (1 / 3, "0.333333"), (2.0, "2")],
)
def test_numbers_keep_the_digits_that_matter(number, text):
    assert cell_text(number) == text


def test_the_example_notebook_runs(tmp_path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(ROOT / "examples" / "validate_a_heuristic.ipynb", as_version=4)
    nbformat.validate(notebook)
    client = NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}})
    client.execute()
    shown = [
        output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", ())
    ]
    assert any("Proven optimal" in data.get("text/html", "") for data in shown)
    assert sum("image/png" in data for data in shown) == 4
    assert "Every gap is measured against a proven optimum" in (tmp_path / "report.html").read_text(
        "utf-8"
    )
