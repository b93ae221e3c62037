import socket
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise, permutations

import httpx
import numpy as np
import pytest

import goulot
from benchmarks.instances import taillard
from benchmarks.server import serving
from goulot.flow.engines.classic import beam
from tests import oracle
from tests.support import EXAMPLE, batches, body

INSTANCES = taillard()
HARD = INSTANCES["ta051"].times


def optimize(times, **options):
    return goulot.solve(times, method="optimize", **options)


def brute_force(times):
    """All orders at once."""
    orders = np.array(list(permutations(range(len(times)))))
    free = np.zeros((times.shape[1] + 1, len(orders)), np.int64)
    for jobs in orders.T:
        for k, column in enumerate(times.T):
            free[k + 1] = np.maximum(free[k], free[k + 1]) + column[jobs]
    return free[-1].min()


@pytest.mark.slow
@batches(1500, count=2)
def test_proofs_agree_with_brute_force_on_thousands_of_small_problems(seeds):
    random, searched = np.random.default_rng(seeds.start), 0
    for case in seeds:
        shape = random.integers(2, 8), random.integers(2, 9)
        times = random.integers(random.choice([3, 100, 20_000, 10**9, 10**13]), size=shape)
        times *= random.random(shape) >= random.choice([0, 0.3])
        schedule = optimize(times, max_iterations=1000, threads=1 + case % 2, include_gantt=False)
        assert schedule.proven_optimal
        assert schedule.lower_bound == schedule.makespan == brute_force(times)
        searched += len(schedule.history) > 1
    assert searched > len(seeds) / 15


def test_no_bound_exceeds_a_best_known_makespan():
    for instance in INSTANCES.values():
        schedule = optimize(instance.times, max_iterations=50, include_gantt=False)
        assert schedule.lower_bound <= instance.best_known


@pytest.mark.parametrize("name", ["ta001", "ta011", "ta041", "ta071", "ta091"])
def test_it_finds_and_proves_published_optima(name):
    schedule = optimize(INSTANCES[name].times, max_iterations=20_000, threads=2)
    oracle.check(INSTANCES[name].times.tolist(), schedule)
    assert schedule.makespan == INSTANCES[name].best_known
    assert (schedule.proven_optimal, schedule.stop_reason) == (True, "proven_optimal")


def test_without_a_proof_the_bound_beats_that_of_the_heuristics():
    schedule = optimize(HARD, max_iterations=500)
    assert goulot.solve(HARD).lower_bound < schedule.lower_bound < schedule.makespan
    assert schedule.stop_reason == "max_iterations"


@pytest.mark.parametrize("threads", [1, 2, 5])
def test_the_same_seed_threads_and_iterations_give_the_same_answer(threads):
    def sequence(seed):
        return optimize(HARD, max_iterations=200, seed=seed, threads=threads).sequence

    with ThreadPoolExecutor(3) as pool:  # Side by side, so that their timing differs.
        first, again, other = pool.map(sequence, (7, 7, 8))
    assert first == again != other


def test_it_never_returns_less_than_it_was_given():
    good = optimize(HARD, max_iterations=1000)
    hurried = optimize(HARD, time_limit_seconds=1e-6, initial_sequence=good.sequence)
    assert hurried.sequence == good.sequence
    as_given = [f"J{job + 1}" for job in range(50)]
    hurried = optimize(HARD, time_limit_seconds=1e-6, initial_sequence=as_given)
    assert hurried.makespan == goulot.solve(HARD).makespan


def test_the_callback_sees_the_history_with_its_sequences():
    seen = []
    schedule = optimize(HARD / 10, max_iterations=300, on_improvement=seen.append)
    assert [(s.seconds, s.value) for s in seen] == [(s.seconds, s.value) for s in schedule.history]
    assert seen[0].value == goulot.solve(HARD / 10).makespan
    assert seen[-1].sequence == schedule.sequence
    assert all(a.value > b.value and a.seconds <= b.seconds for a, b in pairwise(seen))
    assert all(goulot.evaluate(HARD / 10, s.sequence).makespan == s.value for s in seen)


def test_stop_keeps_the_best_so_far():
    stop = threading.Event()
    schedule = optimize(
        HARD, time_limit_seconds=3600, stop=stop, on_improvement=lambda _: stop.set()
    )
    assert schedule.stop_reason == "stopped"
    assert schedule.makespan == schedule.history[-1].value


def test_a_time_limit_ends_a_search_that_has_iterations_left():
    schedule = optimize(HARD, time_limit_seconds=0.05, max_iterations=10**9)
    assert schedule.stop_reason == "time_limit"
    assert "may vary" in schedule.warnings[0]


def test_beams_stay_within_the_memory_setting(monkeypatch):
    sizes, allocate = [], beam.beam_for

    def measured(*arguments):
        room = allocate(*arguments)
        sizes.append(sum(a.nbytes for a in (room.nodes, room.open, room.trail, *room.shortlist)))
        return room

    monkeypatch.setattr(beam, "beam_for", measured)
    monkeypatch.setenv("GOULOT_BEAM_MEMORY_MB", "1")
    optimize(INSTANCES["ta082"].times, max_iterations=2000, threads=1)
    windows, *passes = sizes
    assert 2**19 < windows + max(passes) <= 2**20 + 1024


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"time_limit_seconds": 0}, "time_limit_seconds must be above 0, not 0"),
        ({"time_limit_seconds": 61}, "the limit is 60 (GOULOT_MAX_SEARCH_SECONDS)"),
        ({"threads": 1.5}, "threads must be a whole number, not 1.5"),
        ({"seed": True}, "seed must be a whole number, not true"),
        ({"initial_sequence": ["J1"]}, "initial_sequence is missing 3 jobs"),
    ],
)
def test_bad_options_are_refused(http, options, message):
    response = http.post("/v1/solve", json=body(method="optimize", **options))
    assert response.status_code == 422
    assert message in response.json()["detail"]


def test_search_options_on_another_method_give_a_warning():
    (warning,) = goulot.solve(EXAMPLE, time_limit_seconds=5).warnings
    assert warning == "time_limit_seconds has no effect on the method best_of; use optimize"


@pytest.mark.slow
def test_a_search_stops_when_its_client_leaves():
    endless = body(HARD.tolist(), method="optimize", time_limit_seconds=3600)
    with serving(cores=1, queue_size=0, max_search_seconds=3600) as server:

        def status():
            return server.http.post("/v1/solve", json=body(method="optimize")).status_code

        def wait_for(expected):
            assert any(time.sleep(0.05) or status() == expected for _ in range(400))

        text = httpx.Request("POST", server.url, json=endless).content
        head = f"POST /v1/solve HTTP/1.1\r\nHost: test\r\nContent-Length: {len(text)}\r\n\r\n"
        clients = []
        for _ in range(6):  # More than the server has room for.
            clients.append(socket.create_connection(("127.0.0.1", httpx.URL(server.url).port)))
            clients[-1].sendall(head.encode() + text)
            time.sleep(0.05)
        wait_for(503)
        assert server.http.post("/v1/solve", json=body()).status_code == 200
        for client in clients:
            client.close()
        wait_for(200)
