"""The ways in which a word of a schedule may stand for an order, a unit or a machine."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Final, NamedTuple

from ...errors import InputError, shown
from ...instance import Instance
from ...remarks import tell, warn
from ..tables.look_alikes import visible

BY_NAME: Final = "by name"
# The names of one kind by their owner: the machines by unit, and the others under "".
Names = Mapping[str, Sequence[str]]

_PREFIXES = {"order": "job|j|order|o", "unit": "factory|f|unit|u|mu", "machine": "machine|mc|m"}
_NUMBERED = {
    kind: re.compile(rf"(?:(?:{words})[ _#-]?)?(\d{{1,9}}(?:\.\d{{0,20}})?(?:e\+?0?\d)?)", re.I)
    for kind, words in _PREFIXES.items()
}
_ENDS_IN_NUMBER = re.compile(r"\D*(\d{1,9})")


class Way(NamedTuple):
    """One reading of a column: by owner, the name that each word stands for."""

    title: str
    names: Mapping[str, Mapping[str, str]]

    @property
    def words(self) -> set[str]:
        """Those that stand for something."""
        return {word for names in self.names.values() for word in names}

    def name(self, word: str, owner: str = "") -> str:
        """The name that a word stands for, or else the word."""
        return self.names.get(owner, {}).get(word, word)


def order_way(words: Collection[str], instance: Instance, count_from: int | None) -> Way:
    """The reading of the orders. A schedule has them all, which nearly always settles it."""
    names = {"": [order.name for order in instance.orders]}
    by_name = _by_name(words, names)
    found = [] if len(by_name.words) == len(words) else _by_number("order", words, names, None)
    whole = [way for way in found if len(way.words) == len(words)]
    if not whole:
        return by_name if by_name.words else max([by_name, *found], key=lambda w: len(w.words))
    chosen = next((way for way in whole if way.title == f"from {count_from}"), None)
    if chosen is None and len(whole) > 1 and len(words) == len(instance.orders):
        raise ambiguity("order", whole[0], whole[1])
    return chosen or whole[0]


def ways(
    kind: str, words: Collection[str], names: Names, count_from: int | None, orders: Way
) -> list[Way]:
    """The readings of units or machines that are worth trying, the likeliest first."""
    by_name = _by_name(words, names)
    by_number = _by_number(kind, words, names, count_from)
    if not by_number:
        return [by_name]
    prefixes = {_prefix(word) for word in words}
    orders_alike = orders.title != BY_NAME and any(map(_prefix, orders.words)) == any(prefixes)
    if len(by_name.words) == len(words):
        if count_from is not None and (orders_alike or not any(prefixes)):
            return _distinct([*by_number, by_name])
        from_0 = next((way for way in by_number if way.title == "from 0"), by_name)
        if (
            orders_alike
            and orders.title == "from 0"
            and from_0.words == by_name.words
            and from_0.names != by_name.names
        ):
            warn(f"the {kind}s are taken by name; if they count from 0 too, add --count-from 0")
        return [by_name]
    # An M0 beside the names M1 and M2 may as well be a slip as a way of counting.
    like_names = (prefixes - {""}) & {_prefix(name) for each in names.values() for name in each}
    if (by_name.words or like_names) and orders.title == BY_NAME and count_from is None:
        odd = shown(min(set(words) - by_name.words))
        warn(f"no {kind} is called {odd}; if the {kind}s are numbers, add --count-from 0 or 1")
        return [by_name]
    return _distinct([*([by_name] if by_name.words and count_from is None else []), *by_number])


def _by_name(words: Collection[str], names: Names) -> Way:
    def of_one(known: set[str]) -> dict[str, str]:
        if known.issuperset(words):
            return {word: word for word in words}
        # Blanks are left as they are: a program that pads a name has made a mistake.
        looks = {visible(name): name for name in sorted(known) if name == name.strip()}
        alike = {w: looks[visible(w)] for w in words if w == w.strip() and visible(w) in looks}
        return alike | {word: word for word in known.intersection(words)}

    return Way(BY_NAME, {owner: of_one(set(each)) for owner, each in names.items()})


def _by_number(kind: str, words: Collection[str], names: Names, base: int | None) -> list[Way]:
    """There are none unless every word is a number, perhaps after a prefix as in J3."""
    matches = {word: _NUMBERED[kind].fullmatch(visible(word)[:100]) for word in words}
    numbers = {word: float(match[1]) for word, match in matches.items() if match}
    if len(numbers) < len(words):
        return []

    def way(title: str, numbered: Mapping[str, Mapping[int, str]]) -> Way:
        return Way(
            title,
            {
                owner: {word: each[int(n)] for word, n in numbers.items() if n in each}
                for owner, each in numbered.items()
            },
        )

    found = [
        way(f"from {first}", {owner: dict(enumerate(each, first)) for owner, each in names.items()})
        for first in ((1, 0) if base is None else (base,))
    ]
    if base is None:
        own = {owner: own_numbers(each) for owner, each in names.items()}
        found.append(way("by the number in their names", own))
    return _distinct(found)


def _distinct(found: Sequence[Way]) -> list[Way]:
    return [way for n, way in enumerate(found) if all(way.names != w.names for w in found[:n])]


def _prefix(word: str) -> str:
    match = re.match(r"\D*(?=\d)", word)
    return match[0] if match else ""


def own_numbers(names: Sequence[str]) -> dict[int, str]:
    """As 4 for M4, which is not the fourth machine if there is no M3. Empty unless all have one."""
    numbers = {int(m[1]): name for name in names if (m := _ENDS_IN_NUMBER.fullmatch(name))}
    return numbers if len(numbers) == len(names) else {}


def ambiguity(kind: str, first: Way, second: Way) -> InputError:
    """The error for two readings that are both possible, and differ."""
    examples = (
        f", so {kind} {word} is {shown(name)} or {shown(second.name(word, owner))}"
        for owner, names in sorted(first.names.items())
        for word, name in sorted(names.items())
        if second.name(word, owner) != name
    )
    return InputError(
        f"the {kind}s may be counted {first.title} or {second.title}{next(examples, '')}; "
        "settle it by --count-from 0 or --count-from 1, or give their names"
    )


def mention(kind: str, way: Way, doubt: str = "") -> None:
    """Say how a column was read, unless by name."""
    examples = sorted(pair for names in way.names.values() for pair in names.items())
    if way.title != BY_NAME and examples:
        word, name = examples[0]
        text = f"the {kind}s are counted {way.title}, so {word} is {shown(name)}{doubt}"
        tell("warning" if doubt else "note", text)
