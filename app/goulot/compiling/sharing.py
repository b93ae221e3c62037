"""Shares the steps of a warm-up between two processes, since Numba compiles on one core.

The process that needs the kernels takes the steps from the front. A helper takes them from the
back, and leaves its kernels in the cache. They meet wherever their speeds have it.
"""

import atexit
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from goulot.compiling.jit import before_compiling
from goulot.compiling.kernel_cache import cache_folder

Step = Callable[[], object]


def run_with_a_helper(steps: Sequence[Step], helper_module: str) -> None:
    """The module must pass the same steps to `help_with` when it is run as a program."""
    try:
        claims = tempfile.TemporaryDirectory(prefix="steps-", dir=cache_folder())
    except OSError:  # On a full disk, a helper could not hand its kernels over anyway.
        done = 0
    else:
        with claims, _helper_on_demand(helper_module, claims.name):
            done = _run_unclaimed(enumerate(steps), Path(claims.name))
    for step in steps[done:]:  # These load what the helper compiled, or make up for its failure.
        step()


@contextmanager
def _helper_on_demand(module: str, claims: str) -> Iterator[None]:
    """It starts once a kernel turns out to be missing from the cache, and is waited for."""
    helpers: list[subprocess.Popen[bytes]] = []

    def start() -> None:
        if not helpers and sys.executable:
            environment = os.environ | {"GOULOT_CACHE_DIR": str(cache_folder())}
            command = [sys.executable, "-P", "-m", module, claims]
            helpers.append(subprocess.Popen(command, env=environment))
            atexit.register(helpers[0].kill)

    stop_listening = before_compiling(start)
    try:
        yield
    finally:
        stop_listening()
        for helper in helpers:
            helper.wait()


def help_with(steps: Sequence[Step]) -> None:
    _run_unclaimed(reversed(list(enumerate(steps))), Path(sys.argv[1]))


def _run_unclaimed(steps: Iterable[tuple[int, Step]], claims: Path) -> int:
    """Run them until one belongs to the other process, and return how many that were."""
    done = 0
    for number, step in steps:
        try:
            (claims / str(number)).touch(exist_ok=False)
        except OSError:
            break
        step()
        done += 1
    return done
