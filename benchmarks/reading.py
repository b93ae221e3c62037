"""How fast tables are read: `python -m benchmarks.reading [COMMIT]`.

With a commit, its reader takes turns with this one. Each reading has a process of its own.
"""

import csv
import io
import os
import random
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from statistics import median

import xlsxwriter

from benchmarks.report import print_table, side_by_side
from benchmarks.server import serving

Rows = Iterator[list[object]]

_ROOT = Path(__file__).parents[1]
_ROUNDS = 3
_TIMED = """import goulot, sys, time
goulot.import_file(b"Job,A\\na,1")
began = time.perf_counter()
goulot.import_file(sys.argv[1])
print(time.perf_counter() - began)"""


def long_table(rows: int, steps: int = 10) -> Rows:
    chance = random.Random(0)
    yield ["Order", "Due", "Step", "Work Center", "Quantity", "Setup", "Time per piece"]
    for job in range(rows // steps):
        order = [f"WO-{job}", f"2027-03-{chance.randint(1, 28):02}"]
        quantity = chance.randint(1, 500)
        for step in range(1, steps + 1):
            times = [chance.randint(0, 60), chance.randint(1, 900) / 100]
            yield [*order, 10 * step, f"Station {step}", quantity, *times]


def wide_table(rows: int, machines: int = 5) -> Rows:
    chance = random.Random(0)
    yield ["Order", *(f"M{number}" for number in range(1, machines + 1))]
    for job in range(rows):
        yield [f"WO-{job}", *(chance.randint(1, 99) for _ in range(machines))]


def saved(rows: Rows, path: Path) -> Path:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return path
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return path


def seconds(path: Path, sources: list[Path]) -> list[float]:
    def once(source: Path) -> float:
        env = os.environ | {"PYTHONPATH": str(source / "app")}
        return float(subprocess.check_output([sys.executable, "-c", _TIMED, path], env=env))

    rounds = [[once(source) for source in sources] for _ in range(_ROUNDS)]
    return [median(own) for own in zip(*rounds, strict=True)]


def compared(commit: str, folder: Path) -> None:
    archive = subprocess.check_output(["git", "archive", commit, "app"], cwd=_ROOT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")

    def row(table: Callable[[int], Rows], ending: str) -> list[object]:
        then, now = seconds(saved(table(100_000), folder / f"table.{ending}"), [folder, _ROOT])
        return [f"{table.__name__.removesuffix('_table')}, {ending}", then, now, now / then]

    rows = (row(table, ending) for table in (long_table, wide_table) for ending in ("csv", "xlsx"))
    print_table("Seconds for 100,000 rows", ("table", commit, "now", "ratio"), rows)


def growth(folder: Path) -> None:
    sizes = (25_000, 100_000, 400_000)
    rows = ([n, *seconds(saved(long_table(n), folder / "table.csv"), [_ROOT])] for n in sizes)
    print_table("A long table as CSV", ("rows", "seconds"), rows)


def refusals(folder: Path) -> None:
    tables: dict[str, Callable[[], Rows]] = {
        "50,000 jobs, wide": lambda: wide_table(50_000),
        "50,000 jobs of 3 steps, long": lambda: long_table(150_000, 3),
        "2,000 machines, wide": lambda: wide_table(50, 2000),
        "2,000 machines, long": lambda: long_table(100_000, 2000),
    }
    with serving() as server:

        def refusal(path: Path) -> float:
            def send() -> None:
                answer = server.http.post("/v1/import", content=path.read_bytes())
                assert answer.json()["code"] == "limit_exceeded"

            return side_by_side(_ROUNDS, send)[0] / 1000

        rows = (
            [name, *(refusal(saved(table(), folder / f"table.{end}")) for end in ("csv", "xlsx"))]
            for name, table in tables.items()
        )
        print_table("Seconds until the service refuses", ("file", "CSV", "XLSX"), rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for commit in sys.argv[1:2]:
            compared(commit, Path(name))
        growth(Path(name))
        refusals(Path(name))
