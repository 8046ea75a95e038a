"""What a reader has to say about a file that it does read, and who hears it."""

import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

from .errors import DfjspWarning, current_place

Kind = Literal["warning", "reading", "note", "format", "column", "member"]


class Remark(NamedTuple):
    """One thing said about the input.

    Attributes:
        kind: A `warning` is about something suspicious. A `reading` says how cells were taken, and
            a `note` does so for what could hardly be meant otherwise. The others are plain facts:
            the `format` found, what a `column` is, and each `member` of a file of instances.
        subject: The heading of a column.
    """

    kind: Kind
    place: str
    text: str
    subject: str = ""

    @property
    def is_for_users(self) -> bool:
        """Whether it is a sentence that a command prints unasked."""
        return self.kind in ("warning", "reading", "note")

    def __str__(self) -> str:
        return self.place + self.text


def _to_python(remark: Remark) -> None:
    """Warn at the line of the user's code that asked for the input, or log."""
    if remark.kind in ("warning", "reading"):
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__name__", "").startswith("dfjsp."):
            level, frame = level + 1, frame.f_back
        warnings.warn(str(remark), DfjspWarning, stacklevel=level)
    elif remark.kind == "note":
        import logging

        logging.getLogger("dfjsp.read").info("%s", remark)


_listener: ContextVar[Callable[[Remark], None]] = ContextVar("listener", default=_to_python)


def tell(kind: Kind, text: str, subject: str = "") -> None:
    """Say something about the input that is being read."""
    _listener.get()(Remark(kind, current_place(), text, subject))


def warn(text: str) -> None:
    """Say that something about the input is suspicious."""
    tell("warning", text)


@contextmanager
def listening(listener: Callable[[Remark], None]) -> Iterator[None]:
    """Give the remarks from inside to `listener`, and to nobody else."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def collected() -> Iterator[list[Remark]]:
    """Keep the remarks from inside in a list, for the caller to pass on."""
    heard: list[Remark] = []
    with listening(heard.append):
        yield heard


def listener() -> Callable[[Remark], None]:
    """Who gets the remarks now."""
    return _listener.get()
