"""Passes of `forward_beam`, which give the two sums a good start."""

import numpy as np

from goulot.flow.appending import is_done, widest_in
from goulot.flow.heuristics import forward_beam
from goulot.flow.line.model import Line
from goulot.flow.line.objective import solution_for
from goulot.search.worker import CALL, Steps, Worker

_FULL_SHARE_JOBS, _MOST_SHARE = 200, 0.75
"""The beam's share of the search grows with the jobs, since local search then achieves less."""
_FIRST_WIDTH, _GROWTH = 8.0, 1.5
"""The width starts from the first figure, and grows by this factor with each pass."""
_LAST_PASS_GROWTH = 6
"""When no more than this many times the width is affordable, the next pass takes it all."""
_VARIATION = (0.3, 0.5, 0.5, 0.3)
"""For each weight of the outlook: the standard deviation of its change, in doublings."""
_MOST_FAILURES = 8
"""It gives up after so many passes in a row that found nothing better."""
_TELLING_WIDTH, _HOPELESS = 30, 1.05
"""A beam this wide that ends this far above the best is blind to something that matters."""
_TIMING_WORK = 200
"""It takes this much work for each job to read a pass's result and time it."""


def beam_passes(line: Line, worker: Worker) -> Steps:
    """Each pass varies the weights of the best one so far, and is wider than the last."""
    share, cost = min(line.jobs / _FULL_SHARE_JOBS, _MOST_SHARE), forward_beam.work_per_node(line)
    widest, width = widest_in(worker.memory, line), _FIRST_WIDTH
    outlook, least, failures = forward_beam.Outlook(), np.inf, 0
    while failures < _MOST_FAILURES:
        affordable = min(worker.left_of(share) / cost, widest)
        if affordable < width / 2:
            return
        width = _GROWTH * width if _LAST_PASS_GROWTH * width < affordable else affordable
        tried = forward_beam.Outlook(*outlook * 2 ** worker.random.normal(0, _VARIATION))
        beam = forward_beam.beam_for(line, int(width), tried)
        while not is_done(beam):
            yield forward_beam.advance(beam, worker.allowance())
        found = solution_for(line, forward_beam.best_sequence(beam))
        worker.offer(found)
        failures += 1
        if found.value < least:
            outlook, least, failures = tried, found.value, 0
        yield CALL + _TIMING_WORK * line.jobs
        if width > _TELLING_WIDTH and least > _HOPELESS * worker.best.value:
            return
