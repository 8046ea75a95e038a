"""The commands, and how they all end: 0 done, 1 infeasible, 2 bad input, 130 after Ctrl-C."""

import warnings
from collections.abc import Callable
from functools import wraps
from importlib import import_module
from typing import Annotated, Any

import typer

from ..core.versions import __version__
from ..problem.errors import DfjspWarning, InputError
from ..problem.remarks import listening
from .terminal.console import note
from .terminal.options import for_typer
from .terminal.remarks import RemarkPrinter

COMMANDS = (
    *("solve", "check", "verify", "compare", "explain", "pareto", "table7", "table8", "tune"),
    *(
        "benchmark",
        "best-known",
        "evidence",
        "generate",
        "info",
        "convert",
        "plot",
        "report",
        "compile",
    ),
)


def make_app(wanted: str | None = None) -> typer.Typer:
    """The command line. If the `wanted` command is known, the others are not even imported."""
    # Typer's Rich help would more than double the time to start, and read names as markup.
    app = typer.Typer(
        callback=_dfjsp,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    )
    for command in [wanted] if wanted in COMMANDS else COMMANDS:
        name = command.replace("-", "_")
        function = getattr(import_module(f"{__package__}.commands.{name}"), name)
        app.command(command)(_with_plain_messages(for_typer(function)))
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"dfjsp {__version__}")
        raise typer.Exit


def _dfjsp(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Solve distributed flexible job shops exactly, and validate heuristics against the optimum.

    Try: dfjsp solve figure3
    """


def _with_plain_messages(command: Callable[..., None]) -> Callable[..., None]:
    """Turn our error and our warning into one message each on standard error."""

    @wraps(command)
    def run(**options: Any) -> None:
        with warnings.catch_warnings(), listening(RemarkPrinter()):
            warnings.simplefilter("default", DfjspWarning)
            warnings.showwarning = _show_warning
            try:
                command(**options)
            except InputError as error:
                note(f"Error: {error}")
                raise typer.Exit(2) from None

    return run


def _show_warning(message: Warning | str, *where: object, **more: object) -> None:
    note(f"Warning: {message}")
