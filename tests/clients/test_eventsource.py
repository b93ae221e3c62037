import shutil
from pathlib import Path

import pytest

from tests.runs.support import start
from tests.support import body, run, tool


@pytest.mark.slow
def test_the_eventsource_of_npm_stops_after_the_last_event(server, tmp_path):
    shutil.copytree(Path(__file__).parent / "eventsource", tmp_path, dirs_exist_ok=True)
    run(tool("npm"), "install", "--no-audit", "--no-fund", "--ignore-scripts", cwd=tmp_path)
    events = f"{server.url}{start(server.http, body())}/events"
    assert run(tool("node"), "follow.js", events, cwd=tmp_path) == "completed\nclosed by 204\n"
