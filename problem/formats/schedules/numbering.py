"""The ways in which a word of a schedule may stand for an order, a unit or a machine."""

import re
from collections.abc import Collection, Mapping, Sequence
from typing import Final, NamedTuple

from ...errors import InputError, shown
from ...instance import Instance
from ...remarks import tell, warn
from ..tables.look_alikes import visible

BY_NAME: Final = "by name"

_PREFIXES = {"order": "job|j|order|o", "unit": "factory|f|unit|u|mu", "machine": "machine|mc|m"}
_NUMBERED = {
    kind: re.compile(rf"(?:(?:{words})[ _#-]?)?(\d{{1,9}}(?:\.\d{{0,20}})?(?:e\+?0?\d)?)", re.I)
    for kind, words in _PREFIXES.items()
}
_ENDS_IN_NUMBER = re.compile(r"\D*(\d{1,9})")


class Way(NamedTuple):
    """One reading of a column. For each list of names, such as a unit's: the name of each word."""

    title: str
    names: Mapping[str, Mapping[str, str]]

    def name(self, word: str, owner: str = "") -> str:
        """The name that a word stands for, or else the word."""
        return self.names.get(owner, {}).get(word, word)


def ways(
    kind: str,
    words: Collection[str],
    names: Mapping[str, Sequence[str]],
    count_from: int | None,
    *,
    likely_numbers: bool,
) -> list[Way]:
    """The different readings, with that by name first if it is one.

    Args:
        names: Those of the instance, by their owner.
        likely_numbers: Whether words may be numbers although some of them are names.
    """
    by_name = Way(BY_NAME, {owner: _same_looks(words, each) for owner, each in names.items()})
    named = {word for each in by_name.names.values() for word in each}
    matches = {word: _NUMBERED[kind].fullmatch(visible(word)[:100]) for word in words}
    numbers = {word: float(match[1]) for word, match in matches.items() if match}
    all_named = len(named) == len(words)
    if len(numbers) < len(words) or (all_named and (count_from is None or not likely_numbers)):
        return [by_name]
    if named and not likely_numbers and count_from is None:
        odd = min(set(words) - named)
        warn(
            f"no {kind} is called {shown(odd)}; if the {kind}s are numbers, add --count-from 0 or 1"
        )
        return [by_name]
    found = [by_name] if named and count_from is None else []
    for base in (1, 0) if count_from is None else (count_from,):
        found.append(
            _by_number(
                f"from {base}", numbers, {o: dict(enumerate(n, base)) for o, n in names.items()}
            )
        )
    if count_from is None:
        found.append(
            _by_number(
                "by the number in their names",
                numbers,
                {o: _own_numbers(n) for o, n in names.items()},
            )
        )
    elif all_named:
        found.append(by_name)
    return [way for n, way in enumerate(found) if all(way.names != w.names for w in found[:n])]


def _same_looks(words: Collection[str], names: Sequence[str]) -> dict[str, str]:
    known = set(names)
    if known.issuperset(words):
        return {word: word for word in words}
    # Blanks are left as they are: a program that pads a name has made a mistake.
    looks = {visible(name): name for name in names if name == name.strip()}
    found = {
        w: w if w in known else looks.get(visible(w)) for w in words if w in known or w == w.strip()
    }
    return {word: name for word, name in found.items() if name is not None}


def _by_number(
    title: str, numbers: Mapping[str, float], names: Mapping[str, Mapping[int, str]]
) -> Way:
    return Way(
        title,
        {
            owner: {word: each[int(n)] for word, n in numbers.items() if n in each}
            for owner, each in names.items()
        },
    )


def _own_numbers(names: Sequence[str]) -> dict[int, str]:
    """As 4 for M4, which is not the fourth machine if there is no M3."""
    numbers = {int(m[1]): name for name in names if (m := _ENDS_IN_NUMBER.fullmatch(name))}
    return numbers if len(numbers) == len(names) else {}


def order_way(words: Collection[str], instance: Instance, count_from: int | None) -> Way:
    """The reading of the orders. A schedule has them all, which nearly always settles it."""
    names = {"": [order.name for order in instance.orders]}
    found = ways("order", words, names, None, likely_numbers=True)
    most = max(len(way.names[""]) for way in found)
    best = [way for way in found if len(way.names[""]) == most]
    if most < len(words) and found[0].title == BY_NAME:
        return found[0]
    chosen = next((way for way in best if way.title == f"from {count_from}"), None)
    if chosen is None and len(best) > 1 and most == len(names[""]):
        raise ambiguity("order", best[0], best[1])
    return chosen or best[0]


def ambiguity(kind: str, first: Way, second: Way) -> InputError:
    """The error for two readings that are both possible, and differ."""
    word, one, other = next(
        (word, name, second.name(word, owner))
        for owner, names in sorted(first.names.items())
        for word, name in sorted(names.items())
        if second.name(word, owner) != name
    )
    return InputError(
        f"the {kind}s may be counted {first.title} or {second.title}, so {kind} {word} is "
        f"{shown(one)} or {shown(other)}; settle it by --count-from 0 or --count-from 1, "
        "or give their names"
    )


def mention(kind: str, way: Way) -> None:
    """Say how a column was read, unless by name."""
    examples = sorted(pair for names in way.names.values() for pair in names.items())
    if way.title != BY_NAME and examples:
        tell(
            "note",
            f"the {kind}s are counted {way.title}, so {examples[0][0]} is {shown(examples[0][1])}",
        )
