"""The benchmark layouts with routes: job shops, flexible job shops and graphs."""

import pytest

import goulot
from benchmarks.instances import DATA
from goulot.files.reading.context import Limits
from goulot.files.reading.importer import import_files
from goulot.schemas.files import ImportOptions, NamedFile
from tests.files.advice import assert_that_all_advice_works, attempt
from tests.support import needs_data

JOB_SHOP = "2 3 // 1 50 0 90 2 40 // 0 20 2 80 1 70"
ROUTES = ["M2:50 M1:90 M3:40", "M1:20 M3:80 M2:70"]
FLEXIBLE = "2 1 1 50 2 3 40 2 60 // 1 2 2 70 1 80"
CHOICES = ["M1:50 M3:40|M2:60", "M2:70|M1:80"]
GRAPH = "5 3 2 // 0 3 // 2 3 // 1 4 // 1 0 5 // 1 1 6 // 2 1 7 0 8 // 1 0 9 // 1 1 4"


def file(text):
    return text.replace(" // ", "\n").encode()


def routes(problem):
    def step(each):
        return "|".join(f"{one.machine}:{one.time:g}" for one in (each, *(each.alternatives or ())))

    return [" ".join(map(step, job.operations)) for job in problem.jobs]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (JOB_SHOP, ROUTES),
        (JOB_SHOP.replace(" // ", "\r\n\r\n").replace(" ", "\t"), ROUTES),
        (f"#++++ // # instance a1 // # 2 3 // {JOB_SHOP} # the last job", ROUTES),
        (f"Fisher and Thompson 2x3 instance // {JOB_SHOP}", ROUTES),
        (f" +++ // instance a1 // +++ // A 2x3 instance (Table 1) // {JOB_SHOP} // +++ EOF", ROUTES),
        ("2 3 // 2 50 1 90 3 40 // 1 20 3 80 2 70", ROUTES),
        ("2 3 // 50 90 40 // 20 80 70 // 2 1 3 // 1 3 2", ROUTES),
        ("Nb of jobs, Nb of Machines, Time seed // 2 3 84 39 12 10 // Times // 50 90 40 // 20 80 70 // Machines // 2 1 3 // 1 3 2", ROUTES),
        ("2 3 // 2 50 -1 -1 // 0 20 2 80 0 70 -1 -1", ["M3:50", "M1:20 M3:80 M1:70"]),
        ("3 4 // 2 50 // 0 20 2 80 0 0 // 1 10 0 30", ["M3:50", "M1:20 M3:80 M1:0", "M2:10 M1:30"]),
        (f"2 3 1.67 // {FLEXIBLE}", CHOICES),
        (f"2\t3\t2 // {FLEXIBLE}", CHOICES),
        (f"2 3 // {FLEXIBLE}", CHOICES),
        ("2 3 // 2 1 0 50 2 2 40 1 60 // 1 2 1 70 0 80", CHOICES),
        ("2 3 2 // 2 1 1 50 // 2 3 40 2 60 // 1 2 2 70 1 80", CHOICES),
        ("2 3 2 // 2 1 1 50 2 3 40 // 2 60 // 1 2 2 70 1 80", CHOICES),
    ],
)  # fmt: skip
def test_each_layout_gives_its_routes(text, expected):
    assert routes(goulot.import_file(file(text), strict=True).problem) == expected


def test_what_a_graph_links_is_one_job():
    problem = goulot.import_file(file(f"# Number of jobs: 2 // {GRAPH}"), strict=True).problem
    assert routes(problem) == ["M1:5 M2:7|M1:8 M1:9", "M2:6 M2:4"]
    assert [{each.id: each.after for each in job.operations} for job in problem.jobs] == [
        {"O0": [], "O2": [], "O3": ["O0", "O2"]},
        {"O1": [], "O4": ["O1"]},
    ]


def test_pairs_in_the_order_of_the_machines_stay_a_flow_line():
    text = file("2 2 // 0 5 1 9 // 0 2 1 8")
    assert goulot.import_file(text, strict=True).problem.processing_times == [[5, 9], [2, 8]]
    assert routes(goulot.import_file(text, layout="job_shop").problem) == ["M1:5 M2:9", "M1:2 M2:8"]


@pytest.mark.parametrize(
    ("text", "layouts"),
    [
        ("5 4 // 1 5 2 7 // 3 2 0 4 // 0 1 1 1 // 2 2 3 3 // 1 4 0 4", ["flow_shop", "job_shop"]),
        ("2 3 // 1 1 2 5 // 1 2 1 7 2 8", ["flexible", "job_shop"]),
        ("2 3 // 1 5 // 0 7", ["table", "job_shop"]),
        ("3 2 // 0 5 1 9 // 1 2 // 1 4 0 3", ["job_shop"]),
    ],
)
def test_a_file_that_fits_two_layouts_is_a_doubt(text, layouts):
    (doubt,) = attempt(file(text)).doubts
    assert [choice.values for choice in doubt.choices] == [[name] for name in layouts]
    assert_that_all_advice_works(file(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("3 3 // 1 50 0 90 2 40 // 0 20 2 80 1 70", "line 3 is the last, but line 1 announces 3 jobs"),
        (f"{JOB_SHOP} // 0 10 1 10 2 10", "line 4 is one too many"),
        (JOB_SHOP[:-3], "line 3 has 5 numbers, which are no machine-time pairs"),
        (JOB_SHOP[:-5], "line 3 has 4 numbers where every other job has 6"),
        (JOB_SHOP.replace("2 80", "3 80"), "line 3 names machine 3, but the file has 3 machines"),
        (JOB_SHOP.replace("80", "8o"), "line 3 has '8o', which is not a whole number"),
        (JOB_SHOP.replace("50", "-50"), "line 2 has '-50', which is not a whole number"),
        ("2 3 // 2 50 -1 -1 // 0 20 2 80", "line 3 does not end with -1 -1"),
        ("1 999999999999 // 2 50 1 60", "line 1 announces 999,999,999,999 machines"),
        (f"2 3 1.5 // {FLEXIBLE[:-3]}", "line 3 ends before the operations that it announces"),
        (f"2 3 1.5 // {FLEXIBLE} 7", "line 3 has 1 number beyond the job's 1 operation"),
        (f"3 3 1.5 // {FLEXIBLE}", "line 3 is the last"),
        (f"2 2 1.5 // {FLEXIBLE}", "line 2 names machine 3, but the file has 2 machines"),
        ("2 3 1 // 1 1 1 50 // 1 2 2 70 2 80", "line 3 gives an operation two times on machine 2"),
        ("4 9 // 1 1 2 5 // 1 1 3 5 // 1 2 1 7 2 8 // 1 2 1 7", "line 5 ends before"),
        (GRAPH[:-9], "line 8 is the last, but line 1 announces 3 links and 5 operations"),
        (GRAPH.replace("1 4 // 1 0", "1 5 // 1 0"), "line 4 names operation 5"),
        (GRAPH.replace("0 3 //", "0 7 //"), "line 2 names operation 7"),
        (GRAPH.replace("2 3 //", "3 0 //"), "has a link that is part of a circle"),
        ("3 5 // 12 50 18 27 80 // 70 22 14 30 // 30 90 60 11 21", "line 3 differs"),
    ],
)  # fmt: skip
def test_a_damaged_file_is_refused_with_its_line(text, message):
    with pytest.raises(goulot.InvalidInputError) as refused:
        goulot.import_file(file(text))
    assert message in str(refused.value)


def test_a_table_with_empty_cells_is_no_job_shop():
    problem = goulot.import_file(b"A\tB\tC\tD\n1\t\t9\t\n1\t2\t3\t4").problem
    assert [job.processing_times for job in problem.jobs] == [[1, 0, 9, 0], [1, 2, 3, 4]]


def test_the_limit_counts_operations_and_not_jobs_times_machines():
    text = "\n".join(["500 500", *(f"{number} 7 -1 -1" for number in range(500))])
    files = [NamedFile("", text.encode())]
    assert len(import_files(files, ImportOptions(), Limits(2000)).problem.jobs) == 500
    with pytest.raises(goulot.InvalidInputError, match="GOULOT_MAX_OPERATIONS"):
        import_files(files, ImportOptions(), Limits(1000))


@needs_data
@pytest.mark.parametrize(
    ("path", "jobs", "operations"),
    [
        ("jobshop/ft10.txt", 10, 100),
        ("jobshop_large/dct-short-1000-10000-1.txt", 2882, 10_000),
        ("flexible/mk01.txt", 10, 55),
        ("flexible/behnke56.txt", 100, 500),
        ("graphs/YFJS20.txt", 17, 289),
    ],
)
def test_published_files_give_no_doubt(path, jobs, operations):
    problem = goulot.import_file(DATA / path, strict=True).problem
    assert (len(problem.jobs), sum(len(job.operations) for job in problem.jobs)) == (
        jobs,
        operations,
    )
