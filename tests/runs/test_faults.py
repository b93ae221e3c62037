"""Seeded faults at random moments, while runs are worked. FAULTS=200 is the long form."""

import json
import os
import random
import signal
import time
from collections import Counter
from contextlib import ExitStack, suppress
from threading import Timer

import httpx
import pytest

from benchmarks.server import GOULOT_WORKER, free_port, running, serving
from tests.runs.proxy import cut_at_the_reply, hold_back_the_commit, lose_the_reply
from tests.runs.receiver import SECRET, receiving
from tests.runs.support import once, search
from tests.support import eventually

pytestmark = pytest.mark.slow

FAULTS = int(os.environ.get("FAULTS", 24))
KINDS = [
    "kill",
    "restart",
    *["freeze", "cut"] * 2,
    *["cut reply"] * 3,
    "lost reply",
    "held commit",
    "freeze",
]
WRITES = [
    b"UPDATE goulot_runs",
    b"INSERT INTO goulot_documents",
    b"INSERT INTO goulot_runs",
    b"callback_status=",
]


class Plant:
    """A server, two workers, and a caller that retries until each of its runs is accepted."""

    def __init__(self, stack, postgres, proxy, settings, callback):
        self._stack, self._postgres, self._proxy, self._settings = stack, postgres, proxy, settings
        self._callback, self._chance = callback, random.Random(1990)
        self.http = stack.enter_context(serving(**settings, worker=False)).http
        self._workers = [self._worker() for _ in range(2)]
        self.best, self._unaccepted = {}, []

    def _worker(self):
        return self._stack.enter_context(
            running(GOULOT_WORKER, **self._settings, worker_port=free_port())
        )

    def fail(self, kind):
        chance, which = self._chance, self._chance.randrange(2)
        if kind == "kill":
            self._workers[which].kill()
            self._workers[which] = self._worker()
        elif kind == "freeze":
            self._workers[which].send_signal(signal.SIGSTOP)
            Timer(
                chance.uniform(0.1, 4), self._workers[which].send_signal, [signal.SIGCONT]
            ).start()
        elif kind == "restart":
            self._postgres.crash()
            self._postgres.start()
        elif kind == "cut":
            self._proxy.cut()
        else:
            actions = {
                "cut reply": cut_at_the_reply,
                "lost reply": lose_the_reply,
                "held commit": hold_back_the_commit,
            }
            self._proxy.at_next_commit(actions[kind], after=chance.choice(WRITES))

    def submit(self, key=None):
        """Returns whether all are accepted."""
        self._unaccepted += [key] * bool(key)
        with suppress(httpx.TimeoutException):
            for each in list(self._unaccepted):
                request = search(0.6, callback_url=self._callback)
                answer = self.http.post(
                    "/v1/runs", json=request, headers={"Idempotency-Key": each}, timeout=0.5
                )
                assert answer.status_code in (202, 503)
                if answer.is_success:
                    self._unaccepted.remove(each)
                    self.look_at(answer.json())
        return not self._unaccepted

    def look(self):
        with suppress(httpx.TimeoutException):
            for run in self.http.get("/v1/runs?limit=200", timeout=0.5).json().get("runs", ()):
                self.look_at(run)

    def look_at(self, run):
        before, now = (
            self.best.get(run["id"], float("inf")),
            run.get("objective_value", float("inf")),
        )
        assert now <= before, "a run got worse"
        self.best[run["id"]] = now


def test_no_fault_strands_a_run_or_a_callback(postgres, proxied):
    (proxy, url), chance = proxied, random.Random(1990)
    kinds = [kind for _ in range(FAULTS) for kind in chance.sample(KINDS, len(KINDS))][:FAULTS]
    with ExitStack() as stack:
        host, calls = stack.enter_context(
            receiving(lambda calls: (500 if len(calls) % 7 == 1 else 204, {}))
        )
        settings = {
            "database_url": url,
            "worker_timeout_seconds": 2,
            "cores": 1,
            "log_level": "error",
        }
        settings |= {"callback_hosts": host, "callback_secret": SECRET, "max_run_crashes": FAULTS}
        plant = Plant(stack, postgres, proxy, settings, f"http://{host}/")
        for number, kind in enumerate(kinds):
            plant.submit(f"key {number}" if number % 2 == 0 else None)
            time.sleep(chance.uniform(0, 0.6))
            plant.fail(kind)
            plant.look()
        eventually(plant.submit)
        runs = [
            once(plant.http, f"/v1/runs/{run}", lambda r: r["callback_status"] != "pending")
            for run in list(plant.best)
        ]
        print(Counter(kinds), f"{len(proxy.traps)} traps not sprung", len(calls), "calls")

    assert len(runs) == (FAULTS + 1) // 2
    assert {(run["status"], run["callback_status"]) for run in runs} == {("completed", "delivered")}
    assert all(run["objective_value"] <= plant.best[run["id"]] for run in runs)
    assert {json.loads(content)["data"]["id"] for *_, content in calls} == set(plant.best)
