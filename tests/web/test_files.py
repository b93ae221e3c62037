"""Work comes in from files, and is saved in a workbook. Nothing is lost on the way."""

import json
from datetime import datetime

import pytest
from playwright.sync_api import expect

import goulot
from goulot.schemas.files import COLUMN_ROLES, REPEATABLE, SHEET_ROLES
from tests.files.books import xlsx
from tests.files.test_plant_workbook import WEEK
from tests.support import ROOT
from tests.web.planner import enter, on_show, press, settled, stored, tab

pytestmark = pytest.mark.slow

ORDERS = "Order,Saw,Mill,Paint\na,5,9,4\nb,2,8,6"
DATED = "Order,Due,Saw,Mill\na,2027-03-22,5,9\nb,2027-03-23,2,8"
TYPO = "Order,Saw,Mill\na,5,9\nb,2o,8\nc,7,-1"
MARKUP = "<img src=x onerror=alert(1)>"
EARLY = {"shifts": [{"days": ["mon", "tue"], "start": "05:00", "end": "11:00"}]}


@pytest.fixture
def page(visit, server):
    page = visit(server)
    page.clock.set_fixed_time(datetime.fromisoformat("2026-12-19T10:00+01:00"))
    settled(page)
    return page


def opened(page, name, content):
    """Gives the work, whether or not the file could be read."""
    buffer = content.encode() if isinstance(content, str) else content
    page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": buffer})
    return stored(page)


def edit(page, statement, value=None):
    """Changes the work as a form of another tab does."""
    script = f"""async (value) => {{
        const {{change, work}} = await import('./web/state/store.js');
        change(() => {{ {statement} }});
    }}"""
    page.evaluate(script, value)
    return stored(page)


def solved(page):
    page.get_by_label("Search for up to").select_option("No search")
    press(page, "Solve")
    expect(page.locator("#status")).to_contain_text("Solved in")
    return stored(page)


def reloaded(page):
    settled(page)
    page.reload()
    return stored(page)


def paste(page, text):
    script = """(text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData('text/plain', text);
        document.body.dispatchEvent(new ClipboardEvent('paste', {clipboardData, bubbles: true}));
    }"""
    page.evaluate(script, text)
    return stored(page)


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path().read_bytes()


def times(work):
    return {job["id"]: job["processing_times"] for job in work["problem"]["jobs"]}


def machine(work, name):
    return next(each for each in work["problem"]["machines"] if each["id"] == name)


def with_changeovers(work):
    return [each["id"] for each in work["problem"]["machines"] if "changeovers" in each]


def placed(schedule):
    return {(o["job"], o["step"]): (o["unit"], o["start"]) for o in schedule["operations"]}


def test_a_saved_workbook_brings_everything_back(page):
    opened(page, "week.xlsx", WEEK.read_bytes())
    press(page, "Paint")
    idle = [{"id": "Polish", "count": 2, "transfer_time": 15, "calendar": EARLY}]
    settled(page)
    edit(page, "work.problem.machines[1].count = 2; work.idleMachines = value", idle)
    edit(page, "work.goals = value", ["changeover_time", "late_jobs"])
    solved(page)
    before = edit(page, "work.pinned = value", [{"job": "WO-4103"}, {"job": "WO-4107", "step": 2}])
    plan, workbook = on_show(page), downloaded(page, "Save a workbook")
    press(page, "Start again")
    after = opened(page, "plant.xlsx", workbook)
    assert after["familyColumn"] == "Colour"
    for name in ("problem", "goals", "pinned", "idleMachines", "doubts"):
        assert after[name] == before[name], name
    assert placed(on_show(page)) == placed(plan)
    expect(page.get_by_role("tab", name="Plan")).to_have_attribute("aria-selected", "true")


def test_the_machine_shop_is_planned_saved_and_opened(page):
    press(page, "Machine shop")
    problem = stored(page)["problem"]
    assert problem["resources"][0]["id"] == "Operators"
    assert any("after_jobs" in job for job in problem["jobs"])
    edit(page, "work.idleMachines = value", [{"id": "Press", "tank": True}])
    before, plan = solved(page), on_show(page)
    after = opened(page, "plant.xlsx", downloaded(page, "Save a workbook"))
    assert placed(on_show(page)) == placed(plan)
    for name in ("goals", "idleMachines"):
        assert after[name] == before[name]


def test_the_template_opens_and_reported_progress_is_saved_as_it_is(page):
    assert (
        len(
            opened(page, "a.xlsx", downloaded(page, "download a filled workbook"))["problem"][
                "jobs"
            ]
        )
        == 10
    )
    running = {"machine": "Saw", "status": "running", "start": -2, "percent_done": 40}
    jobs = [{"id": "a", "processing_times": [5], "operations": [running], "deadline": 90}]
    opened(page, "a.json", json.dumps({"machines": [{"id": "Saw"}], "jobs": jobs}))
    reloaded(page)
    saved = goulot.import_file(downloaded(page, "Save a workbook")).problem
    assert saved.model_dump(exclude_none=True)["jobs"] == jobs


def test_faulty_work_is_not_saved_in_silence(page):
    opened(page, "a.csv", ORDERS)
    edit(page, "work.problem.jobs[0].processing_times[0] = -1")
    press(page, "Save a workbook")
    expect(page.locator("#error")).to_contain_text("Nothing was saved.")


def test_an_idle_machine_that_cannot_be_saved_does_not_keep_the_rest_from_it(page):
    opened(page, "a.csv", ORDERS)
    edit(page, "work.idleMachines = value", [{"id": "Press", "needs": [{"resource": "Gone"}]}])
    assert len(goulot.import_file(downloaded(page, "Save a workbook")).problem.machines) == 3
    expect(page.locator("#status")).to_contain_text("without the machines that are not in use")
    assert machine(opened(page, "b.csv", "Order,Saw,Press\nc,1,2"), "Press") == {"id": "Press"}


@pytest.mark.parametrize(
    "action",
    [
        lambda page: press(page, "Start again"),
        lambda page: opened(page, "b.csv", "Job,Oven\nx,1"),
        lambda page: paste(page, "Job\tOven\nx\t1\n"),
        lambda page: press(page, "Workshop"),
        lambda page: page.get_by_label("Role of column Mill").select_option("Leave out"),
    ],
    ids=["start again", "open", "paste", "example", "role"],
)
def test_what_replaces_work_can_be_taken_back_after_a_reload(page, action):
    opened(page, "a.csv", ORDERS)
    before = solved(page)
    tab(page, "File")
    action(page)
    assert reloaded(page)["problem"] != before["problem"]
    press(page, "Bring it back")
    assert stored(page) == before


def test_one_pasted_cell_is_no_problem(page):
    before = opened(page, "a.csv", ORDERS)
    tab(page, "File")
    for text in "45\r\n", "5\n6\n7\n", '"Call first,\nthen ship 2"\r\n':
        assert paste(page, text) == before
    expect(page.locator("#status")).to_contain_text("Nothing was pasted")


def test_typed_shifts_outrank_a_remembered_answer(page):
    opened(page, "a.csv", DATED)
    page.locator(".doubts button").nth(1).click()
    assert stored(page)["problem"]["calendar"] != EARLY
    edit(page, "work.problem.calendar = value", EARLY)
    for name in "b.csv", "c.csv":
        work = opened(page, name, DATED.replace("a,", f"{name},"))
        assert (work["problem"]["calendar"], work["doubts"]) == (EARLY, [])
        assert work["problem"]["start"].startswith("2026-12-21T05:00")


def test_they_do_so_too_after_a_saved_workbook_was_opened(page):
    opened(page, "a.csv", DATED)
    page.locator(".doubts button").nth(1).click()
    settled(page)
    edit(page, "work.problem.calendar = value", EARLY)
    opened(page, "plant.xlsx", downloaded(page, "Save a workbook"))
    assert opened(page, "b.csv", DATED)["problem"]["calendar"] == EARLY


def test_a_typed_shift_settles_the_doubt_about_day_and_night(page):
    assert [doubt["option"] for doubt in opened(page, "a.csv", DATED)["doubts"]] == ["shifts"]
    edit(page, "work.problem.calendar = value", EARLY)
    expect(page.locator(".doubts")).to_have_count(0)
    assert solved(page)["plan"]


def test_a_file_changes_the_line_only_where_it_has_news(page):
    def week(saws, buffer):
        machines = [["Machine", "Count", "Buffer"], ["Saw", saws, buffer], ["Mill", 1, ""]]
        return xlsx(Orders=[["Order", "Saw", "Mill"], ["a", 5, 9]], Machines=machines)

    opened(page, "1.xlsx", week(2, 4))
    edit(page, "Object.assign(work.problem.machines[0], {count: 3, buffer: 1})")
    opened(page, "2.csv", "Order,Saw,Mill\nb,1,2")
    assert machine(opened(page, "3.xlsx", week(2, 6)), "Saw") == {
        "id": "Saw",
        "count": 3,
        "buffer": 6,
    }
    tab(page, "File")
    page.get_by_label("Keep my line").uncheck()
    assert machine(stored(page), "Saw") == {"id": "Saw", "count": 2, "buffer": 6}


def test_next_weeks_file_keeps_the_line_and_the_plan(page):
    opened(page, "a.csv", ORDERS)
    crew = {"resources": [{"id": "Fitters", "count": 2}], "calendar": EARLY, "time_zone": "UTC"}
    saw = {"id": "Saw", "count": 2, "needs": [{"resource": "Fitters"}], "transfer_time": 30}
    edit(page, "Object.assign(work.problem, value)", crew | {"start": "2026-12-21T05:00"})
    edit(page, "work.problem.machines[0] = value", saw)
    solved(page)
    edit(page, "work.pinned = value", [{"job": "a"}, {"job": "b"}])
    before = placed(on_show(page))
    work = opened(page, "b.csv", "Order,Mill,Saw,Paint\nb,8,2,6\nc,1,3,2")
    assert ({name: work["problem"][name] for name in crew}, machine(work, "Saw")) == (crew, saw)
    assert (times(work)["b"], work["pinned"]) == ([2, 8, 6], [{"job": "b"}])
    schedule = on_show(page)
    assert {(each["job"], each["kind"]) for each in schedule["changes"]} == {("c", "new")}
    assert placed(schedule)["b", 3] == before["b", 3]


def test_a_crews_size_is_not_asked_again_once_it_was_typed(page):
    rows = "a,1,Saw,5,1\na,2,Mill,9,2\nb,1,Mill,4,1\nb,2,Saw,3,1"
    table = f"Order,Step,Machine,Duration,Operators\n{rows}"
    assert [doubt["option"] for doubt in opened(page, "a.csv", table)["doubts"]] == ["resources"]
    edit(page, "work.problem.resources[0].count = 5")
    expect(page.locator(".doubts")).to_have_count(0)
    for heading in "Duration", "Operation time":
        work = opened(page, "b.csv", table.replace("Duration", heading).replace("9,2", "9,3"))
        assert (work["problem"]["resources"][0]["count"], work["doubts"]) == (5, [])


def test_a_machine_without_orders_for_a_week_keeps_its_settings(page):
    opened(page, "a.csv", ORDERS)
    edit(page, "Object.assign(work.problem.machines[2], {count: 3, default_changeover_time: 30})")
    opened(page, "b.csv", "Order,Saw,Mill\nc,1,1")
    work = opened(page, "c.csv", "Order,Saw (h),Mill (h),PAINT (h)\nd,1,2,3")
    assert machine(work, "PAINT") == {"id": "PAINT", "count": 3, "default_changeover_time": 0.5}


def test_a_real_file_inherits_nothing_from_an_example(page):
    press(page, "Shifts and due dates")
    reloaded(page)
    work = opened(page, "a.csv", "Order,Saw,CNC,Paint\na,5,9,4")
    assert work["problem"].keys() == {"jobs", "machines"}
    assert (machine(work, "CNC"), work["idleMachines"]) == ({"id": "CNC"}, [])


@pytest.mark.parametrize("weeks", [1, 2])
def test_a_forgotten_answer_leaves_no_trace(page, weeks):
    opened(page, "week.xlsx", WEEK.read_bytes())
    reloaded(page)
    press(page, "Saw")
    assert with_changeovers(stored(page)) == ["Saw"]
    if weeks == 2:
        assert opened(page, "next.xlsx", WEEK.read_bytes())["doubts"] == []
        tab(page, "File")
    press(page, "Forget my answers")
    press(page, "Paint")
    assert with_changeovers(stored(page)) == ["Paint"]


def test_edits_outlast_the_answer_to_a_doubt(page):
    opened(page, "a.csv", "Order,Status,Saw,Mill\na,Done,5,9\nb,Open,2,8")
    edit(page, "work.problem.machines[0].count = 2; work.problem.jobs[1].processing_times[1] = 80")
    press(page, "Leave them out")
    before = stored(page)
    assert (times(before), machine(before, "Saw")["count"]) == ({"b": [2, 80]}, 2)

    page.get_by_label("Time unit").select_option("Hours")
    expect(page.locator("#status")).to_contain_text("edits to the orders did not fit")
    assert machine(stored(page), "Saw")["count"] == 2
    press(page, "Bring it back")
    assert stored(page) == before
    expect(page.get_by_label("Time unit")).to_have_value("")


def test_a_corrected_time_never_lands_on_a_machine_that_was_moved(page):
    opened(page, "a.csv", ORDERS)
    turning = "for (const job of work.problem.jobs) job.processing_times.reverse()"
    edit(page, f"work.problem.machines.reverse(); {turning}")
    tab(page, "File")
    enter(page, "Cell in row 2, column Saw", "50")
    work = stored(page)
    names = [each["id"] for each in work["problem"]["machines"]]
    assert dict(zip(names, times(work)["a"], strict=True)) == {"Saw": 50, "Mill": 9, "Paint": 4}
    expect(page.get_by_role("button", name="Bring it back")).to_be_visible()


def test_the_next_file_is_read_by_the_last_mapping_if_that_fits(page):
    opened(page, "a.csv", ORDERS)
    tab(page, "File")
    page.get_by_label("Time unit").select_option("Hours")
    page.get_by_label("Role of column Mill").select_option("For information")
    settled(page)
    work = opened(page, "b.csv", "Order,Mill,Paint,Saw\nc,1,2,3")
    assert (work["problem"]["time_unit"], times(work)) == ("hours", {"c": [3, 2]})
    expect(page.locator("#status")).to_contain_text("with your answers")
    assert "time_unit" not in opened(page, "c.csv", "Order,Saw,Mill\nc,1,1")["problem"]


def test_a_doubt_that_was_left_open_is_asked_again(page):
    first = opened(page, "a.csv", DATED)["doubts"]
    assert opened(page, "b.csv", DATED)["doubts"] == first != []
    press(page, "All is right as read")
    assert opened(page, "c.csv", DATED)["doubts"] == []


def test_the_answers_of_format_1_are_still_used(page):
    options = {"time_unit": ["hours"], "shifts": ["Mon-Fri 06:00-22:00"], "sheet": []}
    earlier = {
        "format": 1,
        "name": "a.csv",
        "problem": {
            "start": "2026-12-14T05:00",
            "time_zone": "Europe/Paris",
            "calendar": EARLY,
            "machines": [{"id": "Saw", "count": 2}, {"id": "Mill"}],
            "jobs": [{"id": "z", "processing_times": [1, 2]}],
        },
        "answers": {"headings": '["Order","Due","Saw","Mill"]', "options": options},
    }
    page.evaluate("(text) => localStorage.setItem('goulot.work', text)", json.dumps(earlier))
    reloaded(page)
    problem = opened(page, "b.csv", DATED)["problem"]
    assert (problem["time_unit"], problem["calendar"]) == ("hours", EARLY)
    assert problem["machines"][0]["count"] == 2


def test_bad_cells_are_marked_and_mended_by_keyboard(page, axe):
    before = opened(page, "a.csv", ORDERS)
    assert opened(page, "typo.csv", TYPO)["problem"] == before["problem"]
    expect(page.locator("#file-panel")).to_contain_text("Your work on a.csv is as it was")
    assert axe(page) == []
    reloaded(page)
    for name, text in ("row 3, column Saw", "20"), ("row 4, column Mill", "1"):
        bad = page.get_by_label(f"Cell in {name}")
        expect(bad).to_have_attribute("aria-invalid", "true")
        bad.fill(text)
        bad.press("Enter")
    assert times(stored(page)) == {"a": [5, 9], "b": [20, 8], "c": [7, 1]}
    page.keyboard.press("ArrowUp")
    expect(page.get_by_label("Cell in row 3, column Mill")).to_be_focused()
    press(page, "Mapping as text")
    assert axe(page) == []
    assert times(opened(page, "next.csv", TYPO.replace("2o", "3").replace("-", "")))["b"] == [3, 8]


def test_a_refused_file_can_be_set_aside(page):
    before = opened(page, "a.csv", ORDERS)
    opened(page, "empty.csv", " ")
    expect(page.locator("#file-panel")).to_contain_text("The file is empty")
    press(page, "Set this file aside")
    assert stored(page) == before


def test_the_mapping_is_edited_applied_and_downloaded(page):
    opened(page, "a.csv", ORDERS)
    tab(page, "File")
    press(page, "Mapping as text")
    box = page.get_by_label("Text of the mapping")
    text = box.input_value()
    box.fill(text + "oops")
    press(page, "Apply the mapping")
    expect(page.locator("#file-panel .error")).to_contain_text("not valid TOML")
    expect(box).to_have_value(text + "oops")
    box.fill(text.replace('machine = "Mill"', 'machine = "Router"'))
    press(page, "Apply the mapping")
    assert machine(stored(page), "Router")
    mapping = downloaded(page, "Download it").decode()
    assert goulot.import_file(ORDERS.encode(), mapping=mapping).problem.machines[1].id == "Router"


def test_a_refusal_is_settled_in_one_click_and_text_stays_text(page):
    page.get_by_text("Paste cells").click()
    page.fill("#cells", f"Job\t{MARKUP}\tFamily\n{MARKUP}\t1,234\t{MARKUP}")
    press(page, "Read the cells")
    expect(page.locator("#file-panel")).to_contain_text("'1,234' could be")
    press(page, "Comma")
    assert times(stored(page)) == {MARKUP: [1.234]}
    expect(page.locator("img")).to_have_count(1)


def test_a_sheet_is_given_another_role(page, axe):
    opened(page, "week.xlsx", WEEK.read_bytes())
    page.locator("summary", has_text="Changeovers").click()
    assert axe(page) == []
    page.get_by_label("The sheet holds: Changeovers").press("End")
    assert with_changeovers(stored(page)) == []
    expect(page.get_by_label("The sheet holds: Changeovers")).to_be_focused()


def test_a_file_that_is_too_large_to_keep_can_be_answered_until_a_reload(page):
    work = opened(page, "a.csv", DATED + ("\n" + " " * 70_000) * 30)
    assert work["files"][0]["content"] is None
    page.get_by_label("Time unit").select_option("Hours")
    assert reloaded(page)["problem"]["time_unit"] == "hours"
    expect(page.locator("#file-panel")).to_contain_text("To answer otherwise, open the file again")
    expect(page.get_by_label("Time unit")).to_be_disabled()


def test_the_page_knows_every_role_and_repeatable_option():
    folder = ROOT / "app" / "goulot" / "web" / "files"
    roles, questions = ((folder / name).read_text("utf-8") for name in ("roles.js", "questions.js"))
    assert [role for role in (*COLUMN_ROLES, *SHEET_ROLES) if f" {role}: " not in roles] == []
    assert [name for name in REPEATABLE if f'"{name}",' not in questions] == ["replace_cell"]


@pytest.mark.parametrize("renamed", [1, 2])
def test_machines_that_left_and_came_are_named(page, renamed):
    opened(page, "week1.csv", ORDERS)
    edit(page, "for (const m of work.problem.machines.slice(0, value)) m.id = m.id + '2'", renamed)
    opened(page, "week2.csv", ORDERS.replace("a,5", "c,5"))
    status = page.locator("#status").text_content()
    assert "Left the line: Saw2" in status
    assert "with none of your settings: Saw" in status
    assert ("Your line is kept" in status) == (renamed == 1)
