"""A planner's whole week, with no JSON."""

import re
from datetime import datetime

import pytest
from playwright.sync_api import expect

import goulot
from tests.files.test_plant_workbook import WEEK, plain
from tests.support import run, tool
from tests.web.planner import enter, on_show, press, settled, solve, stored, tab

pytestmark = pytest.mark.slow


def by_the_api(page, server):
    with goulot.Client(server.url) as client:
        return client.evaluate(
            stored(page)["problem"],
            plan=on_show(page)["operations"],
            goals=["total_tardiness", "changeover_time", "makespan"],
            include_operations=True,
        )


def shows_the_figures_of(page, schedule):
    settled(page)
    figures = page.locator("#figures")
    expect(figures).to_contain_text(f"{len(schedule.late_jobs)} of {len(schedule.jobs)}")
    expect(figures).to_contain_text(
        re.compile(f"{schedule.end_at:%a},? {schedule.end_at.day} Dec, {schedule.end_at:%H:%M}")
    )
    expect(figures).to_contain_text(f"Limited by{schedule.limiting.machine}")


def test_the_week(visit, server, axe, tmp_path):
    page = visit(server)
    page.clock.set_fixed_time(datetime.fromisoformat("2026-12-19T10:00+01:00"))
    assert axe(page) == []

    page.set_input_files("#file", WEEK)
    expect(page.locator("#file-panel")).to_contain_text("which machine has these changeovers")
    press(page, "Solve")
    expect(page.locator("#status")).to_have_text("Settle the doubts first.")
    assert axe(page) == []
    press(page, "Paint")
    expect(page.locator(".doubts")).to_have_count(0)

    tab(page, "Line")
    expect(page.get_by_label("The plan starts", exact=True)).to_have_value("2026-12-21")
    expect(page.get_by_label("The plan starts, time of day")).to_have_value("06:00")
    enter(page, "Units of CNC", "2")
    page.get_by_label("Oven at a break").select_option("May not pause")
    assert axe(page) == []

    tab(page, "Orders")
    expect(page.get_by_label("Due date of WO-4101", exact=True)).to_have_value("2026-12-22")
    enter(page, "WO-4103 on CNC", "2oo")
    expect(page.get_by_label("WO-4103 on CNC")).to_have_attribute("aria-invalid", "true")
    assert axe(page) == []
    enter(page, "WO-4103 on CNC", "11h20")
    expect(page.locator("#faults")).to_be_hidden()

    solve(page)
    problem = stored(page)["problem"]
    assert (problem["machines"][1]["count"], problem["machines"][3]["on_break"]) == (2, "avoid")
    assert problem["jobs"][2]["processing_times"][1] == 680
    monday = by_the_api(page, server)
    shows_the_figures_of(page, monday)
    assert all(
        each.end - each.start == problem["jobs"][int(each.job[-2:]) - 1]["processing_times"][3]
        for each in monday.operations
        if each.machine == "Oven"
    )

    late = next(job for job in monday.jobs if job.tardiness)
    page.get_by_label("Find an order").fill(late.id)
    expect(page.locator("#why")).to_contain_text(
        re.compile(f"Late by .* It waits .* {late.delays[0].machine}")
    )

    page.locator("#trial-choices select").select_option("CNC")
    press(page, "One more unit")
    expect(page.locator("#trial")).to_contain_text("With 3 units of CNC")
    expect(page.locator("#trial tbody tr").first).to_contain_text(
        f"Late orders{len(monday.late_jobs)}"
    )
    assert axe(page) == []
    press(page, "Drop it")
    assert stored(page)["problem"] == problem

    press(page, "Move to now")
    page.get_by_label("It is now").fill("2026-12-23T09:00")
    press(page, "Move on")
    expect(page.locator("#status")).to_contain_text("Moved on")
    wednesday = by_the_api(page, server)
    assert wednesday.end_at == monday.end_at
    assert 0 < len(wednesday.jobs) < len(monday.jobs)

    press(page, "Add a rush order")
    page.get_by_label("Copy from").select_option("WO-4101")
    assert axe(page) == []
    press(page, "Add")
    solve(page)
    replanned = by_the_api(page, server)
    assert "Rush 1" in set(replanned.sequence) - set(replanned.late_jobs)
    expect(page.locator("#moved")).to_contain_text("Rush 1New")

    page.reload()
    shows_the_figures_of(page, replanned)

    page.pdf(path=tmp_path / "plan.pdf", format="A4")
    pages = run(tool("pdftotext"), "-layout", tmp_path / "plan.pdf", "-").split("\f")
    for each in replanned.operations:
        lines = [
            line
            for text in pages
            if text.lstrip().startswith(each.unit)
            for line in text.splitlines()
        ]
        assert any(
            re.search(f"{each.job} .*{each.start_at:%H:%M} .*{each.end_at:%H:%M}", line)
            for line in lines
        )

    with page.expect_download() as download:
        press(page, "Save a workbook")
    saved, kept = (
        plain(each)
        for each in (goulot.import_file(download.value.path()).problem, stored(page)["problem"])
    )
    assert sorted(saved.pop("jobs"), key=str) == sorted(kept.pop("jobs"), key=str)
    assert saved == kept
