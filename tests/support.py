"""Helpers that several test files share."""

import functools
import json
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest

from benchmarks.instances import DATA

ROOT = Path(__file__).parents[1]
EXAMPLE = [[5, 9, 3], [2, 8, 6], [7, 10, 2], [4, 7, 5]]
NOBODY = 65534
"""The user to run as when the tests run as root."""


def needs_data(test):
    """Without the benchmark data the test skips on a laptop, and fails in CI."""

    @functools.wraps(test)
    def without_data(*_, **__):
        lacking(f"the benchmark data ({DATA}, or BENCHMARK_DATA)")

    return test if DATA.is_dir() else without_data


def tool(name, also_in=()):
    """The path of a program. Without it a test skips on a laptop, and fails in CI."""
    path = shutil.which(name, path=os.pathsep.join([os.environ["PATH"], *map(str, also_in)]))
    if not path:
        lacking(name)
    return path


def lacking(name):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is not installed")


def eventually(condition, seconds=120):
    """The condition's first true value. The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return value


def run(*command, **options):
    """The output of a command that must succeed."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def body(times=EXAMPLE, **fields):
    return {"problem": {"processing_times": times}, **fields}


def batches(size, count=4):
    """Runs a test on ranges of seeds, of which all but the first are left to the slow tests.
    SEEDS=10 in the environment makes each ten times as long."""
    size *= int(os.environ.get("SEEDS", 1))
    ranges = [
        pytest.param(range(i * size, (i + 1) * size), marks=[pytest.mark.slow] * (i > 0))
        for i in range(count)
    ]
    return pytest.mark.parametrize("seeds", ranges)


def solves_the_readme_example(server):
    readme = (ROOT / "README.md").read_text("utf-8")
    request = json.loads(re.search(r"-d '(.*?)'", readme, re.DOTALL)[1])
    shown = json.loads(re.search(r"```json\n(.*?)```", readme, re.DOTALL)[1])
    answer = server.http.post("/v1/solve", json=request).json()
    return all(
        answer[name][: len(value)] == value if isinstance(value, list) else answer[name] == value
        for name, value in shown.items()
        if name != "solve_seconds"
    )
