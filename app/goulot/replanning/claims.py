"""By when each operation must be done, for the sake of pins, deadlines and waiting limits."""

import numpy as np

from goulot.replanning.brief import Brief
from goulot.replanning.yielding.terms import Terms, plain_terms
from goulot.shop.arrays import FOREVER, Ints
from goulot.shop.model import Shop
from goulot.shop.timing.alone import alone
from goulot.shop.timing.backward import FAR, Latest, latest_times
from goulot.shop.timing.timetable import NOBODY, Timetable

_WAITING_LIMIT, _PIN = -2, -1
"""These ranks come before those of deadlines, which are their latest starts."""


def ranked(brief: Brief, table: Timetable) -> Terms:
    """Terms on which all other work yields to such claims, and to what leads up to them. The table
    only gives the units."""
    shop, terms = brief.view, plain_terms(brief.view)
    job_ends, pins = brief.deadlines[shop.operations.jobs], _pins(brief)
    claims = (
        (None, FAR, job_ends),
        (_PIN, pins, FAR),
        (_WAITING_LIMIT, shop.routing.deadlines, FAR),
    )
    for rank, starts, ends in claims:
        if has_limits(starts, ends):
            own = terms_of(shop, table, latest_times(shop, unqueued(shop, table), starts, ends))
            is_bound = own.latest_starts < FOREVER
            terms = terms._replace(
                latest_starts=np.minimum(terms.latest_starts, own.latest_starts),
                latest_ends=np.minimum(terms.latest_ends, job_ends),
                ranks=np.where(is_bound, own.latest_starts if rank is None else rank, terms.ranks),
            )
    return terms


def within_slack(brief: Brief, table: Timetable, job_ends: Ints) -> Terms:
    """Terms on which the work of this timetable may be pushed back, in its order, as far as the
    jobs then end by these times and all other claims stay as well kept as they are."""
    shop = brief.view
    starts, ends = np.minimum(_pins(brief), shop.routing.deadlines), job_ends[shop.operations.jobs]
    terms = plain_terms(shop)
    if has_limits(starts, ends):
        terms = terms_of(shop, table, latest_times(shop, table, starts, ends))
    return terms._replace(latest_ends=np.maximum(ends, table.ends))


def has_limits(starts: Ints | int, ends: Ints | int) -> bool:
    """Without any, there is no need to time a plan backward."""
    return bool(np.min(starts, initial=FAR) < FAR or np.min(ends, initial=FAR) < FAR)


def unqueued(shop: Shop, table: Timetable) -> Timetable:
    """For `latest_times`: the table as if no operation had to wait for its unit."""
    soonest, nobody = alone(shop), np.full_like(table.previous, NOBODY)
    return table._replace(
        previous=nobody,
        ahead=nobody,
        starts=soonest.arrivals,
        ends=soonest.ends,
        leaves=soonest.ends,
    )


def terms_of(shop: Shop, table: Timetable, latest: Latest) -> Terms:
    """A batch must start when its most urgent member must."""
    starts = np.where(latest.starts < FAR // 2, latest.starts, FOREVER)
    np.minimum.at(starts, table.leaders, starts.copy())
    return plain_terms(shop)._replace(latest_starts=starts)


def _pins(brief: Brief) -> Ints:
    return np.where(brief.is_pinned, brief.pinned_starts, FAR)
