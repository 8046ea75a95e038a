"""`dfjsp generate`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from ...data import SETS
from ...problem.errors import InputError
from ...problem.formats import instance_to_dict, read, write
from ...problem.formats.files import json_text, make_folder
from ...problem.formats.writing import check_target
from ...problem.instance import Instance
from ..terminal.console import note, print_json, say

_RANGE = re.compile(r"(\d{1,18})(?:\s*(?:-|\.\.|,)\s*(\d{1,18}))?")


class _Ranges(NamedTuple):
    operations: str | None = None
    machines: str | None = None
    time: str | None = None
    cost: str | None = None
    transport_time: str | None = None
    transport_cost: str | None = None
    pollution: str | None = None
    quality: str | None = None
    release: str | None = None
    due: str | None = None
    deadline: str | None = None
    weight: str | None = None
    setup: str | None = None
    stop_time: str | None = None


def generate(
    design: str | None = None,
    *,
    out: Path | None = None,
    template: bool = False,
    seed: int = 0,
    orders: int | None = None,
    units: int | None = None,
    eligibility: float = 1.0,
    ranges: _Ranges,
    families: int | None = None,
    stops: int = 0,
    due_factor: float | None = None,
    name: str | None = None,
    force: bool = False,
    json: bool = False,
) -> None:
    """Make random instances, or a spreadsheet to fill in.

    A-B is any whole number from A to B; one number alone fixes it.

    Args:
        design (DESIGN): Sizes from the paper: a row (table6-17, table8-04) or a whole set (table6,
            table8).
        out (PATH): A .json, .csv, .tsv or .xlsx file, or a folder for a set. Default: print JSON.
        template: A small example to type your own data over; use with --out FILE.xlsx.
        orders (N): Default: 10.
        units (N): Default: 2.
        eligibility (SHARE): The chance that a machine can do an operation.
        operations (A-B): Of each order. Default: 1-5.
        machines (A-B): Of each unit. Default: 1-5.
        time (A-B): Of an operation on a machine. Default: 20-40.
        cost (A-B): Of an operation on a machine. Default: 20-40.
        transport_time (A-B): Of an order from a unit. Default: 20-40.
        transport_cost (A-B): Of an order from a unit. Default: 20-40.
        pollution (A-B): Of an order in a unit. Default: 1-5.
        quality (A-B): Of an order in a unit. Default: 1-5.
        release (A-B): Of each order. Default: 0.
        due (A-B): Of each order. Default: none.
        deadline (A-B): Of each order. Default: none.
        weight (A-B): Of each order. Default: 1.
        setup (A-B): Of a machine, between two families and before the first. Default: none.
        stop_time (A-B): The length of a stop. Default: 20-40.
        families (N): Each order takes one at random. Default: each order is its own.
        stops (N): Spans of downtime for each machine.
        name (TEXT): The instance's name.
        force: Replace files that hold something else.
    """
    from ...benchmarks import generator

    given: dict[str, Any] = {"seed": seed, "eligibility": eligibility, "name": name}
    given |= {"orders": orders, "units": units, "due_factor": due_factor}
    given |= {"families": families, "stops": stops}
    given |= {
        key: _parse_range(text, key) for key, text in ranges._asdict().items() if text is not None
    }
    if template:
        if design is not None or out is None:
            raise InputError("--template takes no design, and needs a file: --out orders.xlsx")
        small = {"orders": 2, "operations": 2, "machines": 2, "name": out.stem}
        given |= {key: value for key, value in small.items() if given.get(key) is None}

    if design in SETS:
        if out is None or out.is_file() or out.suffix in (".json", ".csv", ".tsv", ".xlsx"):
            raise InputError(f"{design} is a set of instances; name a folder with --out FOLDER")
        instances = generator.generate_set(design, **given)
        paths = [out / f"{instance.name}.json" for instance in instances]
        make_folder(out)
    else:
        instances = (generator.generate(design, **given),)
        if out is None:
            print(json_text(instance_to_dict(instances[0])).rstrip())
            return
        paths = [out]
    _save(instances, paths, force)

    if json:
        print_json({"files": list(map(str, paths))})
    else:
        for instance, path in zip(instances, paths, strict=True):
            say(f"Wrote {path}: orders {len(instance.orders)}, units {len(instance.units)}")
    if template:
        note(
            "Its numbers are random examples: type over them, with one row for each machine that "
            f"can do an operation. Then run: dfjsp solve {out}"
        )


def _parse_range(text: str, key: str) -> tuple[int, int]:
    if not (match := _RANGE.fullmatch(text.strip())):
        option = "--" + key.replace("_", "-")
        raise InputError(f"{option}: expected a whole number or a range like 20-40, not {text!r}")
    return int(match[1]), int(match[2] or match[1])


def _save(instances: Sequence[Instance], paths: Sequence[Path], force: bool) -> None:

    for instance, path in zip(instances, paths, strict=True):
        check_target(path, Instance)
        # The same command, run again, must not wipe out a spreadsheet that has been filled in.
        if not force and path.exists() and not _holds(path, instance):
            raise InputError(f"{path} exists and holds something else; --force replaces it")
    for instance, path in zip(instances, paths, strict=True):
        if force or not path.exists():
            write(instance, path)


def _holds(path: Path, instance: Instance) -> bool:

    try:
        held = read(path)
    except InputError:
        return False
    return held.orders == instance.orders and _rules(held) == _rules(instance)


def _rules(instance: Instance) -> set[tuple[str, object]]:
    return {(unit.name, rule) for unit in instance.units for rule in (*unit.setups, *unit.downtime)}
