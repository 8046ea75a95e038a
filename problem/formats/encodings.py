"""Bytes to text, in the encodings that editors, Windows and spreadsheets save."""

import codecs
import re

from ..errors import InputError, shown
from ..remarks import warn

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_NOT_TEXT = {
    b"\xd0\xcf\x11\xe0": "an old .xls workbook, or one with a password; save it as plain .xlsx",
    b"PK\x03\x04": "a workbook or a zip archive, not text",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF-": "a PDF document",
}
# Windows-1252 leaves five bytes undefined. Keeping them keeps different names different.
_WESTERN = {b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(0x80, 0xA0)}


def decode(data: bytes, encoding: str | None = None) -> str:
    """The text of a file: as `encoding` or its own mark says, else UTF-8, else Windows-1252."""
    for magic, what in _NOT_TEXT.items():
        if data.startswith(magic):
            raise InputError(f"the file is {what}")
    encoding = encoding or _evident_encoding(data)
    if encoding is None and b"\0" in data:
        raise InputError("the file is not text: it holds null bytes")
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _is_mostly_utf8(data):
            line = data[: error.start].decode(encoding or "utf-8", "replace").count("\n") + 1
            raise InputError(
                f"line {line}: not valid {encoding or 'utf-8'}; is the file damaged or cut off?"
            ) from None
        text = _as_western(data)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"unknown encoding {shown(encoding)}; try one such as cp1251") from None
    # DOS tools end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _evident_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Our formats are mostly ASCII, which in UTF-16 has every second byte null.
    even, odd = data[0:4000:2], data[1:4000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0):
        return "utf-16-be"
    return None


def _is_mostly_utf8(data: bytes) -> bool:
    """Text in a code page has a valid UTF-8 letter only now and then, by chance."""
    text = data.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > 3 * bad


def _as_western(data: bytes) -> str:
    """A code page leaves no mark. A wrong guess garbles names but no number, so we only warn."""
    text = data.decode("latin-1").translate(_WESTERN)
    first = next(re.finditer(r"[^\0-\x7f][^\s,;\"]{0,20}", text))
    word = re.split(r'[\s,;"]', text[max(0, first.start() - 20) : first.start()])[-1] + first[0]
    line = text.count("\n", 0, first.start()) + 1
    warn(
        f"not UTF-8, so read as Windows-1252, which gives {word!r} on line {line}. If that is "
        "wrong, save the file as UTF-8, or name its code page to `dfjsp convert --encoding`"
    )
    return text
