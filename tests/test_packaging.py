"""Goulot works once installed outside the checkout."""

import sys
from pathlib import Path

import pytest

from benchmarks.server import serving
from tests.support import ROOT, run, solves_the_readme_example, tool

pytestmark = pytest.mark.slow


def test_the_wheel_and_the_git_url_hold_the_same_working_service(tmp_path):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    programs = tmp_path / "venv" / "bin"
    tool("git")
    for source in (next(tmp_path.glob("*.whl")), f"git+{ROOT.as_uri()}"):
        run(programs / "pip", "install", "--quiet", source, cwd=tmp_path)
        command = [programs / "goulot", "serve"]
        with serving(command, {"cwd": tmp_path}) as server:
            assert solves_the_readme_example(server)
            assert server.http.get("/web/shell/main.js").is_success
        run(programs / "pip", "uninstall", "--yes", "goulot")


def test_the_lower_version_bounds_are_true(tmp_path):
    """The oldest release of each dependency, with the newest of whatever those need."""
    uv, python = Path(sys.executable).with_name("uv"), tmp_path / "venv" / "bin" / "python"
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    install = uv, "pip", "install", "--quiet", "--python", python
    run(*install, "--resolution", "lowest-direct", "--requirements", ROOT / "pyproject.toml")
    run(*install, "--no-deps", ROOT)
    run(*install, "pytest", "hypothesis", "xlwt")
    tests = (
        *(
            "files/test_reading.py",
            "files/test_writing.py",
            "schemas/test_zones.py",
            "api/test_http.py",
        ),
        *("runs/test_callbacks.py", "runs/test_postgres.py", "test_cli.py"),
        "files/test_plant_workbook.py::test_every_field_survives_the_round_trip",
    )
    pytest_there = python, "-m", "pytest", "-p", "no:cacheprovider"
    run(*pytest_there, "-m", "not slow", *tests, cwd=ROOT / "tests")
    on_a_server = "tls_error or documented_privilege or several_hosts or not_utf_8"
    run(*pytest_there, "-k", on_a_server, "runs", cwd=ROOT / "tests")
