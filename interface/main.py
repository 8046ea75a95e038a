"""The `dfjsp` command."""

import atexit
import gc
import os
import sys
from time import monotonic

_OBJECTS_BETWEEN_COLLECTIONS = 200_000


def main() -> None:
    """Run the command line and exit with its status."""
    started = monotonic()
    # Starting makes many objects and no garbage. A collection would take a tenth of its time.
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    from .app import make_app

    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")  # Names are any text, terminals are not.
    try:
        make_app(*sys.argv[1:2])(prog_name="dfjsp", obj=started)
    except SystemExit as ending:
        guard = sys.modules.get("dfjsp.core.guard")
        if guard and guard.left_behind():
            atexit.unregister(guard.wait_for_workers)
            _exit_now(ending.code if isinstance(ending.code, int) else 1)
        gc.freeze()  # A last collection of numba's and Pyomo's objects would only delay the exit.
        raise


def _exit_now(status: int) -> None:
    """Skip the interpreter's shutdown, which a search left in native code can stall or crash."""
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(status)
