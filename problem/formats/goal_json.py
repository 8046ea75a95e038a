"""A goal as part of a JSON document."""

from collections.abc import Mapping
from dataclasses import fields
from typing import Any, Final

from ..errors import InputError, refuse, shown, suggestion
from ..goals import Goal, Index, Lexicographic, Single, Weighted
from .files import unknown_field

_KINDS: Final[dict[str, type[Goal]]] = {
    "index": Index,
    "weighted": Weighted,
    "single": Single,
    "lexicographic": Lexicographic,
}


def goal_to_dict(goal: Goal) -> dict[str, Any]:
    """The goal's `kind` and its attributes, as lists and dicts."""
    document: dict[str, Any] = {"kind": next(k for k in _KINDS if isinstance(goal, _KINDS[k]))}
    for field in fields(goal):
        value = getattr(goal, field.name)
        plain = dict if isinstance(value, Mapping) else list if isinstance(value, tuple) else str
        document[field.name] = plain(value)
    return document


def goal_from_dict(document: object) -> Goal:
    """The goal that `goal_to_dict` described."""
    if not isinstance(document, Mapping):
        raise InputError(f"goal must be an object with a 'kind', not {shown(document)}")
    given = dict(document)
    kind = given.pop("kind", None)
    if not isinstance(kind, str) or kind not in _KINDS:
        raise InputError(f"goal: unknown kind {shown(kind)}; {suggestion(kind, _KINDS)}")
    known = tuple(field.name for field in fields(_KINDS[kind]))
    refuse(f"goal: {unknown_field(name, known)}" for name in given if name not in known)
    if kind == "single":
        return Single(given.get("objective", ""))
    if kind == "lexicographic":
        objectives = given.pop("objectives", ())
        if not isinstance(objectives, list | tuple):
            raise InputError(f"goal: objectives must be a list, not {shown(objectives)}")
        return Lexicographic(*objectives, **given)
    return _KINDS[kind](**given)
