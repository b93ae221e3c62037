import csv
import json

import pytest
from playwright.sync_api import expect

from benchmarks.server import serving
from tests.runs.support import HARD
from tests.support import ROOT
from tests.web.planner import enter, order_on, press, settled, solve, stored, tab, upload

pytestmark = pytest.mark.slow

SAMPLE = ROOT / "examples" / "samples" / "long_setup_plus_unit_time.csv"
MARKUP = "<img src=x onerror=alert(1)>"


def drag(page, start, end):
    page.locator("canvas").hover(position=dict(zip("xy", start, strict=True)))
    page.mouse.down()
    page.locator("canvas").hover(position=dict(zip("xy", end, strict=True)))
    page.mouse.up()


def test_from_a_file_to_a_moved_job_to_a_download(visit, server):
    page = visit(server)
    page.set_input_files("#file", SAMPLE)
    expect(page.locator("#orders-title")).to_contain_text("6 orders on 4 machines")
    solve(page)
    expect(page.locator("#figures")).to_contain_text("5 h 48 min")
    page.get_by_text("Which machine to improve").click()
    expect(page.locator("#ranking")).to_contain_text("1. Fräse")
    page.get_by_text("Methods side by side").click()
    expect(page.locator("#methods")).to_contain_text("as given")

    first, *others = order_on(page)
    page.locator("canvas").hover(position={"x": 125, "y": 50})
    expect(page.locator("#tip")).to_contain_text(f"{first} on Saw")
    drag(page, (125, 50), (950, 50))
    assert order_on(page) == [*others, first]
    solve(page)
    assert order_on(page) == [*others, first], "solving must keep a move by hand"

    with page.expect_download() as download:
        press(page, "CSV")
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [row["job"] for row in rows if row["machine"] == "Saw"] == [*others, first]


def test_a_refusal_is_settled_in_one_click_and_text_stays_text(visit, server):
    page = visit(server)
    page.get_by_text("Paste cells").click()
    page.fill("#cells", f"Job\t{MARKUP}\tFamily\n{MARKUP}\t1,234\t{MARKUP}")
    press(page, "Read the cells")
    expect(page.locator("#file-panel")).to_contain_text("'1,234' could be")
    press(page, "Comma")
    expect(page.locator("#file-panel")).to_contain_text("1 order on 1 machine")
    solve(page)
    assert stored(page)["problem"]["jobs"] == [
        {"id": MARKUP, "processing_times": [1.234], "family": MARKUP}
    ]
    for name in ("File", "Orders", "Line", "Plan"):
        tab(page, name)
        expect(page.locator("img")).to_have_count(1)


def test_a_columns_role_can_be_changed(visit, server):
    page = visit(server)
    upload(page, "a.csv", "Order,Saw,Mill\na,5,9")
    tab(page, "File")
    page.get_by_label("Role of column Mill").select_option("For information")
    expect(page.locator("#file-panel")).to_contain_text("1 order on 1 machine")


def test_next_weeks_orders_drop_onto_the_line(visit, server):
    page = visit(server)
    upload(page, "a.csv", "Order,Family,Saw,Paint\na,red,5,9\nb,blue,2,8")
    tab(page, "Line")
    enter(page, "Units of Saw", "2")
    press(page, "Add a shift: the line")
    press(page, "Add a holiday")
    press(page, "Open: more of Paint")
    enter(page, "Changeover on Paint from red to blue", "30")
    press(page, "Add a downtime: Paint")
    enter(page, "Buffer after Saw", "-1")
    expect(page.locator("small.fault")).to_contain_text("at least 0")
    press(page, "Undo")
    expect(page.locator("#faults")).to_be_hidden()
    before = stored(page)["problem"]

    page.set_input_files(
        "#file",
        {"name": "b.csv", "mimeType": "text/csv", "buffer": b"Order,Family,Saw,Paint\nc,red,1,1"},
    )
    expect(page.locator("#orders-title")).to_contain_text("b.csv")
    after = stored(page)["problem"]
    assert [job["id"] for job in after.pop("jobs")] == ["c"]
    assert after == {key: value for key, value in before.items() if key != "jobs"}
    assert {"downtimes", "changeovers"} <= after["machines"][1].keys()


def test_orders_are_added_locked_and_marked_as_running(visit, server):
    page = visit(server)
    upload(page, "a.csv", "Order,Saw,Mill\na,9,1\nb,1,9\nc,5,5")
    page.get_by_label("All fields").check()
    page.get_by_label("Lock a").check()
    press(page, "Not started: details of c")
    page.get_by_role("dialog").get_by_label("Progress").select_option("Running on Mill")
    enter(page, "Time left", "2")
    press(page, "Done")
    press(page, "Add an order")
    enter(page, "New 1 on Mill", "4")
    solve(page)
    assert order_on(page)[0] == "a"
    *_, c, new = stored(page)["problem"]["jobs"]
    assert c["operations"] == [{"machine": "Mill", "status": "running", "remaining_time": 2}]
    assert (new["processing_times"], new["skips"]) == ([0, 4], ["Saw"])


def test_by_keyboard_on_a_large_line(visit, server):
    page = visit(server)
    page.get_by_role("button", name="Large line").press("Enter")
    page.get_by_label("WO-101 on Station 1", exact=True).press("ArrowDown")
    expect(page.get_by_label("WO-102 on Station 1", exact=True)).to_be_focused()
    solve(page)
    first, second, *_ = order_on(page)
    for key in ("+", "ArrowRight", "Shift+ArrowRight"):
        page.locator("#chart").press(key)
    assert order_on(page)[:2] == [second, first]
    assert page.locator("#chart").evaluate("box => box.scrollWidth > 1.5 * box.clientWidth")


def test_a_breakdown_and_an_extra_shift_on_the_example(visit, server):
    page = visit(server)
    press(page, "Shifts and due dates")
    expect(page.locator("#orders-title")).to_be_visible()
    solve(page)
    page.locator("#trial-choices select").select_option("Paint")
    press(page, "An extra shift")
    press(page, "Try it")
    press(page, "Keep it")
    settled(page)
    press(page, "Add a breakdown")
    press(page, "Add")
    solve(page)
    saw, _, paint, *_ = stored(page)["problem"]["machines"]
    assert saw["downtimes"] == [{"start_at": "2027-03-01T06:00", "end_at": "2027-03-01T10:00"}]
    assert paint["calendar"]["shifts"][-1]["start"] == "16:00"


def test_a_long_search_behind_a_key_can_be_stopped(visit):
    with serving(api_keys="planner") as server:
        page = visit(server)
        times = json.dumps(HARD).encode()
        page.set_input_files(
            "#file", {"name": "hard.json", "mimeType": "text/plain", "buffer": times}
        )
        page.get_by_label("Key", exact=True).fill("planner")
        page.keyboard.press("Enter")
        page.get_by_label("Search for up to").select_option("10 minutes")
        press(page, "Solve")
        expect(page.locator("#status")).to_contain_text("Best so far")
        expect(page.locator("canvas")).to_be_visible()
        press(page, "Stop and keep the best")
        expect(page.locator("#status")).to_contain_text("Stopped after")
        assert len(stored(page)["plan"]["sequence"]) == len(HARD)
        page.close()


def test_a_job_is_dragged_only_to_a_unit_that_can_do_it(visit, server):
    page = visit(server)
    only_first = [{"machine": "CNC", "eligible_units": ["CNC/1"]}]
    jobs = [
        {"id": "a", "processing_times": [9], "operations": only_first},
        {"id": "b", "processing_times": [9]},
    ]
    upload(page, "units.json", json.dumps({"machines": [{"id": "CNC", "count": 2}], "jobs": jobs}))
    solve(page)
    for start, end, queues in (
        ((400, 50), (900, 120), [["a"], ["b"]]),
        ((400, 120), (900, 50), [["a", "b"], []]),
    ):
        drag(page, start, end)
        settled(page)
        assert [queue["jobs"] for queue in stored(page)["plan"]["queues"]] == queues
