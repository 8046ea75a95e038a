"""Turning what users build instances and schedules from into built-in, immutable values."""

from collections.abc import Iterable, Mapping, Set
from decimal import Decimal
from numbers import Integral, Rational, Real
from typing import Any, TypeVar

from msgspec import Struct, structs

from .errors import InputError, shown

T = TypeVar("T")


def builtin(value: Any) -> Any:
    """Text as `str`, a whole number as `int`, another as `float`, and anything else as it is."""
    kind = type(value)
    if kind is float:
        return int(value) if value.is_integer() and abs(value) <= 2**53 else value
    if kind is int or kind is str or kind is bool or value is None:
        return value
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, Real | Decimal):
        try:
            if isinstance(value, Integral):
                return int(value)
            # By way of its text, a float32 of 0.1 stays 0.1.
            return builtin(float(value if isinstance(value, Rational) else str(value)))
        except (TypeError, ValueError, OverflowError):
            return value
    return value


def make_builtin(struct: Struct, *fields: str) -> None:
    """Replace these fields of a struct under construction by their built-in values."""
    for field in fields:
        value = getattr(struct, field)
        if type(value) is not int and type(value) is not str:
            structs.force_setattr(struct, field, builtin(value))


def as_tuple(items: Any, place: str) -> tuple[Any, ...]:
    """Any ordered collection as a tuple."""
    if type(items) is tuple or type(items) is list:
        return tuple(items)
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"{place} must be a list, not {shown(items)}")
    if isinstance(items, Set) and not isinstance(items, type({}.keys())):
        raise InputError(f"{place} must be a list, not a set, whose order changes from run to run")
    return tuple(items)


def tuple_of(kind: type[T], items: Any, place: str) -> tuple[T, ...]:
    """Any ordered collection of `kind` as a tuple."""
    found = as_tuple(items, place)
    for item in found:
        if not isinstance(item, kind):
            raise InputError(f"{place} must hold {kind.__name__} objects, not {shown(item)}")
    return found
