"""The one exception for bad input and the one warning, each with the place that it is about."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from difflib import get_close_matches
from itertools import islice
from reprlib import Repr

_MOST_SHOWN = 20

_place: ContextVar[str] = ContextVar("place", default="")

_short = Repr()
_short.maxstring = _short.maxother = 80


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


class DfjspWarning(UserWarning):
    """The call went on, but its user should know something."""


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest known one, or all of them."""
    choices = list(known)
    nearest = get_close_matches(str(word).lower(), choices, n=1)
    return f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(choices)}"


def shown(value: object) -> str:
    """The value as a message quotes it: escaped, and cut short if long."""
    if isinstance(value, int) and value.bit_length() > 256:
        return "a number of more than 75 digits"
    return _short.repr(value)


def listed(items: Collection[object], most: int = 5) -> str:
    """The first few items as a phrase, as in `a, b and 3 more`."""
    words = [str(item) for item in islice(items, most)]
    words += [f"{len(items) - most:,} more"] if len(items) > most else []
    return " and ".join([", ".join(words[:-1]), words[-1]] if len(words) > 1 else words)


def refuse(faults: Iterable[str]) -> None:
    """Raise one error that lists the first faults, if there are any."""
    first = list(islice(faults, _MOST_SHOWN + 1))
    if len(first) == 1:
        raise InputError(first[0])
    if first:
        count = f"{len(first)} faults" if len(first) <= _MOST_SHOWN else "many faults; the first"
        raise InputError("\n  ".join([f"{count}:", *first[:_MOST_SHOWN]]))


class Faults(list[str]):
    """Faults found so far. Raises by itself when there are more than are worth showing."""

    def add(self, fault: str) -> None:
        """Note one more."""
        if fault not in self:
            self.append(fault)
        if len(self) > _MOST_SHOWN:
            refuse(self)


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put `place`, if there is one, before the message of each error and remark from inside."""
    prefix = f"{place}: " if place else ""
    token = _place.set(_place.get() + prefix)
    try:
        yield
    except InputError as error:
        raise InputError(f"{prefix}{error}") from None
    finally:
        _place.reset(token)


def current_place() -> str:
    """What `located` would put before a message."""
    return _place.get()
