"""The wheel is whole, claims no name but dfjsp, and runs far from the checkout."""

import json
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile

import pytest

from support import cases
from support.cases import ROOT

PARTS = [
    "verifier",
    "problem",
    "core",
    "heuristic",
    "milp",
    "exact",
    "solver",
    "data",
    "benchmarks",
    "interface",
]
FOLDERS = {"package/dfjsp": "dfjsp"} | {name: f"dfjsp/{name}" for name in PARTS}


def build(kind, source):
    code = f"from setuptools import build_meta; build_meta.build_{kind}('dist')"
    subprocess.run([sys.executable, "-c", code], cwd=source, check=True, capture_output=True)
    return next((source / "dist").iterdir())


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    """Built from the source archive, as installers do."""
    source, unpacked = tmp_path_factory.mktemp("source"), tmp_path_factory.mktemp("unpacked")
    for folder in FOLDERS:
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / folder, source / folder, symlinks=True, ignore=ignore)
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    with tarfile.open(build("sdist", source)) as archive:
        archive.extractall(unpacked, filter="data")
    with zipfile.ZipFile(build("wheel", next(unpacked.iterdir()))) as archive:
        yield archive


def test_the_wheel_holds_every_file_and_all_under_dfjsp(wheel):
    sources = {
        f"{package}/{file.relative_to(ROOT / folder).as_posix()}"
        for folder, package in FOLDERS.items()
        for file in (ROOT / folder).rglob("*")
        if file.is_file() and "__pycache__" not in file.parts and not file.name.startswith(".")
    }
    assert {name for name in wheel.namelist() if ".dist-info/" not in name} == sources


def test_the_wheel_runs_beside_a_user_s_modules_of_the_same_names(wheel, tmp_path):
    site, home = tmp_path / "site", tmp_path / "home"
    wheel.extractall(site)
    home.mkdir()
    for name in PARTS:
        (home / f"{name}.py").write_text("raise SystemExit('the user`s own module')")
    # Without the editable install's finder, only the wheel can supply a module.
    code = (
        "import sys; sys.meta_path[:] = [f for f in sys.meta_path if 'Editable' not in repr(f)]\n"
        "from dfjsp.cli import main; from dfjsp import milp\n"
        f"assert milp.__file__.startswith({str(site)!r}); main()"
    )
    arguments = ["solve", "figure3", "--method", "paper", "--objective", "quality", "--json"]
    outcome = subprocess.run(
        [sys.executable, "-c", code, *arguments],
        cwd=home,
        env={**os.environ, "PYTHONPATH": str(site)},
        capture_output=True,
        text=True,
    )
    assert outcome.returncode == 0, outcome.stderr
    assert json.loads(outcome.stdout)["value"] == cases.expected("figure3")["ideals"]["quality"]
