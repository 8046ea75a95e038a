"""References on disk, by content. Losing or damaging the cache costs time and nothing else."""

import json
import os
import warnings
from hashlib import sha256
from pathlib import Path
from typing import Final, TypeVar

import msgspec
from platformdirs import user_cache_path

from ...core.versions import __version__
from ...problem.errors import DfjspWarning, InputError
from ...problem.formats.files import atomic_write

FORMAT: Final = "dfjsp-reference/1"
_Entry = TypeVar("_Entry")


def cache_folder() -> Path:
    """`DFJSP_CACHE_DIR`, or the user's cache folder."""
    chosen = os.environ.get("DFJSP_CACHE_DIR")
    root = Path(os.path.expanduser(chosen)) if chosen else user_cache_path("dfjsp", False)
    return root / "references"


def cache_key(*question: object) -> str:
    """The name of an entry. Another version of dfjsp or of the format never sees it."""
    text = json.dumps([FORMAT, __version__, *question], sort_keys=True)
    return sha256(text.encode()).hexdigest()[:32]


def recall(key: str, kind: type[_Entry]) -> _Entry | None:
    """The entry, if it is there and as it was written."""
    try:
        header, _, body = _file(key).read_bytes().partition(b"\n")
        return msgspec.json.decode(body, type=kind) if header == _header(key, body) else None
    except (OSError, msgspec.DecodeError):
        return None


def remember(key: str, entry: object) -> None:
    """Store the entry, or warn that it will have to be solved again."""
    body = msgspec.json.encode(entry)
    try:
        cache_folder().mkdir(parents=True, exist_ok=True)
        atomic_write(_file(key), _header(key, body) + b"\n" + body)
    except (OSError, InputError):
        warnings.warn(
            f"the cache {cache_folder()} cannot be written, so references will be solved again "
            "next time; set DFJSP_CACHE_DIR to another folder",
            DfjspWarning,
            stacklevel=1,
        )


def _file(key: str) -> Path:
    return cache_folder() / f"{key}.jsonl"


def _header(key: str, body: bytes) -> bytes:
    # A changed digit in a bound would still be valid JSON.
    return msgspec.json.encode(
        {"format": FORMAT, "sha256": sha256(key.encode() + body).hexdigest()}
    )
