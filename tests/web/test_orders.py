"""The tab Orders: its table, the editor of one order, and pasted rows."""

import json

import pytest
from playwright.sync_api import expect

import goulot
from tests.support import ROOT
from tests.web.planner import enter, on_show, press, settled, solve, stored, tab, upload

pytestmark = pytest.mark.slow

TABLE = "Order,Saw,Mill\na,9,1\nb,1,9\nc,5,5"
MARKUP = "<img src=x onerror=alert(1)>"
DATES = {"start": "2027-03-01T06:00", "time_zone": "Europe/Paris"}
LINE = {
    "machines": [{"id": "Saw"}, {"id": "Mill", "count": 2}, {"id": "Lathe"}],
    "resources": [{"id": "Ann"}, {"id": "Bob"}],
}


def route(*steps):
    return [{"machine": machine, "time": time} for machine, time in steps]


SHOP = LINE | {
    "jobs": [
        {"id": "frame", "operations": route(("Saw", 10), ("Mill", 30), ("Saw", 5))},
        {"id": "shaft", "operations": route(("Lathe", 20))},
        {"id": "drive", "after_jobs": ["frame", "shaft"], "operations": route(("Mill", 15))},
    ]
}


@pytest.fixture
def opened(visit, server):
    """Opens a problem or a table on the tab Orders."""

    def open_orders(content):
        page = visit(server)
        if isinstance(content, str):
            upload(page, "a.csv", content)
        else:
            upload(page, "a.json", json.dumps(content))
        tab(page, "Orders")
        return page

    return open_orders


def field(page, label):
    return page.get_by_label(label, exact=True)


def jobs_on(page):
    """The orders by their names. The service must accept them."""
    jobs = stored(page)["problem"]["jobs"]
    assert page.locator("#faults li").all_text_contents() == []
    return {job["id"]: job for job in jobs}


def paste(page, label, text):
    page.context.grant_permissions(["clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    field(page, label).focus()
    page.keyboard.press("ControlOrMeta+v")


def plan_and_pin(page, *pins):
    page.select_option("#effort", "0")
    solve(page)
    script = "pins => import('./web/state/planning.js').then(({setPins}) => setPins(pins, 'Pin'))"
    page.evaluate(script, list(pins))
    tab(page, "Orders")


def starts_on(page):
    return {(each["job"], each["step"]): each["start"] for each in on_show(page)["operations"]}


def test_a_table_of_times_shows_no_more_and_is_edited_by_keyboard(opened):
    page = opened(TABLE)
    headings = ["Order", "Saw (min)", "Mill (min)", "Actions"]
    expect(page.locator("#orders th")).to_have_text(headings)
    field(page, "a on Saw").fill("1h30")
    page.keyboard.press("Enter")
    page.keyboard.press("Backspace")
    page.keyboard.press("ArrowDown")
    page.keyboard.type("7\n")
    jobs = jobs_on(page)
    assert [job["processing_times"][0] for job in jobs.values()] == [90, 0, 7]
    assert jobs["b"]["skips"] == ["Saw"]

    page.get_by_label("Search the orders").fill("WO-9")
    expect(page.locator("#orders-found")).to_have_text("No order matches “WO-9”.")


def test_a_copy_keeps_its_one_unit_and_its_attributes_but_has_not_begun(opened):
    details = {"machine": "Mill", "eligible_units": ["Mill/2"]}
    job = {"id": "a", "processing_times": [5, 9, 2], "attributes": [{"name": "To", "value": "X"}]}
    begun = [{"machine": "Saw", "status": "done"}, details | {"status": "running", "start": -2}]
    page = opened(LINE | {"jobs": [job | {"operations": begun}]})
    press(page, "Edit a")
    press(page, "Copy")
    expect(field(page, "Name of a copy")).to_be_focused()
    assert jobs_on(page)["a copy"] == job | {"id": "a copy", "operations": [details]}


def test_a_copy_of_an_assembly_has_parts_of_its_own(opened):
    page = opened(SHOP)
    press(page, "Edit drive")
    press(page, "Copy with its parts")
    jobs = jobs_on(page)
    assert jobs["drive copy"]["after_jobs"] == ["drive copy/frame", "drive copy/shaft"]
    assert jobs["drive copy/frame"]["operations"] == jobs["frame"]["operations"]


def test_links_and_the_plan_follow_a_rename_and_a_removal(opened):
    page = opened(SHOP | {"frozen": ["frame"]})
    plan_and_pin(page, {"job": "frame", "step": 2})
    before = starts_on(page)
    enter(page, "Name of frame", "shaft")
    expect(page.locator("#orders-note")).to_have_text("There is already an order shaft.")
    enter(page, "Name of frame", MARKUP)
    work = stored(page)
    assert work["problem"]["frozen"] == [MARKUP]
    assert work["pinned"] == [{"job": MARKUP, "step": 2}]
    assert jobs_on(page)["drive"]["after_jobs"] == [MARKUP, "shaft"]
    assert starts_on(page)[MARKUP, 3] == before["frame", 3]
    assert not on_show(page).get("changes")

    press(page, f"Remove {MARKUP}")
    work = stored(page)
    assert jobs_on(page)["drive"]["after_jobs"] == ["shaft"]
    assert "<img" not in json.dumps([work["problem"], work["plan"], work["pinned"]])
    expect(page.locator("#orders-panel img")).to_have_count(0)


def test_a_pin_follows_its_step_through_edits_of_the_route(opened):
    page = opened(SHOP)
    plan_and_pin(page, {"job": "frame", "step": 2})
    pinned = starts_on(page)["frame", 2]
    press(page, "Edit frame")
    press(page, "Remove step 1")
    assert stored(page)["pinned"] == [{"job": "frame", "step": 1}]
    assert starts_on(page)["frame", 1] == pinned
    press(page, "Add a step")
    field(page, "Machine of step 3").select_option("Lathe")
    enter(page, "Time of step 3", "4")
    press(page, "Move step 3 up")
    expect(field(page, "Move step 2 up")).to_be_focused()
    page.keyboard.press("Enter")
    assert jobs_on(page)["frame"]["operations"] == route(("Lathe", 4), ("Mill", 30), ("Saw", 5))
    assert stored(page)["pinned"] == [{"job": "frame", "step": 2}]
    field(page, "Machine of step 2").select_option("Saw")
    assert stored(page)["pinned"] == []
    assert ("frame", 2) in starts_on(page)


def test_pasted_rows_fill_the_table_and_add_orders_in_one_step(opened):
    page = opened(TABLE)
    before = stored(page)
    paste(page, "Name of b", 'c\t1h\t\r\nb\t2\t3\r\n"d ""4"""\t4,5\t6\r\n')
    times = {id: job["processing_times"] for id, job in jobs_on(page).items()}
    assert times == {"a": [9, 1], "c": [60, 0], "b": [2, 3], 'd "4"': [4.5, 6]}
    press(page, "Undo")
    assert stored(page) == before
    for text, message in (
        ("x\t1\ny\t1\t2\t3", "Row 2: It has more cells than there are columns"),
        ("x\t1\na\t1", "There is already an order a."),
    ):
        paste(page, "Name of b", text)
        expect(page.locator("#orders-note")).to_contain_text(message)
        assert stored(page) == before


def test_pasted_dates_routes_and_headings(opened):
    page = opened(SHOP | DATES)
    page.get_by_label("All fields").check()
    paste(page, "Due date of frame", "2/3/2027\n2027-03-04 14:30\n5.3.27")
    dues = [job["due_at"] for job in jobs_on(page).values()]
    assert dues == ["2027-03-03T00:00", "2027-03-04T14:30", "2027-03-06T00:00"]
    paste(page, "Due date of frame", "30/2/2027")
    expect(page.locator("#orders-note")).to_contain_text("“30/2/2027” is not a date")
    paste(page, "Name of drive", "weight\tOrder\tRoute\n2\t\t\n3\tcap\tsaw 5 > Lathe 1h")
    jobs = jobs_on(page)
    assert jobs["drive"]["weight"] == 2
    assert jobs["cap"] == {"id": "cap", "weight": 3, "operations": route(("Saw", 5), ("Lathe", 60))}


def test_pasted_rows_fill_a_route(opened):
    page = opened(SHOP)
    press(page, "Edit shaft")
    paste(page, "Machine of step 1", "Saw\t3\nmill\t1:30\t10")
    steps = [{"machine": "Saw", "time": 3}, {"machine": "Mill", "time": 90, "setup_time": 10}]
    assert jobs_on(page)["shaft"]["operations"] == steps
    paste(page, "Time of step 2", "Lathe\t3\nDrill\t4")
    expect(page.locator("#orders-note")).to_contain_text("Row 2: There is no machine “Drill”")
    assert jobs_on(page)["shaft"]["operations"] == steps


def test_all_of_an_order_is_entered_without_a_file(opened, axe):
    page = opened(SHOP | DATES)
    press(page, "Add an order")
    enter(page, "Name of New 1", "cap")
    press(page, "Edit cap")
    field(page, "Deadline of cap").fill("2027-03-09")
    field(page, "Name of a new attribute").fill("Customer")
    field(page, "Text of the new attribute").fill("Müller")
    press(page, "Add an attribute")
    field(page, "Part to add to the order").fill("shaft")
    page.keyboard.press("Enter")
    paste(page, "Time of step 1", "Saw\t5\nMill\t20\t4\nLathe\t7")
    press(page, "Details of step 2")
    press(page, "Add an alternative")
    field(page, "Machine of alternative 1 of step 2").select_option("Lathe")
    enter(page, "Time of alternative 1 of step 2", "25")
    field(page, "Mill/1 can do step 2").uncheck()
    enter(page, "Time of step 2 on Mill/2", "18")
    field(page, "step 2 waits for step 1").uncheck()
    field(page, "Part to add to step 2").fill("frame")
    press(page, "Add the part to step 2")
    press(page, "Add a need: step 2")
    field(page, "Earliest start of step 2").fill("2027-03-02")
    for label, text in ("Size", "2"), ("Transfer batches", "3"), ("Transfer", "6"), ("Family", "x"):
        enter(page, f"{label} of step 2", text)
    assert axe(page) == []
    press(page, "Details of step 3")
    field(page, "step 3 waits for step 1").check()
    second = {
        "alternatives": route(("Lathe", 25)),
        "eligible_units": ["Mill/2", "Lathe"],
        "unit_times": [{"unit": "Mill/2", "time": 18}],
        "after_jobs": ["frame"],
        "needs": [{"resource": "Ann"}],
        "release_at": "2027-03-02T00:00",
    } | {"setup_time": 4, "after": [], "size": 2, "transfer_batches": 3, "transfer_time": 6}
    assert jobs_on(page)["cap"] == {
        "id": "cap",
        "deadline_at": "2027-03-10T00:00",
        "attributes": [{"name": "Customer", "value": "Müller"}],
        "after_jobs": ["shaft"],
        "operations": [
            {"machine": "Saw", "time": 5, "id": "10"},
            {"machine": "Mill", "time": 20, "id": "20", "family": "x"} | second,
            {"machine": "Lathe", "time": 7, "after": ["10", "20"]},
        ],
    }
    press(page, "Remove step 2")
    assert jobs_on(page)["cap"]["operations"][1] == {"machine": "Lathe", "time": 7}
    press(page, "Back to all orders")
    expect(field(page, "Edit cap")).to_be_focused()
    assert axe(page) == []


def test_a_part_must_exist_and_must_not_close_a_circle(opened):
    page = opened(SHOP)
    press(page, "Edit frame")
    for name, message in ("drive", "drive waits for frame"), ("nut", "There is no order “nut”"):
        field(page, "Part to add to the order").fill(name)
        page.keyboard.press("Enter")
        expect(page.locator("#orders-note")).to_contain_text(message)
    press(page, "Add a new part")
    enter(page, "Name of frame part", "bar")
    assert jobs_on(page)["frame"]["after_jobs"] == ["bar"]


def test_an_order_leaves_the_line_with_its_details_and_its_times(opened):
    details = {"machine": "Lathe", "setup_time": 3, "needs": [{"resource": "Ann"}]}
    own = {"id": "a", "processing_times": [5, 0, 2], "skips": ["Mill"], "operations": [details]}
    page = opened(LINE | {"jobs": [own, {"id": "b", "processing_times": [1, 1, 1]}]})
    plan_and_pin(page, {"job": "a", "step": 2})
    before = starts_on(page)
    press(page, "Edit a")
    press(page, "Give it a route of its own")
    steps = [{"machine": "Saw", "time": 5}, details | {"time": 2}]
    assert jobs_on(page)["a"] == {"id": "a", "operations": steps}
    assert starts_on(page) == before
    press(page, "Back to all orders")
    expect(page.locator("#orders tbody tr").first).to_contain_text("Saw 5 → Lathe 2")
    expect(field(page, "b on Mill")).to_have_value("1")


def test_orders_are_added_put_first_and_marked_as_running(opened):
    page = opened(TABLE)
    page.get_by_label("All fields").check()
    field(page, "a goes first").check()
    press(page, "Not started: details of c")
    field(page, "Progress of step 2").select_option("Running")
    expect(field(page, "Progress of step 1")).to_have_value("done")
    enter(page, "Time left of step 2", "2")
    press(page, "Back to all orders")
    press(page, "Add an order")
    settled(page)
    expect(page.locator("#faults")).to_be_hidden()
    enter(page, "New 1 on Mill", "4")
    enter(page, "New 1 on Saw", "")
    jobs = jobs_on(page)
    running = {"machine": "Mill", "status": "running", "remaining_time": 2}
    assert jobs["c"]["operations"] == [running]
    assert (jobs["New 1"]["processing_times"], jobs["New 1"]["skips"]) == ([0, 4], ["Saw"])
    solve(page)
    assert starts_on(page)["a", 1] == 0


def test_the_facts_of_begun_work_stay_until_its_progress_is_set_anew(opened):
    facts = {"machine": "Mill", "unit": "Mill/2", "start": -2, "percent_done": 40}
    running = facts | {"status": "running"}
    page = opened(
        LINE | {"jobs": [{"id": "a", "processing_times": [5, 5, 5], "operations": [running]}]}
    )
    with page.expect_download() as saving:
        press(page, "Save a workbook")
    (saved,) = goulot.import_file(saving.value.path()).problem.jobs[0].operations
    assert saved.model_dump(exclude_none=True) == running
    press(page, "On Mill/2: details of a")
    field(page, "Progress of step 2").select_option("Interrupted")
    assert jobs_on(page)["a"]["operations"] == [facts | {"status": "interrupted"}]
    enter(page, "Time left of step 2", "1")
    (interrupted,) = jobs_on(page)["a"]["operations"]
    assert (interrupted["remaining_time"], interrupted.get("percent_done")) == (1, None)
    field(page, "Progress of step 2").select_option("Not started")
    assert jobs_on(page)["a"]["operations"] == [{"machine": "Saw", "status": "done"}]
    field(page, "Progress of step 1").select_option("Not started")
    assert "operations" not in jobs_on(page)["a"]


def test_a_fault_leads_to_its_field_in_a_closed_step(opened):
    page = opened(SHOP)
    press(page, "Edit frame")
    press(page, "Details of step 2")
    enter(page, "Size of step 2", "big")
    press(page, "Back to all orders")
    settled(page)
    press(page, "Show")
    expect(field(page, "Size of step 2")).to_be_focused()
    expect(field(page, "Size of step 2")).to_have_attribute("aria-invalid", "true")


def test_a_long_list_comes_in_pages_and_shows_numbers_as_dates(opened):
    jobs = [{"id": f"J{n}", "due": 120, "operations": route(("Saw", 1))} for n in range(120)]
    page = opened(LINE | DATES | {"jobs": jobs})
    expect(page.locator("#orders tbody tr")).to_have_count(50)
    press(page, "Next")
    expect(field(page, "Due date of J50, time of day")).to_have_value("08:00")
    field(page, "Due date of J50").fill("2027-03-02")
    edited = jobs_on(page)["J50"]
    assert (edited.get("due"), edited["due_at"]) == (None, "2027-03-02T08:00")


def test_the_last_buttons_are_in_view_at_1280_pixels(visit, server):
    page = visit(server)
    page.set_viewport_size({"width": 1280, "height": 800})
    page.set_input_files("#file", ROOT / "tests" / "files" / "imports" / "week.xlsx")
    tab(page, "Orders")
    page.get_by_label("All fields").check()
    for label in "Edit WO-4101", "Remove WO-4101":
        expect(field(page, label)).to_be_in_viewport(ratio=1)
