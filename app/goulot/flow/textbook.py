"""The two lines with holds that the literature studies, and that have fast kernels."""

from goulot.flow.line.in_force import Rule
from goulot.flow.line.model import Line

BLOCKING = Rule.BUFFERS
NO_WAIT = Rule.WAITS | Rule.BUFFERS
"""A job that never waits needs no buffer."""


def is_blocking(line: Line) -> bool:
    """No buffer anywhere, and times that fit 32-bit lanes."""
    fits = 2 * line.longest_path < 2**31
    return line.keeps_to(BLOCKING) and not line.rules.buffers[:-1].any() and fits


def is_no_wait(line: Line) -> bool:
    return line.keeps_to(NO_WAIT) and not line.rules.max_waits[:-1].any()
