"""A whole plant in a workbook: as people type it, and as Goulot writes it."""

import io
import json
import os
import random
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest
import xlsxwriter

import goulot
from tests.files.advice import assert_that_all_advice_works, attempt
from tests.files.books import WRITERS, xlsx
from tests.files.test_samples import mutated
from tests.plants import plant
from tests.support import EXAMPLE, ROOT, batches, run, tool

WEEK = Path(__file__).parent / "imports" / "week.xlsx"
TEMPLATE = json.loads((ROOT / "app" / "goulot" / "web" / "template.json").read_text())
ORDERS = [["Order", "Family", "Saw", "Paint"], ["a", "red", 5, 9], ["b", "blue", 2, 8]]
WEEKDAYS = ["mon", "tue", "wed", "thu", "fri"]
START = {"start": "2027-03-01T06:00", "time_zone": "UTC"}
ODD_NAMES = [
    "Total", "All", "Due", "Order", "Usual shifts", "007", "12.5", "=1+1", "'x", '"q"', " pad ", "two  spaces",
    "a,b", "-", "n/a", "#N/A", "a\x01\nb", "Łódź", "e\u0301", "<r>a&b</r>", "_x0041_", "Saw (h)", "red", "RED", "Time",
    "Machine", "Status", "pcs/h", "2027-03-01", "切断", "Week total", "From",
]  # fmt: skip


def plain(problem):
    """Without empty lists, and with skips in the order of the line."""

    def without_empties(value):
        if isinstance(value, dict):
            return {key: without_empties(each) for key, each in value.items() if each != []}
        return list(map(without_empties, value)) if isinstance(value, list) else value

    data = goulot.Problem.model_validate(problem).model_dump(mode="json", exclude_none=True)
    for job in data["jobs"]:
        job["skips"] = [
            each["id"] for each in data["machines"] if each["id"] in job.get("skips", ())
        ]
    return without_empties(data)


def with_every_field(seed):
    chance = random.Random(seed)
    problem = plant(seed, queues=True, holds=True, begun=True)
    problem |= chance.choice(
        [{}, {"time_unit": "hours"}, {"time_unit": "minutes"}, {"time_unit": "seconds"}]
    )
    names = chance.sample(ODD_NAMES, 2)
    for job in problem["jobs"]:
        job["attributes"] = [
            {"name": name, "value": chance.choice([*ODD_NAMES, ""])} for name in names
        ]
        if "due" in job:
            job["due"] = chance.choice([job["due"], 1.234, 20270313, 46450])
        elif "due_at" in job:
            job["due_at"] = chance.choice(
                [job["due_at"], "2027-12-24T00:00", "2027-12-24T17:31:07"]
            )
        for operation in job["operations"]:
            operation |= {"leaves": 0} if "end" in operation and chance.random() < 0.5 else {}
    text = json.dumps(problem)
    if seed % 2:
        known = [
            "A",
            "B",
            "C",
            "J1",
            "J2",
            "M1a",
            "M1b",
            "M2a",
            *(m["id"] for m in problem["machines"] if "count" not in m),
        ]
        for name, odd in zip(known, chance.sample(ODD_NAMES, len(known)), strict=True):
            text = text.replace(f'"{name}"', json.dumps(odd))
    return json.loads(text)


@batches(10)
def test_every_field_survives_the_round_trip(seeds):
    for problem in map(with_every_field, seeds):
        imported = goulot.import_file(goulot.export_problem(problem))
        assert plain(imported.problem) == plain(problem)
        assert {doubt.option for doubt in imported.doubts} <= {"similar_names"}


@pytest.mark.parametrize("format", ["xlsx", "ods", "xls"])
@pytest.mark.slow
def test_and_also_when_libreoffice_has_saved_it_again(tmp_path, format):
    problems = [TEMPLATE, *map(with_every_field, range(100, 105))]
    saved = exported_and_saved_again(problems, tmp_path, format)
    assert [plain(goulot.import_file(path).problem) for path in saved] == list(map(plain, problems))


def exported_and_saved_again(problems, folder, format):
    for number, problem in enumerate(problems):
        (folder / f"{number}.xlsx").write_bytes(goulot.export_problem(problem))
    return saved_again(sorted(folder.iterdir()), format)


def saved_again(paths, format):
    folder = paths[0].parent / "saved"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    run(tool("soffice"), profile, "--headless", "--convert-to", format, "--outdir", folder, *paths)
    return [folder / f"{path.stem}.{format}" for path in paths]


@pytest.mark.slow
@pytest.mark.parametrize("format", ["xlsx", "ods", "xls"])
def test_errors_hidden_rows_and_merged_cells_show_in_every_format(tmp_path, format):
    for name in ("error", "hidden", "merged"):
        with xlsxwriter.Workbook(tmp_path / f"{name}.xlsx") as book:
            sheet = book.add_worksheet()
            for number, row in enumerate(ORDERS):
                sheet.write_row(number, 0, row)
            if name == "error":
                sheet.write_formula(1, 2, "=1/0", None, "#DIV/0!")
            elif name == "hidden":
                sheet.set_row(1, None, None, {"hidden": True})
            else:
                sheet.merge_range(1, 1, 2, 1, "red")
    error, hidden, merged = saved_again(sorted(tmp_path.iterdir()), format)
    assert "row 2, column 'Saw': the formula has the error #DIV/0!" in str(attempt(error))
    assert [doubt.option for doubt in attempt(hidden).doubts] == ["hidden"]
    assert [job.id for job in attempt(hidden, hidden="skip").problem.jobs] == ["b"]
    assert [job.family for job in attempt(merged).problem.jobs] == ["red", "red"]


def test_the_template_is_shipped_and_quiet():
    for file in (ROOT / "examples" / "plant.xlsx", goulot.export_problem(TEMPLATE)):
        assert plain(goulot.import_file(file, strict=True).problem) == plain(TEMPLATE)


def test_a_planners_week():
    imported = goulot.import_file(WEEK, **START)
    problem = plain(imported.problem)
    assert [doubt.option for doubt in imported.doubts] == ["changeovers_on"]
    assert problem["calendar"]["shifts"] == [
        {"days": WEEKDAYS, "start": "06:00", "end": "14:00"},
        {"days": WEEKDAYS, "start": "14:00", "end": "22:00"},
    ]
    assert [len(machine.get("changeovers", ())) for machine in problem["machines"]] == [
        0,
        0,
        12,
        0,
        0,
    ]
    assert {"from_family": "Grey", "to_family": "White", "time": 45} in problem["machines"][2][
        "changeovers"
    ]
    assert problem["jobs"][0]["family"] == "Black"
    assert {"name": "Product family", "value": "Bracket"} in problem["jobs"][0]["attributes"]
    assert_that_all_advice_works(WEEK, **START)


def with_sheet(rows, name="Sheet2", write=xlsx, **options):
    return goulot.import_file(write(Orders=ORDERS, **{name: rows}), **START, **options)


@pytest.mark.parametrize(
    "rows",
    [
        [["Days", "From", "To"], ["Mon-Fri", "06:00", "14:00"]],
        [["Shift", "Weekdays", "Start", "End"], ["Early", "Monday to Friday", "6am", "2 PM"]],
        [["Tage", "Von", "Bis"], ["Mo - Fr", timedelta(hours=6), timedelta(hours=14)]],
        [["Opening hours"], ["Machine", "Jours", "Horaires"], ["All", "lun, mar, mer, jeu, ven", "6h-14h"]],
        [["Days", "From", "To", "Comment"], ["Mon-Fri", "06:00", "14:00", "with a lunch break"]],
        [["Días", "Desde", "Hasta"], ["L-V", "06:00", "14:00"]],
        [["Dias", "Início", "Fim"], ["2ª a 6ª", "06:00", "14:00"]],
        [["Machine", "Päivät", "Aika"], ["All", "1-5", "06:00-14:00"]],
        [["Machine", "Days", "From", "To"], ["saw", "weekdays", 6, 14], ["PAINT", "周一至周五", "0600", "14.00"]],
    ],
)  # fmt: skip
def test_shifts_as_people_type_them(rows):
    problem = with_sheet(rows, strict=True).problem
    assert plain(problem)["calendar"] == {
        "shifts": [{"days": WEEKDAYS, "start": "06:00", "end": "14:00"}]
    }


def hours_of(calendar):
    return [(" ".join(each.days), each.start, each.end) for each in calendar.shifts]


def test_breaks_and_weekly_downtimes_are_taken_out_of_the_shifts():
    book = xlsx(
        Orders=ORDERS,
        Breaks=[["Days", "From", "To"], ["Mon", "02:00", "02:30"]],
        Shifts=[["Shift", "Days", "From", "To"], ["Night", "Sun", 22, 6], ["Day", "Thu-Fri", 6, 14], ["Lunch break", "Thu-Fri", 11, 12]],
        Maintenance=[["Machine", "Day", "From", "To"], ["Paint", "Friday", "11:30", "14:00"]],
    )  # fmt: skip
    problem = goulot.import_file(book, strict=True, **START).problem
    usual = [("sun", "22:00", "02:00"), ("mon", "02:30", "06:00"), ("thu fri", "06:00", "11:00")]
    assert hours_of(problem.calendar) == [*usual, ("thu fri", "12:00", "14:00")]
    assert problem.machines[0].calendar is None
    assert hours_of(problem.machines[1].calendar) == [*usual, ("thu", "12:00", "14:00")]


def test_a_second_sheet_of_hours_may_be_breaks():
    rows = [["Days", "From", "To"], ["Mon", 6, 14]], [["Days", "From", "To"], ["Mon", 11, 12]]
    book = xlsx(Orders=ORDERS, Shifts=rows[0], Tauot=rows[1])
    assert_that_all_advice_works(book, **START)
    assert ["breaks=Tauot"] in [each.values for each in attempt(book, **START).doubts[-1].choices]
    problem = goulot.import_file(book, sheet_role=["breaks=Tauot"], strict=True, **START).problem
    assert hours_of(problem.calendar) == [("mon", "06:00", "11:00"), ("mon", "12:00", "14:00")]


def test_breaks_that_leave_no_shift_are_refused():
    hours = [["Days", "From", "To"], ["Mon", 6, 8]]
    with pytest.raises(goulot.InvalidInputError, match="shifts"):
        goulot.import_file(
            xlsx(Orders=ORDERS, **{"Shifts and breaks": hours, "Pauses": hours}), **START
        )


def test_shifts_without_orders_are_refused():
    assert "table of shifts" in str(attempt(b"Days,From,To\nMon-Fri,06:00,14:00", clock="h:mm"))


def test_shifts_with_a_column_for_each_day():
    days = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
    imported = with_sheet(
        [["Machine", *days], ["Saw", "8-12, 13-17", "", "-", "off", "22:00-06:00", "", ""]]
    )
    shifts = [(s.days, s.start, s.end) for s in imported.problem.machines[0].calendar.shifts]
    assert shifts == [
        (["mon"], "08:00", "12:00"),
        (["mon"], "13:00", "17:00"),
        (["fri"], "22:00", "06:00"),
    ]
    assert "no shifts for Paint" in imported.doubts[0].message


@pytest.mark.parametrize("write", WRITERS)
def test_a_plant_as_people_type_it(write):
    book = write(
        Routing=[["Item", "Step", "Work center", "Setup (min)", "Time per unit (min)"],
                 ["stool", 10, "Saw", 5, 3], ["", 20, "Booth 1", 0, 5], ["shelf", 10, "Saw", 5, 7], ["", 20, "Booth 2", 0, 2]],
        Orders=[["Order", "Article", "Qty", "Colour", "Due date"],
                ["S1", "Stool", 4, "red", date(2027, 3, 2)], ["S2", "shelf", 2, "blue", date(2027, 3, 3)]],
        Resources=[["Machine", "Unit", "Buffer", "Efficiency"], ["Saw", "", 2, ""], ["Paint", "Booth 1", "", ""], ["", "Booth 2", "", "80%"]],
        Hours=[["Days", "From", "To"], ["Mon-Fri", "06:00", timedelta(hours=24)]],
        Holidays=[["Closed days"], [date(2027, 3, 29), "Easter Monday"]],
        Maintenance=[["Machine", "Date", "From", "To", "Reason"], ["Booth 1", "02.03.2027", "22:00", "02:00", "filter"]],
        Setups=[["Paint, in minutes"], ["From \\ To", "Red", "Blue"], ["Red", "-", 10], ["Blue", 30, "-"]],
        Progress=[["Order", "Machine", "Status", "Remaining (min)"], ["S1", "Booth 2", "In progress", 12]],
    )  # fmt: skip
    problem = plain(goulot.import_file(book, strict=True, **START).problem)
    downtime = {"start_at": "2027-03-02T22:00:00", "end_at": "2027-03-03T02:00:00"}
    assert problem["machines"] == [
        {"id": "Saw", "buffer": 2},
        {
            "id": "Paint",
            "units": [
                {"id": "Booth 1", "downtimes": [downtime]},
                {"id": "Booth 2", "time_factor": 1.25},
            ],
            "changeovers": [
                {"from_family": "red", "to_family": "blue", "time": 10},
                {"from_family": "blue", "to_family": "red", "time": 30},
            ],
        },
    ]
    assert [job["processing_times"] for job in problem["jobs"]] == [[17, 20], [19, 4]]
    running = {"machine": "Paint", "status": "running", "remaining_time": 12, "unit": "Booth 2"}
    assert problem["jobs"][0]["operations"] == [running]
    assert (problem["holidays"], problem["calendar"]["shifts"][0]["end"]) == (
        ["2027-03-29"],
        "24:00",
    )


@pytest.mark.parametrize(
    ("name", "rows", "words"),
    [
        ("Costs", [["What", "Euros"], ["Paint", 12]], "'Costs' was not read"),
        ("Shifts", [["Days", "From", "To"], ["Someday", "06:00", "14:00"]], "is not a list of weekdays"),
        ("Shifts", [["Machine", "Days", "From", "To"], ["Saw", "Mon", 6, 14], ["Pain", "Mon", 6, 14]], "the orders have no 'Pain'"),
        ("Shifts", [["Days", "From", "To", "Lunch"], ["Mon", 6, 14, 30]], "'Lunch' was not used"),
        ("Shifts", [["Days", "Hours"], ["Mon-Fri", "8:00-4:30"]], "it ends at 16:30"),
        ("Shifts", [["Day", "From", "To"], ["Mon", 6, 14], ["Sat", "00:00", "00:00"]], "that day is closed"),
        ("Shifts", [["Name", "Days", "From", "To"], ["Aamu", "Mon", 6, 14], ["Tauko", "Mon", 11, 12]], "row 3 was left out: other shifts"),
        ("Shifts and maintenance", [["Days", "From", "To"], ["Mon", 6, 14]], "read as time without work"),
        ("Log", [["Date", "Comment"], [date(2027, 3, 1), "first draft"]], "read as holidays"),
        ("Changeovers", [["From", "To", "Minutes"], ["red", "blue", 5], ["blue", "red", 5]], "which machine"),
        ("Changeovers", [["Machine", "From", "To", "Time"], ["Paint", "red", "blue", 5]], "no time for blue to red"),
        ("Machines", [["Machine", "Count"], ["Saw", 1], ["Pain", 2]], "'Paint' has no row"),
    ],
)  # fmt: skip
def test_what_a_sheet_leaves_open_is_a_doubt(name, rows, words):
    assert any(words in doubt.message for doubt in with_sheet(rows, name).doubts)
    assert_that_all_advice_works(xlsx(Orders=ORDERS, **{name: rows}), **START)


def test_standard_times_by_item_may_be_for_a_piece():
    book = xlsx(
        Orders=[["Order", "Item", "Qty"], ["a", "x", 3]],
        Times=[["Item", "Saw", "Mill"], ["x", 2, 5], ["y", 1, 1]],
    )
    assert [doubt.option for doubt in attempt(book).doubts] == ["times_per"]
    times = [
        attempt(book, times_per=per).problem.jobs[0].processing_times for per in ("piece", "order")
    ]
    assert times == [[6, 15], [2, 5]]
    lacking = xlsx(
        Orders=[["Order", "Item"], ["a", "x"], ["b", "z"]],
        Times=[["Item", "Saw", "Mill"], ["x", 2, 5]],
    )
    assert "lacks 'z' in row 3" in str(attempt(lacking))
    assert_that_all_advice_works(lacking)


def test_text_tables_stand_in_for_sheets(server, tmp_path):
    (tmp_path / "orders.csv").write_text("Order,Saw\na,5\n")
    (tmp_path / "hours.csv").write_text("Days;From;To\nMon-Fri;06:00;14:00\n")
    files = sorted(tmp_path.iterdir())
    with goulot.Client(server.url) as client:
        imported = client.import_file(files, strict=True, **START)
        assert imported == goulot.import_file(files, strict=True, **START)
        assert (
            goulot.import_file(client.export_problem(imported.problem)).problem == imported.problem
        )
    assert (imported.sheets, imported.problem.calendar.shifts[0].days) == (
        ["hours", "orders"],
        WEEKDAYS,
    )


def test_a_refusal_over_http_has_its_choices_and_columns(http):
    refused = http.post("/v1/import?strict=true", content=WEEK.read_bytes()).json()
    assert (refused["code"], refused["errors"][0]["pointer"]) == (
        "ambiguous_file",
        "/changeovers_on",
    )
    assert refused["doubts"][0]["choices"][0] == {"label": "Paint", "values": ["Paint"]}
    assert {column["sheet"] for column in refused["columns"]} == {"Orders", "Shifts", "Changeovers"}


@pytest.mark.parametrize("format", ["csv", "xlsx", "svg", "json"])
def test_an_exported_plan_is_no_problem(format):
    schedule = goulot.solve(EXAMPLE)
    file = schedule.to_json().encode() if format == "json" else goulot.export(schedule, format)
    assert "is a plan that Goulot exported" in str(attempt(file))


def test_a_whole_number_of_days_is_still_a_duration():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Job", "A", "B", "C"])
        sheet.write(1, 0, "a")
        sheet.write_row(1, 1, [1, 2, 70.5], book.add_format({"num_format": "h:mm"}))
    assert attempt(file.getvalue()).problem.jobs[0].processing_times == [1440, 2880, 101_520]


@pytest.mark.slow
def test_fuzzed_sheets_give_a_problem_or_a_clear_error():
    tables = [
        b"Order,Item,Qty,Colour,Due,Status,Priority\na,x,2,red,2027-03-02,open,1\nb,y,3,blue,2027-03-03 10:00,done,2\n",
        b"Item,Step,Machine,Alternative,Unit time,Efficiency\nx,1,Saw,,3,90\nx,2,P1,P2,4,\ny,1,Saw,,1,\n",
        b"Machine,Unit,Count,Buffer,On break,Available from\nSaw,,2,1,avoid,5\n",
        b"Machine,Days,From,To\nAll,Mon-Fri,06:00,14:00\nSaw,Sat,8,12\n",
        b"P1,red,blue\nred,0,5\nblue,7,0\n",
        b"Machine,From,To,Time\nSaw,red,*,4\n",
        b"Machine,From,To\nSaw,2027-03-01 08:00,2027-03-01 09:00\n",
        b"Date,Machine\n2027-03-29,All\n",
        b"Order,Machine,Status,Remaining\na,Saw,done,\n",
        b"Setting,Value\nStart,2027-03-01 06:00\nTime zone,UTC\nOvertaking,no\n",
    ]
    chance, outcomes = random.Random(0), set()
    assert goulot.import_file(tables).problem.start == datetime(2027, 3, 1, 6)
    for _ in range(600 * int(os.environ.get("SEEDS", 1))):
        files = [mutated(each, chance) if chance.random() < 0.25 else each for each in tables]
        outcomes.add(getattr(attempt(files), "code", "read"))
    assert outcomes >= {"read", "unreadable_file"}
