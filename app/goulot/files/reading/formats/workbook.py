"""XLSX, XLSB, XLS and ODS as rows of cells."""

import io
import pickle
import re
import subprocess
import sys
import zipfile

from goulot.files.reading.advice import too_large, unreadable
from goulot.files.reading.context import MAX_CELLS, Row, Sheet

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MAX_UNPACKED = 128 * 2**20
_MAX_SECONDS = 20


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
        Sheet(rows=list(map(Row, sheet.pop("numbers"), sheet.pop("cells"))), **sheet)
        for sheet in pickle.loads(done.stdout)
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
    if found := re.search("TooManyCellsError: (.+)", output):
        return too_large(f"the workbook is too large: {found[1]}; the limit is {MAX_CELLS:,} cells")
    if re.search("MemoryError|memory allocation|capacity overflow|limit exceeded", output):
        return too_large(f"the workbook is too large; the limit is {MAX_CELLS:,} cells")
    if "Password" in output:
        return unreadable("the workbook is protected by a password; save it without one")
    return unreadable(
        "the file is a damaged or oversized workbook, or an archive or document of another kind"
    )
