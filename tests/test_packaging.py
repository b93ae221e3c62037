"""Goulot works once installed outside the checkout."""

import json
import os
import re
import shutil
import sys
import tempfile
from pathlib import Path

import pytest

from benchmarks.server import serving
from tests.support import NOBODY, ROOT, run, tool

pytestmark = pytest.mark.slow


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


def test_the_wheel_and_the_git_url_hold_the_same_working_service(tmp_path):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    programs = tmp_path / "venv" / "bin"
    tool("git")
    for source in (next(tmp_path.glob("*.whl")), f"git+{ROOT.as_uri()}"):
        run(programs / "pip", "install", "--quiet", source, cwd=tmp_path)
        command = [programs / "goulot", "serve"]
        with serving(command, {"cwd": tmp_path}, cache_dir=tmp_path / "cache") as server:
            assert solves_the_readme_example(server)
            assert server.http.get("/web/main.js").is_success
        run(programs / "pip", "uninstall", "--yes", "goulot")


@pytest.fixture
def image_root():
    """A stand-in for the image's file system, which a user other than root can enter."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder).chmod(0o755)
        yield Path(folder)


def test_the_dockerfile_steps_work_for_a_non_root_user_on_read_only_files(image_root):
    dockerfile = (ROOT / "Dockerfile").read_text().replace("\\\n", "")
    dockerfile = re.sub(r"(?<=[ =])/(opt|var)/", rf"{image_root}/\1/", dockerfile)
    install, _, warm_up = re.findall(r"^RUN (.*)", dockerfile, re.MULTILINE)
    health_check, command = map(json.loads, re.findall(r"CMD (\[.*)", dockerfile))
    variables = dict(pair.split("=") for pair in re.search(r"ENV (.*)", dockerfile)[1].split())
    variables |= {"PATH": variables["PATH"].replace("$PATH", os.defpath), "HOME": "/nonexistent"}

    source, cache = image_root / "src", Path(variables["GOULOT_CACHE_DIR"])
    shutil.copytree(ROOT / "app", source / "app")
    for name in re.search(r"COPY (.*) \./\n", dockerfile)[1].split():
        shutil.copy(ROOT / name, source)
    # Root's own Python may sit in a home folder that no other user can enter.
    is_root = os.geteuid() == 0
    python = "/usr/bin/python3" if is_root else sys.executable
    run("sh", "-c", install.replace("python", python, 1), cwd=source)

    user = {"env": variables, "cwd": image_root} | ({"user": NOBODY} if is_root else {})
    cache.mkdir(parents=True)
    cache.chmod(0o777)
    run("sh", "-c", warm_up, **user)
    assert list(cache.rglob("*.nbc"))

    run("chmod", "-R", "a-w", cache, image_root / "opt")
    data = Path(variables["GOULOT_DATA_DIR"])
    data.mkdir(parents=True)
    data.chmod(0o777)
    with serving(command, user, data_dir=data) as server:
        assert (data / "runs.sqlite").exists()
        assert solves_the_readme_example(server)
        port = server.url.rpartition(":")[2]
        run(*health_check, **user | {"env": variables | {"GOULOT_PORT": port}})
