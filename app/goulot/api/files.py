"""The routes that read and write files."""

from collections.abc import AsyncGenerator
from typing import NamedTuple

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException

from goulot.api import examples
from goulot.api.body import fields_of, read_body, read_json_body
from goulot.api.charsets import as_declared
from goulot.api.forms import FormParser
from goulot.api.spec import BINARY, errors, parameters, takes
from goulot.api.state import state_of
from goulot.api.working import work_for
from goulot.errors import failure
from goulot.files.reading.context import Limits
from goulot.files.reading.formats.workbook import is_workbook
from goulot.files.reading.importer import import_files
from goulot.files.writing.exporter import FORMATS, export
from goulot.files.writing.plant import to_plant_workbook
from goulot.schemas.files import (
    MOST_FILES,
    REPEATABLE,
    ExportOptions,
    Imported,
    ImportOptions,
    NamedFile,
)
from goulot.schemas.parse import load_json, parse_model, parse_unsolved
from goulot.schemas.requests import ProblemExport
from goulot.schemas.schedule import Schedule

files = APIRouter(prefix="/v1", tags=["files"])

_PART = BINARY | {
    "description": "A workbook, or the table of orders. Repeat it for tables that stand "
    "in for sheets."
}
_FORM = {"type": "object", "required": ["file"], "properties": {"file": _PART}}
_FILE = {
    "multipart/form-data": {"schema": _FORM},
    "application/octet-stream": {"schema": BINARY, "example": examples.CSV},
}


class _Part(NamedTuple):
    name: str
    content: bytes
    content_type: str | None

    def as_file(self, options: ImportOptions) -> NamedFile:
        if options.encoding or is_workbook(self.content):
            return NamedFile(self.name, self.content)
        return NamedFile(self.name, as_declared(self.content, self.content_type, "unreadable_file"))


@files.post(
    "/import",
    operation_id="importFile",
    summary="Read a problem from a file",
    response_model=Imported,
    responses=errors(400, 408, 413, 415, 422, 503),
    openapi_extra={
        "parameters": parameters(ImportOptions),
        "requestBody": {"required": True, "content": _FILE},
    },
)
async def post_import(request: Request) -> Response:
    """Takes CSV, TSV, XLSX, XLS, ODS, problem JSON or a benchmark layout, and tells them apart by
    their content. Settle the answer's `doubts` before you solve, or set `strict`."""
    state = state_of(request)
    data, fields = await read_body(request), request.query_params.multi_items()
    kind = request.headers.get("content-type", "")
    parts = [_Part("", data, kind)]
    if kind.lower().startswith("multipart/form-data"):
        parts, more = await _unpack_form(request, data)
        fields += more
    options = parse_model(ImportOptions, fields_of(fields, lists=REPEATABLE))
    limits = Limits(*(getattr(state.settings, name) for name in Limits._fields))
    answer = await work_for(
        request,
        lambda: import_files([part.as_file(options) for part in parts], options, limits).to_json(),
    )
    return Response(answer, media_type="application/json")


_export = takes(Schedule, examples.EXPORT, ExportOptions)
_export["responses"][200] = {
    "description": "The file.",
    "content": {format.media_type: {"schema": BINARY} for format in FORMATS.values()},
}


@files.post(
    "/export",
    operation_id="exportSchedule",
    summary="Write a schedule to a file",
    response_class=Response,
    **_export,
)
async def post_export(request: Request) -> Response:
    """Takes the answer of `solve` or `evaluate`, with its Gantt data."""
    body = await read_json_body(request, takes_query=True)
    options = parse_model(ExportOptions, fields_of(request.query_params.multi_items()))
    settings, format = state_of(request).settings, options.format

    def write() -> bytes:
        schedule = parse_model(Schedule, load_json(body, settings.max_operations))
        return export(schedule, options, settings.max_answer_bytes)

    file = await work_for(request, write)
    headers = {"Content-Disposition": f'attachment; filename="plan.{format}"'}
    return Response(file, media_type=FORMATS[format].media_type, headers=headers)


_export_problem = takes(ProblemExport, examples.EXPORT_PROBLEM)
_export_problem["responses"][200] = {
    "description": "The workbook.",
    # Some generators know no type of file but the second.
    "content": {
        kind: {"schema": BINARY}
        for kind in (FORMATS["xlsx"].media_type, "application/octet-stream")
    },
}


@files.post(
    "/export/problem",
    operation_id="exportProblem",
    summary="Write a problem as a plant workbook",
    response_class=Response,
    **_export_problem,
)
async def post_export_problem(request: Request) -> Response:
    """The workbook has a sheet for each part of the plant, and imports to the same problem, with
    the same plan, goals and pins."""
    body, state = await read_json_body(request), state_of(request)
    limit = state.settings.max_operations

    def write() -> bytes:
        data = load_json(body, limit)
        if isinstance(data, dict) and data.keys() & {"jobs", "processing_times"}:
            data = {"problem": data}  # Like a schedule to export, it may be the whole body.
        wanted = parse_unsolved(ProblemExport, data, limit)
        return to_plant_workbook(wanted, state.settings.max_answer_bytes)

    headers = {"Content-Disposition": 'attachment; filename="plant.xlsx"'}
    return Response(
        await work_for(request, write), media_type=FORMATS["xlsx"].media_type, headers=headers
    )


async def _unpack_form(request: Request, body: bytes) -> tuple[list[_Part], list[tuple[str, str]]]:
    """The files, and the other fields, which are options."""

    async def chunks() -> AsyncGenerator[bytes]:
        yield body

    parser = FormParser(request.headers, chunks(), max_files=MOST_FILES, max_part_size=len(body))
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError, LookupError) as error:
        raise failure("invalid_request", f"the form cannot be read: {error!s:.200}") from None
    try:
        parts = form.getlist("file")
        if not 1 <= len(parts) <= MOST_FILES:
            raise failure(
                "invalid_request",
                f"the form needs a field named file, and at most {MOST_FILES} files",
            )
        sent = [
            _Part(part.filename or "", await part.read(), part.content_type)
            if isinstance(part, UploadFile)
            else _Part("", part.encode(), None)
            for part in parts
        ]
        return sent, [(name, str(value)) for name, value in form.multi_items() if name != "file"]
    finally:
        await form.close()
