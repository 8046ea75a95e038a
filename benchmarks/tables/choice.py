"""The user's choice of columns and of display names, checked."""

from collections.abc import Iterable, Mapping, Sequence

from ...problem.errors import InputError, shown, suggestion
from .text_table import KEYS


def chosen_columns(wanted: Iterable[str], known: Sequence[str]) -> list[str]:
    """The wanted columns, behind those that say what a row is about unless they are among them."""
    if not isinstance(wanted, Iterable):
        raise InputError(f"columns must be a list of names, not {shown(wanted)}")
    names = list(dict.fromkeys([wanted] if isinstance(wanted, str) else wanted))
    for name in (name for name in names if name not in known):
        raise InputError(f"columns: there is no {name!r}; {suggestion(name, map(str, known))}")
    if not names:
        raise InputError("columns: name at least one")
    keys = [name for name in known[:2] if name in KEYS and name not in names]
    return [*keys, *names]


def checked_names(names: Mapping[str, str] | None) -> Mapping[str, str]:
    """The display names, if they are text."""
    if names is None:
        return {}
    if not isinstance(names, Mapping) or not all(isinstance(n, str) for n in names.values()):
        raise InputError(f"names must map names to texts, not be {shown(names)}")
    return names
