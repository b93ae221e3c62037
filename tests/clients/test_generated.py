"""Clients generated from `openapi/` compile, and solve a problem against a live server."""

import os
import re
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from tests.support import EXAMPLE, ROOT, lacking, run, tool

pytestmark = pytest.mark.slow

HERE = Path(__file__).parent
SPECS = sorted((ROOT / "openapi").glob("*.json"))

PYTHON_PROGRAM = f"""
import sys
from generated import Client
from generated.api.scheduling import solve
from generated.models import Goal, Machine, MethodName, OnBreak, Problem, Schedule, SolveRequest

request = SolveRequest(problem=Problem(processing_times={EXAMPLE}), method=MethodName.NEH)
schedule = solve.sync(client=Client(sys.argv[1]), body=request)
assert isinstance(schedule, Schedule)
print(schedule.makespan, schedule.bottleneck.machine)

machines = [Machine(id="CNC", count=2, buffer=0), Machine(id="Oven", on_break=OnBreak.AVOID)]
plant = Problem(processing_times=[[9, 1], [9, 1]], machines=machines)
request = SolveRequest(plant, goals=[Goal.MAKESPAN, Goal.CHANGEOVER_TIME], include_operations=True)
plan = solve.sync(client=Client(sys.argv[1]), body=request)
print(plan.goals[0].value, plan.limiting.machine, plan.queues[1].unit, len(plan.operations))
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
    assert (
        run(sys.executable, "solve.py", server.url, cwd=tmp_path) == "38.0 M2\n11.0 CNC CNC/2 4\n"
    )


def test_typescript_client(server, tmp_path):
    shutil.copytree(HERE / "typescript", tmp_path, dirs_exist_ok=True)
    run(tool("npm"), "install", "--no-audit", "--no-fund", "--ignore-scripts", cwd=tmp_path)
    programs = tmp_path / "node_modules" / ".bin"
    for spec in SPECS:
        run(programs / "openapi-typescript", spec, "--output", "goulot.ts", cwd=tmp_path)
        run(programs / "tsc", "--strict", "--module", "nodenext", "solve.ts", cwd=tmp_path)
        assert run(tool("node"), "solve.js", server.url, cwd=tmp_path) == "38 M2\n11 CNC CNC/2 4\n"


DEBIAN_JARS = [
    Path("/usr/share/java", f"{name}.jar")
    for name in (
        *("jackson-annotations", "jackson-core", "jackson-databind", "jackson-datatype-joda"),
        *("joda-time", "httpclient", "httpcore", "httpmime", "jakarta-annotation-api"),
    )
]


def test_java_client(server, tmp_path):
    java, javac = tool("java"), tool("javac")
    for jar in DEBIAN_JARS:
        jar.exists() or lacking(jar.name)
    generator = next(Path(find_spec("openapi_generator_cli").origin).parent.glob("*.jar"))
    options = (
        "openApiNullable=false,dateLibrary=joda,useJakartaEe=true,useSingleRequestParameter=true"
    )
    run(
        *(java, "-jar", generator, "generate", "-g", "java", "--library", "native", "-p", options),
        *("-i", ROOT / "openapi" / "openapi-3.0.3.json", "-o", tmp_path),
    )

    # Debian has no jackson-datatype-jsr310. With Joda dates, the client only registers it.
    package = tmp_path / "src/main/java/org/openapitools/client"
    for unused in ("RFC3339JavaTimeModule.java", "RFC3339InstantDeserializer.java"):
        (package / unused).unlink()
    for source in package.glob("*.java"):
        text = re.sub(r"import .*jsr310.*", "", source.read_text("utf-8"))
        source.write_text(
            re.sub(r"\w*JavaTimeModule\(", "com.fasterxml.jackson.datatype.joda.JodaModule(", text),
            "utf-8",
        )

    path = os.pathsep.join(map(str, [*DEBIAN_JARS, tmp_path]))
    sources = [*package.rglob("*.java"), HERE / "java" / "Solve.java"]
    run(javac, "-encoding", "UTF-8", "-cp", path, "-d", tmp_path, *sources)
    sample = ROOT / "examples" / "samples" / "wide.csv"
    assert (
        run(java, "-cp", path, "Solve", server.url, sample)
        == "19.0\n11.0 CNC CNC/2 4\n0 job\ncompleted 348.0\n"
    )
