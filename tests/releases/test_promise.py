"""A program written for a release keeps working. Each folder here records one release."""

import json
from pathlib import Path

import pytest

from tests.releases import breaks
from tests.releases.surface import current_spec, current_surface

RELEASES = sorted(file.parent for file in Path(__file__).parent.glob("*/surface.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def recorded(release, name):
    return json.loads((release / name).read_text("utf-8"))


@each_release
def test_the_spec_breaks_no_caller(release):
    assert list(breaks.in_spec(recorded(release, "openapi.json"), current_spec())) == []


@each_release
def test_python_and_the_command_break_no_caller(release):
    assert list(breaks.in_surface(recorded(release, "surface.json"), current_surface())) == []


@pytest.mark.parametrize(
    ("schema", "change", "message"),
    [
        ("Job", lambda s: s["properties"].pop("due"), "jobs[].due is gone"),
        ("Job", lambda s: s["required"].append("due"), "jobs[].due is now required"),
        ("Job", lambda s: s["properties"]["weight"].update(maximum=9), "weight accepts less"),
        ("Objective", lambda s: s["enum"].pop(), "objective accepts less"),
        ("Bar", lambda s: s["required"].remove("end"), "gantt[].end is now optional"),
        ("Bar", lambda s: s["properties"]["end"].update(type="string"), "end has another type"),
        ("Schedule", lambda s: s["required"].append("gantt"), "export application/json.gantt is"),
    ],
)
def test_the_guard_notices_a_break_in_the_spec(schema, change, message):
    released, changed = (recorded(RELEASES[0], "openapi.json") for _ in range(2))
    change(changed["components"]["schemas"][schema])
    assert any(message in found for found in breaks.in_spec(released, changed))


@pytest.mark.parametrize(
    ("name", "facts"),
    [
        ("solve seed", None),
        ("Schedule.gantt.critical", None),
        ("$ goulot solve -o", None),
        ("GOULOT_MAX_JOBS", None),
        ("evaluate sequence", {"by_name": True}),
        ("Client.__init__ timeout", {"by_name": True, "default": "5"}),
        ("solve licence", {"required": True}),
        ("InvalidInputError", {"is a GoulotError": True}),
    ],
)
def test_the_guard_notices_a_break_in_the_surface(name, facts):
    released = recorded(RELEASES[0], "surface.json")
    changed = {key: value for key, value in (released | {name: facts}).items() if value is not None}
    assert {found.startswith(name) for found in breaks.in_surface(released, changed)} == {True}
