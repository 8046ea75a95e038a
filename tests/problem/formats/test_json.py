"""Instances, schedules and results as JSON, and the instance's schema."""

import json
from importlib.resources import files

import jsonschema
import pytest

import dfjsp
from dfjsp.problem import limits
from dfjsp.problem.errors import DfjspWarning, InputError
from dfjsp.problem.formats import read, read_result, read_schedule, write
from dfjsp.problem.formats.schema import instance_schema
from support import cases

TEXT = """{"format": "dfjsp-instance/1", "name": "demo",
 "units": [{"name": "Köln", "machines": ["M1"]}],
 "orders": [{"name": "007", "routes": [
   {"unit": "Köln", "operations": [[{"machine": "M1", "time": 2}]]}]}]}"""
FAULTS = {
    "machine-listed-twice": "'M1' is listed twice",
    "misspelt-field": "'transport_tme'; did you mean 'transport_time'",
    "negative-time": "time must not be negative",
    "no-eligible-machine": "no eligible machine",
    "no-route": "no route",
    "order-named-twice": "listed twice",
    "route-without-operations": "no operations",
    "time-1e300": "too large",
    "time-not-a-number": "finite number",
    "unknown-machine": "unknown machine 'M9'",
}


@pytest.mark.parametrize("name", ["figure3", *cases.AWKWARD, *cases.EXTREME])
def test_cases_are_read_and_fit_the_schema(name):
    assert read(cases.path(name)) == cases.load(name)
    document = json.loads(cases.path(name).read_bytes())
    jsonschema.Draft202012Validator(instance_schema()).validate(document)


@pytest.mark.parametrize("path", cases.REFUSED, ids=lambda path: path.stem)
def test_refused_cases_name_the_file_the_order_and_the_fault(path):
    with pytest.raises(InputError, match=f"{path.name}: order 'O2'.*{FAULTS[path.stem]}"):
        read(path)


def test_the_shipped_schema_is_the_generated_one():
    shipped = json.loads((files("dfjsp.problem.formats") / "instance.schema.json").read_bytes())
    assert shipped == instance_schema()
    validator = jsonschema.Draft202012Validator(shipped)
    validator.check_schema(shipped)
    passed = {p.stem for p in cases.REFUSED if validator.is_valid(json.loads(p.read_bytes()))}
    beyond_a_schema = {"machine-listed-twice", "order-named-twice", "unknown-machine"}
    assert passed - {"time-not-a-number"} == beyond_a_schema


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_encodings(saved, encoding):
    assert read(saved(TEXT.encode(encoding), "shop.dat")) == read(json.loads(TEXT))


def test_a_code_page_is_guessed_aloud_or_given(saved):
    with pytest.warns(DfjspWarning, match="Windows-1252.*'Köln' on line 2"):
        assert read(saved(TEXT.encode("cp1252"), "a.json")).units[0].name == "Köln"
    russian = saved(TEXT.replace("Köln", "Цех").encode("cp1251"), "b.json")
    assert read(russian, encoding="cp1251").units[0].name == "Цех"
    with pytest.raises(InputError, match="unknown encoding"):
        read(russian, encoding="cyrilic")


def test_the_file_lends_its_name(saved):
    assert read(saved(TEXT.replace('"name": "demo",', ""), "week 7.json")).name == "week 7"


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("", "empty"),
        ("\ufeff \n", "empty"),
        (TEXT[:-10], "line 4.*cut off"),
        (TEXT.encode("utf-16")[:-1], "line 4.*cut off"),
        (TEXT.replace("ö", "ööö").encode().replace(b"007", b"\xff"), "line 3: not valid utf-8"),
        (TEXT.replace("/1", "/9"), "'dfjsp-instance/9' is newer"),
        (TEXT.replace("instance/1", "result/1"), "the format is 'dfjsp-result/1'"),
        (TEXT.replace('"time": 2', '"time": 2, "time": 3'), "'time' is given twice"),
        (TEXT.replace('"time": 2', '"cost": 2'), "'007'.*operation 1: the field 'time' is missing"),
        (TEXT.replace('"time": 2', '"time": ' + "9" * 5000), "digits"),
        (TEXT.replace("[[", "[").replace("]]", "]"), "eligible machines must be a list"),
        (TEXT.replace('"name"', '"nme"'), "5 faults"),
        ("[]", "expected an object"),
        ("[" * 33 + "]" * 33, "nested too deeply"),
        ("[" * 100_000, "nested too deeply"),
        (b"\x1f\x8b\x08\x00", "gzip"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
    ],
    ids=range(17),
)
def test_refusals(saved, content, words):
    with pytest.raises(InputError, match=f"shop.json: .*{words}"):
        read(saved(content, "shop.json"))


def test_what_is_not_a_readable_file(tmp_path, saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 100)
    for source, words in [
        (tmp_path / "gone.json", "gone.json: no such file"),
        (tmp_path, "folder"),
        (saved(TEXT, "big.json"), "too large"),
        (None, "expected a path"),
    ]:
        with pytest.raises(InputError, match=words):
            read(source)


@pytest.fixture(scope="module", params=[dfjsp.Index(), dfjsp.Lexicographic("quality", "makespan")])
def result(request):
    return dfjsp.solve(cases.load("table8-01"), request.param, method="paper")


def test_a_result_comes_back_whole(result, tmp_path):
    write(result, tmp_path / "result.json")
    assert read_result(tmp_path / "result.json") == result
    document = json.loads((tmp_path / "result.json").read_bytes())
    assert (document["format"], document["status"]) == ("dfjsp-result/1", "optimal")
    assert list(document["schedule"][0]) == [
        "order",
        "operation",
        "unit",
        "machine",
        "start",
        "end",
    ]


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_result_file_serves_as_a_schedule(result, tmp_path, suffix):
    write(result, tmp_path / f"result.{suffix}")
    assert read_schedule(tmp_path / f"result.{suffix}") == result.schedule


def test_a_newer_or_damaged_result_is_refused(result, saved):
    document = dfjsp.problem.formats.result_to_dict(result)
    newer = saved(json.dumps(document | {"format": "dfjsp-result/2"}), "newer.json")
    for reader in (read_result, read_schedule):
        with pytest.raises(InputError, match="'dfjsp-result/2' is newer"):
            reader(newer)
    with pytest.raises(InputError, match=r"damaged\.json: status"):
        read_result(saved(json.dumps(document | {"status": "best"}), "damaged.json"))
    with pytest.raises(InputError, match="must be finite"):
        read_result(saved(json.dumps(document | {"gap": float("nan")}), "damaged.json"))
