"""The routes that read and write files."""

from collections.abc import AsyncIterator

from fastapi import APIRouter, Request, Response
from starlette.datastructures import UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from goulot.api import examples
from goulot.api.body import fields_of, read_body, read_json_body
from goulot.api.spec import BINARY, errors, parameters, takes
from goulot.api.state import state_of
from goulot.errors import failure
from goulot.files.reading.importer import import_file
from goulot.files.writing.exporter import FORMATS, export
from goulot.schemas.files import ExportOptions, Imported, ImportOptions
from goulot.schemas.parse import load_json, parse_model
from goulot.schemas.schedule import Schedule

files = APIRouter(prefix="/v1", tags=["files"])

_FORM = {"type": "object", "required": ["file"], "properties": {"file": BINARY}}
_FILE = {
    "multipart/form-data": {"schema": _FORM},
    "application/octet-stream": {"schema": BINARY, "example": examples.CSV},
}


@files.post(
    "/import",
    operation_id="importFile",
    summary="Read a problem from a file",
    response_model=Imported,
    responses=errors(400, 408, 413, 422, 503),
    openapi_extra={
        "parameters": parameters(ImportOptions),
        "requestBody": {"required": True, "content": _FILE},
    },
)
async def post_import(request: Request) -> Response:
    """Takes CSV, TSV, XLSX, XLS, ODS, problem JSON or a benchmark layout, and tells them apart by
    their content. Check `notes` for how the file was read."""
    state = state_of(request)
    data, fields = await read_body(request), request.query_params.multi_items()
    if request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        data, more = await _unpack_form(request, data)
        fields += more
    options = parse_model(ImportOptions, fields_of(fields, lists={"column"}))
    limit = state.settings.max_operations
    answer = await state.pool.run(lambda: import_file(data, options, limit).to_json())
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
    format = parse_model(ExportOptions, fields_of(request.query_params.multi_items())).format
    state = state_of(request)
    limit = state.settings.max_operations
    file = await state.pool.run(
        lambda: export(parse_model(Schedule, load_json(body, limit)), format)
    )
    headers = {"Content-Disposition": f'attachment; filename="plan.{format}"'}
    return Response(file, media_type=FORMATS[format].media_type, headers=headers)


async def _unpack_form(request: Request, body: bytes) -> tuple[bytes, list[tuple[str, str]]]:
    """The field `file`, and the other fields, which are options."""

    async def chunks() -> AsyncIterator[bytes]:
        yield body

    parser = MultiPartParser(request.headers, chunks(), max_files=1, max_part_size=len(body))  # type: ignore[arg-type]
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError, LookupError) as error:
        raise failure("invalid_request", f"the form cannot be read: {error!s:.200}") from None
    try:
        if len(files := form.getlist("file")) != 1:
            raise failure("invalid_request", "the form needs one field named file")
        data = await files[0].read() if isinstance(files[0], UploadFile) else files[0].encode()
        return data, [(name, str(value)) for name, value in form.multi_items() if name != "file"]
    finally:
        await form.close()
