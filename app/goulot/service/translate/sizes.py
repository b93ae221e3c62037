"""Refuses a line whose tables would be too large, or whose times would not stay exact."""

import numpy as np

from goulot.errors import refusal
from goulot.schemas.wording import counted
from goulot.service.translate.ticks import Scale
from goulot.shop.arrays import Floats
from goulot.shop.rules import Rules

_MOST_ENTRIES = 10**7
"""In one table: of changeovers, or of working intervals."""


def refuse_if_huge(entries: int, where: str, cause: str) -> None:
    if entries > _MOST_ENTRIES:
        message = f"{cause}: their table would have over {_MOST_ENTRIES:,} entries"
        raise refusal(where, message, "limit_exceeded")


def refuse_overflow(times: Floats, scale: Scale, rules: Rules | None) -> None:
    """Every end must be exact as a double, and the heuristics' weighted sums fit 62 bits."""
    has_queues = rules and (
        rules.overtaking or rules.holds or times.shape[1] > len(rules.transfers)
    )
    if rules and has_queues:
        times = np.maximum.reduceat(times, rules.first_units[:-1], axis=1)
    with np.errstate(over="ignore"):
        work = longest = times.sum()
        if not has_queues:
            work = longest = min(work, times.max(axis=1).sum() + times.max(axis=0).sum())
    if rules:
        changes = times.size if has_queues else len(times)
        delays = changes * float(rules.changeovers.times.max()) + rules.transfers.sum(dtype=float)
        waits = max(rules.releases.max(), rules.available.max(), -rules.dues.min())
        longest += (delays + waits) / scale.per_unit
    for length, most_ticks in ((longest, scale.most_ticks), (work, 2**61 / times.shape[1] ** 2)):
        if length > (limit := most_ticks / scale.per_unit):
            cause, cure = (
                counted(scale.decimals, "decimal place"),
                "round the times or use a larger unit",
            )
            if scale.parts > 3600:
                cause, cure = "dates to a fraction of a second", "give dates in whole seconds"
            raise refusal(
                "/problem",
                f"the times are too large to stay exact: they span {length:.3g}, and with {cause} "
                f"the limit is {limit:.3g}; {cure}",
                "limit_exceeded",
            )
