"""The reference cases and their expected values."""

import csv
import json
import os
from functools import cache
from pathlib import Path

import msgspec
import pytest

from dfjsp.problem.instance import Instance

ROOT = Path(__file__).resolve().parents[2]
CASES = ROOT / "tests" / "cases"
# Other people's benchmark files, which the project does not ship: a folder with an index.csv.
PUBLIC = Path(folder).resolve() if (folder := os.environ.get("DFJSP_PUBLIC_DATA")) else None
needs_public = pytest.mark.skipif(
    PUBLIC is None, reason="set DFJSP_PUBLIC_DATA to the folder of the public benchmark files"
)

TABLE8 = [f"table8-{number:02}" for number in range(1, 11)]
TABLE6 = [f"table6-{number:02}" for number in range(1, 25)]
# A method may leave these unproven, but never call a wrong value optimal.
EXTREME = sorted(file.stem for file in CASES.glob("awkward/extreme-*.json"))
AWKWARD = sorted({file.stem for file in CASES.glob("awkward/*.json")} - set(EXTREME))
REFUSED = sorted(CASES.glob("refused/*.json"))
DUE = json.loads((CASES / "due.expected.json").read_text(encoding="utf-8"))
RULES = json.loads((CASES / "rules.expected.json").read_text(encoding="utf-8"))
TABLE2_SCHEDULE = CASES / "figure3.table2.csv"


def path(name):
    """The instance file of a shipped case, an awkward one, or one with due dates or rules."""
    own = (
        CASES / ("due" if name in DUE else "rules" if name in RULES else "awkward") / f"{name}.json"
    )
    return own if own.exists() else next(ROOT.glob(f"data/**/{name}.json"))


@cache
def load(name):
    """A case, read without the product's readers."""
    fields = json.loads(path(name).read_text(encoding="utf-8"))
    del fields["format"]
    return msgspec.convert(fields, Instance)


def expected(name):
    """A case's reference values. Those of Table 6 are bounds from a trial, not proofs."""
    return _expected()[name]


@cache
def _expected():
    def read(stem):
        return json.loads((CASES / f"{stem}.expected.json").read_text(encoding="utf-8"))

    with (CASES / "table6.expected.csv").open(encoding="utf-8") as file:
        table6 = {
            row.pop("instance"): {key: float(value) for key, value in row.items()}
            for row in csv.DictReader(file)
        }
    return {**read("table8"), **read("awkward"), "figure3": read("figure3"), **table6}
