"""Describe what a release offers, and store files with it.

At a release, run `python tests/support/released.py tests/package/releases/VERSION` with the Python
that has that release. A file that is already there is left as it is.
"""

import inspect
import json
import pickle
import subprocess
import sys
from contextlib import chdir
from functools import partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from types import CodeType
from unittest.mock import patch

import typer.main

import dfjsp
from dfjsp.benchmarks.experiment import callables
from dfjsp.data.best_known.records import content_digest

MODULES = [
    *("dfjsp", "dfjsp.benchmarks", "dfjsp.cli", "dfjsp.data", "dfjsp.data.best_known"),
    *("dfjsp.heuristic", "dfjsp.heuristic.ga", "dfjsp.heuristic.local_search"),
    *("dfjsp.heuristic.selectors", "dfjsp.milp", "dfjsp.milp.lagrangian", "dfjsp.milp.pareto"),
    *("dfjsp.milp.solving", "dfjsp.plots", "dfjsp.problem.formats", "dfjsp.reporting"),
]
# The command that made each stored experiment, and that must resume it.
EXPERIMENTS = {
    "experiment": "compare table8-04 table8-10 --heuristic ga-topkor --heuristic cga --runs 3",
    "experiment-own": "compare table8-04 --heuristic mine.py:guess --runs 2 --seed 7 --workers 1",
}
# Releases have hashed these two texts, so they never change.
MINE = """
import random

def guess(instance, goal, seed):
    return [
        (order.name, number, route.unit, random.choice(options).machine)
        for order in instance.orders
        for route in [random.choice(order.routes)]
        for number, options in enumerate(route.operations, 1)
    ]
"""
CELL = """
import dfjsp.milp
from dfjsp import GASettings, Option, Schedule, Step, check, solve
from dfjsp.heuristic import evolve, topkor
from dfjsp.milp import read_schedule

SETTINGS = GASettings(population=10)

def heuristic(instance, goal, seed, idle=Option("M", 0)):
    model = dfjsp.milp.build_model(instance, goal)
    run = evolve(instance, goal, selector=topkor, settings=SETTINGS)
    own = Schedule([Step("O1", 1, "MU1", "M1")])
    return [solve(instance, goal), run.schedule, read_schedule(model), check(instance, own)]
"""


def look_up(path):
    """The object at `module:name`."""
    module, name = path.split(":")
    return getattr(import_module(module), name)


def describe(thing):
    """How a function or a class can be called, and a class's members."""
    try:
        given = inspect.signature(thing).parameters.values()
    except (TypeError, ValueError):
        given = []
    named = [p for p in given if p.kind in (p.POSITIONAL_OR_KEYWORD, p.KEYWORD_ONLY)]
    plain = str | int | float | None
    return {
        "positional": [p.name for p in named if p.kind is p.POSITIONAL_OR_KEYWORD],
        "keywords": [p.name for p in named],
        "required": [p.name for p in named if p.default is p.empty],
        "defaults": {p.name: p.default for p in named if isinstance(p.default, plain)},
        "members": [n for n in dir(thing) if n[0] != "_" and _is_ours(thing, n)],
    }


def _is_ours(thing, member):
    owners = thing.__mro__ if inspect.isclass(thing) else ()
    return any(member in vars(each) and each.__module__.startswith("dfjsp") for each in owners)


def describe_command(command):
    """A command's arguments in their order, and its options under each spelling."""

    def facts(p):
        repeatable, flag = p.multiple or p.nargs < 0, getattr(p, "is_flag", False)
        return {
            "required": p.required,
            "repeatable": repeatable,
            "flag": flag,
            "default": p.default,
        }

    options = [p for p in command.params if p.param_type_name == "option"]
    return {
        "arguments": [facts(p) | {"name": p.name} for p in command.params if p not in options],
        "options": {flag: facts(p) for p in options for flag in p.opts + p.secondary_opts},
    }


def fingerprint(thing):
    """That of `pack`, but with a user's bytecode left out, as each Python has its own."""
    whole = callables._Description.persistent_id

    def without_bytecode(self, part):
        return sorted(part.co_names) if isinstance(part, CodeType) else whole(self, part)

    with patch.object(callables._Description, "persistent_id", without_bytecode):
        return callables.pack(thing)[1]


def users_callables():
    """Heuristics that use public names, as a notebook would define them."""
    cell = {"__name__": "__main__"}
    exec(CELL, cell)
    settings = dfjsp.GASettings(patience=3)
    return {"function": cell["heuristic"], "partial": partial(dfjsp.solve, ga=settings)}


def pickled(folder):
    """What each pickle holds, by its file's name."""
    return {
        "instance.pickle": dfjsp.read(folder / "instance.json"),
        "result.pickle": dfjsp.read_result(folder / "result.json"),
        "front.pickle": dfjsp.read_front(folder / "front.json"),
        "ga-settings.pickle": dfjsp.GASettings(population=12, mutation_rate=0.5),
    }


def _commands():
    try:
        from dfjsp.interface.app import make_app

        app = make_app()
    except ImportError:
        app = import_module("dfjsp.cli.app").app  # As in 0.1.0.
    return typer.main.get_command(app).commands


def _surface():
    names = {m: getattr(import_module(m), "__all__", ["main"]) for m in MODULES}
    things = {f"{m}:{n}": look_up(f"{m}:{n}") for m in MODULES for n in names[m]}
    # How Python pickles a type alias is not ours to promise.
    hashed = {k: t for k, t in things.items() if inspect.isfunction(t) or isinstance(t, type)}
    shipped = import_module("dfjsp.data")
    return {
        "names": {path: describe(thing) for path, thing in things.items()},
        "commands": {name: describe_command(each) for name, each in _commands().items()},
        "fingerprints": {path: fingerprint(thing) for path, thing in hashed.items()},
        "callables": {name: fingerprint(thing) for name, thing in users_callables().items()},
        "digests": {name: content_digest(shipped.load(name)) for name in shipped.names()},
    }


def _one_entry_a_line(surface):
    def lines(entries):
        return ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in entries.items())

    return "{" + ",\n".join(f'"{k}": {{\n{lines(v)}}}' for k, v in surface.items()) + "}\n"


def _run(words, *more):
    with TemporaryDirectory() as scratch, chdir(scratch):
        Path("mine.py").write_text(MINE)
        subprocess.run([sys.executable, "-m", "dfjsp", *words.split(), *more], check=True)


def record(folder):
    """Fill a release's folder."""

    def store(name, write):
        if not (folder / name).exists():
            write(folder / name)

    folder.mkdir(exist_ok=True)
    instance = dfjsp.read("figure3")
    quickest = dfjsp.solve(instance, "delivery_time").schedule
    things = {
        **{f"instance.{suffix}": instance for suffix in ("json", "csv", "tsv", "xlsx")},
        **{f"schedule.{suffix}": quickest for suffix in ("json", "csv")},
        "result.json": dfjsp.solve(instance),
        "result-ga.json": dfjsp.solve(instance, method="ga-topkor"),
        "result-lexicographic.json": dfjsp.solve(
            instance, dfjsp.Lexicographic("pollution", "delivery_time")
        ),
        "front.json": dfjsp.pareto(instance, ("delivery_time", "pollution")),
    }
    for name, thing in things.items():
        store(name, partial(dfjsp.write, thing))
    for name, thing in pickled(folder).items():
        store(name, partial(Path.write_bytes, data=pickle.dumps(thing, protocol=4)))
    for name, words in EXPERIMENTS.items():
        store(name, partial(_run, words, "--out"))
    store("best-known", partial(_run, "best-known table8-04 --remake"))
    store("surface.json", lambda path: path.write_text(_one_entry_a_line(_surface())))


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
