"""One order book, in every layout and as people save it."""

import csv
import io
import random
import re
from datetime import timedelta

import pytest

import goulot
from benchmarks.instances import DATA, from_data, taillard
from tests.files.books import WRITERS
from tests.support import ROOT, needs_data

SAMPLES = sorted((ROOT / "examples" / "samples").glob("*.csv"))
MACHINES = ["Saw", "Fräse", "Paint", "Pack"]
TIMES = {
    "001041": [17.5, 50, 30, 8],
    "001042": [25, 60, 20, 12],
    "001043": [35, 45, 35, 6],
    "001044": [9, 58, 45, 16],
    "001045": [33, 43, 20, 20],
    "001046": [14, 51, 37, 5],
}
EXPECTED = goulot.Problem(
    machines=[{"id": name} for name in MACHINES],
    jobs=[{"id": job, "processing_times": times} for job, times in TIMES.items()],
).model_dump(exclude_none=True)
every_sample = pytest.mark.parametrize("sample", SAMPLES, ids=lambda path: path.stem)


def problem_in(data, **options):
    return goulot.import_file(data, **options).problem.model_dump(exclude_none=True)


def rows_in(sample):
    """With numbers as floats."""
    is_sap = "setup" in sample.name
    text = sample.read_text("cp1252" if is_sap else "utf-8-sig")
    return [
        [float(c.replace(",", ".")) if re.fullmatch(r"0|[1-9][\d.,]*", c) else c for c in row]
        for row in csv.reader(io.StringIO(text), delimiter=";" if is_sap else ",")
    ]


def saved(rows, separator=",", decimal=".", **dialect):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, **dialect).writerows(
        [f"{c:g}".replace(".", decimal) if isinstance(c, float) else c for c in row] for row in rows
    )
    return text.getvalue()


@every_sample
def test_each_sample_is_the_same_problem(http, sample):
    raw = http.post("/v1/import", content=sample.read_bytes()).json()
    assert raw == http.post("/v1/import", files={"file": sample.read_bytes()}).json()
    assert raw["problem"] == EXPECTED
    schedule = http.post("/v1/solve", json={"problem": raw["problem"]}).json()
    assert (schedule["makespan"], schedule["bottleneck"]["machine"]) == (348, "Fräse")


@every_sample
def test_any_encoding_separator_and_decimal_mark(sample):
    encodings = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
    for encoding in (*encodings, "cp1252", "cp850", "mac_roman"):
        for separator in ",;\t|":
            for decimal in ".,":
                text = saved(rows_in(sample), separator, decimal)
                assert problem_in(text.encode(encoding)) == EXPECTED, (encoding, separator, decimal)


CHANGES = {
    "spaces": lambda rows: [[f" {c}\xa0" if isinstance(c, str) else c for c in r] for r in rows],
    "titles": lambda rows: [["Plan"], ["Week", 12.0], ["Line:", "3", "", ""], [], *rows],
    "a footer": lambda rows: [*rows, [], ["Printed on Monday"]],
    "empty rows": lambda rows: [each for row in rows for each in (row, [""] * len(row))],
    "margins": lambda rows: [["", *row, "", ""] for row in rows],
    "kept zeros": lambda rows: [
        [f'="{c}"' if str(c).startswith("001") else c for c in r] for r in rows
    ],
    "repeated headings": lambda rows: [*rows[:5], next(r for r in rows if len(r) > 3), *rows[5:]],
}


@every_sample
@pytest.mark.parametrize("change", CHANGES)
def test_a_tidied_or_untidied_table(sample, change):
    rows = CHANGES[change](rows_in(sample))
    for dialect in ({"lineterminator": "\r"}, {"quoting": csv.QUOTE_ALL}):
        assert problem_in(saved(rows, **dialect).encode()) == EXPECTED


@every_sample
@pytest.mark.parametrize("write", WRITERS)
def test_any_workbook(sample, write):
    book = write(Cover=[["Orders for week 12"]], Orders=[[], *(["", *r] for r in rows_in(sample))])
    imported = goulot.import_file(book)
    assert imported.problem.model_dump(exclude_none=True) == EXPECTED
    assert imported.sheets == ["Cover", "Orders"]


def wide(spell):
    return [["Order", *MACHINES], *([job, *map(spell, times)] for job, times in TIMES.items())]


@pytest.mark.parametrize("write", WRITERS)
def test_duration_cells(write):
    assert problem_in(write(Sheet=wide(lambda minutes: timedelta(minutes=minutes)))) == EXPECTED


@pytest.mark.parametrize(
    "spell",
    [
        lambda minutes: str(timedelta(minutes=minutes)),
        lambda minutes: str(timedelta(minutes=minutes)).removesuffix(":00"),
        lambda minutes: f"{minutes} min",
        lambda minutes: f"{minutes // 60:g}h {minutes % 60:g}m",
        lambda minutes: f"PT{minutes * 60:g}S",
        lambda minutes: f"{minutes:.2E}",
    ],
)
def test_spellings_of_a_duration(spell):
    assert problem_in(saved(wide(spell)).encode()) == EXPECTED


def test_machines_as_rows():
    columns = list(zip(*wide(float), strict=True))
    assert problem_in(saved(columns).encode(), machines_as_rows=True) == EXPECTED
    assert problem_in(saved(columns).replace("Order", "Machine").encode()) == EXPECTED


@needs_data
def test_benchmark_files_have_the_right_orientation():
    by_size = {}
    for instance in taillard().values():
        by_size.setdefault(instance.times.shape, []).append(instance.times.tolist())
    for (n, m), matrices in by_size.items():
        path = DATA / "taillard" / f"tai{n}_{m}.txt"
        assert problem_in(path)["processing_times"] == matrices[0]
        assert problem_in(path, instance=10)["processing_times"] == matrices[9]

    for row, numbers in from_data("vrf", "{}_Gap.txt"):
        times = problem_in(DATA / "vrf" / f"{row['instance']}_Gap.txt")["processing_times"]
        assert times == numbers[3::2].reshape(int(row["jobs"]), int(row["machines"])).tolist()

    library = DATA / "orlib" / "flowshop1.txt"
    names = goulot.import_file(library).instances
    assert len([problem_in(library, instance=name) for name in names]) == 31
    assert goulot.solve(problem_in(library), method="optimize").makespan == 7038  # car1


def mutated(data, chance):
    data = bytearray(data)
    pieces = [
        b",",
        b";",
        b'"',
        b"\n",
        b"-",
        b":",
        b"Total",
        b"1e999",
        b"\xff",
        b"0",
        b"1/2/2027",
        b" ",
    ]
    for _ in range(chance.randint(1, 6)):
        at, length = chance.randrange(len(data) + 1), chance.choice([0, 1, 1, 4, 40])
        other = chance.randrange(len(data) + 1)
        data[at : at + length] = chance.choice(
            [b"", chance.choice(pieces), data[other : other + 12]]
        )
    return bytes(data)


@pytest.mark.slow
def test_fuzzed_files_give_a_problem_or_a_clear_error():
    dated = b"Job,Due,Release,Weight,Family,A (h),B (min)\nx,13/03/2027 06:00,5,2,f,1:30,2\ny,1 May 2027,,1,g,1,\n"
    texts = [
        *(s.read_bytes() for s in SAMPLES),
        dated,
        b"2 3\n0 1 1 2 2 3\n0 4 1 5 2 6\n",
        b"1 2 3\n4 5 6\n",
    ]
    texts += [(ROOT / "examples" / "plant.json").read_bytes(), b"Machine,a,b\nsaw,1,2\nmill,3,4\n"]
    books = [write(Sheet=wide(float)) for write in WRITERS]
    chance, outcomes = random.Random(0), set()
    for data in texts * 300 + books * 8:
        options = chance.choice([{}, {}, {"machines_as_rows": True}, {"column": ["machine=2"]}])
        try:
            outcomes.add(type(goulot.import_file(mutated(data, chance), **options).problem))
        except goulot.InvalidInputError as error:
            outcomes.add(error.code)
    assert outcomes >= {goulot.Problem, "unreadable_file", "ambiguous_file"}
