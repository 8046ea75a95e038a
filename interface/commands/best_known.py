"""`dfjsp best-known`."""

from pathlib import Path

from ...data import names
from ..terminal.console import print_json, print_table
from ..terminal.experiment_io import Output
from ..terminal.options import Reading


def best_known(
    instances: list[str] | None = None,
    *,
    remake: Path | None = None,
    time_limit: float = 60,
    method: str = "auto",
    threads: int | None = None,
    reading: Reading,
    json: bool = False,
) -> None:
    """Show the shipped instances' best known results, or make them again.

    They are the best value and bound for delivery_time, for the index with that bound as its ideal,
    for makespan, and for tardiness, with a due factor of 1.3 where an instance has no due dates.
    By default for every shipped instance.

    Args:
        remake (FOLDER): Solve what FOLDER does not hold as proven, and keep there whatever is
            better.
    """
    from ...benchmarks import best_known as making
    from ...benchmarks.experiment.conditions import seconds
    from ...benchmarks.experiment.instances import gather
    from ...benchmarks.experiment.reference import Oracle, thread_count
    from ...solver.methods import exact_method

    oracle = Oracle(exact_method(method), seconds(time_limit, "time_limit"), thread_count(threads))
    cases, rows = gather(instances or names(), *reading), []
    records = making.remake(cases, remake, oracle) if remake else map(making.shipped, cases)
    with Output(None, json, cases).working() as progress:
        for done, case in enumerate(cases):
            progress("instances", done, len(cases))
            record = next(records)
            for goal in "delivery_time", "index", "makespan", "tardiness":
                if best := getattr(record, goal):
                    rows.append([case.name, goal, best.value, best.bound, best.proven])
    header = ["instance", "goal", "value", "bound", "proven"]
    if json:
        named = [dict(zip(header, row, strict=True)) for row in rows]
        print_json({"format": "dfjsp-table/1", "rows": named})
    else:
        print_table(header, rows)
