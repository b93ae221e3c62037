"""Made-up files of the kinds that factories export, and next week's file of each kind."""

import csv
import io
import json
import tomllib
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import goulot
from tests.files.advice import assert_that_all_advice_works, attempt
from tests.files.routings import assert_right, choices_needed, is_right

FOLDER = Path(__file__).parent / "exports"
EXPECTED = json.loads((FOLDER / "expected.json").read_text("utf-8"))
WITH_TIMES = [name for name, expected in EXPECTED.items() if expected["jobs"]]
CHOICES = {
    "same_number_twice.csv": {"repeated_rows": "separate"},
    "machine_not_offered.csv": {"repeated_rows": "separate"},
    "pieces_per_day.csv": {"hours_per_day": "8"},
}
"""The files that leave a question which only their sender can answer."""


def sheets_of(name):
    if name.endswith(".csv"):
        text = (FOLDER / name).read_text("utf-8")
        separator = ";" if ";" in text.partition("\n")[0] else ","
        return {"": list(csv.reader(io.StringIO(text), delimiter=separator))}
    book = CalamineWorkbook.from_path(FOLDER / name)
    return {sheet: book.get_sheet_by_name(sheet).to_python() for sheet in book.sheet_names}


def saved(sheets, folder):
    """As text files, which stand in for sheets and are much quicker to read."""
    folder.mkdir()
    for name, rows in sheets.items():
        with (folder / f"{name or 'export'}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([map(as_text, row) for row in rows])
    return [folder / f"{name or 'export'}.csv" for name in sheets]


def as_text(cell):
    return f"{cell:g}" if isinstance(cell, float) else str(cell)


def with_other_orders(value, names):
    """Of sheets or of what is expected of them: each order gets another name."""
    if isinstance(value, dict):
        return {with_other_orders(k, names): with_other_orders(v, names) for k, v in value.items()}
    if isinstance(value, list):
        return [with_other_orders(each, names) for each in value]
    return f"9{as_text(value)}" if as_text(value) in names else value


@pytest.mark.parametrize("name", EXPECTED)
def test_each_file_is_read_rightly_at_once_or_after_its_question(name):
    assert choices_needed(FOLDER / name, EXPECTED[name]) == (
        int(name in CHOICES),
        CHOICES.get(name, {}),
    )


@pytest.mark.parametrize("name", CHOICES)
def test_a_file_that_leaves_a_question_is_not_accepted_without_one(name):
    assert attempt(FOLDER / name).doubts


@pytest.mark.parametrize("name", EXPECTED)
def test_every_choice_that_is_offered_settles_its_doubt(name, tmp_path):
    assert_that_all_advice_works(saved(sheets_of(name), tmp_path / "week"))


@pytest.mark.parametrize("name", WITH_TIMES)
def test_the_problem_can_be_solved(name, tmp_path):
    files = saved(sheets_of(name), tmp_path / "week")
    assert goulot.solve(goulot.import_file(files, **CHOICES.get(name, {})).problem).makespan > 0


@pytest.mark.parametrize("name", WITH_TIMES)
def test_next_weeks_file_is_read_by_the_mapping_without_a_doubt(name, tmp_path):
    first = goulot.import_file(FOLDER / name, **CHOICES.get(name, {}))
    names = {*EXPECTED[name]["jobs"], *(job.split()[0] for job in EXPECTED[name]["jobs"])}
    files = saved(with_other_orders(sheets_of(name), names), tmp_path / "week")
    second = goulot.import_file(files, mapping=first.mapping)
    assert second.doubts == []
    assert {job.id for job in first.problem.jobs}.isdisjoint(job.id for job in second.problem.jobs)
    assert_right(second.problem, with_other_orders(EXPECTED[name], names))
    assert tomllib.loads(second.mapping)["table"] == tomllib.loads(first.mapping)["table"]


@pytest.mark.parametrize("name", WITH_TIMES)
def test_a_renamed_or_missing_column_is_refused_by_name(name, tmp_path):
    sheets = sheets_of(name)
    first = goulot.import_file(saved(sheets, tmp_path / "first"), **CHOICES.get(name, {}))
    columns = [
        c for c in first.columns if c.number and c.heading and "SETUP" not in (c.sheet or "")
    ]
    for number, column in enumerate(columns):
        rows, at = sheets[column.sheet or next(iter(sheets))], column.number - 1
        renamed = [["Uusi" if cell == column.heading else cell for cell in row] for row in rows]
        without = [row[:at] + row[at + 1 :] for row in rows]
        for way, changed in ("renamed", renamed), ("without", without):
            other = sheets | {column.sheet or next(iter(sheets)): changed}
            refused = attempt(
                files := saved(other, tmp_path / f"{way}{number}"), mapping=first.mapping
            )
            assert f"differs from its mapping: it lacks the column {column.heading!r}" in str(
                refused
            )
            if way == "renamed":
                assert "has also the column 'Uusi'" in str(refused)
                as_before = refused.doubts[0].choices[0].values
                mended = attempt(files, mapping=first.mapping, column=as_before)
                # A crew is called like its heading, and the other products' sheets are as they were.
                assert (
                    is_right(mended, EXPECTED[name])
                    or column.role == "workers"
                    or "sheet_per" in name
                )
