"""Tells whether a module's kernels may have changed.

Numba notices a change to a kernel's own file, but not to a kernel that it calls. And it takes any
change for one, even that of a comment.
"""

import functools
import hashlib
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numba

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from goulot((?:\.\w+)*) import (\([^)]*\)|.*)", re.MULTILINE)
_PROSE_OR_STRING = re.compile(
    r"""
      (?: \A | (?<![(,\[]) \n ) [ ]* "{3} (?s:.*?) "{3}   # A docstring begins a statement.
    | \n? [ ]* \# .*                                      # A comment ends a line, or is one.
    | \n (?=\n)                                           # An empty line.
    | (?P<string> "{3} (?s:.*?) "{3} | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*')
    """,
    re.VERBOSE,
)
"""Syntax trees would tell the same, but parsing the solver would slow every start."""


@functools.cache
def fingerprint(file: Path) -> str:
    """A hash of a module's code, of the project's modules that it imports, and of the compiler."""
    code = code_in(file.read_text("utf-8"))
    digest = hashlib.sha256(f"{sys.version_info[:2]} {numba.__version__} {code}".encode())
    for imported in _imported_files(code):
        digest.update(fingerprint(imported).encode())
    return digest.hexdigest()[:16]


def code_in(source: str) -> str:
    """The source without its comments, its docstrings and its empty lines."""
    return _PROSE_OR_STRING.sub(lambda found: found["string"] or "", source)


def _imported_files(code: str) -> Iterator[Path]:
    for package, names in _IMPORT.findall(code):
        origin = _PACKAGE.joinpath(*package.split("."))
        modules = (origin, *(origin / name for name in re.findall(r"\w+", names)))
        yield from (file for each in modules if (file := each.with_suffix(".py")).is_file())
