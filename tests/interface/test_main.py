"""The command as a process: start-up, terminals, Ctrl-C and exit."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

import dfjsp
from dfjsp.interface.app import COMMANDS
from support.cases import ROOT

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs signals and pseudo-terminals")

# The command, with `auto` replaced by a method that runs one statement and then never ends.
# Python's own exit would wait for that method for longer than any test does.
STUCK = """
import signal, sys, threading
sys.path.append({tests!r})
from dfjsp.cli import main
from dfjsp.core import guard
from dfjsp.solver import auto
from support.clock import HOUR, Clock

def method(incumbent, budget):
    print("searching", file=sys.stderr, flush=True)
    {statement}
    threading.Event().wait()

auto.minimise, guard._WAIT_AT_EXIT, clock = method, HOUR, Clock()
signal.signal(signal.SIGINT, signal.default_int_handler)
sys.argv[1:1] = f"solve figure3 --objective delivery_time --json --time-limit {{HOUR}}".split()
main()
"""
# Only a command that hangs takes this long.
HANGS = 300


def stuck(statement="pass"):
    return STUCK.format(tests=str(ROOT / "tests"), statement=statement)


def python(*arguments, **options):
    return subprocess.run([sys.executable, *arguments], capture_output=True, text=True, **options)


def test_version():
    assert python("-m", "dfjsp", "--version").stdout == f"dfjsp {dfjsp.__version__}\n"


def test_help_lists_every_command_and_imports_nothing_heavy():
    outcome = python("-X", "importtime", "-m", "dfjsp", "--help")
    listed = outcome.stdout.partition("Commands:")[2].split()
    assert all(name in listed for name in COMMANDS)
    imported = {line.rpartition("|")[2].strip() for line in outcome.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "pandas", "numba", "pyomo", "matplotlib", "scipy", "rich"}


@posix_only
def test_ctrl_c_prints_and_saves_the_result_and_exits_with_130(tmp_path):
    command = [sys.executable, "-c", stuck(), "--out", tmp_path / "r.json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert process.stderr.readline() == b"searching\n"
            process.send_signal(signal.SIGINT)
            printed, said = process.communicate(timeout=HANGS)
        finally:
            process.kill()
    assert (process.returncode, b"Traceback" in said) == (130, False)
    result = json.loads(printed)
    assert result["interrupted"] and result["bound"] < result["value"]
    assert dfjsp.read_result(tmp_path / "r.json").value == result["value"]


def test_the_command_ends_well_with_a_method_left_behind():
    outcome = python("-c", stuck("clock.pass_the_limit()"), timeout=HANGS)
    assert (outcome.returncode, outcome.stderr) == (0, "searching\n")
    assert json.loads(outcome.stdout)["status"] == "feasible"


@posix_only
def test_a_terminal_sees_value_bound_and_gap_while_json_stays_clean():
    terminal, stderr = os.openpty()
    command = [sys.executable, "-m", "dfjsp", "solve", "figure3", "--time-limit", "0", "--json"]
    environment = {"TERM": "xterm", "COLUMNS": "120", "PATH": os.environ["PATH"]}
    shown = ""
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=stderr, env=environment) as run:
        os.close(stderr)
        with open(terminal, "rb", buffering=0) as screen, suppress(OSError):  # Raised at its end.
            while chunk := screen.read(4096):
                shown += chunk.decode(errors="replace")
        result = json.load(run.stdout)
    assert f"index: {result['value']:.6g}, bound {result['bound']:.6g}, gap" in shown
