"""Compiles the engines. As a program, it does one half while another process does the other."""

from goulot.compiling.kernel_cache import is_cached
from goulot.flow.engines.blocking import engine as blocking
from goulot.flow.engines.classic import engine as classic
from goulot.flow.engines.classic import greedy
from goulot.flow.engines.hybrid import engine as hybrid
from goulot.flow.engines.no_wait import engine as no_wait
from goulot.flow.engines.permutation import engine as permutation
from goulot.flow.engines.queues import engine as queues


def is_compiled() -> bool:
    return is_cached(greedy.wander)


def first_half() -> None:
    permutation.warm_up()


def second_half() -> None:
    for engine in (classic, hybrid, queues, no_wait, blocking):
        engine.warm_up()


if __name__ == "__main__":
    second_half()
