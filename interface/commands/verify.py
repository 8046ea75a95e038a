"""`dfjsp verify`."""

from pathlib import Path

import typer

from ...problem.verification import Verification
from ..api import read, verify as verify_certificate
from ..terminal.console import cell_text, print_json, print_table, say
from ..terminal.options import Reading
from ..terminal.progress import status_line


def verify(
    instance: str, certificate: Path | None = None, *, reading: Reading, json: bool = False
) -> None:
    """Check a certificate from solve, trusting nothing in it.

    Gives the value of its schedule and the bound that it proves for this instance. Exits with 1 if
    it is not valid.

    Args:
        certificate (FILE): From solve --certificate. By default the one that ships.
    """
    problem = read(instance, **reading._asdict())
    with status_line("verifying"):
        found = verify_certificate(problem, certificate)
    if json:
        print_json(found)
    else:
        _print(found)
    if not found.valid:
        raise typer.Exit(1)


def _print(found: Verification) -> None:
    say(found.statement)
    if not found.valid:
        return
    kind = found.goal["kind"]
    name = found.goal["objective"] if kind == "single" else kind.replace("weighted", "weighted sum")
    say(f"{name}: {cell_text(found.value)}, bound {cell_text(found.bound)}")
    if kind != "single":
        given, weights = found.goal.get("ideals", {}), found.goal["weights"].items()
        rows = [(n, w, found.ideals.get(n), "given" * (n in given)) for n, w in weights if w]
        width = 4 if kind == "index" else 2
        say()
        print_table(("objective", "weight", "ideal", "")[:width], [row[:width] for row in rows])
