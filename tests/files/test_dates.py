"""Offsets, spans of time, the order of a date's numbers, and the edges of a day."""

from datetime import date

import pytest

import goulot
from tests.files.advice import assert_that_all_advice_works
from tests.files.books import xlsx

START = {"start": "2027-03-01T06:00", "shifts": ["always"]}


def due_file(*dues):
    rows = (f'j{number},{number + 1},"{due}"' for number, due in enumerate(dues))
    return "\n".join(["Job,Saw,Due", *rows]).encode()


def read_dues(*dues, **options):
    imported = goulot.import_file(due_file(*dues), **START | options)
    read = [job.due_at.isoformat(timespec="minutes") for job in imported.problem.jobs]
    return read, [doubt.option for doubt in imported.doubts]


@pytest.mark.parametrize(
    ("text", "offset"),
    [
        ("2027-03-05 14:00 UTC+02:00", "+02:00"),
        ("2027-03-05 14:00 UTC +2", "+02:00"),
        ("2027-03-05 14:00 UTC-5", "-05:00"),
        ("2027-03-05 14:00 (UTC−5)", "-05:00"),
        ("2027-03-05 14:00 CET+1", "+01:00"),
        ("Fri Mar 05 2027 14:00:00 GMT+0100 (CET)", "+01:00"),
        ("Fri Mar 05 14:00:00 GMT+01:00 2027", "+01:00"),
        ("05-Mar-2027 2 PM GMT+5:30", "+05:30"),
        ("05-Mar-27 2:00 PM-0500", "-05:00"),
        ("05.03.2027 14:00 UTC", "+00:00"),
        ("2027-03-05T14:00:00-05:00", "-05:00"),
        ("2027-03-05T14:00-05:00", "-05:00"),
        ("2027-03-05 14:00:00-05", "-05:00"),
        ("2027-03-05 14:00 -05:00", "-05:00"),
        ("2027-03-05 14:00+14:00", "+14:00"),
    ],
)
def test_an_offset_is_read_as_written(text, offset):
    assert read_dues(text) == ([f"2027-03-05T14:00{offset}"], [])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("2027-03-05 14:00 UTC+5.5", "has an offset that is not written like"),
        ("2027-03-05 UTC+2", "has an offset, but no time|is not a date"),
        ("2027-03-05 14:00+25:00", "is not a date"),
        ("2027-02-30", "is not a date"),
        ("5/3/7", "has no year"),
        ("45/03/05", "date_order to year_first"),
    ],
)
def test_a_date_that_cannot_be_read_is_refused(text, cause):
    with pytest.raises(goulot.InvalidInputError, match=cause):
        read_dues(text)
    assert_that_all_advice_works(due_file(text), **START)


@pytest.mark.parametrize(
    ("span", "taken", "end"),
    [
        ("06:00-14:00", "05T14:00", "05T14:00"),
        ("06:00 - 14:00", "05T14:00", "05T14:00"),
        ("6:00-2:00 PM", "05T14:00", "05T14:00"),
        ("06:00-24:00", "06T00:00", "06T00:00"),
        ("06:00-10:00", "05T06:00-10:00", "05T10:00"),
        ("06:00-05:00", "05T06:00-05:00", "06T05:00"),
    ],
)
def test_a_span_of_time_is_a_doubt(span, taken, end):
    dues = f"2027-03-05 {span}", "2027-03-09 08:00"
    for way, expected in {None: taken, "end": end, "start": "05T06:00"}.items():
        read, doubts = read_dues(*dues, time_spans=way)
        assert (read[0], doubts) == (f"2027-03-{expected}", [] if way else ["time_spans"])
    assert_that_all_advice_works(due_file(*dues), **START)


def test_one_span_that_is_no_offset_speaks_for_the_others():
    dues = "05.03.2027 22:00-06:00", "08.03.2027 06:00-14:00"
    assert read_dues(*dues) == (["2027-03-06T06:00", "2027-03-08T14:00"], ["time_spans"])
    assert_that_all_advice_works(due_file(*dues), **START)
    assert_that_all_advice_works(due_file(*dues), time_spans="offset", **START)


@pytest.mark.parametrize("mark", "/-.")
def test_dates_that_could_have_the_year_first_are_a_doubt(mark):
    dues = [f"27{mark}03{mark}{day} 10:00" for day in ("05", "12")]
    assert read_dues(*dues) == (["2005-03-27T10:00", "2012-03-27T10:00"], ["date_order"])
    settled = read_dues(*dues, date_order="year_first")
    assert settled == (["2027-03-05T10:00", "2027-03-12T10:00"], [])
    assert_that_all_advice_works(due_file(*dues), **START)


@pytest.mark.parametrize(
    "dues",
    [
        ["13/03/27"],
        ["13/03/27", "05/04/27"],
        ["26/03/27", "28/03/27"],
        ["27/03/27"],
        ["27/03/05", "27/03/2012"],
        ["03/27/27"],
    ],
)
def test_ordinary_dates_are_no_doubt(dues):
    assert read_dues(*dues)[1] == []


@pytest.mark.parametrize("text", ["27/3/5 10:00", "27年3月5日 10:00", "2027年3月5日10:00"])
def test_a_year_that_is_plainly_first(text):
    assert read_dues(text) == (["2027-03-05T10:00"], [])


@pytest.mark.parametrize(
    ("zone", "day", "first_instant"),
    [
        ("America/Santiago", date(2024, 9, 8), "2024-09-08T01:00:00-03:00"),  # It skips midnight.
        ("America/Havana", date(2024, 11, 3), "2024-11-03T00:00:00-04:00"),  # It repeats midnight.
    ],
)
def test_a_day_on_which_the_clocks_change_at_midnight(zone, day, first_instant):
    eve = day.replace(day=day.day - 1)
    file = xlsx(
        Orders=[["Job", "Saw", "Release", "Due", "Limit"], ["a", 5, *map(str, (day, eve, eve))]],
        Downtimes=[
            ["Machine", "From", "To"],
            ["Saw", str(eve), str(eve)],
            ["Saw", str(day), str(day)],
        ],
    )
    options = {"time_zone": zone, "column": ["deadline=Limit"]}
    problem = goulot.import_file(file, **options).problem
    (job,), (before, after) = problem.jobs, problem.machines[0].downtimes
    edges = job.release_at, job.due_at, job.deadline_at, before.end_at, after.start_at
    assert {edge.isoformat() for edge in (problem.start, *edges)} == {first_instant}
    assert_that_all_advice_works(file, **options)


def test_another_time_that_the_clocks_skip_is_still_refused():
    with pytest.raises(goulot.InvalidInputError, match="skip or repeat 2024-09-08T00:30"):
        read_dues("2024-09-08 00:30", time_zone="America/Santiago")
