"""The whole command line, for Typer's test runner."""

from dfjsp.interface.app import make_app

app = make_app()
