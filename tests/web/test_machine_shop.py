"""A machine shop with assemblies and too few operators, from a spreadsheet to a quoted order."""

from datetime import datetime

from playwright.sync_api import expect

import goulot
from tests.files.books import xlsx
from tests.resources.checker import check
from tests.web.planner import on_show, press, settled, solve, stored
from tests.web.test_plan import break_down, rows

ROUTES = {
    "shaft": [("Saw", 20), ("Lathe", 90), ("Mill", 40)],
    "housing": [("Saw", 30), ("Mill", 120), ("Lathe", 30)],
    "pump": [("Assembly", 80)],
}


def spreadsheet():
    """Three pumps, each of a shaft and a housing. Two operators share four machines."""
    work = [
        ["Order", "Parent order", "Due date", "Step", "Work center", "Duration (min)", "Operators"]
    ]
    for number in (1, 2, 3):
        for item, route in ROUTES.items():
            order = [f"{item} {number}", f"pump {number}" * (item != "pump"), f"2027-03-0{number}"]
            work += ([*order, 10 * n, *step, 1] for n, step in enumerate(route, 1))
    shifts = [["Days", "From", "To"], ["Mon-Fri", "06:00", "14:00"]]
    return xlsx(Work=work, Shifts=shifts, People=[["Crew", "Available"], ["Operators", 2]])


def checked(page, server):
    """The plan on show, as the API times it and as code that is not the solver's checks it."""
    problem, schedule = stored(page)["problem"], on_show(page)
    with goulot.Client(server.url) as client:
        timed = client.evaluate(problem, plan=schedule["operations"], include_operations=True)
    assert [each.start for each in timed.jobs] == [each["start"] for each in schedule["jobs"]]
    check(problem, timed)
    return timed


def test_it_is_planned_replanned_and_quotes_an_order(visit, server, axe):
    page = visit(server)
    page.clock.set_fixed_time(datetime.fromisoformat("2027-02-27T10:00+01:00"))
    settled(page)
    page.set_input_files("#file", {"name": "pumps.xlsx", "mimeType": "", "buffer": spreadsheet()})
    expect(page.locator("#status")).to_contain_text("then solve")
    solve(page)
    first = checked(page, server)
    ends = {job.id: job for job in first.jobs}
    assert ends["pump 1"].start >= max(ends["shaft 1"].end, ends["housing 1"].end)
    assert max(stretch.used for stretch in first.resources[0].usage) == 2
    well_staffed = stored(page)["problem"] | {"resources": [{"id": "Operators", "count": 4}]}
    assert goulot.solve(well_staffed, goals=["makespan"]).makespan < first.makespan
    assert axe(page) == []

    break_down(page, "Mill", "2027-03-01T06:00", "2027-03-02T10:00")
    solve(page)
    second = checked(page, server)
    on_the_mill = [each.start_at for each in second.operations if each.machine == "Mill"]
    assert f"{min(on_the_mill):%a %H:%M}" == "Tue 10:00"
    assert "pump 1" in set(second.late_jobs) - set(first.late_jobs)
    assert "pump 1" in [row[0] for row in rows(page, "#moved")]
    assert {job["id"]: job["old_end"] for job in on_show(page)["jobs"]} == {
        job.id: job.end for job in first.jobs
    }

    press(page, "When can we deliver?")
    page.get_by_label("Copy from").select_option("pump 1")
    press(page, "Find dates")
    expect(page.locator(".offer .date")).to_have_count(3)
    assert axe(page) == []
    press(page, "Accept: Nothing moves")
    third = checked(page, server)
    assert len(third.jobs) == len(second.jobs) + 3
    assert {(each.job, each.step, each.start) for each in second.operations} <= {
        (each.job, each.step, each.start) for each in third.operations
    }
