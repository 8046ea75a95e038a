"""A front's file."""

import json

import pytest

import dfjsp
from dfjsp.problem.errors import InputError
from dfjsp.problem.formats.front_json import front_to_dict
from support import cases

INSTANCE = cases.load("table8-04")


@pytest.fixture(scope="module")
def front():
    return dfjsp.pareto(INSTANCE)


def test_a_front_comes_back_from_its_file(front, tmp_path):
    dfjsp.write(front, tmp_path / "front.json")
    assert dfjsp.read_front(tmp_path / "front.json") == front


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "dfjsp-front/2"}, "'dfjsp-front/2' is newer"),
        ({"compleet": True}, "did you mean 'complete'"),
        ({"complete": "yes"}, "complete"),
        ({"objectives": ["quality", "speed"]}, "unknown objective 'speed'"),
        ({"points": []}, "at least one point"),
        ({"points": [{"proven": True}]}, "point 0: .*objectives"),
    ],
)
def test_a_damaged_file_is_refused_by_name(front, tmp_path, change, message):
    file = tmp_path / "front.json"
    file.write_text(json.dumps(front_to_dict(front) | change))
    with pytest.raises(InputError, match=rf"front\.json: .*{message}"):
        dfjsp.read_front(file)
