"""From a command's signature and docstring to the arguments and options that Typer reads.

A parameter before the `*` is an argument, and one after it an option. A named tuple is a group:
the command gets each of its fields as an option. Help stands under `Args:` as `name (METAVAR):
text`, or in `_SHARED` if several commands use the same.
"""

import re
from collections.abc import Callable, Iterator
from inspect import Parameter, Signature, cleandoc, signature
from typing import Annotated, Any, NamedTuple

from typer import Argument, Context, Option

from ...problem.objectives import OBJECTIVES

_SHARED = f"""
Args:
    instance (INSTANCE): A file, or a shipped instance: figure3, table8-04, table6-17, ...
    instances (INSTANCE...): Files, folders, shipped instances, or the shipped sets table6 and
        table8.
    format (NAME): Override detection: json, csv, tsv, xlsx, fjsplib, orlib, taillard, naderi-ruiz
        or li-gong.
    units (N): Copy a one-shop benchmark file into N identical units.
    due_factor (F): Give due dates and weights to an instance without them: each order is due F
        times its least work after its release. 1.3 is tight.
    encoding (NAME): The code page of a text file, such as cp1251.
    layout (NAME): Of a schedule: priority, machine-order, machine-sequences, start-matrix or
        vectors.
    count_from (0|1): Where a schedule's numbers of units or machines can be read both ways.
    fill_gaps: Put an operation without a start into the earliest gap that holds it.
    tolerance (X): Forgive a schedule's overlaps up to X, and time its sequences exactly.
    objective (NAME): index (Eq. 27, the default), weighted, {", ".join(OBJECTIVES)}.
    weights (NAME=W,...): Weights of the index or the weighted sum; unnamed ones are 0. Default:
        the paper's.
    ideals (NAME=X,...): Replace the index's computed ideals.
    lexicographic (NAME,...): Optimise objectives one after another.
    loss (NAME=X,...): What later stages may give up of a stage's optimum:
        pollution=2,delivery_time=5%.
    extend (FILE.py:FUNCTION): A function that adds your own Pyomo constraints to the model.
    ga (NAME=X,...): Parameters of the genetic algorithms: population, crossover_rate,
        mutation_rate, patience, max_generations, v. Default: the paper's.
    method (NAME): The exact method that finds the optima.
    time_limit (SECONDS): For each exact solve.
    threads (N): Cores to use. Default: all.
    seed (N): Seed of all random choices.
    runs (N): Runs of each heuristic on each instance.
    workers (N): Local cores to use. Default: all.
    scheduler (ADDRESS): Make the runs on this Dask cluster.
    out (PATH): A folder that keeps each run, from which the same command resumes; or a table to
        write, ending in .csv, .md or .tex. May be given several times.
    columns (NAME,...): The columns of the printed and written tables, by their names in a .csv.
    names (OLD=NEW,...): What to call heuristics, instances and columns in those tables.
    cache: Reuse optima that are cached or ship with dfjsp.
    json: Print one JSON document and nothing else.
"""
_ENTRY = re.compile(r"^    (\w+)(?: \((\S+)\))?: (.*(?:\n        .*)*)", re.MULTILINE)


class Reading(NamedTuple):
    """How to read an instance's file."""

    format: str | None = None
    units: int | None = None
    due_factor: float | None = None


class Effort(NamedTuple):
    """What one search may use."""

    time_limit: float = 60
    threads: int | None = None
    seed: int = 0


def for_typer(command: Callable[..., None]) -> Callable[..., None]:
    """The command with its groups laid flat, and each parameter annotated with its help."""
    about, _, own = cleandoc(command.__doc__ or "").partition("Args:")
    helps = {name: (metavar, text) for name, metavar, text in _ENTRY.findall(_SHARED + own)}
    given = signature(command).parameters
    groups = {name: p.annotation for name, p in given.items() if hasattr(p.annotation, "_fields")}

    def flat() -> Iterator[Parameter]:
        for name, parameter in given.items():
            for p in signature(groups[name]).parameters.values() if name in groups else [parameter]:
                kind = p.annotation
                if kind is not Context:
                    is_option = parameter.kind is p.KEYWORD_ONLY
                    kind = Annotated[kind, _described(p, is_option, *helps.get(p.name, ("", "")))]
                yield p.replace(kind=p.KEYWORD_ONLY, annotation=kind)

    def run(**options: Any) -> None:
        filled = {name: group(*map(options.pop, group._fields)) for name, group in groups.items()}
        command(**options, **filled)

    run.__doc__ = about.strip()
    run.__signature__ = Signature(list(flat()))  # type: ignore[attr-defined]
    return run


def _described(parameter: Parameter, is_option: bool, metavar: str, text: str) -> Any:
    text, flag = " ".join(text.split()), f"--{parameter.name.replace('_', '-')}"
    if not is_option:
        shown = metavar if parameter.default is parameter.empty else f"[{metavar}]"
        return Argument(metavar=shown, help=text, show_default=False)
    if "/" in metavar:  # A pair of flags, as in --relative/--absolute.
        return Option(metavar, help=text)
    if parameter.default is True:
        return Option(help=text)
    return Option(flag, metavar=metavar or None, help=text)
