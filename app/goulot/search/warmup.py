"""Compiles the engines. As a program, it does one half while another process does the other."""

from goulot.kernel_cache import is_cached
from goulot.search.blocking import engine as blocking
from goulot.search.classic import engine as classic
from goulot.search.classic import greedy
from goulot.search.general import engine as general
from goulot.search.hybrid import engine as hybrid
from goulot.search.no_wait import engine as no_wait
from goulot.search.queues import engine as queues


def is_compiled() -> bool:
    return is_cached(greedy.wander)


def first_half() -> None:
    general.warm_up()


def second_half() -> None:
    for engine in (classic, hybrid, queues, no_wait, blocking):
        engine.warm_up()


if __name__ == "__main__":
    second_half()
