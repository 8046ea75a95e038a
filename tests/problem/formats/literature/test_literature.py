"""The benchmark formats, on small files of our own and, where they are at hand, the public ones."""

import csv

import pytest

from dfjsp.problem.errors import DfjspWarning, InputError
from dfjsp.problem.formats import read, write
from support import cases

FLEXIBLE = [[{"M1": 5, "M3": 4}, {"M2": 7}], [{"M3": 2.5}]]
JOB_SHOP = [[{"M2": 5}, {"M1": 0}], [{"M1": 3}, {"M2": 9}]]
FJSPLIB = "2 3 1.33\n2 2 1 5 3 4 1 2 7\n1 1 3 2.5\n"
ORLIB = "2 2\n1 5 0 0\n0 3 1 9\n"
TAILLARD = (
    "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
    "2 2 11 22 14 12\nTimes\n5 0\n3 9\nMachines\n2 1\n1 2\n"
)
LI_GONG = "1 2 2\n1 1 2\n1 2 1 5 2 6\n2 1 2 7\n\n2 1 1\n1 1 1 8\n"


def times(instance):
    """By unit, order and operation: the time on each machine."""
    return [
        [[{o.machine: o.time for o in options} for options in route.operations] for route in routes]
        for routes in zip(*(order.routes for order in instance.orders), strict=True)
    ]


@pytest.mark.parametrize(
    ("format", "text", "expected"),
    [
        ("fjsplib", FJSPLIB, [FLEXIBLE]),
        ("fjsplib", FJSPLIB.replace(" ", "\t").replace("\n", " \r\n\r\n"), [FLEXIBLE]),
        ("fjsplib", "2 3\n2 2 0 5 2 4 1 1 7\n1 1 2 2.5", [FLEXIBLE]),
        ("fjsplib", FJSPLIB.replace("4 1", "4\n1"), [FLEXIBLE]),
        ("orlib", "# jobs, operations, machines, times\n" + ORLIB, [JOB_SHOP]),
        ("OR-Library", "2 2\n2 5 1 0\n1 3 2 9\n", [JOB_SHOP]),
        ("orlib", "2 2\n1 5\n0 3 1 9\n", [[[{"M2": 5}], JOB_SHOP[1]]]),
        ("orlib", "2 2\n1 5 -1 -1\n0 3 1 9 -1 -1\n", [[[{"M2": 5}], JOB_SHOP[1]]]),
        ("orlib", "2 2\n0 3 1 9\n1 5 -1 -1\n-1 -1\n", [[JOB_SHOP[1], [{"M2": 5}]]]),
        ("taillard", TAILLARD, [JOB_SHOP]),
        ("taillard", "2 2\n5 0\n3 9\n2 1\n1 2\n", [JOB_SHOP]),
        ("naderi-ruiz", ORLIB.replace("\n", "\n3\n", 1), [JOB_SHOP] * 3),
        ("li-gong", LI_GONG, [[[{"M1": 5, "M2": 6}, {"M2": 7}]], [[{"M1": 8}]]]),
    ],
    ids=range(13),
)
def test_formats_and_dialects(saved, format, text, expected):
    path = saved(text, "shop.txt")
    assert times(read(path)) == times(read(path, format=format)) == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("2 3\n2\n0 1 1 2 2 3\n0 3 1 2 2 1\n", "permutation flow shop"),
        (FJSPLIB.replace("3 4", "3 0"), "machine 'M3' has the time 0 beside"),
    ],
)
def test_what_may_be_meant_as_another_problem(saved, text, words):
    with pytest.warns(DfjspWarning, match=words):
        read(saved(text, "shop.txt"))


def test_a_file_with_two_meanings_needs_its_format(saved):
    path = saved("1 2\n1 1 1 5\n", "shop.fjs")
    with pytest.raises(InputError, match="FJSPLIB and OR-Library"):
        read(path)
    assert times(read(path, format="fjsplib")) == [[[{"M1": 5}]]]
    assert times(read(path, format="orlib")) == [[[{"M2": 1}, {"M2": 5}]]]


def test_one_of_several_instances(saved):
    path = saved(TAILLARD + TAILLARD.replace("3 9", "3 8"), "tai.txt")
    with pytest.warns(DfjspWarning, match="holds 2 instances"):
        assert read(path) == read(f"{path}#1")
    second = read(f"{path}#2")
    assert (second.name, times(second)[0][1][1]) == ("tai-2", {"M2": 8})
    with pytest.raises(InputError, match="#1 to #2"):
        read(f"{path}#3")


def test_or_librarys_collection_is_chosen_from_by_name(saved):
    rule = " ++++++++\n"
    first, second = (f"{rule} instance {n}\n{rule} 2x2 by someone\n{ORLIB}" for n in ("aa1", "bb2"))
    path = saved("Two job shops.\n" + first.replace("9", "8") + second + rule, "all.txt")
    assert times(read(f"{path}#bb2")) == [JOB_SHOP]


def test_a_hash_may_be_part_of_a_files_name(saved):
    assert read(saved(ORLIB, "shop#2.txt")).name == "shop#2"


def test_units_copies_the_shop(saved):
    assert times(read(saved(FJSPLIB, "a.fjs"), units=3)) == [FLEXIBLE] * 3


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (FJSPLIB.replace("1 2 7", "1 4 7"), {}, "FJSPLIB: line 2, column 15: a machine must be"),
        (FJSPLIB.replace("1 5 3", "0 5 3"), {}, "a machine must be a whole number from 0 to 2"),
        (FJSPLIB.replace("1 5 3", "1 5 1"), {}, "machine 1 is listed twice"),
        (FJSPLIB.replace("7", "-7"), {}, "a time must not be negative"),
        (FJSPLIB.replace("1 1 3 2.5\n", ""), {}, "cut off"),
        (FJSPLIB + "1 1 1 1\n", {}, "line 4.*should end after 2 jobs"),
        (FJSPLIB + "1 2 3\n" * 8, {}, "line 4.*set-up times"),
        (ORLIB.removesuffix(" 1 9\n"), {}, "line 3.*ends before"),
        ("2 2\n1 5 -1 -1\n0 3\n", {}, "line 3: no -1 ends the job"),
        (LI_GONG.partition("\n\n")[0], {}, "Li-Gong.*cut off"),
        ("2 1 2\n0 1\n1 0 5\n1 1 6\n", {}, "precedence graph"),
        ("1\n2\n2\n5 0\n0 6\n", {}, "matrix of times"),
        ("jobs, machines\n2 1 7\nprocessing times :\n4 5\n", {}, "flow shops"),
        ("1 1000000000 1\n1 1 1 5\n", {}, "1000000000 machines are too many"),
        ("1000000000 2 1\n1 1 1 5\n", {}, "too many"),
        ("1 1\n1000000000\n0 5\n", {}, "units are too many"),
        ("Dear all,\n", {}, "not a benchmark file"),
        (ORLIB, {"format": "fjsplib"}, "not valid FJSPLIB: line 2"),
        (ORLIB, {"format": "tailard"}, "did you mean 'taillard'"),
        (ORLIB, {"units": 0}, "at least 1"),
        (ORLIB, {"units": 10**9}, "units are too many"),
        (LI_GONG, {"units": 3}, "has 2 already"),
    ],
    ids=range(22),
)
def test_refusals(saved, text, options, words):
    with pytest.raises(InputError, match=words):
        read(saved(text, "shop.txt"), **options)


def test_fjsplib_is_written_as_it_was_read(saved, tmp_path):
    with pytest.warns(DfjspWarning, match="decimals") as caught:
        write(read(saved(FJSPLIB, "in.fjs")), tmp_path / "out.fjs")
    assert (tmp_path / "out.fjs").read_text() == FJSPLIB
    assert len(caught) == 1


def test_fjsplib_says_what_it_drops(tmp_path):
    instance = cases.load("release-times")
    with pytest.warns(DfjspWarning, match=r"drops every unit but 'MU1'; cost, .*quality, release"):
        write(instance, tmp_path / "out.fjs")
    assert times(read(tmp_path / "out.fjs")) == times(instance)[:1]


@cases.needs_public
@pytest.mark.filterwarnings("ignore:.*holds 10 instances")
def test_every_public_file():
    with (cases.PUBLIC / "index.csv").open(encoding="utf-8") as file:
        paths = [cases.PUBLIC / row["path"] for row in csv.DictReader(file)]
    for path in paths:
        if path.name.startswith("other_") and "setup" not in path.name:
            with pytest.raises(InputError, match=r"matrix of times|precedence graph"):
                read(path)
        else:
            jobs = next(
                int(t.split()[0]) for t in path.read_text().splitlines() if t.strip()[0].isdigit()
            )
            assert len(read(path).orders) == jobs
    assert paths


@cases.needs_public
@pytest.mark.parametrize(
    ("dialect", "usual"),
    [
        ("crlf_Fattahi1.fjs", "fjsp/fattahi/SFJS1.fjs"),
        ("zero_based_2header_sfjs01.txt", "fjsp/fattahi/SFJS1.fjs"),
        ("zero_based_2header_mk01.txt", "fjsp/brandimarte/Mk01.fjs"),
        ("tab_header_blank_tail_Mk01.fjs", "fjsp/brandimarte/Mk01.fjs"),
        ("jsp_plain_ft06.txt", "jsp/ft06.txt"),
    ],
)
def test_public_dialects_agree(dialect, usual):
    assert times(read(cases.PUBLIC / "dialects" / dialect)) == times(read(cases.PUBLIC / usual))
