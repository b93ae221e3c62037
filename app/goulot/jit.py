"""Compiles kernels with Numba and keeps them on disk, wherever the package is installed."""

import atexit
import functools
import hashlib
import os
import shutil
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Lock
from types import SimpleNamespace
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.core import event
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler

P = ParamSpec("P")
R = TypeVar("R")


class _WorkingClock:
    """Seconds that stand still while our kernels compile, so that a first search gets its time."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._pauses = 0
        self._stopped_at = self._lost = 0.0

    def __call__(self) -> float:
        with self._lock:
            return (self._stopped_at if self._pauses else time.perf_counter()) - self._lost

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            if not self._pauses:
                self._stopped_at = time.perf_counter()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if not self._pauses:
                    self._lost += time.perf_counter() - self._stopped_at


clock = _WorkingClock()


def kernel(function: Callable[P, R]) -> Callable[P, R]:
    """Compile on first call, cache on disk, and run without the GIL."""
    return _compile(function)


def lean_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A kernel that allocates nothing, and so need not count references to its arrays.

    The counts are atomic, and would cost more than the work of a small inner kernel.
    """
    return _compile(function, _nrt=False)


def inner_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """A lean kernel that only other kernels call, and that is compiled into them."""
    return _for_kernels(function, forceinline=True)


def outlined_kernel(function: Callable[P, R]) -> Callable[P, R]:
    """The same, but it stays a function: a copy at each call would take long to compile."""
    return _for_kernels(function, forceinline=False)


def _for_kernels(function: Callable[P, R], *, forceinline: bool) -> Callable[P, R]:
    options = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled = numba.njit(
        function,
        forceinline=forceinline,
        error_model="numpy",
        pipeline_class=_OnlyToLink,
        **options,
    )
    return cast(Callable[P, R], compiled)


class _NeverRunAlone(JITCodeLibrary):  # type: ignore[misc]
    """Numba would optimise an inner kernel and make machine code of it, and then do both again in
    each kernel that calls it. Leaving out the first time saves much of a first start."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def add_ir_module(self, module: Any) -> None:
        for function in module.functions:
            is_kernel = function.blocks and self.name in function.name
            if is_kernel and "alwaysinline" not in function.attributes:
                function.attributes.add("noinline")
        super().add_ir_module(module)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, _: str) -> int:
        return 0


class _OnlyToLink(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Callable[..., object]) -> object:
        self.state.library = _NeverRunAlone(self.state.targetctx.codegen(), function.__name__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


def _compile(function: Callable[P, R], **options: bool) -> Callable[P, R]:
    with _caching_in(cache_folder() / _fingerprint(function.__module__)):
        compiled = numba.njit(
            function, nogil=True, cache=True, error_model="numpy", no_cfunc_wrapper=True, **options
        )
    compiled.compile = clock.paused()(compiled.compile)
    return cast(Callable[P, R], compiled)


def before_compiling(announce: Callable[[], object]) -> None:
    """Call this whenever a kernel has to be compiled, since the cache does not have it."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            announce()

        def on_end(self, _: object) -> None:
            pass

    event.register("numba:compile", Listener())


def is_cached(compiled: Callable[..., object]) -> bool:
    """Whether this version of a kernel has been compiled before, for any types."""
    return any((cache_folder() / _fingerprint(compiled.__module__)).rglob("*.nbi"))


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


@functools.cache
def _fingerprint(module: str) -> str:
    """A hash of a module's source and of the project's modules that it imports from.

    Numba notices a change to a kernel's own file, but not to a kernel that it calls.
    """
    namespace = vars(sys.modules[module])
    origins = {str(getattr(value, "__module__", "")) for value in namespace.values()} - {module}
    digest = hashlib.sha256(Path(namespace["__file__"]).read_bytes())
    for origin in sorted(origins):
        if origin.startswith("goulot."):
            digest.update(_fingerprint(origin).encode())
    return digest.hexdigest()[:16]


@contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """Numba reads this global when it decorates; other libraries in the process keep theirs."""
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = previous
