import csv
import json

from playwright.sync_api import expect

import goulot
from benchmarks.server import serving
from tests.runs.support import HARD
from tests.support import ROOT

SAMPLE = ROOT / "examples" / "samples" / "long_setup_plus_unit_time.csv"


def solve(page):
    page.get_by_role("button", name="Solve", exact=True).click()
    expect(page.locator("#methods")).to_contain_text("as given")


def order_on(page):
    return page.locator("#job option").all_text_contents()


def test_from_a_file_to_a_moved_job_to_a_download(visit, server):
    page = visit(server)
    page.set_input_files("#file", SAMPLE)
    expect(page.locator("#parsed")).to_contain_text("6 jobs on 4 machines")
    solve(page)
    expect(page.locator("#figures")).to_contain_text("348 min")
    expect(page.locator("#ranking")).to_contain_text("1. Fräse")

    first, *others = order_on(page)
    page.locator("canvas").hover(position={"x": 125, "y": 50})
    expect(page.locator("#tip")).to_contain_text(f"{first} on Saw")
    page.mouse.down()
    page.locator("canvas").hover(position={"x": 950, "y": 50})
    page.mouse.up()
    moved = goulot.evaluate(goulot.import_file(SAMPLE).problem, [*others, first])
    expect(page.locator("#moved")).to_contain_text(f"Makespan {moved.makespan:g} min")

    with page.expect_download() as download:
        page.get_by_role("button", name="CSV", exact=True).click()
    rows = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [row["job"] for row in rows if row["machine"] == "Saw"] == moved.sequence


def test_a_bad_file_shows_its_error_and_an_option_settles_it(visit, server):
    page = visit(server)
    page.get_by_text("Paste cells").click()
    page.fill("#cells", "Job\tA\n<img src=x>\t1,234")
    page.get_by_role("button", name="Read the cells").click()
    expect(page.get_by_role("alert")).to_contain_text("Row 2, column 'A': '1,234' could be")
    page.get_by_label("Decimal mark").select_option("comma")
    expect(page.locator("#parsed-table td")).to_have_text(["<img src=x>", "1.234"])
    expect(page.locator("#error")).to_be_hidden()


def test_by_keyboard_on_a_large_line(visit, server):
    page = visit(server)
    page.get_by_role("button", name="Large line").press("Enter")
    solve(page)
    first, second, *_ = order_on(page)
    for key in ("+", "ArrowRight", "Shift+ArrowRight"):
        page.locator("#chart").press(key)
    expect(page.locator("#moved")).to_contain_text("Makespan")
    assert order_on(page)[:2] == [second, first]
    assert page.locator("#chart").evaluate("box => box.scrollWidth > 1.5 * box.clientWidth")


def test_a_real_line_shows_dates_and_late_jobs(visit, server):
    page = visit(server)
    page.get_by_role("button", name="Shifts and due dates").click()
    solve(page)
    expect(page.locator("#figures")).to_contain_text("Late jobs")
    expect(page.locator("#sequence")).to_contain_text("Mon 1 Mar, 06:00")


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
        page.get_by_role("button", name="Solve", exact=True).click()
        expect(page.locator("#status")).to_contain_text("Best so far")
        expect(page.locator("canvas")).to_be_visible()
        page.get_by_role("button", name="Stop and keep the best").click()
        expect(page.locator("#status")).to_contain_text("Stopped after")
        expect(page.locator("#methods")).to_contain_text("as given")
        page.close()


def test_each_unit_has_a_row(visit, server):
    page = visit(server)
    problem = {"machines": [{"id": "CNC", "count": 2}], "processing_times": [[9], [9]]}
    file = {"name": "units.json", "mimeType": "text/plain", "buffer": json.dumps(problem).encode()}
    page.set_input_files("#file", file)
    solve(page)
    for y, unit in ((50, "CNC/1"), (100, "CNC/2")):
        page.locator("canvas").hover(position={"x": 400, "y": y})
        expect(page.locator("#tip")).to_contain_text(f"on {unit}")
