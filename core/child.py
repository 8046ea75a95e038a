"""A child process's side: answer pickled calls from standard input until it closes."""

import os
import pickle
import sys
import traceback
from typing import IO, Final

from ..problem.errors import InputError

# Whatever Python printed while starting comes before this line and is skipped.
GREETING: Final = b"dfjsp worker\n"
_LONGEST_REASON: Final = 500

_replies: list[IO[bytes]] = []


def serve() -> None:
    """Reply to each (function, arguments) with ("ok", result) or (kind of failure, reason)."""
    calls = os.fdopen(os.dup(0), "rb")
    _replies.append(os.fdopen(os.dup(1), "wb"))
    # The pipes are ours alone: what we run reads nothing, and prints to standard error.
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    sys.stdout = os.fdopen(1, "w", buffering=1, errors="backslashreplace", closefd=False)
    _write(b"\n" + GREETING)
    while calls.peek(1):
        try:
            function, arguments = pickle.load(calls)
            tell("ok", function(*arguments))
        except InputError as error:
            tell("refused", str(error)[:_LONGEST_REASON])
        except BaseException as error:
            tell("raised", describe(error))
    os._exit(0)


def tell(kind: str, value: object) -> None:
    """Send the parent a message, also in the middle of a call."""
    _write(pickle.dumps((kind, value)))


def _write(data: bytes) -> None:
    try:
        _replies[0].write(data)
        _replies[0].flush()
    except OSError:  # The parent is gone.
        os._exit(0)


def describe(error: BaseException) -> str:
    """The exception in one line, with the last place in its user's own code."""
    text = " ".join(f"{type(error).__name__}: {error}".split())[:_LONGEST_REASON].rstrip(":")
    text = text.encode(errors="backslashreplace").decode()  # So that it can be saved as JSON.
    frames = [
        (frame.f_code.co_filename, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not is_library(frame.f_globals.get("__name__", ""), frame.f_code.co_filename)
    ]
    if not frames:
        return text
    file, line = frames[-1]
    return f"{text} ({os.path.basename(file)}, line {line})"


def is_library(module: str, file: str) -> bool:
    """Whether code is part of Python, of dfjsp or of an installed package."""
    return (
        module.partition(".")[0] == "dfjsp"
        or file.startswith((os.path.dirname(os.__file__), "<frozen"))
        or "site-packages" in file
        or "dist-packages" in file
    )
