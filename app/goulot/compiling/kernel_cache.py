"""Keeps compiled kernels on disk, wherever the package is installed. A damaged file is a miss."""

import atexit
import functools
import hashlib
import inspect
import os
import pickle
import re
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numba
from llvmlite import binding
from numba.core.caching import FunctionCache, IndexDataCacheFile

from goulot.compiling.fingerprints import fingerprint

_FOLDER = re.compile(r"(?:(goulot[\w.]*)-)?[0-9a-f]{16}")
_X86_64_V3 = ("avx", "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe", "xsave")
_DIGEST_BYTES = 32

_in_use: set[Path] = set()


def choose_target() -> None:
    """Numba compiles for the very model of CPU, so that a cache fits no other."""
    is_wanted = os.environ.get("GOULOT_PORTABLE_KERNELS", "").lower() in ("1", "true", "yes")
    if is_wanted and "NUMBA_CPU_NAME" not in os.environ:
        with suppress(RuntimeError):  # Some hosts do not tell.
            if all(map(binding.get_host_cpu_features().get, _X86_64_V3)):
                os.environ.update(NUMBA_CPU_NAME="x86-64-v3", NUMBA_CPU_FEATURES="")
                numba.core.config.reload_config()


class KernelCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., object]) -> None:
        _in_use.add(folder := _folder_of(function))
        with _caching_in(folder):
            super().__init__(function)
        # The folder's name stands for the source, in place of its path, its time and a line number.
        self._cache_file = _Files(str(folder), function.__qualname__, source_stamp=None)
        with suppress(OSError):
            Path(self._cache_path).rmdir()

    def _index_key(self, signature: object, codegen: Any) -> object:
        """Numba's own has the bytecode too, in which a new docstring renumbers the constants."""
        return signature, codegen.magic_tuple()

    def _save_overload(self, signature: object, compiled: Any) -> None:
        with suppress(OSError):  # A full disk only costs time at the next start.
            if self._impl.check_cachable(compiled):
                key = self._index_key(signature, compiled.codegen)
                self._cache_file.save(key, self._impl.reduce(compiled))


class _Files(IndexDataCacheFile):  # type: ignore[misc]
    """Numba numbers a kernel's files, so two first starts at once could mix them up. These are
    named by their key, and hold it too, with a checksum."""

    def load(self, key: object) -> Any:
        try:
            content = Path(self._data_path(self._load_index()[key])).read_bytes()
            digest, pickled = content[:_DIGEST_BYTES], content[_DIGEST_BYTES:]
            own_key, data = pickle.loads(
                pickled if hashlib.sha256(pickled).digest() == digest else b""
            )
        except Exception:
            return None
        return data if own_key == key else None

    def save(self, key: object, data: object) -> None:
        name = self._data_name(int(hashlib.sha256(repr(key).encode()).hexdigest()[:12], 16))
        pickled = self._dump((key, data))
        Path(self._cache_path).mkdir(parents=True, exist_ok=True)
        with self._open_for_write(self._data_path(name)) as file:
            file.write(hashlib.sha256(pickled).digest() + pickled)
        self._save_index(self._load_index() | {key: name})

    def _load_index(self) -> dict[object, str]:
        try:
            return dict(super()._load_index())
        except Exception:
            return {}


def forget_old_versions() -> None:
    """One other version of each stays, for a process that has not been upgraded yet."""
    others: dict[str | None, list[Path]] = {}
    with suppress(OSError):  # Another process may be doing the same.
        for folder in cache_folder().iterdir():
            if folder not in _in_use and (found := _FOLDER.fullmatch(folder.name)):
                others.setdefault(found[1], []).append(folder)
        current = {folder.name.rpartition("-")[0] for folder in _in_use}
        for module, folders in others.items():
            folders.sort(key=lambda folder: -folder.stat().st_mtime)
            for folder in folders[module in current :]:
                shutil.rmtree(folder, ignore_errors=True)


@functools.cache
def cache_folder() -> Path:
    """A writable folder for compiled kernels.

    Numba will not even read a cache that it cannot write to, so a read-only one (a container
    image, say) is copied to a private temporary folder.
    """
    user_cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")  # noqa: PTH111
    wanted = Path(os.environ.get("GOULOT_CACHE_DIR") or Path(user_cache, "goulot"))
    with suppress(OSError):
        wanted.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=wanted).close()
        return wanted

    private = Path(tempfile.mkdtemp(prefix="goulot-kernels-"))
    atexit.register(shutil.rmtree, private, ignore_errors=True)
    with suppress(OSError):
        for file in wanted.rglob("*.nb[ci]"):
            copy = private / file.relative_to(wanted)
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(file, copy)
    return private


def _folder_of(function: Callable[..., object]) -> Path:
    return cache_folder() / f"{function.__module__}-{fingerprint(Path(inspect.getfile(function)))}"


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """Numba reads this global when it makes a cache; other libraries in the process keep theirs."""
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = previous
