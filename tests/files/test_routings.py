"""Small tables with routes, links, needs, and times as ERP systems state them."""

import pytest

import goulot
from tests.files.advice import assert_that_all_advice_works, attempt, settled_readings
from tests.files.test_exports import saved
from tests.files.test_mappings import text


def jobs(table, **options):
    problem = goulot.import_file(text(table), **options).problem
    return {job.pop("id"): job for job in problem.model_dump(exclude_none=True)["jobs"]}


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Order,Machine,Qty,Time per unit,Fixed Time // a,saw,50,15,Yes // a,mill,50,2,No", [15, 100]),
        ("Auftrag,Arbeitsplatz,Menge,Vorgabezeit,Zeitart // a,Säge,50,15,fix // a,Fräse,50,2,je Stück", [15, 100]),
        ("Order,Step,Machine,Material,Duration // a,10,saw,tube,20 // a,10,saw,plate,20 // a,20,mill,bolt,5", [20, 5]),
        ("Order,Step,Machine,Item,Duration // a,10,saw,stool,20 // a,10,saw,shelf,7", [27]),
        ("Order,Machine,Hours per order // a,saw,2", [2]),
        ("Order,Length (km),Coating (m/min) // a,1.2,40", [30]),
        ("Order,Qty,saw_minutes_per_piece // a,10,2", [20]),
        ("Order,Load,Furnace,Unload // a,15,100,10 // b,12,80,9", [15, 100, 10]),
        ("Order,Saw,Mill,Pack,Load // a,1,2,3,6 // b,4,5,6,15 // c,2,2,1,5", [1, 2, 3]),
        ("Order,Op 1 machine,Op 1 time,Op 2 machine,Op 2 time // a,saw,1,mill,2 // b,mill,3,,", [1, 2]),
        ("Order,Step,Machine,Duration,Predecessor // a,10,saw,1, // a,20,mill,2,10", [1, 2]),
        ("Order,Machine,Duration,Tool // a,saw,1,T1 // b,saw,2,T2", [1]),
    ],
)  # fmt: skip
def test_what_is_a_flow_line_stays_one_and_gives_no_doubt(table, expected):
    assert jobs(table, strict=True)["a"]["processing_times"] == expected


@pytest.mark.parametrize(
    ("table", "role"),
    [
        ("Order,Machine,Duration,Ylempi // A1,saw,1, // P1,mill,2,A1", "parent"),
        ("Order,Item,Osa,Machine,Duration // 1,chair,leg,glue,1 // 2,leg,tube,saw,2", "component"),
        ("Order,Step,Machine,Duration,Edeltää // a,1,saw,1, // a,2,mill,2,saw // a,3,oil,2,saw", "after"),
        ("Order,Due date,Saapuu,Saw // a,2027-03-20,2027-03-13,5", "release"),
        ("Order,Operator,Saw // a,Ann,5 // b,Ann,7", "crew"),
        ("Order,Machine,Qty,Unit time,Kiinteä // a,saw,50,15,Yes // a,mill,50,2,No", "fixed_time"),
        ("Order,Machine,Qty,Unit time,Laji // a,saw,5,15,K // a,mill,5,2,M // a,oil,5,2,M", "fixed_time"),
        ("Order,Väri,Laite,Duration // a,blue,X1,5 // a,red,X2,6 // b,blue,X2,7 // b,red,X3,8", "machine"),
    ],
)  # fmt: skip
def test_a_column_that_could_change_the_plan_is_offered_in_any_language(table, role):
    values = [v for d in attempt(text(table)).doubts for c in d.choices for v in c.values]
    assert any(value.startswith(f"{role}=") for value in values)
    assert_that_all_advice_works(text(table))
    assert len({problem.model_dump_json() for problem in settled_readings(text(table))}) > 1


@pytest.mark.parametrize(
    ("links", "expected"),
    [
        (["", "", '"10,20"', "30"], [None, [], ["10", "20"], None]),
        (["", "", "10", ""], [None, None, ["10"], None]),
        (["", "0010", "0010", "20 30"], [None, None, ["10"], ["20", "30"]]),
    ],
)
def test_an_operation_without_links_begins_a_branch_only_if_the_branches_meet(links, expected):
    rows = (f"a,{10 * n},m{n}x,5,{cell}" for n, cell in enumerate(links, 1))
    found = jobs(" // ".join(["Order,Step,Machine,Duration,Predecessors", *rows]), strict=True)
    assert [each.get("after") for each in found["a"]["operations"]] == expected


def test_rows_of_one_step_may_run_together():
    table = "Order,Step,Machine,Time // a,1,door,5 // a,1,frame,9 // a,2,hang,2"
    makespans = {
        way: goulot.solve(goulot.import_file(text(table), units=[way]).problem).makespan
        for way in ("alternatives", "together", "none")
    }
    assert makespans == {"alternatives": 7, "together": 11, "none": 16}


def test_a_component_of_a_later_step_holds_up_only_that_step():
    found = jobs(
        "Order,Item,Component,Machine,Time // a,chair,,saw,1 // a,chair,leg,glue,1 // b,leg,tube,bend,9"
    )
    assert [each.get("after_jobs") for each in found["a"]["operations"]] == [None, ["b"]]


def test_a_predecessor_that_is_not_in_the_file_is_a_doubt():
    (doubt,) = attempt(text("Job,Machine,Time,Predecessor // a,saw,1, // b,saw,1,z")).doubts
    assert (doubt.option, "'z' in row 3" in doubt.message) == ("unknown_links", True)


def test_crews_tools_and_ovens(tmp_path):
    sheets = {
        "Work": [
            ["Order", "Machine", "Duration", "Crew", "Workers", "Mould", "Oven capacity"],
            ["a", "Press", 10, "Fitters", 2, "T1", ""],
            ["a", "Oven", 60, "", "", "", 2],
            ["b", "Bench", 10, "Fitters", 1, "T1", ""],
            ["b", "Oven", 60, "", "", "", 2],
        ],
        "People": [["Crew", "Available"], ["Fitters", 3], ["Painters", 1]],
    }
    problem = goulot.import_file(saved(sheets, tmp_path / "week"), strict=True).problem
    assert {each.id: each.count for each in problem.resources} == {"T1": None, "Fitters": 3}
    assert goulot.solve(problem, method="optimize", time_limit_seconds=0.2).makespan == 80


@pytest.mark.parametrize(
    "links",
    [
        [["Predecessor", "Successor"], ["p", "a"], ["q", "a"]],
        [["Parent item", "Component", "Qty"], ["chair", "leg", 4], ["", "seat", 1], ["leg", "tube", 1]],
    ],
)  # fmt: skip
def test_a_sheet_of_links(tmp_path, links):
    work = [["Order", "Item", "Saw"], ["a", "chair", 1], ["p", "leg", 2], ["q", "seat", 3]]
    files = saved({"Work": work, "More": links}, tmp_path / "week")
    found = goulot.import_file(files, strict=True).problem.jobs
    assert [job.after_jobs for job in found] == [["p", "q"], None, None]


def test_an_item_that_is_ordered_twice_is_not_made_once(tmp_path):
    sheets = {
        "Demand": [["Item", "Qty"], ["leg", 4], ["leg", 4]],
        "Routing": [["Item", "Step", "Machine", "Unit time"], ["leg", 1, "Saw", 2]],
    }
    files = saved(sheets, tmp_path / "week")
    assert "leg is in row 2 and in row 3" in str(attempt(files))
    found = goulot.import_file(files, repeated_rows="separate").problem.jobs
    assert [(job.id, job.processing_times) for job in found] == [("leg", [8]), ("leg (2)", [8])]


def test_a_weekday_does_not_hide_that_a_date_is_ambiguous():
    assert "date_order" in str(attempt(text("Job,Saw,Due // a,1,Fri 05/03/2027")))


@pytest.mark.parametrize(
    "table",
    [
        "Order,Machine,Time,Parent order // 101,saw,2,103.0 // 103,mill,4,",
        "Order,Machine,Time,Parent order,Status // 101,saw,2,103,done // 101,oil,2,,open // 103,mill,4,,open",
    ],
)  # fmt: skip
def test_a_link_is_found_however_it_is_written_and_in_a_finished_row(table):
    assert jobs(table, finished="skip")["103"]["after_jobs"] == ["101"]


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("Order,Op 1 machine,Op 1 time,Op 2 machine,Op 2 time,Op 3 machine,Op 3 time // a,saw,1,mill,2,,", [1, 2]),
        ("Order,Machine,Time,Tool // a,saw,2,no // b,saw,3,no", [2]),
        ("Order,Sales team,Saw,Die,Crew // a,North,10,14,20 // b,North,12,25,9", [10, 14, 20]),
        ("Order,Saw (min),Mill (min),Load // a,10,14,0.5 // b,12,25,0.8", [10, 14]),
        ("Order,Saw,Mill // a,10,14 // b,12,25 // Load,22,39", [10, 14]),
    ],
)  # fmt: skip
def test_what_only_sounds_like_a_rule_is_none(table, expected):
    assert jobs(table, strict=True)["a"]["processing_times"] == expected


def test_a_products_sheet_is_no_routing_for_all(tmp_path):
    sheets = {
        "Orders": [["Order", "Item", "Qty"], ["a", "X", 1], ["b", "Y", 2]],
        "X": [["Step", "Machine", "Unit time (min)"], [10, "Saw", 1], [20, "Mill", 2]],
        "Y": [["Step", "Machine", "Unit time (h)"], [10, "Mill", 3], [20, "Saw", 2]],
    }
    assert "routing of one item" in str(attempt(saved(sheets, tmp_path / "week")))


def test_machines_of_a_saved_workbook_may_sound_like_a_setup_and_its_run():
    problem = {"machines": [{"id": "Press setup"}, {"id": "Press"}], "processing_times": [[1, 2]]}
    assert goulot.import_file(goulot.export_problem(problem), strict=True).problem.jobs[
        0
    ].processing_times == [1, 2]
