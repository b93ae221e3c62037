"""The service's size limits, checked on the raw JSON before any time goes into validating it."""

from collections.abc import Iterator
from typing import Any

from goulot.errors import Fault
from goulot.schemas.wording import shown
from goulot.settings import Settings


def excesses(data: Any, settings: Settings) -> Iterator[Fault]:
    problem = _field(data, "problem")
    matrix = _items(problem, "processing_times")
    named = _items(problem, "jobs")
    widths = [len(row) for row in matrix[: settings.max_jobs] if isinstance(row, list)]
    widths += [len(_items(job, "processing_times")) for job in named[: settings.max_jobs]]

    for what, size, limit in (
        ("jobs", max(len(matrix), len(named)), settings.max_jobs),
        ("machines", max([len(_items(problem, "machines")), *widths]), settings.max_machines),
        ("operations", sum(widths), settings.max_operations),
    ):
        if size > limit:
            yield Fault(
                "/problem",
                f"the problem has {size:,} {what} but the limit is {limit:,} "
                f"(GOULOT_MAX_{what.upper()})",
            )

    seconds, most = _field(data, "time_limit_seconds"), settings.max_search_seconds
    if isinstance(seconds, int | float) and seconds > most:
        yield Fault(
            "/time_limit_seconds",
            f"time_limit_seconds is {shown(seconds)} but the limit is {most:g} "
            "(GOULOT_MAX_SEARCH_SECONDS)",
        )


def _field(data: Any, name: str) -> Any:
    return data.get(name) if isinstance(data, dict) else None


def _items(data: Any, name: str) -> list[Any]:
    value = _field(data, name)
    return value if isinstance(value, list) else []
