"""Pictures as files that a journal accepts."""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any, Final

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...problem.errors import DfjspWarning, InputError
from ...problem.formats.files import PathLike, atomic_write, ensure_writable

# No dates, so that the same picture gives the same bytes.
_METADATA: Final[dict[str, dict[str, Any]]] = {
    "png": {},
    "svg": {"Date": None},
    "pdf": {"CreationDate": None},
}
# Text stays text. Journals refuse the Type 3 fonts that matplotlib embeds by default.
_FILE_STYLE: Final[dict[Any, Any]] = {
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "dfjsp",
}
_MOST_PIXELS: Final = 200_000_000


def save(picture: Axes | Figure, path: PathLike, *, dpi: float = 300) -> Path:
    """Write a picture as PNG, SVG or PDF, whole or not at all.

    Args:
        picture: A figure, or axes on it.
        path: Its suffix chooses the format.
        dpi: Dots per inch of a PNG.

    Returns: The path of the file.
    Raises: `InputError` for another suffix, or if the file cannot be written.

    Examples:
        >>> path = dfjsp.plots.save(dfjsp.plots.gantt(dfjsp.solve(dfjsp.read("figure3"))), "a.pdf")
    """
    file = picture_path(path)
    atomic_write(file, rendered(picture, file.suffix[1:].lower(), dpi))
    return file


def picture_path(path: PathLike) -> Path:
    """The path, if a picture can be written there."""
    file = ensure_writable(path)
    if file.suffix[1:].lower() not in _METADATA:
        raise InputError(f"{file}: the name of a picture must end in .png, .svg or .pdf")
    return file


def rendered(picture: Axes | Figure, format: str, dpi: float = 300) -> bytes:
    """The content of the picture's file."""
    figure = picture.get_figure(root=True)
    assert figure is not None
    width, height = figure.get_size_inches() * dpi
    if format == "png" and not (dpi >= 10 and width * height <= _MOST_PIXELS):
        raise InputError(
            f"dpi: {dpi:g} gives {width:.0f} by {height:.0f} pixels; "
            f"use at least 10 dpi and at most {_MOST_PIXELS // 10**6} million pixels, or SVG or PDF"
        )
    content = BytesIO()
    with mpl.rc_context(_FILE_STYLE), _missing_characters() as missing:
        figure.savefig(content, format=format, dpi=dpi, metadata=_METADATA[format])
    if missing and format != "svg":
        warnings.warn(
            f"no font in use has the characters {''.join(missing)!r}, so they show as boxes; save "
            "as SVG, or install Noto Sans CJK or a font of your own in matplotlib's font.family",
            DfjspWarning,
            stacklevel=3,
        )
    return content.getvalue()


@contextmanager
def _missing_characters() -> Iterator[dict[str, None]]:
    """Gather matplotlib's warnings about single glyphs, and pass on any others."""
    missing: dict[str, None] = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        yield missing
    for warning in caught:
        if glyph := re.match(r"Glyph (\d+) .*missing", str(warning.message)):
            missing[chr(int(glyph[1]))] = None
        else:
            warnings.warn_explicit(
                warning.message, warning.category, warning.filename, warning.lineno
            )
