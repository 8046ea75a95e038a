"""Names that the eye cannot tell apart, or hardly."""

import re
import unicodedata
from collections.abc import Iterable

from ...errors import shown
from ...remarks import warn

# Besides the format and control characters: joiners, variation selectors and fillers.
_ALSO_INVISIBLE = re.compile("[\u034f\u115f\u1160\u2800\u3164\ufe00-\ufe0f\uffa0]")
# Cyrillic and Greek letters that print like Latin ones.
_AS_LATIN = str.maketrans(
    "\u0410\u0412\u0415\u041a\u041c\u041d\u041e\u0420\u0421\u0422\u0425\u0430\u0435\u043e\u0440"
    "\u0441\u0445\u0391\u0392\u0395\u039a\u039c\u039d\u039f\u03a1\u03a4\u03a7\u03bf",
    "ABEKMHOPCTXaeopcxABEKMNOPTXo",
)


def visible(text: str) -> str:
    """The text as it shows: without invisible characters, and with plain single blanks."""
    if not (text.isascii() and text.isprintable()):
        shows = (c for c in text if c.isspace() or unicodedata.category(c) not in ("Cf", "Cc"))
        text = unicodedata.normalize("NFC", _ALSO_INVISIBLE.sub("", "".join(shows)))
    return " ".join(text.split())


def warn_of_twins(kind: str, names: Iterable[str]) -> None:
    """In a table nothing is declared, so a slip of the shift key would make a second machine."""
    seen: dict[str, str] = {}
    for name in names:
        looks = unicodedata.normalize("NFKC", visible(name)).translate(_AS_LATIN).casefold()
        looks = re.sub(r"(?<![\d.])0+(?=\d)|\.0$| ", "", looks.rstrip(".,;"))
        twin = seen.setdefault(looks, name)
        if twin != name:
            warn(f"{shown(twin)} and {shown(name)} are taken for two different {kind}")
            return
