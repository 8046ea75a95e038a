"""Reading files within limits, and writing them whole or not at all."""

import json
import math
import os
import shutil
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

import msgspec

from .. import limits
from ..errors import InputError, located, shown, suggestion
from ..format_names import check_version
from .encodings import decode

PathLike = str | os.PathLike[str]
_Stored = TypeVar("_Stored")


def as_path(path: PathLike) -> Path:
    """The path with `~` expanded."""
    if not isinstance(path, str | os.PathLike) or not os.fspath(path) or "\0" in os.fspath(path):
        raise InputError(f"expected the path of a file, not {shown(path)}")
    return Path(os.path.expanduser(path))


def read_bytes(path: Path) -> bytes:
    """A file's content. Errors leave it to the caller to name the file."""
    too_large = f"the file is too large: the limit is {limits.MAX_FILE_BYTES // 10**6} MB"
    data = bytearray()
    try:
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size > limits.MAX_FILE_BYTES:
                raise InputError(too_large)
            # A pipe does not say how long it is.
            while chunk := file.read(1 << 20):
                data += chunk
                if len(data) > limits.MAX_FILE_BYTES:
                    raise InputError(too_large)
    except FileNotFoundError:
        raise InputError("no such file") from None
    except OSError as error:
        cause = "it is a folder" if os.path.isdir(path) else error.strerror
        raise InputError(f"cannot be read: {cause}") from None
    return bytes(data)


def load_json(path: PathLike, format: str) -> dict[str, Any]:
    """The JSON object in a file that must be of `format`, such as `dfjsp-result/1`."""
    file = as_path(path)
    with located(file):
        return of_format(parse_json(decode(read_bytes(file)), _finite), format)


def load_struct(path: PathLike, format: str, kind: type[_Stored]) -> _Stored:
    """What `save_struct` wrote."""
    try:
        return msgspec.convert(load_json(path, format), kind)
    except msgspec.ValidationError as error:
        raise InputError(f"{path}: {error}") from None


def save_struct(path: PathLike, format: str, struct: object) -> None:
    """Write a struct as a JSON file of `format`."""
    atomic_write(path, json_text({"format": format, **msgspec.to_builtins(struct)}))


def _finite(numeral: str) -> float:
    if not math.isfinite(number := float(numeral)):
        raise InputError(f"every number must be finite, but the file holds {shown(numeral)}")
    return number


def parse_json(text: str, decimal: Callable[[str], float] = float) -> Any:
    """The value of a JSON text. A field given twice is refused, as one of the two would be lost."""
    too_deep = f"the JSON is nested too deeply: the limit is {limits.MAX_NESTING} levels"
    try:
        document = json.loads(
            text, object_pairs_hook=_without_repeats, parse_float=decimal, parse_constant=decimal
        )
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "it ends too early; is the file cut off?" if cut_off else error.msg
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {cause.removesuffix(' at')}") from None
    except RecursionError:
        raise InputError(too_deep) from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number has thousands of digits") from None
    if _is_too_deep(document):
        raise InputError(too_deep)
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        owner = next((fields[key] for key in ("name", "unit", "machine") if key in fields), fields)
        raise InputError(f"field {shown(name)} is given twice in the object {shown(owner)}")
    return fields


def _is_too_deep(document: Any) -> bool:
    level = [document] if isinstance(document, dict | list) else []
    for _ in range(limits.MAX_NESTING):
        level = [
            child
            for node in level
            for child in (node.values() if type(node) is dict else node)
            if type(child) is dict or type(child) is list
        ]
    return bool(level)


def of_format(document: Any, format: str) -> dict[str, Any]:
    """The document, if it is an object that declares `format`."""
    if not isinstance(document, dict):
        raise InputError(f"expected a JSON object of format {format!r}, not {shown(document)}")
    if "format" not in document:
        raise InputError(f"the field 'format' is missing; expected {format!r}")
    check_version(document["format"], format)
    return document


def unknown_field(name: object, known: tuple[str, ...]) -> str:
    """The message for a field that is none of ours."""
    return f"unknown field {shown(name)}; {suggestion(name, known)}"


def json_text(document: Any) -> str:
    """JSON for people to read: indented, with each innermost object or list on one line."""
    return _indented(document, "\n") + "\n"


def _indented(value: Any, margin: str) -> str:
    children = value.values() if isinstance(value, dict) else value
    if not isinstance(value, dict | list | tuple) or not any(
        isinstance(child, dict | list | tuple) for child in children
    ):
        return _one_line(value)
    inner = margin + "  "
    if isinstance(value, dict):
        lines = [f"{_one_line(str(key))}: {_indented(v, inner)}" for key, v in value.items()]
        return f"{{{inner}{f',{inner}'.join(lines)}{margin}}}"
    return f"[{inner}{f',{inner}'.join(_indented(child, inner) for child in value)}{margin}]"


_one_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def make_folder(folder: Path) -> None:
    """Make the folder and its parents, unless they are there."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None


def ensure_writable(path: PathLike) -> Path:
    """The path, or now the error that writing to it would give later. Leaves nothing behind."""
    file = as_path(path)
    with _writing(file):
        if not _is_stream(file):
            _new_draft(file).unlink()
    return file


def atomic_write(path: PathLike, content: str | bytes) -> None:
    """Write a file whole or not at all. Text is written as UTF-8, line ends as they are."""
    with atomic_path(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)


@contextmanager
def atomic_path(path: PathLike) -> Iterator[Path]:
    """A draft with the same suffix to write to, which replaces `path` if the block ends well."""
    file = as_path(path)
    with _writing(file):
        if _is_stream(file):
            yield file
            return
        draft = _new_draft(file)
        try:
            yield draft
            with draft.open("rb+") as written:
                os.fsync(written.fileno())
            with suppress(OSError):
                shutil.copymode(file, draft)
            draft.replace(os.path.realpath(file))
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _writing(file: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = error.strerror or error
        if isinstance(error, FileNotFoundError) and not os.path.isdir(file.parent):
            cause = f"the folder {file.parent} does not exist"
        raise InputError(f"{file}: cannot be written: {cause}") from None


def _is_stream(file: Path) -> bool:
    """Whether this is a device or a pipe, which must be written to and not replaced."""
    return file.exists() and not file.is_file() and not file.is_dir()


def _new_draft(file: Path) -> Path:
    if file.is_dir():
        raise IsADirectoryError("it is a folder")
    if file.exists() and not os.access(file, os.W_OK):
        raise PermissionError("the file is read-only")
    # Beside the target of a link, so that the link survives and the move stays on one disk.
    draft = Path(os.path.realpath(file)).with_name(f".dfjsp-{os.urandom(6).hex()}{file.suffix}")
    draft.touch(exist_ok=False)
    return draft
