"""A certificate as a file."""

import gzip
from collections.abc import Iterator, Mapping
from pathlib import Path

import msgspec

from ...problem.formats.files import atomic_path
from .steps import Proof


def write_certificate(document: Mapping[str, object], path: Path) -> None:
    """Whole or not at all, and gzipped if the name says so."""
    with atomic_path(path) as draft, draft.open("wb") as file:
        if path.suffix.lower() == ".gz":
            with gzip.GzipFile("", "wb", 6, file, mtime=0) as packed:
                packed.writelines(_chunks(document))
        else:
            file.writelines(_chunks(document))


def _chunks(value: object) -> Iterator[bytes]:
    """JSON with a line for each row and step. Steps become lists only one at a time."""
    if isinstance(value, Mapping):
        yield b"{"
        for position, (name, each) in enumerate(value.items()):
            yield b",\n" * bool(position) + msgspec.json.encode(name) + b":"
            yield from _chunks(each)
        yield b"}"
    elif isinstance(value, list | Proof):
        yield b"["
        for position, each in enumerate(value):
            yield b"," * bool(position) + b"\n" + msgspec.json.encode(each)
        yield b"]"
    else:
        yield msgspec.json.encode(value)
