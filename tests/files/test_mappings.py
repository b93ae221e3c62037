"""Mappings that a person wrote, and what a kept one does with a file that has changed."""

import re

import pytest

import goulot
from tests.files.advice import attempt, following
from tests.files.books import xlsx
from tests.files.test_exports import saved
from tests.files.test_plant_workbook import START, WEEK
from tests.support import ROOT


def text(table):
    return table.replace(" // ", "\n").encode()


def mapping_of(table, **options):
    return goulot.import_file(text(table), **options).mapping


def times(imported):
    return {job.id: job.processing_times for job in imported.problem.jobs}


def columns(*lines):
    return "\n".join(["[[table]]", *lines[:-1], "[table.columns]", lines[-1].replace("; ", "\n")])


def test_the_mapping_in_the_manual():
    (mapping,) = re.findall(
        r"(?s)```toml\n(.*?)```", (ROOT / "docs" / "mappings.md").read_text("utf-8")
    )
    book = xlsx(
        Nopeudet=[["Tuote", "Kone", "Nopeus", "Asetus"], [4410, "Coater", 20, 15], [4410, "Slitter", 60, 0]],
        Tilaukset=[["Nro", "Tuote", "Metrit", "Asiakas"], ["R-1", 4410, 2400, "Alder"]],
    )  # fmt: skip
    assert times(goulot.import_file(book, mapping=mapping)) == {"R-1": [135, 40]}


@pytest.mark.parametrize(
    ("table", "mapping", "expected"),
    [
        ("λ,ω,ξ // a,5,2", columns('"λ" = "job"; "ξ" = "time"; "ω" = { role = "time", unit = "hours" }\n') + '[options]\ntime_unit = "minutes"', {"a": [2, 300]}),
        ("7,5,2 // 8,1,1", columns("headings = false", '"#1" = "job"; "#2" = "time"; "#3" = "ignore"'), {"7": [5], "8": [1]}),
        ("Kone,a,b // Saha,1,2 // Maali,3,4", columns("machines_as_rows = true", 'Kone = "job"; Saha = "time"; Maali = "time"'), {"a": [1, 3], "b": [2, 4]}),
        ("o,l,m,t // a,1,saw,5 // a,2,saw,7", columns('o = "job"; l = "job"; m = "machine"; t = "duration"'), {"a 1": [5], "a 2": [7]}),
        ("o,q,n,t // a,300,2,5", columns('machine = "saw"', 'o = "job"; q = "quantity"; n = "factor"; t = { role = "unit_time", pieces = 100 }'), {"a": [30]}),
        ("o,m,t,m,t // a,saw,1,mill,2", columns('o = "job"; m = { role = "machine", step = 1 }; t = { role = "duration", step = 1 }; "m #2" = { role = "machine", step = 2 }; "t #2" = { role = "duration", step = 2 }'), {"a": [1, 2]}),
        ("o,A // a,1 // Kapasiteetti ma,480", columns('skip = [{ text = "Kapasiteetti*" }]', 'o = "job"; A = "time"'), {"a": [1]}),
    ],
)  # fmt: skip
def test_a_written_mapping_reads_what_no_guess_would(table, mapping, expected):
    assert times(goulot.import_file(text(table), mapping=mapping)) == expected


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ("[[table]", "not valid TOML"),
        ("version = 2", "later than this Goulot knows"),
        (columns('o = "jobb"'), "did you mean 'job'"),
        (columns('o = { role = "job", unti = "h" }'), "did you mean 'unit'"),
        (columns('o = "job"; A = "days"'), "cannot have the role days"),
        (columns('o = "job"; A = "duration"'), "no column has the role machine"),
        (columns('holds = "ignore"', 'o = "job"'), "it has also the sheet|none of its tables"),
        ('[options]\nstart = "2027-03-01T06:00"', "give it beside the mapping"),
        ('file = "benchmark"', "is for the kind 'benchmark'"),
    ],
)
def test_a_faulty_mapping_is_refused_with_its_cause(mapping, message):
    with pytest.raises(goulot.InvalidInputError, match=message):
        goulot.import_file(text("o,A // a,1"), mapping=mapping)


@pytest.mark.parametrize(
    ("first", "second", "expected"),
    [
        ("Job,Saw,Mill // a,1,2", "Week 13 // mill,JOB,Saw // 4,b,3", {"b": [3, 4]}),
        ("Job;Saw // a;1,5", "Job;Saw // b;1,234", {"b": [1.234]}),
        ("Times in hours // Job,Saw // a,1", "Job,Saw // b,2", {"b": [2]}),
        ("Machine,a,b // Saw,1,2 // Mill,3,4", "Machine,c // Saw,5 // Mill,6", {"c": [5, 6]}),
        ("Order,Status,Saw // a,Done,5 // b,Open,7", "Order,Status,Saw // c,Done,1", {"c": [1]}),
    ],
)
def test_next_weeks_file_is_read_in_the_same_way(first, second, expected):
    imported = goulot.import_file(text(second), mapping=mapping_of(first))
    assert (times(imported), imported.doubts) == (expected, [])
    assert imported.problem.time_unit == goulot.import_file(text(first)).problem.time_unit


def test_what_last_weeks_dates_showed_holds_for_this_weeks_but_its_start_does_not():
    mapping = mapping_of("Job,Saw,Due // a,1,13/03/2027", start="2027-03-08T06:00")
    problem = goulot.import_file(text("Job,Saw,Due // b,1,03/04/2027"), mapping=mapping).problem
    assert f"{problem.jobs[0].due_at:%d %B}" == "04 April"
    assert "2027-03-08" not in mapping


def test_a_code_page_is_not_forced_on_a_file_in_utf_8():
    mapping = goulot.import_file("Job,Saw\nKübel,1".encode("cp1252"), encoding="cp1252").mapping
    for encoding in "cp1252", "utf-8":
        second = goulot.import_file("Job,Saw\nTür,1".encode(encoding), mapping=mapping)
        assert times(second) == {"Tür": [1]}


def test_a_skipped_row_is_known_by_its_cells_and_not_by_its_number():
    mapping = mapping_of("Job,Saw // a,1 // test,9 // b,2", skip_rows=["3"])
    second = text("Job,Saw // c,1 // d,9 // test,9")
    assert list(times(goulot.import_file(second, mapping=mapping))) == ["c", "d"]


@pytest.mark.parametrize(
    ("first", "options", "second", "message"),
    [
        ("Job,Saw,Mill // a,1,2", {}, "Job,Saw,Drill,Mill // b,1,2,3", "has also the column 'Drill'"),
        ("Job,Saw,Due // a,1,2", {}, "Job,Saw // b,1", "lacks the column 'Due'"),
        ("Job,Saw (h) // a,1", {}, "Job,Saw (min) // b,1", "lacks the column 'Saw (h)'"),
        ("Job,Status,Saw // a,Open,1", {}, "Job,Status,Saw // b,Done,1 // c,Open,1", "done or cancelled"),
        ("Job,Saw // a,1 // Mon,480 // Tue,480", {"skip_rows": ["3-4"]}, "Job,Saw // b,1 // Mon,400 // Tue,480", "row 3 begins with 'Mon'"),
    ],
)  # fmt: skip
def test_a_change_is_refused_and_each_choice_edits_the_mapping(first, options, second, message):
    options = {"mapping": mapping_of(first, **options)}
    refused = attempt(text(second), **options)
    assert message in str(refused)
    for choice in refused.doubts[0].choices:
        edited = goulot.import_file(text(second), **following(options, refused.doubts[0], choice))
        assert goulot.import_file(text(second), mapping=edited.mapping).problem == edited.problem


def test_a_new_machine_takes_its_place_in_the_line():
    mapping = mapping_of("Job,Saw,Mill // a,1,2")
    second = goulot.import_file(
        text("Job,Saw,Drill,Mill // b,1,2,3"), mapping=mapping, column=["time=Drill"]
    )
    assert [machine.id for machine in second.problem.machines] == ["Saw", "Drill", "Mill"]


def test_a_title_with_another_unit_is_refused():
    mapping = mapping_of("Times in hours // Job,Saw // a,1")
    refused = attempt(text("Times in seconds // Job,Saw // a,1"), mapping=mapping)
    assert "is in seconds, and the mapping has hours" in str(refused)


def test_a_whole_plant_is_read_again_by_its_mapping():
    first = goulot.import_file(WEEK, **START)
    second = goulot.import_file(WEEK, mapping=first.mapping, start=START["start"])
    assert (second.problem, second.doubts) == (first.problem, [])
    assert "# Guessed: " in first.mapping


def test_sheets_may_be_renamed_but_not_added_or_dropped(tmp_path):
    orders, shifts = [["Job", "Saw"], ["a", 1]], [["Days", "From", "To"], ["Mon", "6:00", "14:00"]]
    first = goulot.import_file(
        saved({"Week 12": orders, "Shifts": shifts}, tmp_path / "a"), **START
    )

    def second(name, sheets):
        return attempt(saved(sheets, tmp_path / name), mapping=first.mapping, **START)

    assert second("b", {"Hours": shifts, "Week 13": orders}).problem == first.problem
    assert "lacks the sheet 'Shifts'" in str(second("c", {"Week 12": orders, "Notes": [["x"]]}))
    more = {"Week 12": orders, "Shifts": shifts, "Holidays": [["Date"], ["2027-03-02"]]}
    assert "has also the sheet 'Holidays'" in str(second("d", more))


def test_a_machine_without_orders_keeps_its_shifts_for_next_week(tmp_path):
    shifts = [["Machine", "Days", "Hours"], ["Saw", "Mon", "6-14"], ["Mill", "Tue", "6-14"]]
    rows = [["Job", "Machine", "Time"], ["a", "Saw", 1], ["b", "Mill", 1]]
    first = goulot.import_file(saved({"Jobs": rows[:2], "Shifts": shifts}, tmp_path / "a"), **START)
    files = saved({"Jobs": rows, "Shifts": shifts}, tmp_path / "b")
    second = goulot.import_file(files, mapping=first.mapping, **START)
    assert second.problem.machines[1].calendar.shifts[0].days == ["tue"]


def test_it_is_a_query_parameter_or_a_form_field(http):
    file = text('Bon,"A ""x""",Note\x7f // 7,1,n')
    first = http.post("/v1/import?column=job=Bon&time_unit=hours", content=file).json()
    options = {"mapping": first["mapping"]}
    for sent in ({"content": file, "params": options}, {"files": {"file": file}, "data": options}):
        assert http.post("/v1/import", **sent).json()["problem"] == first["problem"]


@pytest.mark.parametrize(
    ("file", "words"),
    [
        (b"Job,Saw\n" + b"".join(b"j%d,1\n" % n for n in range(10_001)), "GOULOT_MAX_JOBS"),
        (b"Job,Machine,Time\n" + b"".join(b"j,m%d,1\n" % n for n in range(501)), "GOULOT_MAX_MACHINES"),
    ],
    ids=["jobs", "machines"],
)  # fmt: skip
def test_the_service_refuses_a_file_that_it_would_not_solve(http, file, words):
    answer = http.post("/v1/import", content=file).json()
    assert (answer["code"], words in answer["detail"]) == ("limit_exceeded", True)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [("Mould", ["T1", "T1"]), ("Operators", ["1", "1"]), ("Oven capacity", ["2", "2"]), ("Fixed Time", ["X", ""])],
)  # fmt: skip
def test_a_column_that_was_empty_last_week_has_its_role_this_week(heading, cells):
    def week(one, other):
        return text(
            f"Order,Machine,Qty,Unit time,{heading} // a,P1,10,6,{one} // b,P1,10,2,{other}"
        )

    counts = {"resources": ["Operators=1"]} if heading == "Operators" else {}
    kept = goulot.import_file(
        week(*cells), mapping=goulot.import_file(week("", "")).mapping, **counts
    )
    assert kept.problem == goulot.import_file(week(*cells), **counts).problem
    assert kept.problem != goulot.import_file(week("", "")).problem


@pytest.mark.parametrize(
    ("first", "second", "offered"),
    [
        ("Order,Machine,Time,Ylempi // a,P1,1, // b,P2,1,", "Order,Machine,Time,Ylempi // a,P1,1,b // b,P2,1,", "parent=Ylempi"),
        ("Order,Machine,Time // a,P1,1 // b,P2,1", 'Order,Machine,Time // a,"P1, P2",1 // b,P2,1', "machines=Machine"),
        ("Order,Machine,Time // a,P1,1", "Order,Machine,Time,Mould // a,P1,1,T1", "tool=Mould"),
        ("Order,Machine,Time,Operators // a,P1,1,1", "Order,Machine,Time,Operators // a,P1,1,3", "Operators=3"),
        ("Order,Step,Machine,Time,Predecessor // a,1,P,1,", "Order,Step,Machine,Time,Predecessor // a,1,P,1, // a,2,Q,1,1", "after=Predecessor"),
    ],
)  # fmt: skip
def test_what_last_weeks_file_could_not_show_is_asked(first, second, offered):
    options = {"mapping": mapping_of(first)}
    refused = attempt(text(second), **options)
    (way,) = [(d, c) for d in refused.doubts for c in d.choices if c.values == [offered]]
    assert goulot.import_file(text(second), **following(options, *way)).doubts == []


@pytest.mark.parametrize("links", [[], [["Chair", "Kit"], ["Kit", "Leg"]]])
def test_a_sheet_of_links_is_not_lost_for_linking_nothing_last_week(tmp_path, links):
    def week(name, item, rows):
        orders = [["Order", "Item", "Saw"], ["a", "Leg", 1], ["b", item, 2]]
        return saved(
            {"Orders": orders, "BOM": [["Parent item", "Component"], *rows]}, tmp_path / name
        )

    mapping = goulot.import_file(week("a", "Table", links)).mapping
    second = attempt(week("b", "Chair", [["Chair", "Kit"], ["Kit", "Leg"]]), mapping=mapping)
    if links:
        assert second.problem.jobs[1].after_jobs == ["a"]
        assert goulot.import_file(week("c", "Chair", []), mapping=mapping).doubts == []
    else:
        assert "has also the sheet 'BOM'" in str(second)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('A = { role = "duration", per = "piece" }', "per is only for the roles time"),
        ('A = "time"; T = { role = "tool", machine = "a" }', "did you mean 'A'"),
    ],
)
def test_a_key_that_would_do_nothing_is_refused(line, message):
    mapping = columns('other_columns = "ignore"', f'o = "job"; {line}')
    assert message in str(attempt(text("o,A,T // a,1,T1"), mapping=mapping))
