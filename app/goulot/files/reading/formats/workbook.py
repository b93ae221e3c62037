"""XLSX, XLS and ODS as rows of cells."""

import io
import json
import re
import subprocess
import sys
import unicodedata
import zipfile
from datetime import date, datetime, timedelta
from typing import Any, NamedTuple

from goulot.files.reading.context import MAX_CELLS, Cell, Reading, Row, some, too_large, unreadable

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED = 128 * 2**20
_MAX_SECONDS = 20
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+\d+)"[^<>]{0,99} t="e"|value-type="error"')


class Sheet(NamedTuple):
    name: str
    hidden: bool
    rows: list[Row]


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def sheets_of(data: bytes, reading: Reading) -> list[Sheet]:
    if data.startswith(_ZIP):
        _inspect_archive(data, reading)
    command = [sys.executable, "-P", "-m", f"{__package__}.workbook_process", str(MAX_CELLS)]
    try:
        done = subprocess.run(command, input=data, capture_output=True, timeout=_MAX_SECONDS)
    except subprocess.TimeoutExpired:
        raise too_large(
            f"the workbook takes over {_MAX_SECONDS} s to read; save it as CSV"
        ) from None
    if done.returncode:
        raise _failure(done.stderr.decode(errors="replace"))
    return [
        Sheet(
            sheet["name"],
            sheet["hidden"],
            [
                Row(number, list(map(_cell, cells)))
                for number, cells in enumerate(sheet["rows"], sheet["top"] + 1)
            ],
        )
        for sheet in json.loads(done.stdout)
    ]


def _inspect_archive(data: bytes, reading: Reading) -> None:
    """The reader returns a formula's error as an empty cell, which would pass for a skip."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if (size := sum(part.file_size for part in archive.filelist)) > _MAX_UNPACKED:
                raise OverflowError(size)
            errors = [
                found.decode() or "a cell"
                for part in archive.filelist
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml|content\.xml", part.filename)
                for found in _ERROR_CELL.findall(archive.open(part).read(part.file_size))[:20]
            ]
    except OverflowError:
        limit = _MAX_UNPACKED // 2**20
        raise too_large(f"the workbook unpacks to over the limit of {limit} MB") from None
    except Exception as error:  # Each compression method has errors of its own.
        raise unreadable(f"the workbook is damaged ({error!s:.100})") from None
    if errors:
        reading.formula_errors = some(errors)
        reading.note(f"Formulas with an error were read as empty: {some(errors)}.")


def _failure(output: str) -> Exception:
    if re.search("MemoryError|memory allocation|capacity overflow|limit exceeded", output):
        return too_large(f"the workbook is too large; the limit is {MAX_CELLS:,} cells")
    if "Password" in output:
        return unreadable("the workbook is protected by a password; save it without one")
    return unreadable(
        "the file is a damaged or oversized workbook, or an archive or document of another kind"
    )


def _cell(value: Any) -> Cell:
    match value:
        case str():
            return unicodedata.normalize("NFC", value)
        case bool():
            return str(value).upper()
        case [str(moment)]:
            return datetime.fromisoformat(moment) if "T" in moment else date.fromisoformat(moment)
        case [seconds]:
            return timedelta(seconds=seconds)
    return float(value)
