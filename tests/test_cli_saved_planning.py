"""The command uses the plan, the goals and the pins that a file keeps, or says that it does not."""

import json
from pathlib import Path

import pytest

from goulot import Pin, import_file
from tests.files.test_saved_planning import LINE, PLAN
from tests.test_cli import goulot

RUSH = {"id": "rush", "due": 10, "processing_times": [5, 5]}


@pytest.fixture(autouse=True)
def saved(tmp_path, monkeypatch):
    """A request is read like a workbook, and more quickly."""
    monkeypatch.chdir(tmp_path)
    kept = {"plan": PLAN, "goals": ["total_tardiness", "moved_jobs"], "pinned": [{"job": "a"}]}
    Path("saved.json").write_text(json.dumps({"problem": LINE, **kept}))
    more = LINE | {"jobs": [*LINE["jobs"], RUSH]}
    Path("more.json").write_text(json.dumps({"problem": more, **kept}))
    Path("bare.json").write_text(json.dumps(LINE))


@pytest.mark.parametrize(
    ("flags", "goal", "first", "words"),
    [
        ([], "total_tardiness", "a", "Took the file's plan as the baseline"),
        (["--objective=makespan"], "makespan", "a", "Did not use the file's goals."),
        (["--goal=makespan"], "makespan", "a", "Did not use the file's goals."),
        (["--ignore-saved=pinned"], "total_tardiness", "rush", "Did not use the file's pins."),
        (["--ignore-saved=plan"], "total_tardiness", "rush", "Did not use the file's plan or pins"),
    ],
)
def test_solve_goes_on_from_what_is_saved(flags, goal, first, words):
    done = goulot("solve", "more.json", "--json", *flags)
    schedule = json.loads(done.stdout)
    assert (schedule["objective"], schedule["sequence"][0]) == (goal, first)
    assert words in done.stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["evaluate", "saved.json"], "Took the file's plan."),
        (["advance", "saved.json", "--to=5"], "Did not use the file's goals or pins"),
        (["move", "saved.json", "--job=b", "--to=50"], "Took the file's 1 pin"),
        (["promise", "more.json", "--job=rush", "--time-limit=0.1"], "as the baseline"),
        (["bottlenecks", "saved.json"], "Did not use the file's plan or pins"),
        (["compare", "saved.json", "--time-limit=0.1"], "moved_jobs was left out"),
    ],
)
def test_so_do_the_other_commands(arguments, words):
    done = goulot(*arguments)
    assert (done.exit_code, words in done.stderr) == (0, True), done.stderr


def test_a_workbook_gets_them_from_flags_or_from_its_source():
    Path("plan.json").write_text(json.dumps({"operations": PLAN}))
    goulot("workbook", "bare.json", "--plan=plan.json", "--goal=late_jobs", "--pin=a")
    goulot("workbook", "plant.xlsx", "--pin=a", "--pin=b:2", "-o", "again.xlsx")
    imported = import_file("again.xlsx", strict=True)
    assert (len(imported.plan), imported.goals) == (4, ["late_jobs"])
    assert imported.pinned == [Pin(job="a"), Pin(job="b", step=2)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["evaluate"], "give --plan"),
        (["move", "--job=a", "--to=5"], "move needs --baseline"),
        (["workbook", "--pin=a"], "--pin needs --plan"),
        (["solve", "--ignore-saved=all"], "takes plan, goals or pinned"),
    ],
)
def test_an_error_is_one_line_and_a_status(arguments, message):
    done = goulot(*arguments, "bare.json")
    assert (done.exit_code, message in done.stderr.splitlines()[-1]) == (2, True)
