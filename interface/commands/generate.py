"""`dfjsp generate`."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from ...problem.errors import InputError
from ...problem.instance import Instance
from ..terminal.console import note, print_json, say
from ..terminal.options import JsonOption, SeedOption

_RANGE = re.compile(r"(\d{1,18})(?:\s*(?:-|\.\.|,)\s*(\d{1,18}))?")


def _range(text: str, default: str) -> Any:
    return typer.Option(metavar="A-B", help=f"{text}. Default: {default}.")


_Design = Annotated[
    str | None,
    typer.Argument(
        metavar="[DESIGN]",
        help="Sizes from the paper: a row (table6-17, table8-04) or a whole set (table6, table8).",
        show_default=False,
    ),
]
_Out = Annotated[
    Path | None,
    typer.Option(
        metavar="PATH",
        help="A .json, .csv, .tsv or .xlsx file, or a folder for a set. Default: print JSON.",
    ),
]
_Template = Annotated[
    bool,
    typer.Option(
        "--template", help="A small example to type your own data over; use with --out FILE.xlsx."
    ),
]
_Force = Annotated[bool, typer.Option("--force", help="Replace files that hold something else.")]
_Eligibility = Annotated[
    float, typer.Option(metavar="SHARE", help="The chance that a machine can do an operation.")
]


def generate(
    *,
    design: _Design = None,
    out: _Out = None,
    template: _Template = False,
    seed: SeedOption = 0,
    orders: Annotated[int | None, typer.Option(metavar="N", help="Default: 10.")] = None,
    units: Annotated[int | None, typer.Option(metavar="N", help="Default: 2.")] = None,
    operations: Annotated[str | None, _range("Of each order", "1-5")] = None,
    machines: Annotated[str | None, _range("Of each unit", "1-5")] = None,
    eligibility: _Eligibility = 1.0,
    time: Annotated[str | None, _range("Of an operation on a machine", "20-40")] = None,
    cost: Annotated[str | None, _range("Of an operation on a machine", "20-40")] = None,
    transport_time: Annotated[str | None, _range("Of an order from a unit", "20-40")] = None,
    transport_cost: Annotated[str | None, _range("Of an order from a unit", "20-40")] = None,
    pollution: Annotated[str | None, _range("Of an order in a unit", "1-5")] = None,
    quality: Annotated[str | None, _range("Of an order in a unit", "1-5")] = None,
    release: Annotated[str | None, _range("Of each order", "0")] = None,
    name: Annotated[str | None, typer.Option(metavar="TEXT", help="The instance's name.")] = None,
    force: _Force = False,
    json: JsonOption = False,
) -> None:
    """Make random instances, or a spreadsheet to fill in.

    A-B is any whole number from A to B; one number alone fixes it.
    """
    from ...benchmarks import generator
    from ...data import SETS
    from ...problem.formats import instance_to_dict
    from ...problem.formats.files import json_text

    ranges = {
        "operations": operations,
        "machines": machines,
        "time": time,
        "cost": cost,
        "transport_time": transport_time,
        "transport_cost": transport_cost,
        "pollution": pollution,
        "quality": quality,
        "release": release,
    }
    given: dict[str, Any] = {"seed": seed, "eligibility": eligibility, "name": name}
    given |= {"orders": orders, "units": units}
    given |= {key: _parse_range(text, key) for key, text in ranges.items() if text is not None}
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
        _make_folder(out)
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


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make this folder: {error.strerror}") from None


def _save(instances: Sequence[Instance], paths: Sequence[Path], force: bool) -> None:
    from ...problem.formats import write
    from ...problem.formats.writing import check_target

    for instance, path in zip(instances, paths, strict=True):
        check_target(path, Instance)
        # The same command, run again, must not wipe out a spreadsheet that has been filled in.
        if not force and path.exists() and not _holds(path, instance):
            raise InputError(f"{path} exists and holds something else; --force replaces it")
    for instance, path in zip(instances, paths, strict=True):
        if force or not path.exists():
            write(instance, path)


def _holds(path: Path, instance: Instance) -> bool:
    from ...problem.formats import read

    try:
        return read(path).orders == instance.orders
    except InputError:
        return False
