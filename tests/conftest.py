"""Property tests are seeded and quick. `--hypothesis-profile=thorough` looks further."""

import gc
import signal
import subprocess
import sys

import pytest
from hypothesis import HealthCheck, settings

# The first call of a kernel compiles it, so no test has a deadline.
settings.register_profile(
    "quick",
    max_examples=40,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.register_profile(
    "thorough", settings.get_profile("quick"), max_examples=1000, derandomize=False
)
settings.load_profile("quick")

# With numba, Pyomo and pandas loaded, collecting as often as usual takes a sixth of the time.
gc.set_threshold(100_000)


@pytest.fixture(autouse=True, scope="session")
def _own_cache_folder(tmp_path_factory):
    """No test reads or fills the user's cache of reference solutions."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DFJSP_CACHE_DIR", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(autouse=True)
def _default_ctrl_c():
    """A test runner in the background starts with SIGINT ignored, and so would its children."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_sessionstart(session):
    """With the kernels cached first, no test's time limit goes into compiling."""
    if not hasattr(session.config, "workerinput") and not session.config.option.collectonly:
        subprocess.run([sys.executable, "-m", "dfjsp", "compile"], stdout=subprocess.DEVNULL)
