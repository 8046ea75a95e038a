"""`dfjsp info`."""

import json

from typer.testing import CliRunner

from support.cases import CASES
from support.commands import app

TABLE = (
    "Week 7\nJob,Step,Machine,Duration,colour,notes\nA,0,M1,5,red,x\nA,0,M2,0,red,\nB,0,M2,3,,\n"
)


def info(*arguments):
    return CliRunner().invoke(app, ["info", *map(str, arguments)], catch_exceptions=False)


def test_it_gives_the_size_the_format_each_column_and_the_doubts(tmp_path):
    (tmp_path / "shop.txt").write_text(TABLE)
    done = info(tmp_path / "shop.txt", "--json")
    facts = json.loads(done.stdout)
    sizes = [facts[name] for name in ("orders", "units", "machines", "operations", "options")]
    assert (sizes, facts["format"], facts["values"]) == ([2, 1, 2, 2, 3], "csv", {"time": [0, 5]})
    assert {column["heading"]: column["taken_as"] for column in facts["columns"]} == {
        "Job": "order",
        "Step": "operation",
        "Machine": "machine",
        "Duration": "time",
        "colour": "ignored",
        "notes": "notes",
    }
    assert "skipped the title in row 1" in facts["notes"]
    assert [text[:27] for text in facts["warnings"]] == [
        "ignored the column 'colour'",
        "order 'A', unit 'MU1', oper",
    ]
    assert done.stderr == ""
    text = info(tmp_path / "shop.txt").stdout
    assert all(sentence in text for sentence in facts["notes"] + facts["warnings"])


def test_a_clean_instance_and_a_benchmark_file():
    assert "Nothing looks suspicious" in info("table8-04").stdout
    assert "Format: orlib" in info(CASES / "schedules" / "job-shop.txt").stdout
    assert "Format: job_shop_lib" in info(CASES / "files" / "json-two-matrices.json").stdout


def test_it_doubts_our_own_json_too():
    facts = json.loads(info(CASES / "awkward" / "idle-machine-and-unit.json", "--json").stdout)
    assert any("no operation can use" in text for text in facts["warnings"])


def test_a_refused_file_shows_how_far_it_got():
    done = info(CASES / "files" / "cost-per-hour.csv")
    assert done.exit_code == 2
    assert "cost (EUR/h)" in done.stdout
    assert "rate" in done.stderr


def test_it_counts_families_set_ups_and_downtime_where_they_are_used(tmp_path):
    (tmp_path / "shop.csv").write_text(
        "order,operation,machine,time,family\nA,1,M1,2,x\nB,1,M1,2,y\nC,1,M1,2,y\n\n"
        "[setups]\nmachine,previous,next,time\nM1,x,y,3\nM1,y,x,4\nM1,,x,1\n\n"
        "[downtime]\nmachine,start,end\nM1,5,9\n"
    )
    assert "options 3, families 2, setups 3, downtime 1\n" in info(tmp_path / "shop.csv").stdout
    values = json.loads(info(tmp_path / "shop.csv", "--json").stdout)["values"]
    assert values == {"time": [2, 2], "setup_time": [1, 4], "downtime": [5, 9]}
    assert "families" not in info("table8-04", "--json").stdout
