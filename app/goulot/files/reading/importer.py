"""Tells each file's format by its content, and reads the problem in them."""

from collections.abc import Sequence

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
from goulot.files.reading.formats.delimited import sheet_of_text
from goulot.files.reading.formats.encoding import decode
from goulot.files.reading.formats.workbook import is_workbook, sheets_of
from goulot.files.reading.mapping.edits import edit_tables, with_options
from goulot.files.reading.mapping.model import FileKind, Mapping
from goulot.files.reading.mapping.settling import settled_text
from goulot.files.reading.mapping.text import mapping_in
from goulot.files.reading.routed.book import RoutedBook, holds_routes
from goulot.files.reading.tables.rows import skipped_rows, tidied
from goulot.schemas.files import Imported, ImportOptions, NamedFile
from goulot.schemas.parse import load_json, parse_problem
from goulot.schemas.wording import shown

_FOR_PROBLEMS = ("time_unit", "start", "time_zone")
_FOR_TEXT = {"encoding", "strict", "mapping", *_FOR_PROBLEMS}
_FOR_TABLES = ImportOptions.model_fields.keys() - {
    "instance",
    "encoding",
    "separator",
    "sheet",
    "hidden",
}
_NO_LIMITS = Limits()


def import_files(
    files: Sequence[NamedFile], options: ImportOptions, limits: Limits = _NO_LIMITS
) -> Imported:
    """With a mapping nobody may be watching, so whatever it leaves in doubt is refused."""
    mapping = mapping_in(options.mapping) if options.mapping else None
    merged = with_options(mapping.options, options) if mapping else options
    reading = Reading(merged, limits, has_mapping=bool(mapping))
    try:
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


def _imported(files: Sequence[NamedFile], mapping: Mapping | None, reading: Reading) -> Imported:
    options, instances, used = reading.options, [], Mapping(file="benchmark")
    contents = [_content(file, reading, is_alone=len(files) == 1) for file in files]
    text = contents[0] if len(files) == 1 and isinstance(contents[0], str) else ""
    kept = _without_skipped_lines(text, reading)
    if text.lstrip().startswith(("{", "[[", "[\n", "[ ")):
        problem, usable, used = _from_json(text, reading), _FOR_TEXT, Mapping(file="json")
    elif mapping and mapping.table:
        problem, used = _from_tables(_sheets(files, contents, reading), mapping, reading)
        usable = _usable_for_tables(contents)
    elif text and is_a_complex_job_shop(kept, reading):
        problem, usable = read_complex_job_shop(kept, reading), {"layout", "skip_rows", *_FOR_TEXT}
    elif found := instances_in(kept, reading):
        instances = [instance.name for instance in found]
        instance = found[chosen("instance", reading.options.instance or instances[0], instances)]
        if len(found) > 1:
            reading.note(
                f"Read instance {instance.name} of {len(found)}; the option instance picks another."
            )
        problem = read_instance(instance, reading)
        usable = {"instance", "layout", "machines_as_rows", "skip_rows", *_FOR_TEXT}
    else:
        problem, used = _from_tables(_sheets(files, contents, reading), None, reading)
        usable = _usable_for_tables(contents)
    if mapping and mapping.file != used.file:
        raise _of_another_kind(used.file, mapping)

    for name in _FOR_PROBLEMS:
        if (wanted := getattr(reading.options, name)) and problem.get(name) is None:
            problem[name] = wanted
        elif wanted and problem[name] != wanted:
            reading.note(f"The file has its own {name}, which was kept.")
    given = options.model_dump(exclude_none=True).keys() - (mapping.options if mapping else ())
    reading.note_all("Options that do not apply to this file", sorted(given - usable))
    jobs = problem.get("jobs") or problem.get("processing_times")
    reading.check_counts(
        *(len(x) if isinstance(x, list) else 0 for x in (jobs, problem.get("machines")))
    )
    return Imported(
        problem=parse_problem(problem, reading.max_operations),
        notes=reading.notes,
        doubts=reading.doubts,
        columns=[column for table in reading.tables for column in table.described()],
        sheets=reading.sheet_names if reading.has_several_sheets else None,
        instances=instances if len(instances) > 1 else None,
        written_by_goulot=reading.is_exact,
        assumed_time_zone=reading.assumed_zone,
        mapping=settled_text(used, options, reading),
    )


def _from_tables(
    sheets: list[Sheet], given: Mapping | None, reading: Reading
) -> tuple[Json, Mapping]:
    """And the mapping that was used. Goulot's own workbook has a fixed layout, and so none."""
    if not sheets:
        raise unreadable("the workbook has no sheet")
    sheets, reading.sheet_names = list(map(tidied, sheets)), [sheet.name for sheet in sheets]
    own = Mapping(file="plant workbook")
    if holds_routes(sheets):
        return RoutedBook(sheets, reading).problem(), own
    if given:
        edit_tables(given, sheets, reading)
    mapping = given or proposed_mapping(sheets, reading)
    problem = apply_mapping(mapping, sheets, reading)
    return problem, own if reading.is_exact else mapping


def _usable_for_tables(contents: Sequence[str | list[Sheet]]) -> set[str]:
    usable = {*_FOR_TABLES, *["sheet"] * (len(contents) > 1)}
    for content in contents:
        usable |= {"encoding", "separator"} if isinstance(content, str) else {"sheet", "hidden"}
    return usable


def _of_another_kind(kind: FileKind, mapping: Mapping) -> InvalidInputError:
    return unreadable(
        f"the file differs from its mapping, which is for the kind {shown(mapping.file)} and not "
        f"{shown(kind)}"
    )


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


def _from_json(text: str, reading: Reading) -> Json:
    data = load_json(text.encode(), reading.max_operations)
    if isinstance(data, dict) and isinstance(data.get("problem"), dict):
        reading.note_all("Only the problem was read, and not", sorted(data.keys() - {"problem"}))
        data = data["problem"]
    elif isinstance(data, dict) and {"sequence", "makespan"} <= data.keys():
        raise unreadable(IS_A_PLAN)
    reading.note("Read as a problem in JSON.")
    return data if isinstance(data, dict) else {"processing_times": data}
