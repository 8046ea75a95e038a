"""Arguments and options that several commands share.

A named tuple is a group: a command that takes one gets each of its fields as an option.
"""

import os
from collections.abc import Iterable
from typing import Annotated, NamedTuple

from typer import Argument, Option

from ...problem.errors import InputError

InstanceArgument = Annotated[
    str,
    Argument(
        metavar="INSTANCE",
        help="A file, or a shipped instance: figure3, table8-04, table6-17, ...",
        show_default=False,
    ),
]


GAOption = Annotated[
    str | None,
    Option(
        "--ga",
        metavar="NAME=X,...",
        help="Parameters of the genetic algorithms: population, crossover_rate, mutation_rate, "
        "patience, max_generations, v. Default: the paper's.",
    ),
]

ThreadsOption = Annotated[
    int | None, Option("--threads", metavar="N", help="Cores to use. Default: all.")
]
SeedOption = Annotated[int, Option("--seed", metavar="N", help="Seed of all random choices.")]
JsonOption = Annotated[bool, Option("--json", help="Print one JSON document and nothing else.")]


_FORMATS = "json, csv, tsv, xlsx, fjsplib, orlib, taillard, naderi-ruiz or li-gong"


class Reading(NamedTuple):
    """How to read an instance's file."""

    format: Annotated[
        str | None, Option(metavar="NAME", help=f"Override detection: {_FORMATS}.")
    ] = None
    units: Annotated[
        int | None,
        Option(metavar="N", help="Copy a one-shop benchmark file into N identical units."),
    ] = None


class Effort(NamedTuple):
    """What one search may use."""

    time_limit: Annotated[
        float, Option(metavar="SECONDS", help="Then stop with the best so far.")
    ] = 60
    threads: ThreadsOption = None
    seed: SeedOption = 0


def refuse_to_replace(out: "str | os.PathLike[str] | None", instances: Iterable[str]) -> None:
    """Raise if `out` is the file of an instance, also of one chosen as in `book.xlsx#June`."""
    from ...problem.formats.reading import file_and_choice

    if out is None or not os.path.exists(out):
        return
    for instance in instances:
        file, _ = file_and_choice(instance)
        if os.path.exists(file) and os.path.samefile(file, out):
            raise InputError(f"{out} holds the instance itself; choose another name to write to")
