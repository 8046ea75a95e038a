"""The Gantt chart shows the schedule it was given, and every name as it is written."""

import re
from itertools import combinations
from string import ascii_lowercase
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import pytest
from hypothesis import given, strategies as st
from msgspec.structs import replace

import dfjsp
from dfjsp import DfjspWarning, InputError, Schedule, Step, plots
from dfjsp.interface.plots.layout import lay_out
from dfjsp.interface.plots.style import FILLS
from dfjsp.problem.checker import Delivery


def bars(ax, group="bars"):
    """Each drawn bar as (the label of the nearest row, start, end)."""
    rows = [(label.get_position()[1], label.get_text()) for label in ax.get_yticklabels()]
    [collection] = [c for c in ax.collections if c.get_gid() == group]
    boxes = [path.get_extents() for path in collection.get_paths()]
    return sorted(
        (min(rows, key=lambda row: abs(row[0] - (box.y0 + box.y1) / 2))[1], box.x0, box.x1)
        for box in boxes
    )


def printed(ax, tmp_path):
    """The texts in the saved picture."""
    tree = ElementTree.parse(plots.save(ax, tmp_path / "chart.svg"))
    return ["".join(text.itertext()) for text in tree.iterfind(".//{*}text")]


def test_bars_are_the_operations_and_their_transport(shop, plan):
    ax = plots.gantt(plan, shop)
    assert bars(ax) == [
        ("$a^$", 0, 5),
        ("$a^$", 5, 9),
        ("<i>c", 0, 9),
        ("_b", 5, 7),
        ("_b", 9, 11),
        ("transport", 7, 11),
        ("transport", 9, 18),
        ("transport", 11, 15),
    ]
    assert bars(ax, "violations") == []
    assert "idle" in [label.get_text() for label in ax.get_yticklabels()]


def test_a_result_needs_no_instance_for_its_transport(shop, result):
    assert bars(plots.gantt(result)) == bars(plots.gantt(result.schedule.to_frame(), shop))


def test_a_schedule_without_times_needs_its_instance(shop, plan):
    priorities = Schedule(tuple(replace(step, start=None, end=None) for step in plan))
    assert bars(plots.gantt(priorities, shop)) == bars(plots.gantt(plan, shop))
    with pytest.raises(InputError, match="lacks start or end times"):
        plots.gantt(priorities)


def test_names_stay_text(shop, plan, tmp_path):
    with plt.rc_context({"text.parse_math": True}):
        texts = printed(plots.gantt(plan, shop), tmp_path)
    machines = [machine for unit in shop.units for machine in unit.machines]
    assert {thing.name for thing in (*shop.orders, *shop.units)} | set(machines) <= set(texts)


def test_control_characters_do_not_break_the_file(tmp_path):
    schedule = Schedule((Step("a\x01b\nc", 1, "U", "M", 0, 1),))
    assert "a b c" in printed(plots.gantt(schedule), tmp_path)


def test_violations_are_marked_and_listed(shop, plan, tmp_path):
    steps = list(plan)
    steps[2] = replace(steps[2], start=3, end=7)
    ax = plots.gantt(Schedule(tuple(steps[:-1])), shop)
    assert bars(ax, "violations") == [("$a^$", 0, 5), ("$a^$", 3, 7)]
    text = " ".join(" ".join(printed(ax, tmp_path)).split())
    assert "Infeasible: 2 violations" in text
    assert "order '_007' is not scheduled" in text
    assert "overlap on machine '$a^$'" in text


def test_a_step_that_the_instance_does_not_know_is_a_cross(shop, plan):
    verdict = dfjsp.check(shop, Schedule((*plan, Step("stray", 1, "far", "away", 6))))
    [cross] = plots.gantt(verdict).lines
    assert (cross.get_marker(), *cross.get_xdata()) == ("X", 6)


def test_highlight_greys_the_other_orders(shop, plan):
    ax = plots.gantt(plan, shop, highlight=["_007"])
    coloured = [colour for colour in ax.collections[0].get_facecolor() if len(set(colour[:3])) > 1]
    assert len(coloured) == 2  # Its one operation and its transport.
    with pytest.raises(InputError, match="did you mean '_007'"):
        plots.gantt(plan, highlight=["007"])


def test_given_axes_are_used_and_no_figure_is_made(plan):
    figure, (left, right) = plt.subplots(1, 2)
    before = dict(plt.rcParams)
    assert plots.gantt(plan, ax=right) is right
    assert (plt.get_fignums(), left.has_data()) == ([figure.number], False)
    assert plots.gantt(plan, width=5).figure.get_figwidth() == 5
    assert dict(plt.rcParams) == before


def test_two_hundred_orders_are_all_named(tmp_path):
    def order(n):
        operations = [[dfjsp.Option(f"M{machine}", 20 + n % 17)] for machine in range(4)]
        return dfjsp.Order(f"O{n}", (dfjsp.Route(f"U{n % 8}", operations, 20 + n % 19),))

    units = tuple(dfjsp.Unit(f"U{n}", ("M0", "M1", "M2", "M3")) for n in range(8))
    instance = dfjsp.Instance("large", units, tuple(map(order, range(200))))
    steps = [Step(f"O{n}", m + 1, f"U{n % 8}", f"M{m}") for n in range(200) for m in range(4)]
    texts = printed(plots.gantt(Schedule(tuple(steps)), instance), tmp_path)
    assert {order.name for order in instance.orders} <= set(texts)


def test_a_name_too_long_for_its_bar_is_cut_where_it_still_differs(tmp_path):
    names = [f"a very long customer name {c * 3}" for c in ascii_lowercase[: len(FILLS) + 1]]
    steps = [Step(name, 1, "U", "M", n, n + 1) for n, name in enumerate(names)]
    texts = printed(plots.gantt(Schedule(tuple(steps))), tmp_path)
    cut = [text.removeprefix("…") for text in texts if text.startswith("…")]
    meant = sorted([name for name in names if name.endswith(end)] for end in cut)
    assert meant == [[name] for name in names]


@given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 9), st.integers(1, 6)), min_size=1))
def test_no_bar_hides_another(drawn):
    steps = [Step(f"O{n}", 1, "U", f"M{m}", s, s + t) for n, (m, s, t) in enumerate(drawn)]
    deliveries = [Delivery(step.order, "U", step.end, step.end + 3) for step in steps]
    layout = lay_out(Schedule(tuple(steps)), deliveries)
    assert len(layout.bars) == 2 * len(steps)
    for a, b in combinations(layout.bars, 2):
        apart_in_time = a.end <= b.start or b.end <= a.start
        assert apart_in_time or a.top + a.height <= b.top or b.top + b.height <= a.top


def test_machines_sort_by_their_number():
    steps = [Step("O", n, "U", name, 0, 1) for n, name in enumerate(["M10", "M9", "A"], 1)]
    assert [row.label for row in lay_out(Schedule(tuple(steps))).rows] == ["U", "A", "M9", "M10"]


@pytest.mark.parametrize(
    ("suffix", "start"), [("png", b"\x89PNG"), ("SVG", b"<?xml"), ("pdf", b"%PDF")]
)
def test_a_picture_is_saved_the_same_each_time(plan, tmp_path, suffix, start):
    first, second = (plots.save(plots.gantt(plan), tmp_path / f"{n}.{suffix}") for n in "ab")
    assert first.read_bytes().startswith(start)
    assert first.read_bytes() == second.read_bytes()
    assert not re.search(rb"/Subtype\s*/Type3", first.read_bytes())


def test_characters_that_no_font_has_give_one_warning(tmp_path):
    ax = plots.gantt(Schedule((Step("\U00013000\U00013001", 1, "U", "M", 0, 1),)))
    with pytest.warns(DfjspWarning, match="show as boxes; save as SVG") as caught:
        plots.save(ax, tmp_path / "chart.png")
    assert len(caught) == 1
