"""Numbers mean the decimals they are written as: 0.1 + 0.2 is 0.3."""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from math import gcd, isfinite, lcm
from numbers import Integral, Real

from .errors import InputError

Number = int | float
Exact = int | Fraction

# Decimal times added up in floating point are off by about this share.
ROUNDING = Fraction(1, 10**13)


def exact(number: Number) -> Exact:
    """The number as written, without binary rounding."""
    return number if isinstance(number, int) else _decimal(number)


@lru_cache(maxsize=1 << 16)
def _decimal(number: float) -> Fraction:
    return Fraction(repr(float(number)))


def plain(number: Exact) -> Number:
    """An int where the number is whole, else the nearest float."""
    return int(number) if number.denominator == 1 else float(number)


def common_divisor(numbers: Iterable[Number | Fraction]) -> Fraction:
    """The largest number of which all are whole multiples; 0 if all are 0."""
    values = [n if isinstance(n, Fraction) else exact(n) for n in set(numbers)]
    return Fraction(gcd(*(v.numerator for v in values)), lcm(*(v.denominator for v in values)))


def non_negative(value: object, place: str) -> Number:
    """The value as a built-in number, or an error that names `place`."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise InputError(f"{place} must be a number, not {value!r}")
    number = int(value) if isinstance(value, Integral) else float(value)
    if number < 0 or not (isinstance(number, int) or isfinite(number)):
        raise InputError(f"{place} must be finite and not negative, not {number}")
    return number


def whole(value: object, place: str, least: int = 0, most: int | None = None) -> int:
    """The value as a built-in int within its range, or an error that names `place`."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        number = int(value)
        if least <= number and (most is None or number <= most):
            return number
    allowed = f"of at least {least}" if most is None else f"from {least} to {most:,}"
    raise InputError(f"{place} must be a whole number {allowed}, not {value!r}")
