"""Tables are compiled by LaTeX itself, and must fit the page of `article`."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from dfjsp.benchmarks import write_table
from dfjsp.benchmarks.experiment.results import table_columns
from support import cases

THREE = ["differential_evolution.py:search", "ga-topkor", "MWM & Co. [50%]"]


def comparison(heuristics, scale, instances=cases.TABLE6, front=None):
    """A table with the columns of `compare`, and with all the digits that it can have."""
    rng = np.random.default_rng(0)
    rows = [(instance, name) for instance in instances for name in heuristics]
    columns = table_columns("compare", front)
    table = pd.DataFrame(rng.random((len(rows), len(columns))) * scale, columns=columns)
    table[["instance", "heuristic"]] = rows
    table[["hits", "runs", "failures"]] = 29, 30, 0
    table.loc[0, "failures"] = int(len(heuristics) != 3 or (scale < 1 and not front))
    table["best_known"] = table["best_known"].round(4 if scale < 1 else 0)
    shares = [name for name in columns if re.match("relative|hyper|igd|front_share", name)]
    table[shares] *= 2 / scale
    marks = {
        name: name == "proven" and table.index > 5
        for name in ("proven", "front_complete", "checked")
    }
    return table.assign(**{name: marks[name] for name in marks if name in columns})


def test_tables_fit_the_page_and_lose_no_row():
    if not shutil.which("pdflatex"):
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("needs pdflatex (Debian: apt-get install texlive-latex-recommended)")
    many = [f"problem number {n}" for n in range(150)]
    whole = [
        comparison(THREE, 0.3),
        comparison(THREE, 20_000),
        comparison(THREE[:1], 20_000),
        comparison(THREE, 0.3, front=["makespan", "quality"]),
    ]
    split = [comparison([f"GA {n}" for n in range(9)], 1e7), comparison(THREE, 50, many)]
    body = []
    for number, table in enumerate([*whole, *split, whole[1]]):
        columns = list(table.columns) if number == len(whole) + len(split) else None
        write_table(table, f"t{number}.tex", columns=columns)
        text = Path(f"t{number}.tex").read_text()
        assert all(f"\n{instance} & " in text for instance in table["instance"])
        assert (text.count(r"\toprule") == 1) == (number < len(whole))
        body.append(rf"\input{{t{number}}}\clearpage")
        if number < len(whole):
            body.append(
                rf"\begin{{table}}\caption{{Gaps}}\input{{t{number}}}\end{{table}}\clearpage"
            )
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    Path("paper.tex").write_text("\n".join([start, *body, r"\end{document}"]))
    words = ["pdflatex", "-draftmode", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(words, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
    assert re.findall(r"Overfull.*|.*too large.*", done.stdout) == []


def test_a_name_in_a_note_stays_on_one_line():
    write_table(comparison(["a\n\nb"], 1, ["x"], front=["makespan", "quality"]), "t.tex")
    assert "without schedules: a b." in Path("t.tex").read_text()


def test_each_heuristic_has_its_own_columns():
    table = comparison(["a", "b"], 1, ["x", "y"]).assign(mean=[1, 2, 3, 4])
    write_table(table[:3], "t.tex", columns=["mean"], names={"b": "B", "mean": "average"})
    lines = [line.strip(" \\") for line in Path("t.tex").read_text().splitlines()]
    assert lines[3] == r"& \multicolumn{1}{c}{a} & \multicolumn{1}{c}{B}"
    assert lines[5:9] == ["instance & average & average", "midrule", "x & 1 & 2", "y & 3 & -"]
