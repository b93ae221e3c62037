"""The benchmark layout of a job shop with batches."""

import pytest

import goulot
from benchmarks.instances import DATA
from goulot.files.reading.context import Limits
from goulot.files.reading.importer import import_files
from goulot.schemas.files import ImportOptions, NamedFile
from tests.files.advice import attempt
from tests.files.test_routed_benchmarks import file, routes
from tests.support import needs_data

SHOP = (
    "2 3 3 // TWT // 5 90 2 2 0 1 // 0 70 3 3 2 0 1 // 4 // 1 // 1 // "
    "1 0 40 // 2 2 15 1 18 // 1 1 12 // 0 9 9 // 9 0 6 // 9 7 0"
)


@pytest.mark.parametrize(
    "text", [SHOP, f"# Made up //  // {SHOP} // ", SHOP.replace(" // ", "\r\n").replace(" ", "\t")]
)
def test_it_gives_capacities_families_and_changeovers(text):
    imported = goulot.import_file(file(text), strict=True)
    problem = imported.problem
    assert routes(problem) == ["M1:40 M3:15|M2:18", "M2:12 M1:40 M3:15|M2:18"]
    assert [each.family for each in problem.jobs[1].operations] == ["F3", "F1", "F2"]
    assert [(job.release, job.due, job.weight) for job in problem.jobs] == [(5, 90, 2), (0, 70, 3)]
    assert [machine.capacity for machine in problem.machines] == [4, 1, 1]
    assert [
        [(each.from_family, each.to_family, each.time) for each in machine.changeovers or ()]
        for machine in problem.machines
    ] == [[], [("F2", "F3", 6), ("F3", "F2", 7)], []]
    assert "Solve with the goal total_tardiness" in imported.notes[-1]


def test_weighted_completion_time_has_no_due_dates():
    imported = goulot.import_file(file(SHOP.replace("TWT", "TWC")), layout="complex_job_shop")
    assert [job.due for job in imported.problem.jobs] == [None, None]
    assert "total_flow_time, and add 10," in imported.notes[-1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("TWT", "Cmax", "line 2 should name the objective, TWC or TWT, but has 'Cmax'"),
        ("2 3 3", "0 3 3", "line 1 should have the numbers of jobs, machines and families"),
        ("2 3 3", "3 3 3", "line 5 should be a job"),
        ("2 3 3", "2 999999999999 3", "line 8 should be a machine's capacity"),
        ("2 2 0 1", "2 2 0", "line 3 should be a job"),
        ("2 2 0 1", "2 2 0 3", "line 3 names family 3, but the file has 3, numbered from 0"),
        ("// 4 //", "// 0 //", "line 5 should be a machine's capacity"),
        ("1 0 40", "1 3 40", "line 8 names machine 3, but the file has 3 machines"),
        ("1 0 40", "1 0 40 7", "line 8 has 1 number beyond its machines and times"),
        ("1 0 40", "1 0 4.5", "line 8 has '4.5', which is not a whole number"),
        ("9 0 6", "9 0", "line 12 has 2 numbers, but a row of changeovers needs 3"),
        (" // 9 7 0", "", "line 12 is the last, but line 1 announces 2 jobs"),
        ("9 7 0", "9 7 0 // 1 1 1", "line 14 is one too many"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(old, new, message):
    assert message in str(attempt(file(SHOP.replace(old, new))))


def test_a_file_that_is_cut_anywhere_after_its_objective_is_refused():
    whole = file(SHOP)
    for length in range(len("2 3 3\nTWT"), len(whole)):
        assert attempt(whole[:length]).code == "unreadable_file", length


def test_the_limit_counts_what_the_problem_repeats():
    with pytest.raises(goulot.InvalidInputError, match="7 choices of a machine"):
        import_files([NamedFile("", file(SHOP))], ImportOptions(), Limits(6))


@needs_data
@pytest.mark.parametrize(
    ("name", "jobs", "machines", "has_dues"),
    [("industry15", 346, 94, False), ("random13", 200, 30, True)],
)
def test_published_files_give_no_doubt(name, jobs, machines, has_dues):
    problem = goulot.import_file(DATA / "ovens" / f"{name}.txt", strict=True).problem
    assert (len(problem.jobs), len(problem.machines)) == (jobs, machines)
    assert {job.due is not None for job in problem.jobs} == {has_dues}
