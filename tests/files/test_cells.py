"""What a workbook's cells hold besides their values, and cells that lie far from the others.

The files in `binary_workbooks` were written by SheetJS 0.18.5.
"""

import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
import xlwt

import goulot
from goulot.files.reading.formats.number_formats import unit_shown
from goulot.files.reading.formats.workbook import sheets_of
from tests.files.books import ods_of, zipped

HOURS, MINUTES = '0.0 "h"', '0 "min"'
TABLE = [["Job", "Saw", "Drill"], ["a", 1, 2], ["b", 3, 5]]
LAST_ROW = 1_048_575


def cells_of(rows):
    """A cell is a value, or a value and its number format."""
    for r, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
        for c, cell in row.items() if isinstance(row, dict) else enumerate(row):
            yield r, c, *(cell if isinstance(cell, tuple) else (cell, "General"))


def xlsx(rows, *, from_1904=False, finish=lambda sheet: None):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"date_1904": from_1904}) as book:
        sheet = book.add_worksheet("Orders")
        for r, c, value, code in cells_of(rows):
            sheet.write(r, c, value, book.add_format({"num_format": code}))
        finish(sheet)
    return file.getvalue()


def xls(rows, *, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904, sheet = from_1904, book.add_sheet("Orders")
    for r, c, value, code in cells_of(rows):
        sheet.write(r, c, value, xlwt.easyxf(num_format_str=code))
    book.save(file := io.BytesIO())
    return file.getvalue()


def ods(rows):
    """As LibreOffice writes it, with each cell's text as it is shown, and empty rows below."""
    lines, last = [], -1
    for r, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
        cells = "".join(ods_cell(value, code) for _, _, value, code in cells_of([row]))
        lines += [empty_rows(r - last - 1), f"<table:table-row>{cells}</table:table-row>"]
        last = r
    content = "".join(lines) + empty_rows(LAST_ROW - last)
    return ods_of(f'<table:table table:name="Orders">{content}</table:table>')


def ods_cell(value, code):
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    shown = f"{value}{code.partition(' ')[1]}{code.partition(' ')[2]}".replace('"', "")
    return f"<table:table-cell office:value-type={kind}><text:p>{shown}</text:p></table:table-cell>"


def empty_rows(count):
    cell = '<table:table-cell table:number-columns-repeated="16384"/>'
    row = f'<table:table-row table:number-rows-repeated="{count}">{cell}</table:table-row>'
    return row if count else ""


def xlsb(name):
    return (Path(__file__).parent / "binary_workbooks" / f"{name}.xlsb").read_bytes()


def times(file, **options):
    return [job.processing_times for job in goulot.import_file(file, **options).problem.jobs]


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_each_cell_has_the_unit_of_its_format(write):
    rows = [TABLE[0], ["a", (2, HOURS), (2, MINUTES)], ["b", (2, MINUTES), (1.5, HOURS)]]
    assert times(write(rows)) == [[120, 2], [2, 90]]


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_unit_in_a_format_changes_only_times(write):
    def problem(code):
        headings = ["Job", "Quantity", "Saw (min/pc)", "Family", "Weight", "Length (mm)"]
        rows = [[(n, code), (n + 1, code), 3, (n, code), (n, code), (n, code)] for n in (7, 9)]
        return goulot.import_file(write([headings, *rows])).problem

    assert problem(HOURS) == problem('0 "m"') == problem('0 "pcs"') == problem("General")


@pytest.mark.parametrize("write", [xlsx, xls, ods])
def test_a_format_that_repeats_its_heading_changes_nothing(write):
    def problem(code):
        rows = [["Job", "Saw (h)", "Due"], ["a", (1.1, code), 8], ["b", (2, code), 16]]
        return goulot.import_file(write(rows)).problem

    assert problem(HOURS) == problem("General")


def test_days_in_a_format_are_not_taken_for_minutes():
    with pytest.raises(goulot.InvalidInputError, match=r"row 2, column 'Saw': .*days"):
        times(xlsx([TABLE[0], ["a", (2, '0 "days"'), 5]]))


@pytest.mark.parametrize(
    ("code", "unit"),
    [
        (r"0.0\ \h", "hours"),
        (r'#,##0.00\ "Std."', "hours"),
        ('General" min"', "minutes"),
        ('0"分"', "minutes"),
        ('# ?/? "h"', "hours"),
        (r"0.00\ [$h-407]", "hours"),
        ('_-* 0 "sec"_-;[Red]-0 "sec";"-"', "seconds"),
        ('[>=60]0 "h";0 "min"', "minutes"),
        ('0 "kg"', None),
        ('0 "pcs/h"', None),
        ('"S"0', None),
        ('0"h"00', None),
        ('0, "h"', None),
        ("0.00E+00", None),
        ("h:mm", None),
    ],
)
def test_the_unit_that_a_format_shows(code, unit):
    assert unit_shown(code, 2) == unit


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("write", [xlsx, xls])
def test_a_clock_format_that_holds_over_a_day(write, from_1904):
    due = 46_450.5 - 1462 * from_1904, "yyyy-mm-dd hh:mm"
    rows = [[*TABLE[0], "Due"], ["a", (26 / 24, "h:mm"), (1, "h:mm"), due]]
    (job,) = goulot.import_file(write(rows, from_1904=from_1904)).problem.jobs
    assert (job.processing_times, str(job.due_at)) == ([1560, 1440], "2027-03-04 12:00:00")


@pytest.mark.parametrize(("name", "error"), [("error", "#N/A"), ("error_after_a_gap", "#DIV/0!")])
def test_an_error_in_a_binary_workbook_is_no_skip(name, error):
    cause = f"row 3, column 'Drill': the formula has the error {error}"
    with pytest.raises(goulot.InvalidInputError, match=cause):
        times(xlsb(name))


def test_the_other_marks_of_a_binary_workbook():
    assert times(xlsb("formats")) == [[90, 20], [1560, 5], [7, 4]]
    assert times(xlsb("hidden"), hidden="skip") == [[1], [7]]
    jobs = goulot.import_file(xlsb("merged")).problem.jobs
    assert [job.family for job in jobs] == ["red", "red", "blue"]
    assert [row.number for row in sheets_of(xlsb("stray"))[0].rows] == [1, 2, 3, 4, 5000]


@pytest.mark.parametrize("write", [xlsx, ods])
def test_the_rows_above_a_stray_cell_are_never_made(write):
    """With 40 columns, they would be more than the reader's memory holds."""
    wide = [["Job", *(f"M{n}" for n in range(1, 40))], ["a", *range(1, 40)]]
    far = {5000: ["b", (2, HOURS)], 5002: ["c"], LAST_ROW: ["x"]}
    (sheet,) = sheets_of(write(dict(enumerate(wide, 3)) | far))
    firsts = [(row.number, row.cells[0]) for row in sheet.rows]
    assert firsts == [(4, "Job"), (5, "a"), (5001, "b"), (5003, "c"), (LAST_ROW + 1, "x")]
    assert sheet.rows[2].cells[1].unit == "hours"


def test_marks_below_a_gap_keep_their_rows():
    def finish(sheet):
        sheet.merge_range(9000, 0, 9001, 0, "m")
        sheet.write_formula(9001, 1, "=1/0", None, "#DIV/0!")
        sheet.set_row(9001, options={"hidden": True})

    (sheet,) = sheets_of(xlsx(TABLE, finish=finish))
    assert sheet.rows[3:] == [(9001, ["m", "", ""]), (9002, ["m", "#DIV/0!", ""])]
    assert sheet.hidden_rows == [9002]


def test_a_far_column_widens_only_its_own_row():
    (sheet,) = sheets_of(xlsx(dict(enumerate(TABLE)) | {LAST_ROW: {16_383: "x"}}))
    assert [len(row.cells) for row in sheet.rows] == [256, 256, 256, 16_384]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("write", "row", "column", "corner"),
    [
        (xlsx, 2000, 16_383, "row 2001 and column XFD"),
        (xls, 65_535, 255, "row 65536 and column IV"),
    ],
)
def test_a_sheet_with_too_many_cells_is_refused_with_its_corner(write, row, column, corner):
    rows = {number: [number] for number in range(2000)} | {row: {column: "x"}}
    with pytest.raises(goulot.InvalidInputError, match=f"'Orders' reaches to {corner}; the limit"):
        times(write(rows))


@pytest.mark.slow
def test_far_cells_that_only_have_a_format_do_not_count():
    rows = {number: [number] for number in range(2000)} | {2000: {16_383: ("", HOURS)}}
    assert len(sheets_of(xlsx(rows))[0].rows) == 2000


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: xml.replace(b'<row r="2"', b"<row").replace(b'<row r="3"', b"<row"),
        lambda xml: xml.replace(b'<c r="B2"', b"<c"),
        lambda xml: xml.replace(b't="e"', b"t='e'"),
        lambda xml: xml.replace(b"<", b"<x:").replace(b"<x:/", b"</x:").replace(b"<x:?", b"<?").replace(b"xmlns=", b"xmlns:x="),
    ],
)  # fmt: skip
def test_marks_are_found_however_the_sheet_is_written(rewrite):
    rows = [TABLE[0], ["a", (1, HOURS), 2], TABLE[2]]
    file = xlsx(rows, finish=lambda sheet: sheet.write_formula(2, 2, "=NA()", None, "#N/A"))
    with zipfile.ZipFile(io.BytesIO(file)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    _, first, second = sheets_of(zipped(parts | {sheet: rewrite(parts[sheet])}))[0].rows
    assert (first.cells[1].unit, second.cells[2]) == ("hours", "#N/A")
