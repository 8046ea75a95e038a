"""The user's function, and errors that name the user's own line."""

import linecache
import os
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from types import FrameType, ModuleType
from typing import Any

from ...problem.errors import InputError, located, shown, suggestion
from ...problem.formats.files import as_path, read_bytes

# A function that adds Pyomo components to a model, or "FILE.py:FUNCTION".
Extend = Callable[[Any], object] | str

_MODULE = "users_extension"
_LONGEST_MESSAGE = 600


@dataclass(frozen=True)
class Source:
    """A function, its name in messages and results, and the folder that its imports start from."""

    function: Callable[[Any], object]
    name: str
    folder: str | None = None

    def __call__(self, model: Any) -> object:
        with _as_users_code(self.name, self.folder):
            return self.function(model)


def load(extend: Extend) -> Source:
    """A file is run afresh each time, so that an edit counts."""
    if isinstance(extend, Source):
        return extend
    if callable(extend):
        inner = getattr(extend, "func", extend)  # What functools.partial wraps.
        return Source(extend, getattr(inner, "__name__", type(inner).__name__))
    if not isinstance(extend, str | os.PathLike):
        raise InputError(f"extend must be a function or 'FILE.py:FUNCTION', not {shown(extend)}")
    text = os.fspath(extend)
    file, _, attribute = text.rpartition(":")
    if not (file.lower().endswith(".py") and attribute):
        example = text.rstrip(":") if text.rstrip(":").endswith(".py") else "FILE.py"
        raise InputError(f"extend: name a file and its function, as in {example}:FUNCTION")
    path = as_path(file)
    module, folder = _run(path), str(path.resolve().parent)
    if not callable(function := getattr(module, attribute, None)):
        own = [k for k, v in vars(module).items() if getattr(v, "__module__", None) == _MODULE]
        hint = f"; {suggestion(attribute, own)}" if own else ""
        raise InputError(f"{file}: the file has no function {attribute!r}{hint}")
    return Source(function, f"{path.name}:{attribute}", folder)


def _run(path: Path) -> ModuleType:
    with located(path):
        text = read_bytes(path)
    module = ModuleType(_MODULE)
    module.__file__ = str(path)
    linecache.checkcache(str(path))
    try:
        code = compile(text, str(path), "exec")
    except (SyntaxError, ValueError) as error:
        line = f", line {error.lineno}" if getattr(error, "lineno", None) else ""  # type: ignore[union-attr]
        cause = getattr(error, "msg", error)
        raise InputError(f"{path}{line}: not valid Python: {cause}") from None
    sys.modules[_MODULE] = module  # Dataclasses look their module up.
    try:
        with _as_users_code(str(path), str(path.resolve().parent)):
            exec(code, vars(module))
    finally:
        sys.modules.pop(_MODULE, None)
    return module


@contextmanager
def _as_users_code(name: str, folder: str | None) -> Iterator[None]:
    sys.path.extend([folder] if folder else [])
    try:
        yield
    except (Exception, SystemExit) as error:
        frames = reversed(list(traceback.walk_tb(error.__traceback__)))
        cause = " ".join(str(error).split())[:_LONGEST_MESSAGE]
        if not isinstance(error, InputError):
            cause = f"{type(error).__name__}: {cause}".removesuffix(": ")
        file, line = _first_of_user(frames)
        code = linecache.getline(file, line).strip()
        place = _place(file, line) or name
        raise InputError(f"{place}: {cause}" + (f"\n  {code}" if code else "")) from error
    finally:
        if folder in sys.path[-1:]:
            sys.path.pop()


def users_line() -> str:
    """Where the user's function is just now, as in `rules.py, line 4`."""
    frames = []
    for frame, line in traceback.walk_stack(sys._getframe()):
        if frame.f_code is Source.__call__.__code__:
            break
        frames.append((frame, line))
    return _place(*_first_of_user(frames))


def _first_of_user(frames: Iterable[tuple[FrameType, int]]) -> tuple[str, int]:
    libraries = {"dfjsp", "pyomo", "numpy", "pandas", *sys.stdlib_module_names} - {"__main__"}
    for frame, line in frames:
        if str(frame.f_globals.get("__name__")).partition(".")[0] not in libraries:
            return frame.f_code.co_filename, line
    return "", 0


def _place(file: str, line: int) -> str:
    return f"{os.path.basename(file)}, line {line}" if file else ""
