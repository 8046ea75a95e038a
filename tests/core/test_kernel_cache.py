"""Whatever is wrong with numba's cache, a kernel answers."""

import os
import subprocess
import sys

import pytest

CALL = "from toy.kernels import answer; print(answer(21))"


@pytest.mark.parametrize(
    ("pattern", "damage"),
    [
        ("*.nbi", lambda data: b""),
        ("*.nbi", lambda data: data[: len(data) // 2]),
        ("*.nbc", lambda data: b"\0" * len(data)),
    ],
    ids=["emptied index", "index cut off", "zeroed data"],
)
def test_a_damaged_cache_is_mended(toy, pattern, damage):
    assert toy.run()[0] == "42"
    [file] = toy.cache.rglob(pattern)
    file.write_bytes(damage(file.read_bytes()))
    printed, said = toy.run()
    assert (printed, said.count("Compiling"), "Warning" in said) == ("42", 1, False)
    assert toy.run() == ("42", "")


def test_a_change_to_an_inner_part_in_another_file_renews_the_kernel(toy):
    part = toy.folder / "toy" / "part.py"
    part.write_text("from dfjsp.core.kernel import inner\nfactor = inner(lambda: 2)")
    kernels = toy.folder / "toy" / "kernels.py"
    kernels.write_text(
        "from .part import factor" + kernels.read_text().replace("2 *", "factor() *")
    )
    # The change comes after the import, so this run compiles the old code.
    changed = part.read_text().replace("2", "10")
    change = f"print({changed!r}, file=open('toy/part.py', 'w'), flush=True)"
    assert toy.run(CALL.replace(";", f"; {change};"))[0] == "42"
    assert toy.run()[0] == "210"


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_full_disk_costs_a_warning(toy):
    printed, said = toy.run(f"import resource as r; r.setrlimit(r.RLIMIT_FSIZE, (0, 0)); {CALL}")
    assert (printed, said.count("DfjspWarning: compiled kernels cannot be kept")) == ("42", 1)


def test_no_folder_to_write_to_costs_a_warning(toy):
    # Nothing can be made below a file, not even by root.
    file = toy.folder / "toy" / "__pycache__"
    file.touch()
    nowhere = dict.fromkeys(("NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "HOME"), str(file / "below"))
    printed, said = toy.run(**nowhere)
    assert (printed, "set NUMBA_CACHE_DIR" in said) == ("42", True)


def test_every_kernel_loads_from_the_cache_without_the_compiler():
    code = """
import sys, dfjsp
shop = dfjsp.read("table6-07")
assert "numba" not in sys.modules
print(dfjsp.solve(shop, "delivery_time").value)
dfjsp.solve(shop, dfjsp.Lexicographic("pollution", "delivery_time", loss={"pollution": 2}))
dfjsp.solve(shop, "makespan", method="cga")
print(dfjsp.pareto(dfjsp.read("figure3"), ["makespan", "production_cost"]).complete)
print("numba.np.arraymath" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (done.stdout.split(), done.stderr) == (["1155", "True", "False"], "")
