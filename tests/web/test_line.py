"""A whole shop is entered under Line, and the orders, the plan and the pins follow its edits."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.web.planner import enter, on_show, press, settled, stored, tab, upload

pytestmark = pytest.mark.slow

TABLE = {
    "machines": [{"id": "Saw"}, {"id": "Paint"}],
    "jobs": [
        {"id": "a", "family": "White", "processing_times": [5, 9]},
        {"id": "b", "family": "Red", "processing_times": [2, 8]},
    ],
}
SHOP = {
    "machines": [
        {"id": "Saw", "needs": [{"resource": "Ann", "substitutes": ["Bob"]}]},
        {"id": "CNC", "count": 2},
        {"id": "Mill"},
    ],
    "resources": [{"id": "Ann"}, {"id": "Bob"}],
    "jobs": [
        {"id": "flow", "processing_times": [1, 2, 3]},
        {"id": "part", "operations": [{"machine": "Saw", "time": 2}]},
        {
            "id": "frame",
            "operations": [
                {"machine": "Saw", "time": 4, "id": "cut", "after_jobs": ["part"]},
                {
                    "machine": "CNC",
                    "time": 5,
                    "after": ["cut"],
                    "alternatives": [{"machine": "Mill", "time": 60}],
                    "eligible_units": ["CNC/2", "Mill"],
                    "unit_times": [{"unit": "CNC/2", "time": 6}],
                },
                {"machine": "Mill", "time": 1, "needs": [{"resource": "Ann"}]},
            ],
        },
    ],
}
BEGIN = """async ([problem, pinned]) => {
  const { change, work } = await import("./web/state/store.js");
  change(() => Object.assign(work, { name: "shop", problem }));
  if (!pinned) return;
  const { solve } = await import("./web/service/api.js");
  const { adopt, setPins } = await import("./web/state/planning.js");
  adopt(await solve({ problem, include_operations: true }), { label: "Solve", isFresh: true });
  await setPins(pinned, "Pin");
}"""
PASTE = """(box, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  box.focus();
  box.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


@pytest.fixture
def line_of(visit, server):
    """Opens the tab on a problem. With a list of pins, it has a plan too."""

    def opened(problem, pinned=None):
        page = visit(server)
        settled(page)
        page.evaluate(BEGIN, [problem, pinned])
        settled(page)
        tab(page, "Line")
        return page

    return opened


def box(page, label):
    return page.get_by_label(label, exact=True)


def paste(page, label, text):
    box(page, label).evaluate(PASTE, text)


def more(page, name):
    page.get_by_role("button", name=f": more of {name}").click()


def sound(page):
    """The problem, in which the service has found no fault."""
    problem = stored(page)["problem"]
    assert page.locator("#faults li").all_text_contents() == []
    return problem


def times(page):
    return {(each["job"], each["unit"], each["start"]) for each in on_show(page)["operations"]}


def test_a_whole_shop_is_entered_from_nothing(visit, server, axe):
    page = visit(server)
    press(page, "Start from an empty shop")
    press(page, "Make the shop")
    expect(page.locator("#dialog .fault")).to_have_text("Name at least one machine.")
    paste(page, "Machine 1", "Saw\t1h30\nKiln\t20\nVat\t\nDryer\t5\n")
    assert axe(page) == []
    press(page, "Make the shop")
    assert sound(page)["jobs"] == [
        {"id": "Order 1", "processing_times": [90, 20, 0, 5], "skips": ["Vat"]}
    ]

    for name, kind in ("Vat", "A tank"), ("Dryer", "Unlimited"), ("Kiln", "An oven"):
        more(page, name)
        box(page, f"Kind of {name}").select_option(kind)
    enter(page, "Capacity of Kiln", "6")
    press(page, "Add a shift: the line")
    press(page, "Add overtime: the line")
    press(page, "Add a holiday")
    press(page, "Add a crew")
    for text in "Setters", "3":
        page.keyboard.type(text)
        page.keyboard.press("Tab")
    enter(page, "How many work shift 1 of Setters", "2")
    press(page, "Add an absence: Setters")
    enter(page, "How many are away in absence 1 of Setters", "1")
    press(page, "Add a tool")
    press(page, "Add a need: Kiln")
    enter(page, "Amount of need 1 of Kiln", "0,5")
    box(page, "When need 1 of Kiln holds").select_option("Both")
    box(page, "Add a substitute in need 1 of Kiln").select_option("Tool 1")
    enter(page, "Usual changeover on Saw", "10")
    box(page, "Changeovers happen").select_option("Right before the work")

    problem = sound(page)
    need = {"resource": "Setters", "amount": 0.5, "during": "both", "substitutes": ["Tool 1"]}
    assert problem["machines"][1:] == [
        {"id": "Kiln", "capacity": 6, "needs": [need]},
        {"id": "Vat", "tank": True},
        {"id": "Dryer", "unlimited": True},
    ]
    crew, tool = problem["resources"]
    counts = crew["count"], crew["calendar"]["shifts"][0]["count"], crew["downtimes"][0]["count"]
    assert (counts, tool) == ((3, 2, 1), {"id": "Tool 1"})
    assert problem["changeover_timing"] == "late"
    assert len(problem["calendar"]["extra_hours"]) == len(problem["holidays"]) == 1
    assert axe(page) == []


def test_renaming_moves_nothing_in_the_plan(line_of):
    page = line_of(SHOP, [{"job": "frame"}])
    before = times(page)
    enter(page, "Name of CNC", "Lathe")
    expect(box(page, "Units of Lathe")).to_be_focused()
    enter(page, "Name of Mill", "Drill")
    enter(page, "Name of crew or tool Ann", "Anna")
    more(page, "Lathe")
    press(page, "Let its units differ")
    enter(page, "Name of unit Lathe/2", "Big")
    press(page, "Move unit Big up")
    enter(page, "Units of Saw", "2")

    problem = sound(page)
    assert not re.search(r'CNC|Mill|"Ann"', json.dumps([problem, stored(page)["plan"]]))
    assert problem["jobs"][2]["operations"][1]["eligible_units"] == ["Big", "Drill"]
    names = {"Saw": "Saw/1", "CNC/1": "Lathe/1", "CNC/2": "Big", "Mill": "Drill"}
    assert times(page) == {(job, names[unit], start) for job, unit, start in before}
    expect(page.locator("#undo")).to_have_attribute("title", "Undo: Change “Units of Saw”")


def test_a_name_or_count_that_the_orders_could_not_follow_is_refused(line_of):
    problem = json.loads(json.dumps(SHOP).replace('["CNC/2", "Mill"]', '["CNC/2"]'))
    page = line_of(problem)
    for label, text, objection in (
        ("Name of Saw", "Mill", "There is already a machine Mill."),
        ("Name of Saw", "CNC/1", "There is already a unit CNC/1."),
        ("Name of Saw", " ", "A machine needs a name."),
        ("Units of CNC", "two", "whole number from 1 to 100"),
        ("Units of CNC", "1", "frame can only run on CNC/2."),
    ):
        enter(page, label, text)
        expect(page.locator("small.fault")).to_contain_text(objection)
    assert stored(page)["problem"] == problem


def test_times_and_pins_stay_with_a_machine_that_is_added_or_moved(line_of):
    page = line_of(TABLE, [{"job": "b", "step": 2}])
    press(page, "Add a machine")
    page.keyboard.type("Pack")
    press(page, "Move Paint up")  # The click also ends the typing.
    problem = sound(page)
    assert [machine["id"] for machine in problem["machines"]] == ["Paint", "Saw", "Pack"]
    assert problem["jobs"][0] == {
        "id": "a",
        "family": "White",
        "processing_times": [9, 5, 0],
        "skips": ["Pack"],
    }
    assert stored(page)["pinned"] == [{"job": "b", "step": 1}]
    press(page, "Remove Pack")
    assert "skips" not in sound(page)["jobs"][0]


def test_removing_a_machine_mends_routes_links_and_pins(line_of):
    page = line_of(SHOP, [{"job": "frame"}, {"job": "flow", "step": 3}, {"job": "part"}])
    press(page, "Remove CNC")
    press(page, "Remove it")
    flow, _, frame = sound(page)["jobs"]
    assert flow["processing_times"] == [1, 3]
    assert frame["operations"][1] == {
        "machine": "Mill",
        "time": 60,
        "after": ["cut"],
        "eligible_units": ["Mill"],
    }

    press(page, "Remove Saw")
    expect(page.locator("#dialog")).to_contain_text("also removes 1 order: part.")
    press(page, "Remove it")
    flow, frame = sound(page)["jobs"]
    assert [each.get("after") for each in frame["operations"]] == [[], None]
    assert stored(page)["pinned"] == [{"job": "frame", "step": 2}, {"job": "flow", "step": 1}]
    press(page, "Undo")
    press(page, "Undo")
    assert sound(page) == SHOP


def test_a_removed_unit_takes_only_its_own_pins_along(line_of):
    page = line_of(SHOP, [{"job": "frame"}])
    assert ("frame", "CNC/2") in {each[:2] for each in times(page)}
    enter(page, "Units of CNC", "1")
    assert sound(page)["jobs"][2]["operations"][1]["eligible_units"] == ["Mill"]
    assert stored(page)["pinned"] == [{"job": "frame", "step": 1}, {"job": "frame", "step": 3}]


def test_a_machine_is_made_unlimited_only_after_a_question(line_of):
    page = line_of(SHOP, [])
    more(page, "CNC")
    box(page, "Kind of CNC").select_option("Unlimited")
    press(page, "Cancel")
    assert sound(page) == SHOP
    box(page, "Kind of CNC").select_option("Unlimited")
    press(page, "Make it unlimited")
    problem = sound(page)
    assert problem["machines"][1] == {"id": "CNC", "unlimited": True}
    assert problem["jobs"][2]["operations"][1]["eligible_units"] == ["CNC", "Mill"]


def test_a_substitute_takes_the_place_of_a_removed_person(line_of):
    page = line_of(SHOP, [])
    press(page, "Remove crew or tool Ann")
    expect(page.locator("#dialog")).to_contain_text("needed by Saw, 1 order")
    press(page, "Remove it")
    problem = sound(page)
    assert problem["machines"][0]["needs"] == [{"resource": "Bob"}]
    assert "Ann" not in json.dumps(problem)


def test_rows_are_pasted_by_their_names_or_not_at_all(line_of):
    page = line_of(TABLE)
    paste(page, "Name of Saw", "Machine\tTransfer\tUnits\npaint\t1h\t2\nPack\t\t3\n")
    paste(page, "Buffer after Saw", "4\n5\n")
    press(page, "Add a tool")
    paste(page, "Name of crew or tool Tool 1", "Jig\t2\nCrane\t1\n")
    problem = sound(page)
    assert problem["machines"] == [
        {"id": "Saw", "buffer": 4},
        {"id": "Paint", "transfer_time": 60, "count": 2, "buffer": 5},
        {"id": "Pack", "count": 3},
    ]
    assert problem["resources"] == [{"id": "Jig", "count": 2}, {"id": "Crane", "count": 1}]

    paste(page, "Name of Saw", "Drill\t1\nSaw\t1\tsometimes\n")
    expect(page.locator("#error")).to_contain_text("Nothing was pasted. “sometimes” in the row of")
    assert stored(page)["problem"] == problem
    enter(page, "Buffer after Saw", "3")
    expect(page.locator("#error")).to_be_hidden()


def test_changeovers_are_pasted_as_a_matrix_a_list_or_times_alone(line_of):
    page = line_of(TABLE)
    for text in (
        "\tRed\tWhite\nRed\t-\t30\nWhite\t5\t\n",
        "From\tTo\tTime\nWhite\tRed\t5\nRed\tWhite\t0:30\n",
        "\t5\n30\t\n",
    ):
        paste(page, "Changeover on Saw from White to White", text)
        found = sound(page)["machines"][0]["changeovers"]
        assert {tuple(each.values()) for each in found} == {
            ("White", "Red", 5),
            ("Red", "White", 30),
        }
        press(page, "Undo")


def test_many_families_are_edited_one_origin_at_a_time(line_of):
    jobs = [{"id": f"j{n}", "family": f"F{n}", "processing_times": [1]} for n in range(30)]
    page = line_of({"machines": [{"id": "Saw"}], "jobs": jobs})
    box(page, "Changeovers from the family").select_option("F29")
    enter(page, "Changeover on Saw from F29 to F3", "7")
    assert sound(page)["machines"][0]["changeovers"] == [
        {"from_family": "F29", "to_family": "F3", "time": 7}
    ]


def test_a_lacking_or_misspelt_family_is_named_until_it_is_mended(line_of):
    changeovers = [{"from_family": "white", "to_family": "Red", "time": 30}]
    route = [{"machine": "Paint", "time": 1, "alternatives": [{"machine": "Saw", "time": 2}]}]
    page = line_of(
        {
            "machines": [{"id": "Saw", "changeovers": changeovers}, {"id": "Paint"}],
            "jobs": [*TABLE["jobs"], {"id": "c", "family": "Green", "operations": route}],
        }
    )
    warnings = page.locator("#line-warnings li")
    expect(warnings).to_contain_text(["On Saw, “White” and “white”", "lack the family “Green”"])
    enter(page, "Name of family white on Saw", "White")
    expect(box(page, "Changeover on Saw from White to Red")).to_have_value("30")
    enter(page, "Changeover on Saw from Green to Red", "0")
    expect(warnings).to_have_count(0)


def test_a_downtime_typed_without_dates_is_labelled_and_can_stay_as_typed(line_of):
    page = line_of(TABLE)
    press(page, "Add a downtime: Saw")
    enter(page, "End of downtime 1 of Saw", "12:00")
    enter(page, "Start of downtime 1 of Saw", "8:00")
    expect(page.get_by_text("min after the plan starts")).to_be_visible()
    press(page, "Add a shift: the line")
    expect(page.locator("#line-warnings")).to_contain_text("lasts from 14:00 to 18:00")
    press(page, "Make it 08:00 to 12:00: downtime 1 of Saw")
    problem = sound(page)
    day = problem["start"][:10]
    assert problem["machines"][0]["downtimes"] == [
        {"start_at": f"{day}T08:00", "end_at": f"{day}T12:00"}
    ]
    expect(page.locator("#line-warnings")).to_be_hidden()


def test_faults_are_in_plain_words_and_go_once_mended(line_of):
    page = line_of(SHOP)
    press(page, "Add a shift: the line")
    for label, wrong, right, message in (
        ("End of shift 1 of the line", "", "15:00", "The end of shift 1 of the line is missing"),
        ("Longest wait after Saw", "-1", "", "The longest wait of machine Saw must be at least 0"),
        ("How many of Bob", "x", "2", "The number of crew or tool Bob must be a whole number"),
        ("Amount of need 1 of Saw", "x", "1", "The amount of need 1 of machine Saw must be"),
    ):
        enter(page, label, wrong)
        expect(page.locator("#faults")).to_contain_text(message)
        expect(box(page, label)).to_have_attribute("aria-invalid", "true")
        enter(page, label, right)
        expect(page.locator("#faults")).to_be_hidden()
        expect(page.locator("small.fault")).to_have_count(0)


def test_each_field_of_a_problem_has_a_plain_name_and_names_stay(visit, server):
    schemas = server.http.get("/openapi.json").json()["components"]["schemas"]
    models = "Problem", "Job", "Operation", "Machine", "Unit", "Calendar", "Downtime", "Changeover"
    fields = " ".join(field for model in models for field in schemas[model]["properties"])
    page = visit(server)
    plain = "async (text) => (await import('./web/service/wording.js')).plainMessage(text)"
    assert "_" in fields
    assert "_" not in page.evaluate(plain, fields)
    assert (
        page.evaluate(plain, "job job_7 on machine big_saw has setup_time, not 'max_wait'")
        == "order job_7 on machine big_saw has setup time, not 'max_wait'"
    )


def test_a_typed_shift_settles_the_doubt_about_day_and_night(visit, server):
    page = visit(server)
    upload(page, "week.csv", "Order,Due,Saw,Mill\na,2031-03-20,5,9\nb,2031-03-21,2,8")
    assert [doubt["option"] for doubt in stored(page)["doubts"]] == ["shifts"]
    tab(page, "Line")
    press(page, "Add a shift: the line")
    assert stored(page)["doubts"] == []
    expect(page.locator("#solve")).to_be_enabled()


def test_overtime_for_one_machine_keeps_its_usual_shifts(line_of):
    page = line_of(TABLE)
    press(page, "Add a shift: the line")
    press(page, "Add overtime: Saw")
    press(page, "Add a closed day: Saw")
    problem = sound(page)
    assert problem["machines"][0]["calendar"]["shifts"] == problem["calendar"]["shifts"]
    press(page, "Remove shift 1 of Saw")
    expect(page.get_by_text("It works only in its overtime.")).to_be_visible()
    assert sound(page)["machines"][0]["calendar"]["shifts"] == []
    press(page, "Back to the usual shifts: Saw")
    assert sound(page)["machines"][0] == {"id": "Saw"}
