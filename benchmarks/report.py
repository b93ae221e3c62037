"""Timing and printing for benchmarks."""

from collections.abc import Callable, Iterable, Sequence
from statistics import median
from time import perf_counter


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Markdown, ready for the docs."""
    print(f"\n{title}\n")
    for row in (header, ["---"] * len(header), *rows):
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print("| " + " | ".join(cells) + " |", flush=True)


def side_by_side(rounds: int, *contenders: Callable[[], object]) -> list[float]:
    """The median milliseconds of each. They take turns, so that noise hits all alike."""
    samples: list[list[float]] = [[] for _ in contenders]
    for _ in range(rounds + 1):
        for contender, durations in zip(contenders, samples, strict=True):
            began = perf_counter()
            contender()
            durations.append(1000 * (perf_counter() - began))
    return [median(durations[1:]) for durations in samples]
