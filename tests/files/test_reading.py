"""Small files that each hold one trap."""

import io
import re
import zipfile
from datetime import date, datetime, timedelta

import pytest
import xlsxwriter

import goulot
from tests.files.advice import assert_that_all_advice_works
from tests.files.books import WRITERS, ods_of, xlsx, zipped


def read(text, **options):
    return goulot.import_file(text.replace(" // ", "\n").encode(), **options)


def times(text, **options):
    problem = read(text, **options).problem
    return {job.id: job.processing_times for job in problem.jobs}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("5,9 // 2,8", {"J1": [5, 9], "J2": [2, 8]}),
        ("5 9 3 // 2 8 6", {"J1": [5, 9, 3], "J2": [2, 8, 6]}),
        ("a,5,9 // b,2,8", {"a": [5, 9], "b": [2, 8]}),
        ("Saw,Mill // 5,9 // 2,8", {"J1": [5, 9], "J2": [2, 8]}),
        ("Job,Saw // a,5", {"a": [5]}),
        ("Order,10,20 // 1041,5,9 // 1042,2,8", {"1041": [5, 9], "1042": [2, 8]}),
        (",10,20 // a,5,9 // b,2,8", {"a": [5, 9], "b": [2, 8]}),
        (",Saw,Mill // 1,5,9 // 2,2,8", {"1": [5, 9], "2": [2, 8]}),
        ("Week,12 // Order,Saw,Mill // a,5,9", {"a": [5, 9]}),
        ("Plan,Line 3,Draft // Order,Saw,Mill // a,5,9", {"a": [5, 9]}),
        ("Order,Saw,Mill // ,h,min // a,1.5,9", {"a": [90, 9]}),
        ("Customer,Order,Qty,Saw,Priority,Mill // Acme,7,100,5,1,9", {"7": [5, 9]}),
        ("Order,Remark,Saw,Mill // a,rush,5,9 // b,,2,8", {"a": [5, 9], "b": [2, 8]}),
        ("Order,A,B,C,D // a,5,,,  // b,2,8,1,3", {"a": [5, 0, 0, 0], "b": [2, 8, 1, 3]}),
        ("Job,A,B,Alle // a,1,2,3 // b,2,2,4 // c,1,1,2 // Alle,4,5,9", {"a": [1, 2], "b": [2, 2], "c": [1, 1]}),
        ("Job,A,B // a,1,2 // b,2,2 // ,3,4", {"a": [1, 2], "b": [2, 2]}),
        ("Job,A,B // a,1,2 // b,2,2 // c,3,4", {"a": [1, 2], "b": [2, 2], "c": [3, 4]}),
        ("Job,A,B // a,1,2 // Load frame,2,2", {"a": [1, 2], "Load frame": [2, 2]}),
        ("Job;A;B // a;1.234,5;1.234", {"a": [1234.5, 1234]}),
        ("Job;A;B // a;1,234;0,5", {"a": [1.234, 0.5]}),
        ("Job;A;B // a;1 234;2'000", {"a": [1234, 2000]}),
        ("Job,A,B // a,1.234,2", {"a": [1.234, 2]}),
        ("Job,A,B // a,1:30,1h30", {"a": [90, 90]}),
        ("Job,Cut,Weld,Time unit // a,3,2,h // b,6,7,min", {"a": [180, 120], "b": [6, 7]}),
        ("Job,Cut hrs,Weld min,Dry_h // a,3,20,1", {"a": [180, 20, 60]}),
        ("Times in hours // Job,Cut,Weld (min) // a,3,20", {"a": [180, 20]}),
        ("Job,Qty,Cut (min/pc),Weld // a,100,2,3", {"a": [200, 3]}),
        ("#,Job,Cut // 1,a,3 // 2,b,6", {"a": [3], "b": [6]}),
        ("S.No,Job,Cut // 1,a,3 // 2,b,6", {"a": [3], "b": [6]}),
        ("Prod. Order,Product,Cut // 100231,P1,3", {"100231": [3]}),
        ("Auftrags-Nr.;Säge // 101;30 // 105;60", {"101": [30], "105": [60]}),
        ("Job,Qty (pcs),Weight (kg),Due (days),Unit price,Customer No,Start time,Finish // a,1,2,3,4,5,08:00,7", {"a": [7]}),
        ("Job,A,B // a,3,2 // b,6,7 // Week 1 total,9,9 // c,1,1 // Week 2 total,1,1 // Grand Total,10,10 // Capacity,40,40", {"a": [3, 2], "b": [6, 7], "c": [1, 1]}),
        ("Job/Machine,1,2 // 1,1,2 // 2,4,5", {"1": [1, 2], "2": [4, 5]}),
        ("Machine / Job,1,2 // Cut,1,- // Weld,4,5", {"1": [1, 4], "2": [0, 5]}),
        (",J1,J2 // M1,1,2 // M2,4,5", {"J1": [1, 4], "J2": [2, 5]}),
        ("a,5,- // b,4,6", {"a": [5, 0], "b": [4, 6]}),
        ("5,, // 4,6,7", {"J1": [5, 0, 0], "J2": [4, 6, 7]}),
        ("1,5 2,5 // 3,5 4,5", {"J1": [1.5, 2.5], "J2": [3.5, 4.5]}),
        ("Week,12,Line,3 // Job,A,B,C // a,3,2,1", {"a": [3, 2, 1]}),
        ("Planner,Anna, // Week,12, // Bon,A,B // a,3,2", {"a": [3, 2]}),
        ("Job,Customer,Setup,Cut // a,x,8,3", {"a": [8, 3]}),
        ("Job,Cut,Weld,Due // ,h,min,date // a,3,5,2027-01-02", {"a": [180, 5]}),
        ("Order,Machine,Op.-Nr.,Duration // a,Weld,20,5 // a,Cut,10,3", {"a": [3, 5]}),
        ("Order,Work Center,Expected Duration // a (2),,50 // a,Saw,20 // a,Weld,30 // b,,4 // b,Saw,4", {"a": [20, 30], "b": [4, 0]}),
        ("Work Order,Workstation,Expected Time Required (In Mins),Total Time in Mins // a,Saw,30,12", {"a": [30]}),
        ("sep=; // Job;A // a,b,c;1", {"a,b,c": [1]}),
        ("| Job | A | // |---|---| // | a | 1 |", {"a": [1]}),
        ("Job    Big saw  Mill // WO 1   5        9", {"WO 1": [5, 9]}),
        ("Job,Machine,Time // a,saw,1 // A,MILL ,2 // b,Saw.,3 // b,mill,4", {"a": [1, 2], "b": [3, 4]}),
        ("Job,Operation,Hours // a,saw,1 // a,mill,2", {"a": [1, 2]}),
        ("Job,Machine,Time // a,, // ,saw,1 // ,mill,2 // a Total,,3 // ,,3", {"a": [1, 2]}),
        ("Job,Step,Machine,Time // a,100,mill,2 // a,20,saw,1", {"a": [1, 2]}),
        ("Job,Machine,Setup,Run time // a,saw,1,2", {"a": [3]}),
        ("Job,Machine,Qty,Setup (h),Unit time (s) // a,saw,30,1,4 // ,mill,,,6", {"a": [62, 3]}),
        ("Job,Machine,Qty,Unit,Duration // a,saw,30,PC,4", {"a": [4]}),
        ("Job,Machine,Duration,Unit // a,saw,2,h // a,mill,30,min", {"a": [120, 30]}),
        ("Job,Machine,Actual Operation Time,Operation Time // a,saw,9,2", {"a": [2]}),
        ("ID,Reference,Work Orders/Work Center,Work Orders/Expected Duration // x,MO1,saw,2", {"MO1": [2]}),
        ("name,workorder_ids/workcenter_id,workorder_ids/duration,workorder_ids/duration_expected // a,saw,9,2", {"a": [2]}),
        ("Work Order,Manufacturing Order,Work Center,Expected Duration // Cut,MO1,saw,2", {"MO1": [2]}),
    ],
)  # fmt: skip
def test_what_a_table_means(text, expected):
    assert times(text) == expected
    assert_that_all_advice_works(text.replace(" // ", "\n").encode())


@pytest.mark.parametrize(
    ("text", "option", "value", "expected"),
    [
        ("Job;A // a;1,234", "decimal", "point", [1234]),
        ("Job;A // a;1.234", "decimal", "point", [1.234]),
        ("Job,A // a,20:30", "clock", "m:ss", [20.5]),
        ("Job,A (h),B // a,1,30", "time_unit", "minutes", [60, 30]),
        ("Bon,A // 1041,5 // 1042,6", "column", ["job=Bon"], [5]),
        ("1,5 // 2,6 // 3,7", "column", ["time=1"], [1, 5]),
        ("Job,Machine,Qty,Run time // a,saw,3,2", "column", ["unit_time=run time"], [6]),
        ("Job,Machine,Setup,Duration // a,saw,3,2", "column", ["run_time=Duration"], [5]),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(text, option, value, expected):
    with pytest.raises(goulot.InvalidInputError, match=f"set the option {option} to") as refused:
        read(text)
    assert (refused.value.code, refused.value.errors[0].pointer) == ("ambiguous_file", f"/{option}")
    assert next(iter(times(text, **{option: value}).values())) == expected
    assert_that_all_advice_works(text.replace(" // ", "\n").encode())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" ", "is empty"),
        ("Job,A,B", "no rows"),
        ("Job,A,B // a,1,2 // b,abc,2", "row 3, column 'A': 'abc' is not a time"),
        ("Job,A,B // a,1,2 // b,x,y", "row 3, column 'A'"),
        ("Job,A,B // a,x,1 // b,1,2", "row 2, column 'A'"),
        ("Job,A,B // a,#REF!,1 // b,#REF!,2", "row 2, column 'A'"),
        ("Job,A,B // a,x,y // b,1,2", "row 2, column 'A'"),
        ("a,1,2 // b,x,y // c,1,2", "row 2, column 2"),
        ("Job,A,B // a,3,5-6 // b,6,7-8", "'5-6' is not a time"),
        ("Job,Cut (min),Dry (days) // a,30,2", "has the unit 'days'"),
        ("Order,Machine,Duration,Unit // a,Cut,5,days", "has the unit 'days'"),
        ("Job,Cut (min/pc) // a,3", "needs a column Quantity"),
        ("Job,A // a,3 // Week total,4", "is not the sum"),
        ("Job,A,B // a,-1,2", "is negative"),
        ("Job,A,B // a,1,5,2", "a decimal comma needs quotes"),
        ("Job,A,B // a,1 // b,1,2", "row 2 ends before column 'B'"),
        ("Job,A,B // a,1,2 // a,3,4", "job a is in row 2 and in row 3"),
        ("Job,A,a // x,1,2", "repeats the heading"),
        ("Job,A,B // a,1,2 // ,5,5", "row 3 has times but no id"),
        ('Job,A // "a,1 // b,2', "row 2 has a stray quote"),
        ("Job,A // a\0,1", "row 2 has the control character"),
        ("Job,Machine,Time // a,saw,", "row 2, column 'Time': the cell is empty"),
        ("Job,Machine,Time // a,saw,1 // a,,5", "row 3 has a time but no machine"),
        ("Job,Machine,Real Duration // a,saw,1", "holds actual times"),
        ("Job,Machine,Unit time // a,saw,1", "needs a column Quantity"),
        ("Job,Machine,Time,Time unit // a,saw,1,days", "has the unit 'days'"),
        ("Job,Machine,Time,Due // a,saw,1,5 // a,mill,1,6", "two values for its due"),
        ("Order,Waar,Duration // a,saw,1", "machine=Waar"),
        ("Order,Machine,Eka,Toka // a,saw,1,2", "duration=Eka .* or duration=Toka"),
        ("Job,A,B // ,1,2 // ,3,4", "should hold the jobs' ids, but is empty"),
        ("Job,A,Family // a,1,#N/A", "row 2, column 'Family': the formula has the error #N/A"),
        ("Job,A,Due date // a,1,46450", "serial_dates to true"),
        ("Job,A,Due // a,1,31/02/2027", "is not a date"),
        ("Job,A,Due // a,1,March 2027", "is not a whole date"),
        ("Job,A,Due // a,1,03/04/2027", "date_order to day_first or month_first"),
        ("3 2 // 0 5 1 9 // 0 2 1 8", "announces 3 jobs"),
        ("<html><table>", "web page"),
        ('{"jobs": 1', "JSON is not valid"),
    ],
)  # fmt: skip
def test_a_bad_file_is_refused_with_its_cause(text, message):
    with pytest.raises(goulot.InvalidInputError, match=message):
        read(text)
    assert_that_all_advice_works(text.replace(" // ", "\n").encode())


def test_unknown_headings_can_be_mapped():
    text = "Bon,Waar,Duur // a,saw,1 // a,mill,2"
    assert times(text, column=["job=Bon", "machine=waar", "duration=3"]) == {"a": [1, 2]}


def test_a_missing_operation_is_a_skip_and_routings_give_the_order():
    imported = read(
        "Job,Machine,Time // a,saw,1 // a,pack,3 // b,mill,2 // b,pack,0 // c,saw,1 // c,mill,1"
    )
    assert [machine.id for machine in imported.problem.machines] == ["saw", "mill", "pack"]
    assert [job.skips for job in imported.problem.jobs] == [["mill"], ["saw"], ["pack"]]
    assert any("a (mill), b (saw), c (pack)" in note for note in imported.notes)


@pytest.mark.parametrize(
    "due",
    [
        "2027-03-13",
        "13.03.2027",
        "13/03/27",
        "3/13/2027",
        "20270313",
        "13 Mar 2027",
        "2027-03-13 00:00:00",
    ],
)
def test_a_due_date_lasts_until_the_end_of_its_day(due):
    options = {"start": "2027-03-13T06:00", "time_zone": "Europe/Paris"}
    problem = read(f"Job,Due,Family,Weight,A // a,{due},red,2,1090", **options).problem
    assert (problem.jobs[0].family, goulot.solve(problem).total_tardiness) == ("red", 20)


@pytest.mark.parametrize("write", WRITERS)
def test_date_cells_and_durations_of_over_a_day(write):
    rows = [
        ["Job", "Release", "Due", "A"],
        [7, datetime(2027, 3, 1, 6), date(2027, 3, 2), timedelta(hours=25)],
    ]
    problem = goulot.import_file(write(Sheet=rows)).problem
    assert (problem.jobs[0].id, problem.jobs[0].processing_times) == ("7", [1500])
    assert (problem.start, problem.jobs[0].due_at) == (
        datetime(2027, 3, 1, 6),
        datetime(2027, 3, 3),
    )


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Łączenie", "cp1250"),
        ("Фрезерный станок", "cp1251"),
        ("Пила", "cp1251"),
        ("Découpe", "mac_roman"),
        ("切割", "gbk"),
        ("焊接机", "gbk"),
        ("溶接", "cp932"),
        ("Taşlama ağır", "cp1254"),  # noqa: RUF001
    ],
)
def test_legacy_encodings(name, encoding):
    imported = goulot.import_file(f"Job;{name}\na;1".encode(encoding))
    assert imported.problem.machines[0].id == name


def test_damaged_utf_8_is_not_read_as_another_encoding():
    with pytest.raises(goulot.InvalidInputError, match="row 2 is not valid utf-8"):
        goulot.import_file("Job,Fräse,Säge\n".encode() + b"\xeb,1,2")


def test_a_sheet_can_be_chosen():
    book = xlsx(One=[["Job", "A", "B"], ["a", 1, 2]], Two=[["Job", "A"], ["b", 3]])
    assert [goulot.import_file(book, sheet=s).problem.jobs[0].id for s in (None, "two", 2)] == [
        *"abb"
    ]
    with pytest.raises(goulot.InvalidInputError, match="no sheet '3'; it has One, Two"):
        goulot.import_file(book, sheet=3)


def test_a_formula_with_an_error_is_no_skip():
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Job", "A", "B"])
        sheet.write_row(1, 0, ["a", 1])
        sheet.write_formula(1, 2, "=1/0", None, "#DIV/0!")
    with pytest.raises(
        goulot.InvalidInputError, match="row 2, column 'B': the formula has the error"
    ):
        goulot.import_file(file.getvalue())


def far_corner():
    with zipfile.ZipFile(io.BytesIO(xlsx(Sheet=[[1, 2], [3, 4]]))) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    return zipped(
        {name: part.replace(b'r="B2"', b'r="XFD1048576"') for name, part in parts.items()}
    )


def repeated_cells():
    cell = '<table:table-cell table:number-columns-repeated="16000" office:value-type="float" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="1000000">{cell}</table:table-row>'
    return ods_of(f'<table:table table:name="S">{row}</table:table>')


@pytest.mark.parametrize(
    "bomb",
    [
        far_corner,
        repeated_cells,
        lambda: zipped({"xl/sharedStrings.xml": bytes(130 * 2**20)}),
        lambda: b"1," * 6_000_000,
        lambda: b"Job,Machine,Time\n" + b"".join(b"j%d,m%d,1\n" % (i, i) for i in range(2000)),
    ],
)
def test_a_small_file_that_would_fill_the_memory_is_refused(http, bomb):
    response = http.post("/v1/import", content=bomb())
    assert response.status_code == 422
    assert re.search("limit|oversized", response.json()["detail"])


def test_options_come_from_the_query_or_the_form(http):
    file = b"Bon;A;B\n7;1,234;2"
    options = {"decimal": "comma", "column": ["job=Bon", "ignore=B"]}
    for sent in ({"content": file, "params": options}, {"files": {"file": file}, "data": options}):
        jobs = http.post("/v1/import", **sent).json()["problem"]["jobs"]
        assert jobs == [{"id": "7", "processing_times": [1.234]}]
    refused = http.post("/v1/import?decimals=comma", content=file).json()
    assert "did you mean 'decimal'" in refused["detail"]


def test_the_answer_says_who_wrote_the_file_and_which_zone_was_assumed():
    text = b"Job,Saw,Due\na,1,2027-03-02 10:00"
    named, bare = goulot.import_file(text, time_zone="Europe/Paris"), goulot.import_file(text)
    saved = goulot.import_file(goulot.export_problem(named.problem))
    assert [each.assumed_time_zone for each in (named, bare, saved)] == [None, "UTC", None]
    assert [each.written_by_goulot for each in (named, bare, saved)] == [False, False, True]
