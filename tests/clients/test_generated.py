"""Clients generated from `openapi/` compile, and solve a problem against a live server."""

import shutil
import sys
from pathlib import Path

import pytest

from tests.support import EXAMPLE, ROOT, run, tool

HERE = Path(__file__).parent
SPECS = sorted((ROOT / "openapi").glob("*.json"))

PYTHON_PROGRAM = f"""
import sys
from generated import Client
from generated.api.scheduling import solve
from generated.models import MethodName, Problem, Schedule, SolveRequest

request = SolveRequest(problem=Problem(processing_times={EXAMPLE}), method=MethodName.NEH)
schedule = solve.sync(client=Client(sys.argv[1]), body=request)
assert isinstance(schedule, Schedule)
print(schedule.makespan, schedule.bottleneck.machine)
"""


@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: spec.stem)
def test_python_client(server, tmp_path, spec):
    (tmp_path / "config.yml").write_text("post_hooks: []")
    (tmp_path / "solve.py").write_text(PYTHON_PROGRAM)
    run(
        *(sys.executable, "-m", "openapi_python_client", "generate", "--path", spec),
        *("--meta", "none", "--output-path", "generated", "--config", "config.yml"),
        "--fail-on-warning",
        cwd=tmp_path,
    )
    run(sys.executable, "-m", "compileall", "-q", "generated", cwd=tmp_path)
    assert run(sys.executable, "solve.py", server.url, cwd=tmp_path) == "38.0 M2\n"


def test_typescript_client(server, tmp_path):
    shutil.copytree(HERE / "typescript", tmp_path, dirs_exist_ok=True)
    run(tool("npm"), "install", "--no-audit", "--no-fund", "--ignore-scripts", cwd=tmp_path)
    programs = tmp_path / "node_modules" / ".bin"
    for spec in SPECS:
        run(programs / "openapi-typescript", spec, "--output", "goulot.ts", cwd=tmp_path)
        run(programs / "tsc", "--strict", "--module", "nodenext", "solve.ts", cwd=tmp_path)
        assert run(tool("node"), "solve.js", server.url, cwd=tmp_path) == "38 M2\n"
