import subprocess
import sys
import time

import psutil
import pytest
from typer.testing import CliRunner

from support.commands import app

HEURISTIC = """
import random

def rows(instance):
    for order in instance.orders:
        route = random.choice(order.routes)
        for number, options in enumerate(route.operations, 1):
            machine = random.choice(options).machine
            yield {"order": order.name, "operation": number, "unit": route.unit, "machine": machine}

def guess(instance, goal, seed):
    return list(rows(instance))
"""


@pytest.fixture(autouse=True)
def _own_folder_and_cache(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DFJSP_CACHE_DIR", str(tmp_path / ".cache"))


@pytest.fixture
def mine(tmp_path):
    """Write `mine.py`: a random heuristic `guess`, and any further code."""

    def write(more=""):
        (tmp_path / "mine.py").write_text(HEURISTIC + more)
        return "mine.py:guess"

    return write


@pytest.fixture
def command():
    return lambda *words: CliRunner().invoke(app, list(map(str, words)))


@pytest.fixture
def start():
    """Start `python ARGUMENTS`, and end it after the test at the latest."""
    started = []

    def run(*arguments, **options):
        started.append(subprocess.Popen([sys.executable, *map(str, arguments)], **options))
        return started[-1]

    yield run
    for process in started:
        process.kill()
        process.wait()


@pytest.fixture
def until():
    def wait(condition):
        deadline = time.monotonic() + 180
        while not (found := condition()):
            assert time.monotonic() < deadline, "what the test waits for never happened"
            time.sleep(0.02)
        return found

    return wait


@pytest.fixture
def is_gone():
    def look(pid):
        try:
            return psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return look
