import os
import subprocess
import sys

import pytest

from tests.support import ROOT

SAMPLE = """
import pytest
from tests.support import needs_data

@needs_data
@pytest.mark.parametrize("number", [1])
def test_it(number, tmp_path):
    pass
"""


@pytest.mark.slow
@pytest.mark.parametrize(
    ("ci", "folder", "outcome"),
    [("true", "absent", "1 failed"), ("", "absent", "1 skipped"), ("true", ".", "1 passed")],
)
def test_missing_data_fails_in_ci_and_skips_on_a_laptop(tmp_path, ci, folder, outcome):
    (tmp_path / "test_sample.py").write_text(SAMPLE)
    variables = {"CI": ci, "BENCHMARK_DATA": str(tmp_path / folder), "PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-m", "pytest", "--quiet"]
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | variables, capture_output=True)
    assert outcome in done.stdout.decode()
