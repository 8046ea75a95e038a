import os
import subprocess
import sys

import pytest

KERNELS = """
from dfjsp.core.kernel import inner, kernel

@inner
def double(number):
    return 2 * number

@kernel
def answer(number):
    return double(number)
"""


class Toy:
    """A package with one small kernel, and a cache of its own."""

    def __init__(self, folder):
        self.folder, self.cache = folder, folder / "cache"
        (folder / "toy").mkdir()
        (folder / "toy" / "__init__.py").touch()
        (folder / "toy" / "kernels.py").write_text(KERNELS)

    def run(self, code="from toy.kernels import answer; print(answer(21))", **variables):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(self.cache)} | variables
        command = [sys.executable, "-c", code]
        done = subprocess.run(
            command, cwd=self.folder, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip(), done.stderr


@pytest.fixture
def toy(tmp_path):
    return Toy(tmp_path)
