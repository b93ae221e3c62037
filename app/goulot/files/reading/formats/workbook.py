"""XLSX, XLS and ODS as rows of cells."""

import io
import json
import re
import subprocess
import sys
import unicodedata
import zipfile
from datetime import date, datetime, timedelta
from typing import Any

from goulot.files.reading.advice import too_large, unreadable
from goulot.files.reading.context import MAX_CELLS, Cell, Row, Sheet

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED = 128 * 2**20
_MAX_SECONDS = 20
_ODS_DURATION = re.compile(r"PT(\d{2,6})H(\d\d)M(\d\d(?:\.\d+)?)S", re.ASCII)
"""From 24 hours on, the reader passes these on as text."""


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLE))


def sheets_of(data: bytes) -> list[Sheet]:
    if data.startswith(_ZIP):
        _check_archive(data)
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
            [
                Row(number, list(map(_cell, cells)))
                for number, cells in enumerate(sheet["rows"], sheet["top"] + 1)
            ],
            **{name: sheet[name] for name in ("hidden", "hidden_rows", "hidden_columns")},
        )
        for sheet in json.loads(done.stdout)
    ]


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(part.file_size for part in archive.filelist)
    except Exception as error:  # A damaged directory fails in many ways.
        raise unreadable(f"the workbook is damaged ({error!s:.100})") from None
    if size > _MAX_UNPACKED:
        raise too_large(f"the workbook unpacks to over the limit of {_MAX_UNPACKED // 2**20} MB")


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
        case str() if long := _ODS_DURATION.fullmatch(value):
            return timedelta(hours=int(long[1]), minutes=int(long[2]), seconds=float(long[3]))
        case str():
            return unicodedata.normalize("NFC", value)
        case bool():
            return str(value).upper()
        case [str(moment)]:
            return (
                _to_the_second(datetime.fromisoformat(moment))
                if "T" in moment
                else date.fromisoformat(moment)
            )
        case [seconds]:
            return timedelta(seconds=seconds)
    return float(value)


def _to_the_second(moment: datetime) -> datetime:
    """A spreadsheet holds a fraction of a day, which misses a whole second by a little."""
    nearest = (min(moment, datetime(9999, 1, 1)) + timedelta(milliseconds=500)).replace(
        microsecond=0
    )
    return nearest if abs(nearest - moment) < timedelta(milliseconds=5) else moment
