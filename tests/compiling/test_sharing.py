"""Two processes share the steps of a warm-up."""

import os
import sys

from tests.support import run

PROGRAM = """
import os, sys, time
from functools import partial
from pathlib import Path

import numba
from goulot.compiling.sharing import help_with, run_with_a_helper

is_helper = len(sys.argv) > 1


def step(number):
    print("helper" if is_helper else "own", number, flush=True)
    if is_helper and number == 2:
        Path("reached").touch()
        os._exit(1)
    if not is_helper and number == 0 and os.environ["COMPILES"]:
        numba.njit(lambda: 1)()
        for _ in range(1200):
            time.sleep(0 if Path("reached").exists() else 0.1)


steps = [partial(step, number) for number in range(4)]
help_with(steps) if is_helper else run_with_a_helper(steps, "program")
"""


def steps_taken(folder, **variables):
    (folder / "program.py").write_text(PROGRAM)
    environment = os.environ | {"PYTHONPATH": str(folder), **variables}
    return run(sys.executable, "-m", "program", cwd=folder, env=environment).split("\n")[:-1]


def test_no_helper_starts_while_the_cache_has_every_kernel(tmp_path):
    assert steps_taken(tmp_path, COMPILES="") == ["own 0", "own 1", "own 2", "own 3"]


def test_the_helper_works_from_the_back_and_may_fail(tmp_path):
    taken = steps_taken(tmp_path, COMPILES="yes")
    assert taken == ["own 0", "helper 3", "helper 2", "own 1", "own 2", "own 3"]
