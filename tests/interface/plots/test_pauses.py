"""Set-ups and downtime in the Gantt chart, also when it is drawn from a stored file."""

import json

import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import Downtime, Instance, Option, Order, Route, Setup, Unit, plots
from dfjsp.interface.plots.layout import lay_out


def drawn(ax, kind):
    """Each pause of this kind as (the label of the nearest row, left, right)."""
    rows = [(label.get_position()[1], label.get_text()) for label in ax.get_yticklabels()]
    paths = [patch.get_path() for patch in ax.patches if patch.get_gid() == kind]
    boxes = [box[:4] for path in paths for box in path.vertices.reshape(-1, 5, 2)]
    return sorted(
        (min(rows, key=lambda row: abs(row[0] - box[:, 1].mean()))[1], box[0, 0], box[1, 0])
        for box in boxes
    )


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()] if ax.get_legend() else []


def one_operation(start, setups=(), downtime=()):
    unit = Unit("U", ["M"], setups, downtime)
    instance = Instance("one", [unit], [Order("O", [Route("U", [[Option("M", 10)]])])])
    return dfjsp.check(instance, [("O", 1, "U", "M", start)])


def test_both_kinds_are_drawn_and_named_and_downtime_is_cut_to_the_chart(paused_result):
    ax = plots.gantt(paused_result)
    end = ax.get_xlim()[1]
    assert 12 < end < 13
    assert drawn(ax, "setup") == [("M", 0, 1), ("M", 6, 9)]
    assert drawn(ax, "downtime") == [("M", 4, 9), ("idle", 2, end)]
    assert legend(ax) == ["set-up", "downtime"]
    layer = {patch.get_gid(): patch.get_zorder() for patch in ax.patches}
    assert layer["setup"] > layer["downtime"]


def test_the_legend_has_only_what_is_drawn():
    assert legend(plots.gantt(one_operation(0))) == []
    assert legend(plots.gantt(one_operation(2, [Setup("M", None, "O", 2)]))) == ["set-up"]
    long_before = one_operation(1000, downtime=[Downtime("M", 0, 5)])
    assert long_before.pauses
    assert legend(plots.gantt(long_before)) == []


@pytest.mark.parametrize(
    ("start", "time", "left"), [(0, 2, -2), (0, 1e14, -3.5), (1000, 4, 996), (1000, 1000, 0)]
)
def test_the_chart_begins_with_the_first_setup_but_not_far_before_0(start, time, left):
    ax = plots.gantt(one_operation(start, [Setup("M", None, "O", time)]))
    assert ax.get_xlim()[0] == left
    assert drawn(ax, "setup") == [("M", left, start)]


def test_a_setup_stays_with_its_operation_where_operations_overlap(paused_shop):
    verdict = dfjsp.check(paused_shop, [("A", 1, "U", "M", 1), ("B", 1, "U", "M", 2)])
    layout = lay_out(verdict.schedule, pauses=verdict.pauses)
    setups = [pause for pause in layout.pauses if pause.kind == "setup"]
    assert layout.bars[0].top != layout.bars[1].top
    for bar, setup in zip(layout.bars, setups, strict=True):
        assert bar.top < setup.top < setup.top + setup.height < bar.top + bar.height


def test_a_stored_result_or_front_keeps_its_pauses(paused_result, paused_front, tmp_path):
    dfjsp.write(paused_result, tmp_path / "result.json")
    dfjsp.write(paused_front, tmp_path / "front.json")
    stored = (
        dfjsp.read_result(tmp_path / "result.json"),
        dfjsp.read_front(tmp_path / "front.json")[0],
    )
    for each in stored:
        assert each.pauses == paused_result.pauses
        assert drawn(plots.gantt(each), "setup") == [("M", 0, 1), ("M", 6, 9)]


def test_a_file_without_pauses_has_no_such_field(paused_result, paused_front, tmp_path):
    points = tuple(replace(point, pauses=()) for point in paused_front)
    for each in replace(paused_result, pauses=()), replace(paused_front, points=points):
        dfjsp.write(each, tmp_path / "file.json")
        assert "pauses" not in (tmp_path / "file.json").read_text()


def test_a_damaged_pause_is_refused(paused_result, tmp_path):
    file = tmp_path / "result.json"
    dfjsp.write(paused_result, file)
    file.write_text(json.dumps(json.loads(file.read_text()) | {"pauses": [{"kind": "lunch"}]}))
    with pytest.raises(dfjsp.InputError, match=r"pauses: .*lunch"):
        dfjsp.read_result(file)
