"""What kind of thing a path leads to, for the readers of instances and of schedules."""

import os
from pathlib import Path

from ..errors import InputError
from .files import PathLike, as_path
from .tables.sheet import Sheet


def file_and_choice(source: PathLike) -> tuple[Path, str | None]:
    """The file, and what follows a `#` that is not part of its name."""
    path = as_path(source)
    file, _, choice = str(path).rpartition("#")
    if choice and not os.path.exists(path) and os.path.isfile(file):
        return Path(file), choice
    return path, None


def no_choice(choice: str | None) -> None:
    """Refuse a `#` after a file that has nothing to choose from."""
    if choice is not None:
        raise InputError(f"#{choice} chooses among sheets or instances, but this file has only one")


def is_workbook(data: bytes) -> bool:
    """Whether the content is a zip archive, as a workbook is."""
    return data.startswith(b"PK\x03\x04")


def is_json(text: str, path: Path) -> bool:
    """A table's title may begin with a bracket too, so the suffix has a say."""
    start = "".join(text[:1000].split())
    if path.suffix.lower() == ".json":
        return not start[:1].isalnum()
    return start.startswith(('{"', "{}", "[{", "[[", "[]"))


def sheets_of(data: bytes) -> dict[str, Sheet]:
    """A workbook's sheets. Only this imports openpyxl, which takes a while."""
    from .tables.workbook_reading import workbook_sheets

    return workbook_sheets(data)
