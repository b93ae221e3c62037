"""Working hours for 16 times at once. They share a cursor, which is that of the earliest."""

from goulot.compiling.jit import inner_kernel
from goulot.compiling.vector.lanes import Vector, bits, broadcast, splat, where
from goulot.shop.hours import Hours


@inner_kernel
def cursor_for(hours: Hours, cursor: int, times: Vector) -> int:
    while not bits(times < broadcast(hours.closes, cursor)):
        cursor += 1
    return cursor


@inner_kernel
def run(
    hours: Hours, cursor: int, ready: Vector, work: Vector, pauses: bool
) -> tuple[Vector, Vector]:
    """The start and the end of work that may start at `ready`."""
    start = max(ready, broadcast(hours.opens, cursor))
    end = start + work
    if pauses:
        while bits(broadcast(hours.closes, cursor) < end):
            closes, opens = broadcast(hours.closes, cursor), broadcast(hours.opens, cursor + 1)
            end = where(closes < end, max(end + opens - max(start, closes), end), end)
            start, cursor = where(closes <= start, max(start, opens), start), cursor + 1
    else:
        waits = _misses(hours, cursor, start, end)
        while bits(waits):
            cursor += 1
            start = where(waits, max(start, broadcast(hours.opens, cursor)), start)
            end = start + work
            waits = waits & _misses(hours, cursor, start, end)
    is_none = work == splat(hours.opens, 0)
    return where(is_none, ready, start), where(is_none, ready, end)


@inner_kernel
def start_to_end_at(hours: Hours, cursor: int, end: Vector, work: Vector, sliver: int) -> Vector:
    """Like the function of this name for one time."""
    at, least, one = cursor, min(splat(hours.opens, sliver), work), splat(hours.opens, 1)
    worked = max(end - broadcast(hours.opens, at), least)
    while bits(broadcast(hours.closes, at) < end):
        is_later, at = broadcast(hours.closes, at) < end, at + 1
        before = broadcast(hours.worked, at) - broadcast(hours.worked, cursor)
        worked = where(is_later, before + max(end - broadcast(hours.opens, at), least), worked)
    return run(hours, cursor, broadcast(hours.opens, cursor), worked - work + one, True)[1] - one


@inner_kernel
def _misses(hours: Hours, at: int, start: Vector, end: Vector) -> Vector:
    return (broadcast(hours.closes, at) <= start) | (broadcast(hours.limits, at) < end)
