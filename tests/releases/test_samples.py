"""What users kept with a release opens whole. `samples.py` records these files."""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

import goulot
from benchmarks.server import serving
from tests.releases.samples import EXPORT, as_json

SAMPLES = sorted(file.parent for file in Path(__file__).parent.glob("*/workbook.xlsx"))
each_release = pytest.mark.parametrize("release", SAMPLES, ids=lambda folder: folder.name)


def kept_by(release):
    return json.loads((release / "workbook.json").read_text("utf-8"))


@each_release
def test_the_workbook(release):
    imported, kept = goulot.import_file(release / "workbook.xlsx", strict=True), kept_by(release)
    assert {name: as_json(imported)[name] for name in kept} == kept


@each_release
def test_the_mapping(release):
    mapping = (release / "mapping.toml").read_text("utf-8")
    jobs = goulot.import_file(EXPORT, mapping=mapping).problem.jobs
    assert [job.processing_times for job in jobs] == [[120, 40], [60, 20], [180, 60], [60, 30]]


@each_release
def test_the_store(release, tmp_path):
    with closing(sqlite3.connect(tmp_path / "runs.sqlite")) as database:
        database.executescript((release / "store.sql").read_text("utf-8"))
    with (
        serving(data_dir=tmp_path, until="/healthz", run_retention_hours=1_000_000) as server,
        goulot.Client(server.url) as client,
    ):
        (run,) = (client.get_run(each.id) for each in client.list_runs().runs)
    ends = [each["end"] for each in kept_by(release)["plan"]]
    assert (run.status, run.schedule.makespan) == ("completed", max(ends))
