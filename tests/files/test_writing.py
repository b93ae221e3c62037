import csv
import io
import json
import re
import zipfile
from datetime import datetime
from xml.etree import ElementTree

import pytest
from python_calamine import CalamineWorkbook

import goulot
from tests.files.test_plant_workbook import WEEK, saved_again
from tests.support import EXAMPLE, ROOT, run, tool

IDS = ["=1+1", "<b>&", "@x", "007", "http://a.b", "a\x01\nb"]
TRICKY = {
    "jobs": [{"id": job, "processing_times": [100]} for job in IDS],
    "machines": [{"id": "-2"}],
}


@pytest.fixture(scope="module")
def client(server):
    with goulot.Client(server.url) as connected:
        yield connected


def rows_of(file):
    return list(csv.reader(io.StringIO(file.decode("utf-8-sig"), newline="")))


def test_the_dispatch_list_has_each_machines_work_in_order():
    rows = rows_of(goulot.export(goulot.solve(EXAMPLE), "csv"))
    assert rows[:3] == [
        ["machine", "position", "job", "kind", "start", "end", "duration", "critical"],
        ["M1", "1", "J2", "processing", "0", "2", "2", "yes"],
        ["M1", "2", "J4", "processing", "2", "6", "4", "no"],
    ]
    assert len(rows) == 13


def test_ids_stay_text_in_every_format(client):
    schedule = client.evaluate(TRICKY, IDS)
    rows = rows_of(client.export(schedule, "csv"))[1:]
    assert [row[2] for row in rows] == ["'=1+1", "<b>&", "'@x", *IDS[3:]]
    assert rows[0][0] == "'-2"

    book = client.export(schedule, "xlsx")
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(book)).get_sheet_by_name("Sequence")
    assert [row[1] for row in sheet.to_python()[1:6]] == IDS[:5]
    with zipfile.ZipFile(io.BytesIO(book)) as parts:
        assert not any(b"<f>" in parts.read(name) for name in parts.namelist())

    chart = ElementTree.fromstring(client.export(schedule, "svg"))
    assert set(IDS[:5]) <= {element.text for element in chart.iter()}
    assert {e.tag.split("}")[1] for e in chart.iter()} == {"svg", "title", "rect", "text", "line"}


def test_a_workbook_has_the_plants_own_clock_times():
    schedule = goulot.solve(json.loads((ROOT / "examples" / "plant.json").read_text()))
    book = CalamineWorkbook.from_filelike(io.BytesIO(goulot.export(schedule, "xlsx")))
    assert book.sheet_names == ["Summary", "Sequence", "Machines", "saw", "mill", "paint", "pack"]
    headings, first, *_ = book.get_sheet_by_name("saw").to_python()
    assert dict(zip(headings, first, strict=True))["Start"] == datetime(2027, 3, 1, 6)
    assert book.get_sheet_by_name("Machines").to_python()[1][8] == datetime(2027, 3, 1, 6)


@pytest.mark.parametrize(
    ("query", "change", "message"),
    [
        ("", {}, "format is required"),
        ("?format=pdf", {}, "one of 'csv', 'xlsx' or 'svg'"),
        ("?format=svg", {"gantt": None}, "no Gantt data"),
        ("?format=svg", {"machines": []}, "lacks one of them"),
    ],
)
def test_what_cannot_be_exported_is_refused(http, query, change, message):
    schedule = json.loads(goulot.solve(EXAMPLE).to_json()) | change
    response = http.post(f"/v1/export{query}", json=schedule)
    assert response.status_code == 422
    assert message in response.json()["detail"]


def weeks_plan():
    problem = goulot.import_file(WEEK, start="2026-12-21T06:00", time_zone="Europe/Paris").problem
    return goulot.solve(problem, include_operations=True)


@pytest.mark.slow
def test_on_paper_each_row_of_a_machines_list_is_whole(tmp_path):
    schedule = weeks_plan()
    (tmp_path / "plan.xlsx").write_bytes(goulot.export(schedule, "xlsx"))
    (pdf,) = saved_again([tmp_path / "plan.xlsx"], "pdf")
    pages = run(tool("pdftotext"), "-layout", pdf, "-").split("\f")
    for each in schedule.operations:
        (page,) = (text for text in pages if text.split()[:1] == [each.machine])
        assert re.search(
            f"{each.job} .*{each.start_at:%H:%M} .*{each.end_at:%H:%M} .*{each.family or ''}", page
        )


def test_the_chart_has_labels_and_dates():
    schedule = weeks_plan()
    chart = ElementTree.fromstring(goulot.export(schedule, "svg"))
    texts = [element.text for element in chart.iter() if element.tag.endswith("text")]
    assert "Tue 22 Dec" in texts
    assert all(texts.count(job) >= 3 for job in schedule.sequence)


def test_any_machine_can_name_a_sheet():
    machines = [
        {"id": name} for name in ("a/b", "a:b", "Summary", "x" * 40, "x" * 41, "'", "History")
    ]
    book = goulot.export(
        goulot.solve({"machines": machines, "processing_times": [[1] * 7]}), "xlsx"
    )
    assert len(CalamineWorkbook.from_filelike(io.BytesIO(book)).sheet_names) == 10
