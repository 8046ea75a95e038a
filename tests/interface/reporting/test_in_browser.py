"""The report in a real headless Chromium, opened as a local file."""

import os
import shutil

import pytest
from msgspec.structs import replace

import dfjsp
from support import brute_force, cases

ODD = "</script><b>x"
QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser"))), None)
    if path is None:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up("the report's tests need chromium on PATH (Debian: apt-get install chromium)")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def open_report(browser, tmp_path):
    """Opens a report. Whatever a test then does, the page may fetch nothing and log nothing."""
    page = browser.new_page(offline=True)
    requests, messages = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", lambda message: messages.append(message.text))
    page.on("pageerror", lambda error: messages.append(str(error)))
    file = tmp_path / "report.html"

    def open_report(source):
        page.goto(dfjsp.report(source, file).as_uri())
        # The page fits its charts to the window in its second frame.
        page.evaluate(
            "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"
        )
        return page

    yield open_report
    page.close()
    assert messages == []
    assert [url for url in requests if not url.startswith("data:")] == [file.as_uri()]


def rows(page, table):
    cells = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return page.locator(f"table[aria-label='{table}'] tbody tr").evaluate_all(cells)


def as_rows(schedule):
    return sorted(
        [str(cell) for cell in (s.order, s.operation, s.unit, s.machine, s.start, s.end)]
        for s in schedule
    )


def click(page, target):
    target.scroll_into_view_if_needed()
    box = target.bounding_box()
    page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)


def test_a_result_shows_its_figures_and_its_schedule(open_report, shop, result):
    page = open_report(result)
    figures = page.locator("#figures dd").all_text_contents()
    assert figures[:2] == ["optimal", str(brute_force.optimum(shop, "delivery_time"))]
    assert page.inner_text("#statement").startswith("Proven optimal")
    assert page.locator("#bars .bar").count() == len(result.schedule) + len(shop.orders)
    assert page.is_hidden("#pauses-key")
    assert page.is_hidden("#pauses-details")
    assert sorted(rows(page, "Operations")) == as_rows(result.schedule)
    assert sorted(rows(page, "Deliveries")) == sorted(
        [d.order, d.unit, str(d.finished), str(d.delivered)] for d in result.deliveries
    )


def test_a_heuristic_result_claims_no_proof_and_shows_its_convergence(open_report, ga_result):
    page = open_report(ga_result)
    assert "not proven optimal" in page.inner_text("#statement")
    assert page.get_by_alt_text("Convergence").evaluate("image => image.naturalWidth") > 0


def test_names_show_as_text(open_report, shop, front):
    page = open_report(front)
    page.select_option("#chart", index=1)
    assert page.inner_text("h1") == shop.name
    assert page.title().startswith(shop.name)
    assert ODD in page.locator("#bars text").all_text_contents()
    assert {"</svg>&amp;", "<i>c"} <= set(page.locator("#rows text").all_text_contents())
    assert ODD in [row[0] for row in rows(page, "Operations")]
    assert page.locator("i, u, b:not(#totals b)").count() == 0


def test_hovering_gives_details_and_follows_the_order(open_report, result):
    page = open_report(result)
    step = next(s for s in result.schedule if (s.order, s.operation) == (ODD, 1))
    page.locator("#bars .bar", has_text=ODD).first.hover()
    assert page.locator("#tooltip div").all_text_contents()[:3] == [
        ODD,
        f"operation 1 on {step.machine} in {step.unit}",
        f"from {step.start} to {step.end}, taking {step.end - step.start}",
    ]
    assert (
        page.locator("#bars .followed").count() == sum(s.order == ODD for s in result.schedule) + 1
    )
    page.hover("h1")
    assert page.is_hidden("#tooltip")


def test_finding_an_order_and_zooming(open_report, result):
    page = open_report(result)
    page.fill("#find", "007")
    assert set(page.locator("#bars .followed text").all_text_contents()) == {"_007"}
    width = page.locator("#bars").bounding_box()["width"]
    page.fill("#zoom", "1")
    assert page.locator("#bars").bounding_box()["width"] == 2 * width


def test_clicking_a_point_shows_its_schedule(open_report, front):
    page = open_report(front)
    charts = set()
    for position in reversed(range(len(front))):
        click(page, page.locator("#front .point").nth(position))
        assert sorted(rows(page, "Operations")) == as_rows(front[position].schedule)
        assert page.inner_text("#points .chosen td") == str(position)
        charts.add(page.inner_html("#bars"))
    assert len(charts) == len(front) > 2
    assert page.inner_text("#tooltip div") == "Point 0"
    page.keyboard.press("ArrowRight")
    assert sorted(rows(page, "Operations")) == as_rows(front[1].schedule)


def test_points_that_coincide_take_turns(open_report, front):
    # No route costs anything, so all points coincide in the first two of these.
    page = open_report(replace(front, objectives=("transport_cost", "production_cost", "quality")))
    click(page, page.locator("#front .point").first)
    assert page.inner_text("#points .chosen td") == "1"
    page.select_option("#up", "quality")
    click(page, page.locator("#front .point").first)
    assert page.inner_text("#points .chosen td") == "0"


def test_tables_sort_by_number_and_a_sorted_row_keeps_its_point(open_report, front):
    page = open_report(front)
    pollution = sorted(point.objectives.pollution for point in front)
    assert sorted(map(str, pollution)) != list(map(str, pollution))
    for expected in (pollution, pollution[::-1], pollution):
        page.get_by_role("button", name="pollution").click()
        assert [int(row[2]) for row in rows(page, "Points")] == expected
    page.locator("#points tbody tr").first.click()
    assert sorted(rows(page, "Operations")) == as_rows(front[-1].schedule)


def test_an_empty_front_says_that_it_is_incomplete(open_report, front):
    page = open_report(replace(front, points=(), complete=False))
    assert page.inner_text("#statement").startswith("Not proven complete")


def test_an_experiment_shows_gaps_failures_and_schedules(open_report, shop, experiment_folder):
    page = open_report(experiment_folder)
    assert page.inner_text("#statement") == "Every gap is measured against a proven optimum."
    assert [row[:2] for row in rows(page, "Results")] == [
        [shop.name, "in_turn"],
        [shop.name, "broken"],
    ]
    assert ["<b>no luck" in row[-1] for row in rows(page, "Failed runs")] == [True, True]
    for picture in ("Gaps", "Gap against time", "Time to target", "Performance profile"):
        assert page.get_by_alt_text(picture).evaluate("image => image.naturalWidth") > 0
    assert page.inner_text("#totals b") == str(brute_force.optimum(shop, "delivery_time"))
    page.select_option("#chart", f"{shop.name}: best run of in_turn")
    assert page.inner_text("#totals b") == str(11 + 15 + 18)


@pytest.mark.parametrize(("width", "as_cards"), [(1280, 0), (360, 1)])
def test_a_comparison_shows_all_its_scores_wide_and_narrow(open_report, ranked, width, as_cards):
    page = open_report(ranked)
    page.set_viewport_size({"width": width, "height": 800})
    page.wait_for_function(f"() => document.querySelectorAll('.cards').length == {as_cards}")
    cells = page.locator("table[aria-label='Results'] :is(th, td), img")
    assert max(cells.evaluate_all("all => all.map(e => e.getBoundingClientRect().right)")) <= width
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    scores = [float(row[2]) for row in rows(page, "Results")]
    assert scores == pytest.approx(ranked.summary["hypervolume_ratio"].tolist(), abs=1e-5)
    for picture in ("Mean ranks", "Fronts of table8-04"):
        assert page.get_by_alt_text(picture).evaluate("image => image.naturalWidth") > 0


def test_due_dates_and_lateness_are_drawn_and_explained(open_report):
    instance = cases.load("deadlines-bind")
    result = dfjsp.solve(instance, "tardiness")
    page = open_report(result)
    [late] = [delivery for delivery in result.deliveries if delivery.late_by]
    assert page.locator("#bars .due").count() == len(instance.orders)
    assert page.locator("#bars .deadline").count() > 0
    assert page.locator("#dates-key").is_visible()
    page.locator("#bars .late").hover()
    assert f"due at {late.due}: late by {late.delivered - late.due}" in page.inner_text("#tooltip")


@pytest.mark.parametrize("source", ["paused_result", "paused_front"])
def test_setups_and_downtime_are_drawn_and_explained(open_report, request, source):
    page = open_report(request.getfixturevalue(source))
    assert page.inner_text("#pauses-key").split() == ["set-up", "downtime"]

    def tooltip(kind, position):
        page.locator(f"#bars .{kind}").nth(position).hover()
        return page.locator("#tooltip div").all_text_contents()

    assert tooltip("setup", 0)[:2] == ["set-up", "for the first family, <b>red"]
    # This one lies within downtime, which must not cover it.
    assert tooltip("setup", 1)[1:] == [
        "from family <b>red to </script>white",
        "on M in U",
        "from 6 to 9, taking 3",
    ]
    assert tooltip("downtime", 0) == ["downtime", "on idle in U", "from 2 to 100000000000000"]
    endless = page.locator("#bars .downtime").first.bounding_box()
    assert endless["width"] < page.locator("#bars").bounding_box()["width"]
    assert ["set-up", "U", "M", "0", "1", "", "<b>red"] in rows(page, "Set-ups and downtime")
    assert page.locator("b:not(#totals b)").count() == 0


def test_an_experiment_draws_setups_and_downtime(open_report, paused_shop, tmp_path):
    def in_turn(instance, goal, seed):
        return [(order.name, 1, "U", "M") for order in instance.orders]

    folder = tmp_path / "runs"
    dfjsp.benchmarks.compare(
        [paused_shop], [in_turn], goal="makespan", runs=1, workers=1, out=folder
    )
    page = open_report(folder)
    assert [page.locator(f"#bars .{kind}").count() for kind in ("setup", "downtime")] == [2, 2]


@pytest.mark.parametrize("objectives", [None, ["tardiness", "pollution"]])
def test_a_report_without_a_schedule_names_the_clash(open_report, objectives):
    instance = cases.load("deadlines-clash")
    page = open_report(dfjsp.pareto(instance, objectives) if objectives else dfjsp.solve(instance))
    assert "'O1' and 'O3' clash" in page.inner_text("#statement")
    assert page.locator("#bars").count() == 0
