"""The certificates that ship prove the best known results."""

import pytest

import dfjsp
from dfjsp.data import best_known, shipped

FILES = sorted(shipped._CERTIFICATES.glob("*.json.gz"))
NAMES = [file.name.removesuffix(".json.gz") for file in FILES]


def test_all_of_table_8_and_much_of_table_6_ship():
    assert set(dfjsp.data.names("table8")) < set(NAMES)
    assert len(set(dfjsp.data.names("table6")) & set(NAMES)) >= 12
    assert max(file.stat().st_size for file in FILES) < 100_000


@pytest.mark.parametrize("name", NAMES)
def test_each_proves_its_optimum(name):
    found, known = dfjsp.verify(dfjsp.read(name)), best_known.load(name)
    best = known.index if name.startswith("table8") else known.delivery_time
    assert (found.valid, found.optimal) == (True, True)
    assert found.value == found.bound == pytest.approx(best.value, abs=1e-12)
