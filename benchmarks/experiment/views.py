"""The paper's tables, each a view of an experiment's summary or runs."""

from collections.abc import Mapping, Sequence
from math import nan
from typing import Final

import numpy as np
import pandas as pd

from ...problem.instance import Instance
from .folder import Entry
from .reference import Reference
from .statistics import Sample, holm, t_test

_REFERENCE: Final = ["optimum", "proven", "best_known", "bound", "reference"]
# An index of 0 in every run would have an infinite signal-to-noise ratio.
_LEAST_SQUARE: Final = 1e-12


def _reference(summary: pd.DataFrame) -> list[str]:
    return [column for column in _REFERENCE if column in summary]


def table8(
    summary: pd.DataFrame, instances: Mapping[str, Instance], references: Mapping[str, Reference]
) -> pd.DataFrame:
    """The exact method beside GA-TOPKOR."""
    shops = [instances[name] for name in summary["instance"]]
    solves = [references[name] for name in summary["instance"]]
    table = summary.rename(columns={"seconds": "heuristic_seconds"}).assign(
        orders=[len(shop.orders) for shop in shops],
        operations=[
            sum(max(len(route.operations) for route in order.routes) for order in shop.orders)
            for shop in shops
        ],
        units=[len(shop.units) for shop in shops],
        machines=[sum(len(unit.machines) for unit in shop.units) for shop in shops],
        method=[solve.method for solve in solves],
        exact_seconds=[solve.seconds or nan for solve in solves],
    )
    size = ["instance", "orders", "operations", "units", "machines"]
    heuristic = ["best", "mean", "gap", "relative_gap", "hits", "runs", "failures"]
    heuristic += ["heuristic_seconds", "outranked", "capped"]
    return table[[*size, "method", *_reference(table), "exact_seconds", *heuristic]]


def table7(summary: pd.DataFrame, instances: Mapping[str, Instance]) -> pd.DataFrame:
    """GA-TOPKOR against CGA, with the p-value of H1: GA-TOPKOR's mean is better."""
    by_instance = summary.set_index("instance")
    topkor, cga = (by_instance[by_instance["heuristic"] == name] for name in ("ga-topkor", "cga"))
    both = [name for name in topkor.index if name in cga.index]
    topkor, cga = topkor.loc[both], cga.loc[both]
    sides = {"topkor": topkor, "cga": cga}
    samples = [
        map(Sample, side["runs"] - side["failures"], side["gap"], side["std"])
        for side in sides.values()
    ]
    p_values = [t_test(first, second)[1] for first, second in zip(*samples, strict=True)]
    columns = {
        "orders": [len(instances[name].orders) for name in both],
        **{f"{n}_{c}": side[c] for n, side in sides.items() for c in ("mean", "std", "seconds")},
        "p_value": p_values,
        "p_holm": holm(p_values),
        **{column: topkor[column] for column in _reference(topkor)},
        **{f"{n}_{c}": side[c] for c in ("gap", "hits") for n, side in sides.items()},
        "runs": topkor["runs"],
        "failures": topkor["failures"] + cga["failures"],
        **{f"{n}_capped": side["capped"] for n, side in sides.items()},
    }
    return pd.DataFrame(columns, index=topkor.index).reset_index()


def main_effects(runs: pd.DataFrame, trials: Sequence[Entry]) -> pd.DataFrame:
    """Figure 8: each level's mean, over its trials, of the smaller-is-better S/N ratio.

    A trial's name holds its levels, as in `population=50 patience=5`.
    """
    rows = []
    for trial in trials:
        values = runs.loc[runs["heuristic"] == trial.name, "value"].dropna()
        squares = max(float((values**2).mean()), _LEAST_SQUARE) if len(values) else nan
        for factor, level in (word.split("=") for word in trial.name.split()):
            rows.append((factor, float(level), -10 * np.log10(squares), values.mean()))
    frame = pd.DataFrame(rows, columns=["factor", "level", "sn_ratio", "mean"])
    effects = frame.groupby(["factor", "level"], sort=False).mean().reset_index()
    order = {factor: place for place, factor in enumerate(frame["factor"].unique())}
    effects = effects.sort_values("factor", key=lambda f: f.map(order), kind="stable")
    rank = effects.groupby("factor")["sn_ratio"].rank(method="first", ascending=False)
    return effects.assign(chosen=rank == 1).reset_index(drop=True)
