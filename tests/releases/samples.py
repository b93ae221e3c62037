"""Records what a user of this release may keep: `python -m tests.releases.samples FOLDER`.

Never edit a recorded sample. `test_samples.py` opens each with today's code.
"""

import json
import sqlite3
import sys
import tempfile
from contextlib import closing
from pathlib import Path

from playwright.sync_api import sync_playwright

import goulot
from benchmarks.server import serving
from tests.support import ROOT, tool
from tests.web.planner import dump_of_the_browser, settled, stored

EXPORT = ROOT / "tests" / "files" / "exports" / "length_and_speed.xlsx"
GOALS = ["total_tardiness", "makespan"]


def as_json(model):
    return model.model_dump(mode="json", exclude_none=True)


def record(folder):
    problem = goulot.import_file(ROOT / "examples" / "machine-shop.json").problem
    plan = as_json(goulot.solve(problem, goals=GOALS, include_operations=True))["operations"]
    planning = {"goals": GOALS, "pinned": [{"job": plan[0]["job"]}]}
    (folder / "workbook.xlsx").write_bytes(goulot.export_problem(problem, plan=plan, **planning))
    imported = as_json(goulot.import_file(folder / "workbook.xlsx"))
    kept = {name: imported[name] for name in ("problem", "plan", "goals", "pinned")}
    (folder / "workbook.json").write_text(json.dumps(kept) + "\n", "utf-8")
    (folder / "mapping.toml").write_text(goulot.import_file(EXPORT).mapping, "utf-8")

    with tempfile.TemporaryDirectory() as data:
        with serving(data_dir=data) as server, goulot.Client(server.url) as client:
            run = client.start_run(problem, method="repair", baseline=plan, **planning)
            client.wait_for_run(run.id)
            _record_the_page(server, folder)
        with closing(sqlite3.connect(Path(data) / "runs.sqlite")) as database:
            (folder / "store.sql").write_text("\n".join(database.iterdump()) + "\n", "utf-8")


def _record_the_page(server, folder):
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=tool("chromium")).new_page()
        page.goto(server.url)
        settled(page)
        page.set_input_files("#file", folder / "workbook.xlsx")
        page.wait_for_selector("canvas")
        assert stored(page)["pinned"]
        (folder / "browser.json").write_text(json.dumps(dump_of_the_browser(page)) + "\n", "utf-8")


if __name__ == "__main__":
    record(Path(sys.argv[1]))
