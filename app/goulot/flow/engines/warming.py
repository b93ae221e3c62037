"""What an engine needs in order to use its kernels once, and so compile them."""

import numpy as np

from goulot.flow.line.model import Line
from goulot.flow.line.objective import solution_for
from goulot.search.worker import Worker


def worker_alone(line: Line) -> Worker:
    """A worker that belongs to no search."""
    return Worker(0, 0, 2**20, solution_for(line, np.arange(line.jobs)), 0)
