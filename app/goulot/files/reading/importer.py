"""Tells each file's format by its content, and reads the problem in them."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from goulot.collecting import collecting_rarely
from goulot.errors import Fault, InvalidInputError
from goulot.files.reading.advice import placed, unreadable
from goulot.files.reading.applying.book import apply_mapping
from goulot.files.reading.benchmarks.batches import (
    is_a_complex_job_shop,
    read_complex_job_shop,
)
from goulot.files.reading.benchmarks.instances import instances_in, read_instance
from goulot.files.reading.context import Json, Limits, Reading, Sheet, chosen
from goulot.files.reading.detection.book import proposed_mapping
from goulot.files.reading.detection.finding import IS_A_PLAN
from goulot.files.reading.excerpts import mended, with_excerpts
from goulot.files.reading.formats.delimited import sheet_of_text
from goulot.files.reading.formats.encoding import decode
from goulot.files.reading.formats.workbook import is_workbook, sheets_of
from goulot.files.reading.mapping.edits import edit_tables, with_options
from goulot.files.reading.mapping.model import Mapping
from goulot.files.reading.mapping.settling import settled_text
from goulot.files.reading.mapping.text import mapping_in
from goulot.files.reading.midnights import settle_midnights
from goulot.files.reading.planning.request import RequestFields
from goulot.files.reading.planning.sheets import PlanningSheets
from goulot.files.reading.plant.stated_format import format_number, stated_format
from goulot.files.reading.routed.book import RoutedBook, holds_routes
from goulot.files.reading.tables.rows import skipped_rows, tidied
from goulot.schemas.files import Imported, ImportOptions, NamedFile
from goulot.schemas.parse import load_json, parse_problem
from goulot.schemas.wording import shown

_FOR_PROBLEMS = ("time_unit", "start", "time_zone")
_FOR_TEXT = {"encoding", "strict", "mapping", "excerpt_rows", *_FOR_PROBLEMS}
_FOR_TABLES = ImportOptions.model_fields.keys() - {
    "instance",
    "encoding",
    "separator",
    "sheet",
    "hidden",
}
_NO_LIMITS = Limits()


@with_excerpts
def import_files(
    files: Sequence[NamedFile], options: ImportOptions, limits: Limits = _NO_LIMITS
) -> Imported:
    """With a mapping nobody may be watching, so whatever it leaves in doubt is refused."""
    mapping = mapping_in(options.mapping) if options.mapping else None
    merged = with_options(mapping.options, options) if mapping else options
    reading = Reading(merged, limits, has_mapping=bool(mapping))
    try:
        with collecting_rarely():  # A large table would spend half its time on that.
            imported = _imported(files, mapping, reading)
    except InvalidInputError as error:
        error.doubts += reading.doubts  # An earlier guess may be the cause.
        error.columns = [column for table in reading.tables for column in table.described()]
        raise
    if (options.strict or mapping) and imported.doubts:
        faults = (Fault(f"/{each.option}", each.message) for each in imported.doubts)
        refused = InvalidInputError("ambiguous_file", faults)
        refused.doubts, refused.columns = imported.doubts, imported.columns
        raise refused
    return imported


class _Found(NamedTuple):
    problem: Json
    mapping: Mapping
    """The one that was used."""
    usable: Collection[str]
    """The options that apply to this kind of file."""
    saved: PlanningSheets | RequestFields | None = None
    instances: list[str] | None = None


def _imported(files: Sequence[NamedFile], mapping: Mapping | None, reading: Reading) -> Imported:
    options = reading.options  # Reading may change them, as a sheet of settings does.
    problem, used, usable, saved, instances = _found(files, mapping, reading)
    if mapping and mapping.file != used.file:
        raise unreadable(
            f"the file differs from its mapping, which is for the kind {shown(mapping.file)} and "
            f"not {shown(used.file)}"
        )
    for name in _FOR_PROBLEMS:
        if (wanted := getattr(reading.options, name)) and problem.get(name) is None:
            problem[name] = wanted
        elif wanted and problem[name] != wanted:
            reading.note(f"The file has its own {name}, which was kept.")
    if reading.sheet_names:
        settle_midnights(problem, reading)
    given = options.model_dump(exclude_none=True).keys() - (mapping.options if mapping else ())
    reading.note_all("Options that do not apply to this file", sorted(given.difference(usable)))
    _check_counts(problem, reading)
    parsed = parse_problem(problem, reading.max_operations)
    planning = saved.planning(parsed)._asdict() if saved else {}  # It adds notes and doubts.
    return Imported(
        problem=parsed,
        **planning,
        notes=reading.notes,
        doubts=reading.doubts,
        columns=[column for table in reading.tables for column in table.described()],
        sheets=reading.sheet_names if reading.has_several_sheets else None,
        instances=instances,
        written_by_goulot=reading.is_exact,
        assumed_time_zone=reading.assumed_zone,
        mapping=settled_text(used, options, reading),
    )


def _found(files: Sequence[NamedFile], mapping: Mapping | None, reading: Reading) -> _Found:
    contents = [_content(file, reading, is_alone=len(files) == 1) for file in files]
    text = contents[0] if len(files) == 1 and isinstance(contents[0], str) else ""
    if text.lstrip().startswith(("{", "[[", "[\n", "[ ")):
        problem, saved = _from_json(text, reading)
        return _Found(problem, Mapping(file="json"), _FOR_TEXT, saved)
    stated = mapping if mapping and mapping.table else None
    if text and not stated and (benchmark := _from_a_benchmark(text, reading)):
        return benchmark
    sheets = mended(list(map(tidied, _sheets(files, contents, reading))), reading)
    return _from_tables(sheets, stated, _usable_for_tables(contents), reading)


def _from_a_benchmark(text: str, reading: Reading) -> _Found | None:
    text, used = _without_skipped_lines(text, reading), Mapping(file="benchmark")
    usable = {"layout", "skip_rows", *_FOR_TEXT}
    if is_a_complex_job_shop(text, reading):
        return _Found(read_complex_job_shop(text, reading), used, usable)
    if not (found := instances_in(text, reading)):
        return None
    names = [instance.name for instance in found]
    instance = found[chosen("instance", reading.options.instance or names[0], names)]
    if len(found) > 1:
        reading.note(
            f"Read instance {instance.name} of {len(found)}; the option instance picks another."
        )
    usable |= {"instance", "machines_as_rows"}
    return _Found(
        read_instance(instance, reading), used, usable, None, names if names[1:] else None
    )


def _from_tables(
    sheets: list[Sheet], stated: Mapping | None, usable: set[str], reading: Reading
) -> _Found:
    """Goulot's own workbook has a fixed layout, so its mapping holds only options."""
    if not sheets:
        raise unreadable("the workbook has no sheet")
    reading.sheet_names = [sheet.name for sheet in sheets]
    reading.format = format_number(stated_format(sheets))
    saved, own = PlanningSheets(sheets, reading), Mapping(file="plant workbook")
    if holds_routes(sheets):
        return _Found(RoutedBook(sheets, reading).problem(), own, usable, saved)
    if stated := None if reading.format else stated:
        edit_tables(stated, sheets, reading)
    mapping = stated or proposed_mapping(sheets, reading)
    problem = apply_mapping(mapping, sheets, reading)
    return _Found(problem, own if reading.is_exact else mapping, usable, saved)


def _check_counts(problem: Json, reading: Reading) -> None:
    """A problem in JSON has not been validated yet."""

    def count(value: object) -> int:
        return len(value) if isinstance(value, list) else 0

    matrix = problem.get("processing_times")
    machines = problem.get("machines") or (matrix[0] if matrix and isinstance(matrix, list) else ())
    reading.check_counts(count(problem.get("jobs") or matrix), count(machines))


def _usable_for_tables(contents: Sequence[str | list[Sheet]]) -> set[str]:
    usable = {*_FOR_TABLES, *["sheet"] * (len(contents) > 1)}
    for content in contents:
        usable |= {"encoding", "separator"} if isinstance(content, str) else {"sheet", "hidden"}
    return usable


def _content(file: NamedFile, reading: Reading, *, is_alone: bool) -> str | list[Sheet]:
    try:
        if not file.content.strip():
            raise unreadable("the file is empty")
        if is_workbook(file.content):
            return sheets_of(file.content)
        text = decode(file.content, reading)
        if text.lstrip().startswith(("<?xml", "<!", "<html", "<table", "%PDF")):
            is_a_chart = "<title>Gantt chart</title>" in text[:1000]
            raise unreadable(
                IS_A_PLAN
                if is_a_chart
                else "the file is a document or web page; save its table as XLSX or CSV"
            )
    except InvalidInputError as error:
        raise error if is_alone else placed(error, f"file {shown(file.name)}") from None
    return text


def _sheets(
    files: Sequence[NamedFile], contents: list[str | list[Sheet]], reading: Reading
) -> list[Sheet]:
    """Among several files, a text table is a sheet with its file's name."""
    sheets: dict[str, Sheet] = {}
    for number, (file, content) in enumerate(zip(files, contents, strict=True), 1):
        title = (file.name.rpartition(".")[0] or file.name or f"file {number}")[:100] * (
            len(files) > 1
        )
        for sheet in (
            [sheet_of_text(content, title, reading)] if isinstance(content, str) else content
        ):
            if sheet.name.casefold() in sheets:
                sheet.name = f"{sheet.name} of file {number}"
            sheets[sheet.name.casefold()] = sheet
    return list(sheets.values())


def _without_skipped_lines(text: str, reading: Reading) -> str:
    if not (skipped := skipped_rows(reading)):
        return text
    lines = enumerate(text.split("\n"), 1)
    return "\n".join(
        "" if any(number in each for each in skipped) else line for number, line in lines
    )


def _from_json(text: str, reading: Reading) -> tuple[Json, RequestFields | None]:
    data, saved = load_json(text.encode(), reading.max_operations), None
    if isinstance(data, dict) and isinstance(data.get("problem"), dict):
        data, saved = data["problem"], RequestFields(data, reading)
    elif isinstance(data, dict) and {"sequence", "makespan"} <= data.keys():
        raise unreadable(IS_A_PLAN)
    reading.note("Read as a problem in JSON.")
    return data if isinstance(data, dict) else {"processing_times": data}, saved
