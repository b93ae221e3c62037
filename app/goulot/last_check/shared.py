"""The rules for what operations share: a batch, and resources."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from goulot.last_check.demands import Demands, Numbers
from goulot.last_check.plan import Breaches, Matched, Operations, Sharing
from goulot.schemas.problem import Operation, machines_of
from goulot.schemas.resources import Need, who_meets

_ROUNDING = 1e-9
"""The service counts amounts and sizes to nine decimal places."""
_PLAIN = Operation(machine="any")

Use = tuple[int, float, int, int]
"""An entry, an amount, a start and an end."""


def in_valid_batches(demands: Demands, plan: Operations, matched: Matched) -> Breaches:
    if not plan.sharing:
        return
    leaders, jobs = plan.sharing.leaders, demands.problem.jobs or []
    is_apart = np.any(
        [each != each[leaders] for each in (plan.units, plan.starts, plan.ends)], axis=0
    )
    yield "does not run together with its batch", is_apart.nonzero()[0]

    details = [demands.details.get(number, _PLAIN) for number in matched.numbers.tolist()]
    is_planned = np.array([each.status != "running" for each in details])
    stated = zip(details, plan.jobs.tolist(), strict=True)
    families = np.array(
        [each.family or (jobs[job].family if jobs else None) for each, job in stated]
    )
    is_stranger = (is_planned != is_planned[leaders]) | (
        is_planned & (families != families[leaders])
    )
    yield "does not belong in its batch", is_stranger.nonzero()[0]

    capacities = np.array([each.capacity or 0 for each in machines_of(demands.problem)])[
        matched.machines
    ]
    members = np.bincount(leaders)[leaders]
    sizes = np.bincount(leaders, [each.size or 1 for each in details])[leaders]
    is_too_large = is_planned & (sizes > capacities * (1 + 1e-12) + _ROUNDING * members)
    yield (
        "is in a batch that does not fit its unit",
        np.where(capacities, is_too_large, members > 1).nonzero()[0],
    )


def within_the_resources(demands: Demands, plan: Operations, matched: Matched) -> Breaches:
    if not (sharing := plan.sharing) or not (resources := demands.problem.resources):
        return
    tools = {each.id for each in resources if not each.calendar}
    uses = defaultdict[str, list[Use]](list)
    processing, changeovers = _by_entry(sharing.processing), _by_entry(sharing.changeovers)
    numbers, takes_time = matched.numbers.tolist(), (plan.ends > plan.starts).tolist()
    has_changeover = (sharing.changeover_times > 0).tolist()
    for entry, need, name in _needs(demands, sharing, matched):
        is_running = numbers[entry] in demands.running
        changes = need.during in ("changeover", "both") and has_changeover[entry]
        works = need.during != "changeover" and takes_time[entry]
        if (changes or works) and not (
            name and (changeovers[entry] or not changes) and (processing[entry] or not works)
        ):
            yield f"does not get resource {need.resource}", np.array([entry])
        stretches = changeovers[entry] * changes + processing[entry] * works
        if name in tools and stretches and not is_running:
            stretches = [(stretches[0][0], stretches[-1][1])]
        uses[name or ""] += [(entry, need.amount or 1, *each) for each in stretches]
    for resource, (times, counts) in zip(resources, sharing.counts, strict=True):
        if own := uses[resource.id]:
            yield f"uses more of resource {resource.id} than there is", _overuse(own, times, counts)


def _needs(
    demands: Demands, sharing: Sharing, matched: Matched
) -> Iterator[tuple[int, Need, str | None]]:
    """Each with its entry, and the resource that meets it. A batch has its machine's only once."""
    of_machines = [each.needs or [] for each in machines_of(demands.problem)]
    columns = (
        matched.numbers.tolist(),
        matched.machines.tolist(),
        sharing.leaders.tolist(),
        sharing.resources,
    )
    for entry, (number, machine, leader, names) in enumerate(zip(*columns, strict=True)):
        if needs := of_machines[machine] + (demands.details.get(number, _PLAIN).needs or []):
            met = list(zip(needs, who_meets(needs, names or []), strict=True))
            for need, name in met[len(of_machines[machine]) * (leader != entry) :]:
                yield entry, need, name


def _by_entry(stretches: Numbers) -> dict[int, list[tuple[int, int]]]:
    found = defaultdict(list)
    for entry, start, end in stretches.tolist():
        found[entry].append((start, end))
    return found


def _overuse(uses: list[Use], times: Numbers, counts: Numbers) -> Numbers:
    """The entries that use a resource at the first instant at which there is too little of it."""
    entries, amounts, starts, ends = map(np.array, zip(*uses, strict=True))
    instants = np.unique(np.r_[starts, times[times < ends.max()]])

    def total(weights: Numbers) -> Numbers:
        begun, over = (
            np.bincount(instants.searchsorted(each), weights, len(instants) + 1)
            for each in (starts, ends)
        )
        return np.asarray((begun - over).cumsum()[:-1])

    allowed = counts[times.searchsorted(instants, "right") - 1] + _ROUNDING * total(
        np.ones_like(starts)
    )
    for instant in instants[total(amounts) > allowed + 1e-12 * amounts.sum()][:1]:
        return np.asarray(entries[(starts <= instant) & (instant < ends)])
    return np.arange(0)
