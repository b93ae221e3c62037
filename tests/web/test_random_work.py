"""Seeded runs of whatever a planner might do, in any order. After each step the screen, the exports
and the API agree, and undoing everything gives the start again."""

import csv
import json
import random
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

import goulot
from tests.support import ROOT
from tests.web.charts import drag
from tests.web.planner import enter, on_show, order_on, press, settled, solve, stored, tab
from tests.web.test_plan import break_down, downloaded

FILES = {
    "line.csv": (
        "Order,Due,Saw,Mill,Paint\na,200,50,90,20\nb,150,20,80,30\nc,400,70,10,40\nd,300,40,,40"
    ),
    "next.csv": "Order,Due,Saw,Mill,Paint\nc,250,60,15,40\nd,300,40,25,40\ne,500,30,70,10",
    "shop.csv": (ROOT / "tests" / "files" / "exports" / "parent_order.csv").read_text(),
    "crew.json": json.dumps({
        "resources": [{"id": "people", "count": 2, "calendar": {}}],
        "machines": [
            {"id": "Saw", "count": 2, "needs": [{"resource": "people"}]},
            {"id": "Oven", "capacity": 2},
        ],
        "jobs": [
            {"id": name, "due": 100 * n, "family": "x",
             "operations": [{"machine": "Saw", "time": 20 * n}, {"machine": "Oven", "time": 60}]}
            for n, name in enumerate("pqrs", 1)
        ],
    }),
}  # fmt: skip


class Planner:
    """Each action returns False if it cannot be done now."""

    def __init__(self, page, chance):
        self.page, self.chance = page, chance

    def open_a_file(self):
        name = self.chance.choice(list(FILES))
        file = {"name": name, "mimeType": "text/plain", "buffer": FILES[name].encode()}
        with self.page.expect_response("**/v1/import"):
            self.page.set_input_files("#file", file)
        assert stored(self.page)["name"] == name

    def edit_a_time(self):
        page, problem = self.page, stored(self.page)["problem"]
        job, time = self.chance.choice(problem["jobs"]), str(self.chance.randint(5, 120))
        self._show_the_orders()
        if "processing_times" in job:
            return enter(
                page, f"{job['id']} on {self.chance.choice(problem['machines'])['id']}", time
            )
        press(page, f"Edit {job['id']}")
        return enter(page, "Time of step 1", time)

    def remove_an_order(self):
        if len(jobs := stored(self.page)["problem"]["jobs"]) < 3:
            return False
        self._show_the_orders()
        return press(self.page, f"Remove {self.chance.choice(jobs)['id']}")

    def add_a_unit(self):
        machine = self.chance.choice(stored(self.page)["problem"]["machines"])
        tab(self.page, "Line")
        enter(self.page, f"Units of {machine['id']}", str(self.chance.randint(1, 3)))

    def solve(self):
        self.page.get_by_label("Search for up to").select_option("No search")
        solve(self.page)

    def drag(self):
        if not (schedule := self._show_the_plan()):
            return False
        one, other = self.chance.sample(schedule["operations"], 2)
        return drag(self.page, one["job"], one["step"], start=other["start"])

    def pin(self):
        if not (before := self._show_the_plan()):
            return False
        self.page.get_by_label("Find an order").fill(self.chance.choice(before["sequence"]))
        self.page.locator("#chart").press(self.chance.choice(["p", "Shift+P"]))
        assert places(on_show(self.page)["operations"]) == places(before["operations"])
        return True

    def break_down(self):
        if not (schedule := self._show_the_plan()):
            return False
        start = self.chance.randint(0, 150)
        machine = self.chance.choice(schedule["machines"])["id"]
        times = [start, start + 45]
        if first := stored(self.page)["problem"].get("start"):
            zero = datetime.fromisoformat(first)
            times = [f"{zero + timedelta(minutes=each):%Y-%m-%dT%H:%M}" for each in times]
        return break_down(self.page, machine, *map(str, times))

    def reload(self):
        before, schedule = stored(self.page), on_show(self.page)
        self.page.reload()
        assert stored(self.page) == before
        if schedule:
            assert places(on_show(self.page)["operations"]) == places(schedule["operations"])

    def _show_the_orders(self):
        tab(self.page, "Orders")
        if self.page.locator("#order-editor").is_visible():
            press(self.page, "Back to all orders")

    def _show_the_plan(self):
        if schedule := on_show(self.page):
            tab(self.page, "Plan")
            settled(self.page)
        return schedule


def places(records):
    return sorted((each["job"], each["step"], each["unit"], each["start"]) for each in records)


def assert_that_all_agree(page, client):
    work, schedule = stored(page), on_show(page)
    expect(page.locator("#faults")).to_be_hidden()
    expect(page.locator("#error")).to_be_hidden()
    assert bool(schedule) == bool(work["plan"])
    if not schedule:
        return
    timed = client.evaluate(work["problem"], plan=schedule["operations"], include_operations=True)
    by_the_api = json.loads(timed.to_json())
    assert places(by_the_api["operations"]) == places(schedule["operations"])

    tab(page, "Plan")
    assert order_on(page) == schedule["sequence"]
    listed = page.locator("#sequence tbody tr td:first-child").all_text_contents()
    assert listed == [f"{n}. {job}" for n, job in enumerate(schedule["sequence"], 1)]
    if any("due" in job for job in schedule["jobs"]):
        late = f"{len(timed.late_jobs)} of {len(timed.jobs)}"
        expect(page.locator("#figures")).to_contain_text(late)

    with downloaded(page, "CSV").open(encoding="utf-8-sig") as file:
        bars = sorted(
            (r["job"], r.get("unit", r["machine"]), float(r["start"])) for r in csv.DictReader(file)
        )
    work_bars = (bar for bar in timed.gantt if bar.job)
    assert bars == sorted((bar.job, bar.unit, bar.start) for bar in work_bars)


def assert_that_the_workbook_agrees(page):
    saved = goulot.import_file(downloaded(page, "Save a workbook"))
    plan = [each.model_dump() for each in saved.plan]
    assert places(plan) == places(on_show(page)["operations"])


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 6))]
)
def test_a_random_day(visit, server, seed):
    page, chance = visit(server), random.Random(seed)
    planner, states = Planner(page, chance), [stored(page)]
    actions = [planner.edit_a_time, planner.drag, planner.pin, planner.solve, "Undo"] * 2
    actions += [planner.open_a_file, planner.remove_an_order, planner.add_a_unit]
    actions += [planner.break_down, planner.reload, planner.reload]
    day = chance.sample(actions, len(actions)) + chance.choices(actions, k=20 * bool(seed))
    with goulot.Client(server.url) as client:
        for action in [planner.open_a_file, planner.solve, *day]:
            if action != "Undo":
                action()
                states += [stored(page)] * (stored(page) != states[-1])
            elif len(states) > 2:
                press(page, "Undo")
                states.pop()
                assert stored(page) == states[-1]
            assert_that_all_agree(page, client)
    if on_show(page):
        assert_that_the_workbook_agrees(page)
    page.reload()
    for state in reversed(states[:-1]):
        settled(page)
        page.keyboard.press("Control+z")
        assert stored(page) == state
    assert stored(page)["problem"] is None
