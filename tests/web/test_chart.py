"""The chart: what it shows, and the moves and pins that a planner makes in it."""

import csv
import json

import pytest
from playwright.sync_api import expect

from tests.support import ROOT
from tests.web.charts import colour_at, drag, hold, point_of
from tests.web.planner import on_show, order_on, press, settled, stored

pytestmark = pytest.mark.slow

PICKED, LINKED, CLOSED = "#14535c", "#62b0ba", "#e3e6ea"
MARKUP = "<img src=x onerror=alert(1)>"
MACHINE_SHOP = json.loads((ROOT / "examples" / "machine-shop.json").read_text())
SHOP = {
    "machines": [{"id": "CNC", "count": 3}, {"id": "Saw"}],
    "jobs": [
        {"id": "a", "operations": [{"machine": "CNC", "time": 60}]},
        {"id": "b", "operations": [{"machine": "CNC", "time": 60}]},
        {
            "id": "c",
            "operations": [
                {"machine": "CNC", "time": 60, "eligible_units": ["CNC/1", "CNC/2"]},
                {"machine": "Saw", "time": 60},
                {"machine": "CNC", "time": 60, "alternatives": [{"machine": "Saw", "time": 30}]},
            ],
        },
    ],
}
PLACES = {
    ("a", 1): ("CNC/1", 0),
    ("b", 1): ("CNC/1", 60),
    ("c", 1): ("CNC/2", 0),
    ("c", 2): ("Saw", 200),
    ("c", 3): ("CNC/2", 300),
}

_PLAN = """async ([problem, plan]) => {
  const api = await import("./web/service/api.js");
  const { work } = await import("./web/state/store.js");
  const { adopt } = await import("./web/state/planning.js");
  const request = { problem, include_operations: true };
  const schedule = await (plan ? api.evaluate({ ...request, plan }) : api.solve(request));
  adopt(schedule, { label: "Plan", isFresh: true, edit: () => Object.assign(work, { problem }) });
  (await import("./web/tabs.js")).openTab("plan");
}"""


@pytest.fixture
def planned(visit, server):
    """Opens the page with a plan for a problem: the service's own, or one with these places."""

    def open_page(problem=SHOP, given=PLACES):
        plan = given and [
            {"job": job, "step": step, "unit": unit, "start": start}
            for (job, step), (unit, start) in given.items()
        ]
        page = visit(server)
        settled(page)
        page.evaluate(_PLAN, [problem, plan])
        settled(page)
        return page

    return open_page


def places(page):
    operations = on_show(page)["operations"]
    return {(each["job"], each["step"]): (each["unit"], each["start"]) for each in operations}


def keys(page, *names):
    for name in names:
        page.locator("#chart").press(name)
    settled(page)


def tip_at(page, point):
    page.mouse.move(*point)
    return page.locator("#tip")


def inside(point):
    """A place in a bar that its label leaves free."""
    return [point[0] + 20, point[1] + 12]


def test_locking_up_to_an_order_moves_nothing_and_can_be_seen_and_undone(visit, server):
    page = visit(server)
    settled(page)
    week = (ROOT / "tests" / "files" / "imports" / "week.xlsx").read_bytes()
    problem = server.http.post("/v1/import", files={"file": ("week.xlsx", week)}).json()["problem"]
    next(each for each in problem["machines"] if each["id"] == "CNC")["count"] = 2
    page.evaluate(_PLAN, [problem, None])
    before, late, sequence = places(page), on_show(page)["late_jobs"], order_on(page)
    page.get_by_label("Find an order").fill(sequence[14])
    press(page, "Lock up to here")
    assert stored(page)["pinned"] == [{"job": job} for job in sequence[:15]]
    assert (places(page), on_show(page)["late_jobs"]) == (before, late)
    expect(page.locator("#marks")).to_contain_text("Pinned")

    page.get_by_label("Find an order").fill(sequence[20])
    press(page, "Later →")
    moved = places(page)
    assert moved[sequence[20], 1][1] > before[sequence[20], 1][1]
    press(page, "Pin the order")
    assert places(page) == moved, "a dragged order must not jump back"
    press(page, "Unpin all")
    assert (stored(page)["pinned"], places(page)) == ([], moved)
    for _ in range(4):
        press(page, "Undo")
    assert (stored(page)["pinned"], places(page)) == ([], before)
    expect(page.locator("#marks")).not_to_contain_text("Pinned")


def test_a_drop_into_other_work_snaps_to_its_edge_and_shows_where_the_step_was(planned):
    page = planned()
    hold(page, "a", start=100)
    expect(page.locator("#tip")).to_have_text("a to CNC/1 Starts 2 h After b")
    assert colour_at(page, inside(point_of(page, "a", start=120))) == PICKED
    page.mouse.up()
    assert places(page) == PLACES | {("a", 1): ("CNC/1", 120)}
    expect(page.locator("#chosen-step")).to_contain_text("Was planned for 0")
    expect(page.locator("#marks")).to_contain_text("Where it was")
    drag(page, "a", start=75)
    assert places(page) == PLACES | {("a", 1): ("CNC/1", 60), ("b", 1): ("CNC/1", 120)}


def test_a_step_goes_only_to_a_unit_that_can_do_it(planned):
    page = planned()
    drag(page, "c", 1, unit="CNC/3")
    assert places(page) == PLACES
    drag(page, "c", 3, unit="Saw")
    assert places(page) == PLACES | {("c", 3): ("Saw", 300)}


def test_a_dropped_bar_stays_until_the_answer_and_a_refusal_has_its_reason(planned):
    page = planned()
    held = []
    page.route("**/v1/move", lambda route: held.append(route))
    hold(page, "b", unit="CNC/3")
    with page.expect_request("**/v1/move"):
        page.mouse.up()
    target = inside(point_of(page, "b", unit="CNC/3"))
    assert colour_at(page, target) == PICKED
    faults = [{"pointer": "/unit", "message": "it would break a pin or a deadline"}]
    held[0].fulfill(status=422, json={"code": "infeasible", "errors": faults})
    expect(page.locator("#chart-note")).to_have_text("It would break a pin or a deadline")
    assert places(page) == PLACES
    assert colour_at(page, inside(point_of(page, "b", unit="CNC/3"))) != PICKED


def test_the_keyboard_picks_moves_and_pins(planned):
    page = planned()
    keys(page, "ArrowRight", "Shift+ArrowRight", "Shift+ArrowDown", "Shift+ArrowDown")
    assert places(page) == PLACES | {("a", 1): ("CNC/3", 120)}
    keys(page, "Shift+ArrowDown")
    expect(page.locator("#chart-note")).to_have_text("No unit below CNC/3 can do this step.")
    keys(page, "Escape", "ArrowRight", "Shift+P", "ArrowDown", "p")
    assert stored(page)["pinned"] == [{"job": "c", "step": 1}, {"job": "c", "step": 3}]
    keys(page, "ArrowDown", "Shift+ArrowLeft")
    expect(page.locator("#chart-note")).to_contain_text("c on CNC/2 is pinned. Unpin it")


def test_finding_an_unknown_order_says_so(planned):
    page = planned()
    page.get_by_label("Find an order").fill("WO-9")
    expect(page.locator("#not-found")).to_have_text("No order is called “WO-9”.")
    page.get_by_label("Find an order").fill("B")
    expect(page.locator("#chosen-title")).to_have_text("b")
    expect(page.locator("#not-found")).to_be_empty()


def test_a_breakdown_does_not_look_like_night(planned):
    down = {
        "id": "Paint",
        "downtimes": [{"start_at": "2027-03-01T08:00", "end_at": "2027-03-01T12:00"}],
    }
    problem = MACHINE_SHOP | {"machines": [down, *MACHINE_SHOP["machines"]]}
    page = planned(problem, None)
    breakdown, night = (point_of(page, unit="Paint", start=start) for start in (200, 1150))
    expect(tip_at(page, breakdown)).to_have_text("Paint is down Mon 1 Mar, 08:00 to 12:00")
    assert colour_at(page, night) == CLOSED != colour_at(page, breakdown)
    expect(page.locator("#marks .is-down")).to_be_visible()


def test_a_shop_shows_its_parts_batches_and_crews(planned, axe):
    page = planned(MACHINE_SHOP, None)
    schedule = on_show(page)
    page.get_by_label("Find an order").fill("gearbox-1")
    x, y = point_of(page, "housing-1", 2)
    assert colour_at(page, [x, y + 9]) == LINKED
    assert axe(page) == []
    page.get_by_role("group", name="Waits for").get_by_role("button", name="housing-1").click()
    expect(page.get_by_role("group", name="Goes into")).to_contain_text("gearbox-1")

    in_oven = [each for each in schedule["operations"] if each["machine"] == "oven"]
    batches = [[each for each in in_oven if each["batch"] == own["batch"]] for own in in_oven]
    one, other, *_ = max(batches, key=len)
    for member, mate in (one, other), (other, one):
        tip = tip_at(page, point_of(page, member["job"], member["step"]))
        expect(tip).to_contain_text(f"{member['job']} on oven")
        expect(tip).to_contain_text(f"In a batch with {mate['job']}")

    crew = schedule["resources"][0]
    use = max(crew["usage"], key=lambda each: each["used"] * (each["end"] - each["start"]))
    tip = tip_at(page, point_of(page, unit=crew["id"], start=(use["start"] + use["end"]) / 2))
    expect(tip).to_contain_text(f"operators: {use['used']:g} of {use['available']:g} in use")
    expect(page.locator("#crew-use li")).to_have_count(len(schedule["resources"]))


def test_a_preview_has_its_own_times_and_cannot_be_changed(planned, http):
    page = planned()
    preview = http.post("/v1/solve", json={"problem": SHOP, "include_operations": True}).json()
    page.evaluate(
        "(preview) => import('./web/state/timing.js').then((it) => it.showInstead(preview))",
        {"name": "A trial", "problem": SHOP, "schedule": preview},
    )
    before = stored(page)
    drag(page, "c", 2, start=10)
    expect(page.locator("#chart-note")).to_contain_text("Only the current plan")
    expect(page.locator("#chosen-facts")).to_contain_text("Ends 2 h 30 min")
    expect(page.get_by_role("button", name="Pin the order")).to_be_hidden()
    keys(page, "p", "Shift+ArrowRight")
    assert stored(page) == before


def test_the_panel_moves_a_step_to_a_unit_a_position_or_a_start(planned):
    page = planned()
    panel = page.locator("#chosen")
    page.get_by_label("Find an order").fill("b")
    panel.get_by_label("Position").fill("1")
    press(page, "Move")
    assert places(page) == PLACES | {("b", 1): ("CNC/1", 0), ("a", 1): ("CNC/1", 60)}
    panel.get_by_label("Start").fill("soon")
    press(page, "Move")
    expect(page.locator("#chart-note")).to_contain_text("Type the start as")
    panel.get_by_label("Unit").select_option("CNC/3")
    panel.get_by_label("Start").fill("1h30")
    press(page, "Move")
    assert places(page)["b", 1] == ("CNC/3", 90)


def test_a_typed_start_is_on_the_plants_clock_after_the_clocks_change(planned):
    page = planned(SHOP | {"start": "2027-03-13T22:00", "time_zone": "America/New_York"})
    page.get_by_label("Find an order").fill("b")
    page.locator("#chosen").get_by_label("Start").fill("2027-03-14T04:00")
    press(page, "Move")
    assert places(page)["b", 1] == ("CNC/1", 300)


def test_the_chart_stays_in_place_when_a_move_brings_a_warning(planned):
    page = planned(SHOP | {"jobs": [job | {"due": 360} for job in SHOP["jobs"]]})
    top = page.locator("#chart").bounding_box()["y"]
    drag(page, "a", start=330)
    expect(page.locator("#warnings")).to_contain_text("late")
    expect(page.locator("#chart-note")).to_contain_text("has 1 late order, and had 0")
    assert page.locator("#chart").bounding_box()["y"] == pytest.approx(top, abs=1)


def test_running_work_and_an_order_that_goes_first_cannot_be_dragged(planned):
    running = {"machine": "Saw", "time": 60, "status": "running", "remaining_time": 30}
    jobs = [*SHOP["jobs"], {"id": "d", "operations": [running]}]
    page = planned(SHOP | {"jobs": jobs, "frozen": ["a"]}, None)
    before = stored(page)
    for job, reason in ("d", "d on Saw is running"), ("a", "a is locked to go first"):
        drag(page, job, start=70)
        expect(page.locator("#chart-note")).to_contain_text(reason)
    assert stored(page) == before


def test_escape_ends_a_drag_and_the_export_has_a_dropped_one(planned):
    page = planned()
    hold(page, "a", unit="CNC/3")
    page.keyboard.press("Escape")
    page.mouse.up()
    assert places(page) == PLACES
    drag(page, "a", unit="CNC/3")
    with page.expect_download() as download:
        press(page, "CSV")
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [row["unit"] for row in rows if row["job"] == "a"] == ["CNC/3"]


def test_work_at_once_has_lanes_a_late_order_says_why_and_text_stays_text(planned):
    dry = [{"machine": MARKUP, "time": 60}]
    jobs = [
        {"id": "a", "operations": dry},
        {"id": "b", "operations": dry},
        {"id": MARKUP, "family": MARKUP, "operations": dry, "after_jobs": ["a"], "due": 90},
    ]
    page = planned({"machines": [{"id": MARKUP, "unlimited": True}], "jobs": jobs}, None)
    for job in "a", "b", MARKUP:
        expect(tip_at(page, point_of(page, job))).to_contain_text(f"{job} on {MARKUP}")
    page.mouse.click(*point_of(page, MARKUP))
    expect(page.locator("#why")).to_contain_text("Late by 30 min")
    expect(page.locator("#why")).to_contain_text("1 h for")
    expect(page.locator("img")).to_have_count(1)


def test_a_large_chart_zooms_and_pans_under_its_axis_and_labels(planned):
    machines = [{"id": f"M{number}"} for number in range(100)]
    jobs = [{"id": f"J{n}", "processing_times": [5 + n % 7] * 100} for n in range(100)]
    page = planned({"machines": machines, "jobs": jobs}, None)
    last = order_on(page)[-1]
    keys(page, "+", "+", "+", "+")
    page.get_by_label("Find an order").fill(last)
    press(page, "Step 100 M99")
    x, y = point_of(page, last, 100)
    chart = page.locator("#chart")
    assert chart.evaluate("(box) => box.scrollLeft > 5000 && box.scrollTop > 1000")
    expect(tip_at(page, [x, y])).to_contain_text(f"{last} on M99")
    corner = chart.bounding_box()
    assert page.locator("canvas").bounding_box() == pytest.approx(corner, abs=1)
    expect(tip_at(page, [corner["x"] + 20, y])).to_contain_text("M99 100 operations")

    page.mouse.move(corner["x"] + 300, corner["y"] + 10)
    page.mouse.down()
    page.mouse.move(corner["x"] + 400, corner["y"] + 10)
    page.mouse.up()
    assert point_of(page, last, 100)[0] == pytest.approx(x + 100, abs=1)
    press(page, "Fit")
    page.wait_for_function(
        "(box) => box.scrollWidth === box.clientWidth", arg=chart.element_handle()
    )
