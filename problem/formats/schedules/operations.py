"""Which operation of its order a row is: from another numbering, or from its machine."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from ...errors import InputError, listed, shown
from ...instance import Instance
from ...numbers import Number
from ...parts import Route
from ...remarks import tell
from ..tables.operations import EXPLANATIONS, numbering_of, usual_first


def counted_from_1(
    numbers: Sequence[int], rows: Mapping[str, Sequence[int]], instance: Instance
) -> Sequence[int]:
    """The numbers of the operations as we count them. `rows` are those of each order."""
    given = {order: sorted({numbers[row] for row in each}) for order, each in rows.items()}
    numbering = numbering_of(list(given.items()))
    if numbering == "from 0" or (numbering is None and usual_first(given.values()) == 0):
        tell("note", EXPLANATIONS["from 0"])
        return [number + 1 for number in numbers]
    # Ranks would hide which operation is missing.
    lengths = {o.name: {len(route.operations) for route in o.routes} for o in instance.orders}
    if numbering not in EXPLANATIONS or any(len(given[o]) not in lengths.get(o, ()) for o in given):
        return numbers
    tell("note", EXPLANATIONS[numbering])
    ranked = list(numbers)
    for order, each in rows.items():
        ranks = {number: rank for rank, number in enumerate(given[order], 1)}
        for row in each:
            ranked[row] = ranks[numbers[row]]
    return ranked


def by_machines(
    order: str, route: Route, machines: Sequence[str], times: Sequence[tuple[Number | None, ...]]
) -> list[int]:
    """The operation of each of an order's rows, from its machine and from its start and end."""
    in_turn = sorted(range(len(machines)), key=lambda row: [time or 0 for time in times[row]])
    visited = listed(list(map(shown, machines)), 12)
    try:
        path = _only_path(route, Counter(machines))
    except InputError as error:
        raise InputError(f"order {shown(order)} visits the machines {visited}, {error}") from None
    if path is None and (len(set(times)) < len(times) or (None, None) in times):
        raise InputError(
            f"order {shown(order)} visits the machines {visited}, which does not settle the "
            "machine of each operation; give a table with operations, and --layout machine-order"
        )
    visits = defaultdict(list)
    for row in reversed(in_turn):
        visits[machines[row]].append(row)
    numbers = [0] * len(machines)
    for number, machine in enumerate(path or [machines[row] for row in in_turn], 1):
        numbers[visits[machine].pop()] = number
    return numbers


def _only_path(route: Route, visits: Counter[str]) -> list[str] | None:
    """Each operation's machine, unless the visits leave that open.

    While every open operation has two machines with visits left, any answer has a twin.
    """
    if visits.total() != len(route.operations):
        raise InputError(f"but has {len(route.operations)} operations")
    machines: dict[int, str] = {}
    before = -1
    while before < len(machines) < len(route.operations):
        before = len(machines)
        for number, options in enumerate(route.operations):
            if number not in machines:
                able = [option.machine for option in options if visits[option.machine]]
                if not able:
                    raise InputError(f"which leaves none for its operation {number + 1}")
                if len(able) == 1:
                    machines[number] = able[0]
                    visits[able[0]] -= 1
    return None if visits.total() else [machines[number] for number in sorted(machines)]
