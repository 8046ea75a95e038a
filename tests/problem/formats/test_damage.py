"""A damaged file gives an instance or our error, and nothing else."""

import io
import random
import zipfile
from contextlib import suppress

import pytest

from dfjsp.problem.errors import InputError
from dfjsp.problem.formats import read, read_schedule, write
from dfjsp.problem.instance import Instance
from dfjsp.problem.schedule import Schedule
from support import cases

SCRAPS = [
    b"",
    b"0",
    b"-",
    b"9" * 30,
    b"1e999",
    b'"',
    b",",
    b"\n",
    b"\r",
    b"[",
    b"{}",
    b"\xff",
    b"\0",
]


def damaged(data, rng):
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(data) + 1)
        data = data[:start] + rng.choice(SCRAPS) + data[start + rng.choice([0, 1, 1, 5, 10**6]) :]
    return data


def damaged_inside(data, rng):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        victim = rng.choice([*old.namelist(), *["xl/worksheets/sheet1.xml"] * 10])
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), rng) if name == victim else old.read(name))
    return out.getvalue()


@pytest.mark.filterwarnings("ignore::dfjsp.problem.errors.DfjspWarning")
@pytest.mark.parametrize(
    ("suffix", "damage", "tries"),
    [
        ("json", damaged, 400),
        ("csv", damaged, 400),
        ("fjs", damaged, 400),
        ("xlsx", damaged, 30),
        ("xlsx", damaged_inside, 60),
    ],
)
def test_damage(tmp_path, suffix, damage, tries):
    path, rng = tmp_path / f"shop.{suffix}", random.Random(0)
    write(cases.load("table8-02"), path)
    whole, refused = path.read_bytes(), 0
    for _ in range(tries):
        path.write_bytes(damage(whole, rng))
        with suppress(InputError):
            assert isinstance(read_schedule(path), Schedule)
        try:
            assert isinstance(read(path), Instance)
        except InputError as error:
            assert str(error).startswith(str(path))
            refused += 1
    assert refused > tries / 2
