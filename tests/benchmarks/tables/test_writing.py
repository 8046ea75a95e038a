"""Users' names stay text in every kind of table."""

from pathlib import Path

import pandas as pd
import pytest
from markdown_it import MarkdownIt
from msgspec.structs import replace

import dfjsp
from dfjsp import data
from dfjsp.benchmarks import write_table
from dfjsp.problem.errors import InputError
from dfjsp.problem.formats.tables.escaping import original_text

NAME = r"=[red]a|b_c_ *d* <b>&amp; 5% $x$ #{~^}\ `e`"


def test_an_odd_name_is_text_in_the_terminal_and_in_each_file(command):
    instance = replace(data.load("table8-01"), name=NAME)
    dfjsp.write(instance, "shop.json")
    Path("my_runs").mkdir()
    dfjsp.write(dfjsp.solve(instance).schedule, "my_runs/shop.csv")
    words = "compare shop.json --heuristic my_runs --out t.csv --out t.md --out t.tex"
    assert NAME in command(*words.split()).stdout

    [cell] = pd.read_csv("t.csv")["instance"]
    assert cell.startswith("'")
    assert original_text(cell) == NAME

    tokens = MarkdownIt("commonmark").enable("table").parse(Path("t.md").read_text())
    cells = [[(c.type, c.content) for c in t.children] for t in tokens if t.type == "inline"]
    assert [("text", NAME)] in cells
    assert [("text", "my_runs")] in cells

    lines = Path("t.tex").read_text().splitlines()
    assert [line for line in lines if "rule" in line] == [r"\toprule", r"\midrule", r"\bottomrule"]
    assert lines[5].startswith(
        r"={[}red]a\textbar{}b\_c\_ {*}d{*} \textless{}b\textgreater{}\&amp; 5\% \$x\$ "
        r"\#\{\textasciitilde{}\textasciicircum{}\}\textbackslash{} `e` & my\_runs & 0.0723 &"
    )


def test_columns_and_names_are_chosen_for_every_format(command):
    words = "compare table8-04 --heuristic cga --runs 1 --workers 1 --columns hits,worst"
    names = "cga=GA, plain,worst=Worst run,typo=x"
    done = command(*words.split(), "--names", names, "--out", "t.csv", "--out", "t.md")
    assert done.stdout.split()[2:7] == ["instance", "heuristic", "hits", "Worst", "run"]
    assert "the table has no 'typo'" in done.stderr
    heading, row = Path("t.csv").read_text().splitlines()
    assert heading == "instance,heuristic,hits,Worst run"
    assert row.startswith('table8-04,"GA, plain",0,0.18')
    assert Path("t.md").read_text().splitlines()[2] == "| table8-04 | GA, plain | 0/1 | 0.1805 |"


def test_any_table_is_written_with_its_own_columns_and_no_small_gap_looks_like_none():
    table = pd.DataFrame({"name": ["a\nb", None], "best_gap": [0.5, 2e-7], "n": [1, None]})
    write_table(table, "t.md")
    assert Path("t.md").read_text().splitlines() == [
        "| name | best gap | n |",
        "| --- | ---: | ---: |",
        "| a b | 0.5000 | 1 |",
        "| - | 2.0e-07 | - |",
    ]
    with pytest.raises(InputError, match=r"\.csv, \.md or \.tex"):
        write_table(table, "t.doc")
