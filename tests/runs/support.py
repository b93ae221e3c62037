from benchmarks.instances import taillard
from tests.support import body, eventually

HARD = taillard()["ta051"].times.tolist()
"""No search proves it, so each runs to its limit."""


def search(seconds=3600, **fields):
    return body(HARD, method="optimize", time_limit_seconds=seconds, include_gantt=False, **fields)


def start(http, request, **headers):
    response = http.post("/v1/runs", json=request, headers=headers)
    assert response.status_code == 202, response.text
    return response.headers["Location"]


def once(http, run, condition):
    def check():
        found = http.get(run).json()
        return "id" in found and condition(found) and found

    return eventually(check)


def searching(run):
    return run["status"] == "running" and "schedule" in run


def ended(run):
    return "finished_at" in run
