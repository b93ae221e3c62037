"""The work outlasts reloads, other tabs and upgrades, and so does its undo."""

import copy
import json

import pytest
from playwright.sync_api import expect

from tests.releases.test_samples import each_release, kept_by
from tests.web.planner import (
    enter,
    on_show,
    press,
    put_into_the_browser,
    settled,
    solve,
    stored,
    tab,
    upload,
)

TABLE = "Order,Saw,Mill\na,5,9\nb,2,8\nc,7,1"
OF_FORMAT_1 = {
    "format": 1,
    "name": "week.xlsx",
    "problem": {
        "machines": [{"id": "Saw"}, {"id": "Mill", "count": 2}],
        "jobs": [
            {"id": "a", "processing_times": [5, 9]},
            {"id": "b", "processing_times": [2, 8]},
        ],
    },
    "goals": ["total_flow_time"],
    "plan": {
        "sequence": ["b", "a"],
        "queues": [
            {"machine": "Saw", "unit": "Saw", "jobs": ["b", "a"]},
            {"machine": "Mill", "unit": "Mill/1", "jobs": []},
            {"machine": "Mill", "unit": "Mill/2", "jobs": ["b", "a"]},
        ],
    },
    "keep": "order",
    "moved": None,
    "doubts": [],
    "familyColumn": "Colour",
    "idleMachines": [{"id": "Oven", "count": 3}],
    "answers": {"headings": '["Order","Saw","Mill"]', "options": {"time_unit": ["minutes"]}},
    "reading": 0.25,
}


def test_each_step_can_be_undone_and_redone_after_a_reload(visit, server):
    page = visit(server)
    states = [stored(page)]
    upload(page, "week.csv", TABLE)
    states.append(stored(page))
    enter(page, "a on Saw", "50")
    states.append(stored(page))
    solve(page)
    states.append(stored(page))
    for action, wanted in ("Undo", states[2]), ("Undo", states[1]), ("Redo", states[2]):
        page.reload()
        settled(page)
        press(page, action)
        assert stored(page) == wanted


@pytest.mark.slow
def test_two_tabs_show_the_same_work(visit, server):
    one, other = visit(server), visit(server)
    upload(one, "week.csv", TABLE)
    enter(other, "a on Saw", "50")
    expect(one.get_by_label("a on Saw", exact=True)).to_have_value("50")
    press(one, "Undo")
    expect(other.get_by_label("a on Saw", exact=True)).to_have_value("5")


@pytest.mark.slow
def test_the_work_of_format_1_opens_whole_and_only_once(visit, server):
    page = visit(server)
    in_format_1(page, OF_FORMAT_1)
    work, same = stored(page), ("name", "problem", "goals", "keep", "familyColumn", "idleMachines")
    assert [work[name] for name in same] == [OF_FORMAT_1[name] for name in same]
    assert on_show(page)["queues"] == OF_FORMAT_1["plan"]["queues"]
    tab(page, "Orders")
    enter(page, "a on Saw", "50")
    settled(page)
    page.reload()
    assert stored(page)["problem"]["jobs"][0]["processing_times"] == [50, 9]


def in_format_1(page, work):
    page.evaluate("(text) => localStorage.setItem('goulot.work', text)", json.dumps(work))
    page.reload()
    settled(page)


@pytest.mark.slow
def test_a_plan_of_format_1_follows_the_edits_that_came_after_it(visit, server):
    page, work = visit(server), copy.deepcopy(OF_FORMAT_1)
    work["problem"]["frozen"] = ["a"]
    work["plan"]["queues"][0]["jobs"].append("deleted")
    in_format_1(page, work)
    assert [queue["jobs"] for queue in on_show(page)["queues"]] == [["a", "b"], [], ["a", "b"]]
    expect(page.get_by_role("button", name="Undo", exact=True)).to_be_disabled()


@pytest.mark.slow
def test_what_was_undone_to_the_empty_page_comes_back_after_a_reload(visit, server):
    page = visit(server)
    upload(page, "week.csv", TABLE)
    before = stored(page)
    press(page, "Undo")
    settled(page)
    page.reload()
    press(page, "Do it again")
    assert stored(page) == before


@pytest.mark.slow
def test_replaced_work_comes_back_after_more_steps_and_those_are_not_lost(visit, server):
    page = visit(server)
    upload(page, "week.csv", TABLE)
    first = stored(page)
    upload(page, "next.csv", TABLE.replace("c,", "d,"))
    enter(page, "a on Saw", "50")
    second = stored(page)
    for wanted in first, second:
        press(page, "Bring it back")
        assert stored(page) == wanted


@each_release
def test_the_work_that_a_release_kept_opens_whole(visit, server, release):
    page, kept = visit(server), kept_by(release)
    put_into_the_browser(page, json.loads((release / "browser.json").read_text("utf-8")))
    work = stored(page)
    assert [work[name] for name in ("problem", "goals", "pinned")] == [
        kept[name] for name in ("problem", "goals", "pinned")
    ]
    assert on_show(page)["makespan"] == max(each["end"] for each in kept["plan"])
    press(page, "Undo")
    assert stored(page)["problem"] is None
