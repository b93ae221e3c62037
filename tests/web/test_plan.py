"""Solving, replanning, trials, offers, and what is printed and downloaded."""

import csv
import json
import re

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from benchmarks.server import serving
from tests.runs.support import HARD
from tests.support import ROOT, run, tool
from tests.web.planner import enter, on_show, press, settled, solve, stored, tab

pytestmark = pytest.mark.slow

MARKUP = "<img src=x onerror=alert(1)>"
MACHINE_SHOP = json.loads((ROOT / "examples" / "machine-shop.json").read_text())
PLANT = json.loads((ROOT / "examples" / "plant.json").read_text())
LINE = {
    "machines": [{"id": "Saw"}, {"id": "Mill"}],
    "jobs": [
        {"id": "a", "processing_times": [50, 90]},
        {"id": "b", "processing_times": [20, 80]},
        {"id": "c", "processing_times": [70, 10]},
        {"id": "d", "processing_times": [40, 40]},
    ],
}
DUE_IN_TURN = {
    "machines": [{"id": "Saw"}],
    "jobs": [
        {"id": "a", "processing_times": [60], "due": 60},
        {"id": "b", "processing_times": [60], "due": 130},
        {"id": "c", "processing_times": [60], "due": 900},
    ],
}
CREW = {
    "start": "2027-03-01T06:00",
    "time_zone": "UTC",
    "resources": [{"id": "operators", "count": 2, "calendar": {}}],
    "machines": [{"id": "Mill", "count": 3, "needs": [{"resource": "operators"}]}],
    "jobs": [{"id": name, "operations": [{"machine": "Mill", "time": 60}]} for name in "abc"],
}
UNPROVABLE = {"processing_times": HARD}


def give(page, problem):
    file = {"name": "shop.json", "mimeType": "text/plain", "buffer": json.dumps(problem).encode()}
    page.set_input_files("#file", file)


@pytest.fixture
def opened(visit, server):
    def open_page(problem, effort="No search"):
        page = visit(server)
        settled(page)
        give(page, problem)
        expect(page.locator("#solve")).to_be_enabled()
        settled(page)
        page.get_by_label("Search for up to").select_option(effort)
        return page

    return open_page


@pytest.fixture
def solved(opened):
    def open_page(problem, effort="No search"):
        page = opened(problem, effort)
        solve(page)
        return page

    return open_page


@pytest.fixture
def searching(opened, http):
    """A page with a long search on show. No run outlasts the test."""
    page = opened(UNPROVABLE, "10 minutes")
    press(page, "Solve")
    expect(page.locator("#status")).to_contain_text("Best so far")
    yield page
    for each in unfinished_runs(http):
        http.post(f"/v1/runs/{each}/stop")


def unfinished_runs(http):
    runs = http.get("/v1/runs").json()["runs"]
    return [each["id"] for each in runs if each["status"] in ("queued", "running")]


def act(page, name, *arguments):
    """What a drag or a pin in the chart does."""
    script = "([name, all]) => import('./web/state/planning.js').then((it) => it[name](...all))"
    page.evaluate(script, [name, arguments])
    settled(page)


def places(page):
    return {
        (each["job"], each["step"]): (each["unit"], each["start"])
        for each in on_show(page)["operations"]
    }


def rows(page, selector):
    settled(page)
    found = page.locator(f"{selector} tbody tr").all()
    return [row.locator("td").all_text_contents() for row in found]


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path()


def break_down(page, what, start, end):
    press(page, "Add a breakdown")
    dialog = page.get_by_role("dialog")
    dialog.get_by_role("combobox").select_option(label=what)
    dialog.get_by_label("From").fill(start)
    dialog.get_by_label("Until").fill(end)
    press(page, "Add")


def move_on(page, time):
    press(page, "Move to now")
    page.get_by_label("It is now").fill(time)
    press(page, "Move on")
    settled(page)


def try_at(page, owner, change):
    page.locator("#trial-choices select").select_option(owner)
    press(page, change)


@pytest.mark.parametrize("effort", ["No search", pytest.param("1 second", marks=pytest.mark.slow)])
def test_a_solve_keeps_as_much_as_was_chosen_and_pins_always(solved, effort):
    page = solved(LINE, effort)
    best = on_show(page)["makespan"]
    act(page, "move", {"job": "c", "step": 1, "start": 0})
    expect(page.locator("#held")).to_have_text("A solve keeps 1 move by hand.")
    moved = on_show(page)
    assert moved["makespan"] > best

    page.select_option("#keep", "order")
    solve(page)
    assert on_show(page)["sequence"] == moved["sequence"]
    page.select_option("#keep", "most")
    solve(page)
    assert places(page)["c", 1] == ("Saw", 0)
    assert on_show(page)["makespan"] <= moved["makespan"]

    page.select_option("#keep", "nothing")
    act(page, "setPins", [{"job": "c", "step": 1}], "Pin c")
    solve(page)
    assert places(page)["c", 1] == ("Saw", 0)
    act(page, "setPins", [], "Unpin c")
    before = stored(page)
    solve(page)
    assert on_show(page)["makespan"] == best
    press(page, "Undo")
    assert stored(page) == before


def test_a_quick_solve_does_not_lose_what_a_search_found(solved):
    page = solved(UNPROVABLE, "1 second")
    found = on_show(page)["makespan"]
    page.get_by_label("Search for up to").select_option("No search")
    solve(page)
    assert on_show(page)["makespan"] <= found


def test_goals_trade_places_and_lateness_is_time_on_the_clock(solved):
    job = {"id": "a", "processing_times": [40], "due": 10, "weight": 10, "deadline": 30}
    page = solved({"machines": [{"id": "Saw"}], "jobs": [job]})
    expect(page.locator("#figures")).to_contain_text("30 min late in all")
    expect(page.locator("#warnings")).to_contain_text("a misses its deadline by 10 min.")
    expect(page.locator("#sequence")).to_contain_text("Late in any plan")
    page.get_by_label("Aim for").select_option("An early finish")
    assert stored(page)["goals"] == ["makespan", "changeover_time", "total_tardiness"]


def test_a_family_that_the_changeovers_lack_is_named(solved):
    changeovers = [{"from_family": "White", "to_family": "Red", "time": 30}]
    jobs = [{"id": name, "processing_times": [5], "family": name} for name in ("white", "Red")]
    page = solved({"machines": [{"id": "Paint", "changeovers": changeovers}], "jobs": jobs})
    expect(page.locator("#warnings")).to_contain_text("white")


def test_a_search_is_found_again_after_a_reload(searching, http):
    page, best, (first,) = searching, on_show(searching)["makespan"], unfinished_runs(http)
    page.reload()
    expect(page.locator("#preview")).to_contain_text("The best plan so far")
    assert unfinished_runs(http) == [first]
    press(page, "Stop and keep the best")
    expect(page.locator("#status")).to_contain_text("Stopped after")
    expect(page.locator("#preview")).to_be_hidden()
    assert on_show(page)["makespan"] <= best
    assert max(record["end"] for record in stored(page)["plan"]) == on_show(page)["makespan"]


def test_a_search_that_ended_while_the_page_was_closed_gives_its_plan(searching, http, server):
    page, (first,) = searching, unfinished_runs(http)
    page.goto(f"{server.url}/healthz")
    http.post(f"/v1/runs/{first}/stop")
    page.goto(server.url)
    expect(page.locator("#status")).to_contain_text("Stopped after")
    assert stored(page)["plan"]


def test_a_breakdown_during_a_search_keeps_its_best_and_it_goes_on(searching):
    page, best = searching, on_show(searching)["makespan"]
    with page.expect_request(lambda r: r.url.endswith("/v1/runs")) as again:
        break_down(page, "M3", "100", "400")
    request = again.value.post_data_json
    assert request["problem"]["machines"][2]["downtimes"] == [{"start": 100, "end": 400}]
    assert 0 < request["time_limit_seconds"] <= 600
    expect(page.locator("#status")).to_contain_text("Best so far")
    assert max(record["end"] for record in stored(page)["baseline"]) <= best

    press(page, "Undo")
    expect(page.locator("#stop")).to_be_hidden()
    while "downtimes" in stored(page)["problem"]["machines"][2]:
        press(page, "Undo")
    assert on_show(page)["makespan"] <= best


def test_an_edit_in_another_tab_keeps_the_best_plan_too(searching, visit, server):
    best, other = on_show(searching)["makespan"], visit(server)
    expect(other.locator("#status")).to_contain_text("Best so far")
    other.get_by_label("Aim for").select_option("Short lead times")
    assert max(record["end"] for record in stored(other)["plan"]) <= best
    expect(searching.get_by_label("Aim for")).to_have_value("total_flow_time")
    expect(searching.locator("#status")).to_contain_text("Best so far")
    press(searching, "Stop and keep the best")
    expect(other.locator("#stop")).to_be_hidden()
    expect(searching.locator("#stop")).to_be_hidden()
    assert stored(searching)["plan"] == stored(other)["plan"]


def test_a_long_search_behind_a_key_can_be_stopped(visit):
    with serving(api_keys="planner") as server:
        page = visit(server)
        settled(page)
        give(page, UNPROVABLE)
        page.get_by_label("Key", exact=True).fill("planner")
        page.keyboard.press("Enter")
        page.get_by_label("Search for up to").select_option("10 minutes")
        press(page, "Solve")
        expect(page.locator("#status")).to_contain_text("Best so far")
        press(page, "Stop and keep the best")
        expect(page.locator("#status")).to_contain_text("Stopped after")
        assert len(on_show(page)["sequence"]) == len(HARD)
        page.close()


def test_what_moved_is_listed_against_the_floors_plan(solved):
    page = solved(DUE_IN_TURN)
    expect(page.locator("#moved-card")).to_be_hidden()
    break_down(page, "Saw", "2h", "1h")
    expect(page.get_by_role("dialog")).to_contain_text("It must end after it starts.")
    press(page, "Cancel")
    break_down(page, "Saw", "1h", "1h30")
    wanted = [
        ["b", "Shifted, now late", "2 h", "2 h 30 min", "30 min later"],
        ["c", "Shifted", "3 h", "3 h 30 min", "30 min later"],
    ]
    assert rows(page, "#moved") == wanted
    solve(page)
    page.reload()
    assert rows(page, "#moved") == wanted
    press(page, "The floor has this plan now")
    expect(page.locator("#moved-card")).to_be_hidden()
    assert on_show(page)["makespan"] == 210


def test_moving_to_now_carries_the_plan_the_floors_plan_and_the_pins(solved):
    page = solved(DUE_IN_TURN)
    break_down(page, "Saw", "60", "90")
    act(page, "setPins", [{"job": "a"}, {"job": "c"}], "Pin")
    before = stored(page)
    move_on(page, "100h")
    expect(page.locator("#error")).to_contain_text("every order is done")
    assert stored(page) == before
    move_on(page, "70")
    assert places(page) == {("b", 1): ("Saw", 20), ("c", 1): ("Saw", 80)}
    assert stored(page)["pinned"] == [{"job": "c"}]
    assert rows(page, "#moved")[-1] == ["c", "Shifted", "1 h 50 min", "2 h 20 min", "30 min later"]


def test_moving_on_with_dates_and_crews_moves_nothing(solved):
    page = solved(MACHINE_SHOP)
    before = on_show(page)
    middle = sorted(each["start_at"] for each in before["operations"])[len(places(page)) // 2]
    move_on(page, middle[:16])
    ends = {job["id"]: job["end_at"] for job in on_show(page)["jobs"]}
    assert ends
    assert ends.items() <= {job["id"]: job["end_at"] for job in before["jobs"]}.items()
    expect(page.locator("#moved-card")).to_be_hidden()
    assert all(job["old_end_at"] == job["end_at"] for job in reloaded(page)["jobs"])


def reloaded(page):
    page.reload()
    return on_show(page)


def test_a_unit_or_part_of_a_crew_can_break_down(solved):
    page = solved(CREW)
    expect(page.locator("#figures")).to_contain_text("Limited byoperators")
    page.select_option("#keep", "order")
    break_down(page, "operators", "2027-03-01T06:00", "2027-03-01T16:00")
    assert on_show(page)["makespan"] == 180
    break_down(page, "Mill/2", "2027-03-01T06:00", "2027-03-01T16:00")
    work = stored(page)
    downtime = {"start_at": "2027-03-01T06:00", "end_at": "2027-03-01T16:00"}
    assert work["problem"]["resources"][0]["downtimes"] == [downtime | {"count": 1}]
    assert work["problem"]["machines"][0]["units"][1]["downtimes"] == [downtime]
    assert work["keep"] == "order"


def test_a_rush_order_keeps_the_rules_of_the_order_that_it_copies(solved):
    only_second = [{"machine": "CNC", "eligible_units": ["CNC/2"]}]
    attributes = [{"name": "Customer", "value": MARKUP}]
    job = {"id": "a", "processing_times": [9], "operations": only_second, "attributes": attributes}
    page = solved({"machines": [{"id": "CNC", "count": 2}], "jobs": [job]})
    press(page, "Add a rush order")
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Due").fill("20")
    press(page, "Add")
    expect(dialog).to_contain_text("Give it a time on at least one machine.")
    dialog.get_by_label("Copy from").select_option("a")
    dialog.get_by_label("CNC (min)").fill("1o")
    press(page, "Add")
    expect(dialog).to_contain_text("“1o” is not a time.")
    dialog.get_by_label("CNC (min)").fill("10")
    press(page, "Add")
    changed = {"id": "Rush 1", "processing_times": [10], "due": 20, "weight": 10}
    assert stored(page)["problem"]["jobs"][1] == job | changed
    assert places(page)["Rush 1", 1][0] == "CNC/2"
    assert ["Rush 1", "New"] in [row[:2] for row in rows(page, "#moved")]


def test_the_gaps_that_a_shorter_time_leaves_can_be_closed(solved):
    first, second, third = DUE_IN_TURN["jobs"]
    page = solved(DUE_IN_TURN | {"jobs": [first, second | {"due": 100}, third]})
    act(page, "setPins", [{"job": "c"}], "Pin c")
    tab(page, "Orders")
    enter(page, "a on Saw", "20")
    tab(page, "Plan")
    expect(page.locator("#warnings")).to_contain_text("If you close the gaps")
    press(page, "Close the gaps")
    assert [start for _, start in places(page).values()] == [0, 40, 120]
    press(page, "Close the gaps")
    expect(page.locator("#status")).to_have_text("No goal gains from an earlier start.")


def test_a_trial_is_not_credited_with_what_solving_again_gains(solved):
    """With the mill as the bottleneck, a second saw gains nothing."""
    page = solved(LINE, "1 second")
    act(page, "move", {"job": "c", "step": 1, "start": 0})
    page.select_option("#keep", "nothing")
    try_at(page, "Saw", "One more unit")
    assert rows(page, "#trial")[0] == ["Finish", "4 h", "4 h", "none"]
    expect(page.locator("#trial")).to_contain_text("That alone improves on the current plan")


def test_keeping_a_trial_keeps_the_drags_and_the_pins(solved):
    page = solved(LINE, "1 second")
    act(page, "move", {"job": "c", "step": 1, "start": 0})
    act(page, "move", {"job": "b", "step": 1, "start": 400})
    act(page, "setPins", [{"job": "d"}], "Pin d")
    before, held = stored(page), [("c", 1), ("b", 1), ("d", 1), ("d", 2)]
    starts = [places(page)[each][1] for each in held]
    try_at(page, "Saw", "One more unit")
    press(page, "Keep it")
    assert stored(page)["problem"]["machines"][0]["count"] == 2
    assert [places(page)[each][1] for each in held] == starts
    assert stored(page)["pinned"] == [{"job": "d"}]
    press(page, "Undo")
    assert stored(page) == before


def test_a_trial_in_the_chart_is_the_one_plan_on_show(solved):
    page = solved(CREW, "1 second")
    before = stored(page)
    try_at(page, "operators", "One more person")
    assert rows(page, "#trial")[0][::3] == ["Finish", "−1 h"]
    page.get_by_label("Show it in the chart").check()
    tab(page, "Orders")
    tab(page, "Plan")
    expect(page.locator("#preview")).to_contain_text("Trial with one more of operators")
    expect(page.locator("#figures")).to_contain_text("1 Mar, 07:00")
    exported = csv.DictReader(downloaded(page, "CSV").read_text("utf-8-sig").splitlines())
    assert {float(row["end"]) for row in exported} == {60}
    press(page, "Back to the current plan")
    expect(page.get_by_label("Show it in the chart")).not_to_be_checked()
    assert on_show(page)["makespan"] == 120
    press(page, "Drop it")
    assert stored(page) == before


def test_an_extra_shift_and_a_buffer_place_can_be_tried(solved):
    shifts = [{"days": ["mon", "tue"], "start": "06:00", "end": "08:00"}]
    dated = {"start": "2027-03-01T06:00", "time_zone": "UTC", "calendar": {"shifts": shifts}}
    page = solved(LINE | dated | {"machines": [{"id": "Saw", "buffer": 0}, {"id": "Mill"}]})
    try_at(page, "Mill", "An extra shift")
    press(page, "Try it")
    press(page, "Keep it")
    settled(page)
    try_at(page, "Saw", "One more buffer place")
    press(page, "Keep it")
    saw, mill = stored(page)["problem"]["machines"]
    assert saw == {"id": "Saw", "buffer": 1}
    assert mill["calendar"]["shifts"] == [*shifts, shifts[0] | {"start": "08:00", "end": "16:00"}]


def test_an_offer_is_looked_at_and_accepted_in_one_step(solved):
    page = solved(DUE_IN_TURN)
    before = stored(page)
    press(page, "When can we deliver?")
    page.get_by_role("dialog").get_by_label("Order").fill(MARKUP)
    page.get_by_label("Saw (min)").fill("30")
    press(page, "Find dates")
    dates = ["After 3 h 30 min", "After 2 h 30 min", "After 30 min"]
    expect(page.locator(".offer .date")).to_have_text(dates)
    rush = page.get_by_role("group", name="As a rush", exact=True)
    expect(rush).to_contain_text("It delays 3 orders, and makes 2 late.")
    page.get_by_label("Show it in the chart: As a rush").check()
    assert places(page)[MARKUP, 1] == ("Saw", 0)
    assert stored(page) == before

    press(page, "Accept: Nobody turns late")
    expect(page.locator("#offers-card")).to_be_hidden()
    assert places(page)[MARKUP, 1] == ("Saw", 120)
    assert stored(page)["problem"]["jobs"][-1]["due"] == 150
    expect(page.locator("img")).to_have_count(1)
    press(page, "Undo")
    assert stored(page) == before


def test_an_enquiry_has_a_typed_route_or_copies_an_assembly(solved, axe):
    page = solved(MACHINE_SHOP)
    jobs, machine = MACHINE_SHOP["jobs"], MACHINE_SHOP["machines"][0]["id"]
    press(page, "When can we deliver?")
    press(page, "Add a step")
    page.get_by_label("Machine of step 2").select_option(machine)
    enter(page, "Time of step 1", "1h")
    enter(page, "Time of step 2", "15")
    assert axe(page) == []
    press(page, "Find dates")
    press(page, "Accept: Nothing moves")
    route = stored(page)["problem"]["jobs"][-1]["operations"]
    assert route == [{"machine": machine, "time": time} for time in (60, 15)]
    assert {each["kind"] for each in on_show(page)["changes"]} == {"new"}

    assembly = next(job for job in jobs if "after_jobs" in json.dumps(job))
    press(page, "When can we deliver?")
    page.get_by_label("Copy from").select_option(assembly["id"])
    expect(page.get_by_role("dialog")).to_contain_text("It comes with")
    press(page, "Find dates")
    page.get_by_label("Show it in the chart: As a rush").check()
    press(page, "An extra shift")
    press(page, "Try it")
    expect(page.locator("#trial")).to_contain_text("Both plans had the same search")
    assert axe(page) == []
    press(page, "Accept: As a rush")
    _, *parts = stored(page)["problem"]["jobs"][len(jobs) + 1 :]
    assert parts
    assert all(part["id"].startswith("Enquiry 2/") for part in parts)
    assert "Enquiry 2" not in reloaded(page)["late_jobs"]


@pytest.mark.parametrize(("problem", "ranked"), [(LINE, "1. Mill"), (CREW, "1. operators")])
def test_the_analyses(solved, problem, ranked):
    page = solved(problem)
    page.get_by_text("Which machine to improve").click()
    expect(page.locator("#ranking")).to_contain_text(ranked)
    page.get_by_text("Methods side by side").click()
    expect(page.locator("#methods")).to_contain_text("as given")
    assert len(rows(page, "#methods")) > 2


def test_each_unit_and_each_crew_has_a_printed_list(solved, tmp_path):
    page = solved(MACHINE_SHOP)
    page.pdf(path=tmp_path / "plan.pdf", format="A4")
    pages = run(tool("pdftotext"), "-layout", tmp_path / "plan.pdf", "-").split("\f")
    for each in on_show(page)["operations"]:
        times = f"{each['start_at'][11:16]} .*{each['end_at'][11:16]}"
        for owner in (each["unit"], *each.get("resources", ())):
            own = "".join(text for text in pages if owner in text.lstrip().partition("\n")[0])
            assert re.search(f"{each['job']} .*{times}", own), (owner, each)


def test_excel_does_not_call_a_solved_plan_given_or_repaired(solved):
    def summary():
        with downloaded(page, "Excel").open("rb") as file:
            sheet = CalamineWorkbook.from_filelike(file).get_sheet_by_name("Summary")
        return {row[0]: row[1] for row in sheet.to_python()}

    page = solved(PLANT, "1 second")
    first = summary()
    assert first["method"] == "optimize"
    reloaded(page)
    again = summary()
    assert "method" not in again
    assert again["makespan"] == first["makespan"]
    assert downloaded(page, "SVG").read_text("utf-8").count("<svg") == 1


def saved_and_opened(page):
    """The status after saving, and the work that the workbook brings back."""
    workbook = downloaded(page, "Save a workbook").read_bytes()
    settled(page)
    status = page.locator("#status").text_content()
    page.unroute_all()
    press(page, "Start again")
    page.set_input_files("#file", {"name": "w.xlsx", "mimeType": "text/plain", "buffer": workbook})
    expect(page.locator("#status")).to_contain_text("Opened with its plan")
    return status, stored(page)


@pytest.mark.parametrize("is_back", [True, False])
def test_a_plan_that_was_not_timed_is_saved_with_its_pins(solved, is_back):
    page = solved(LINE)
    act(page, "setPins", [{"job": "c"}], "Pin c")
    before = places(page)
    page.route("**/v1/solve", lambda route: route.fulfill(status=408, body=""))
    page.reload()
    expect(page.locator("#faults")).to_contain_text("Try again")
    if is_back:
        page.unroute_all()
    status, work = saved_and_opened(page)
    assert ("as it last stood" in status) != is_back
    assert {pin["job"] for pin in work["pinned"]} == {"c"}
    assert places(page) == before


def test_a_trial_on_show_is_not_saved(solved):
    page = solved(LINE)
    before = places(page)
    try_at(page, "Mill", "One more unit")
    page.get_by_label("Show it in the chart").check()
    status, _ = saved_and_opened(page)
    assert "is not in the workbook" in status
    assert places(page) == before


def test_a_first_long_search_ends_on_the_tab_plan(searching):
    press(searching, "Stop and keep the best")
    expect(searching.locator("#status")).to_contain_text("Stopped after")
    settled(searching)
    assert searching.locator("#plan-panel").is_visible()


@pytest.mark.parametrize("by_key", [False, True])
def test_undo_before_a_search_has_a_plan_only_ends_the_search(opened, by_key):
    page = opened(LINE)
    before = stored(page)
    page.route("**/v1/solve", lambda _: None)
    with page.expect_request("**/v1/solve"):
        press(page, "Solve")
    if by_key:
        page.keyboard.press("Control+z")
    else:
        press(page, "Undo")
    expect(page.locator("#status")).to_have_text("The search was stopped.")
    assert stored(page) == before
    press(page, "Undo")
    assert stored(page)["problem"] is None


@pytest.mark.parametrize("by_drag", [False, True])
def test_pins_that_get_new_times_are_told(solved, by_drag):
    page = solved(DUE_IN_TURN)
    act(page, "setPins", [{"job": "a"}, {"job": "b"}], "Pin a and b")
    break_down(page, "Saw", "0", "30")
    expect(page.locator("#warnings")).to_contain_text("after its pinned time")
    if by_drag:
        act(page, "move", {"job": "c", "step": 1, "start": 400})
    else:
        solve(page)
    expect(page.locator("#status")).to_contain_text("2 pinned steps could not keep their times")
    solve(page)
    expect(page.locator("#status")).not_to_contain_text("pinned")


def test_a_breakdown_releases_only_the_moves_that_it_displaces(solved):
    page = solved(DUE_IN_TURN)
    act(page, "move", {"job": "c", "step": 1, "start": 600})
    act(page, "move", {"job": "b", "step": 1, "start": 300})
    expect(page.locator("#held")).to_have_text("A solve keeps 2 moves by hand.")
    break_down(page, "Saw", "290", "400")
    settled(page)
    expect(page.locator("#held")).to_have_text("A solve keeps 1 move by hand.")
    with page.expect_request("**/v1/solve") as asked:
        solve(page)
    assert asked.value.post_data_json["pinned"] == [{"job": "c", "step": 1}]
    assert places(page)["c", 1] == ("Saw", 600)


def test_a_change_in_another_tab_closes_a_dialog(solved, visit, server):
    page = solved(LINE)
    press(page, "Add a rush order")
    other = visit(server)
    settled(other)
    expect(page.get_by_role("dialog")).to_be_visible()
    give(other, DUE_IN_TURN)
    expect(page.get_by_role("dialog")).to_be_hidden()
    expect(page.locator("#error")).to_contain_text("changed in another tab")
