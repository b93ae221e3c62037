"""A search knows no model, so these strategies only count their turns."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import repeat

import pytest

from goulot.compiling.jit import clock
from goulot.search.cooling import progress
from goulot.search.team import Incumbent, Limits, search
from goulot.search.worker import Solution, Worker


def run_strategy(strategy, threads, cores, stop=None):
    limits = Limits(clock() + 60, 20, stop or threading.Event(), 0, threads, cores, 0)
    return search(strategy, Incumbent(Solution([], 9), 0, 0), limits, print)


def test_concurrent_searches_share_the_cores():
    running, counts = set(), []

    def strategy(worker):
        while True:
            running.add(worker)
            time.sleep(0.002)
            counts.append(len(running))
            running.remove(worker)
            yield worker.allowance()

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(lambda _: run_strategy(strategy, threads=4, cores=2), range(3)))
    assert max(counts) == 2


def test_a_worker_does_not_finish_its_turn_once_the_search_has_ended():
    stop, ended, steps = threading.Event(), threading.Event(), []

    def strategy(worker):
        while True:
            stop.set()
            steps.append(ended.wait(30))
            yield 1

    run_strategy(strategy, threads=1, cores=1, stop=stop)
    ended.set()
    run_strategy(lambda _: repeat(10**6), threads=1, cores=1)  # It queues behind the first.
    assert steps == [True]


@pytest.mark.parametrize(("work", "expected_steps"), [(50, 50), (100, 194)])
def test_only_the_last_cooling_stretches_when_there_is_more_time(work, expected_steps):
    worker, shares = Worker(0, 0, 0, None, 0), []
    worker.work_left = 100
    for share in progress(worker, work):
        shares.append(share)
        worker.work += 1
        worker.work_left = 200 - worker.work
    assert len(shares) == expected_steps
    assert shares == sorted(shares)
    assert shares[-1] > 0.97


def test_a_workers_error_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        run_strategy(lambda _: (1 // zero for zero in [0]), threads=2, cores=2)
