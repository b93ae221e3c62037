"""Says why a plan cannot be timed, and which rules the facts have broken already."""

from collections.abc import Iterator

import numpy as np

from goulot.errors import InvalidInputError, refusal
from goulot.line.arrays import FOREVER
from goulot.line.holding.passage import AT, BEGIN, UNIT, passage_for, time_passage
from goulot.line.hours import Hours
from goulot.line.rules import (
    AT_MACHINE,
    DEADLINE,
    DURATION,
    END,
    NOWHERE,
    ON_UNIT,
    PAUSE,
)
from goulot.line.timetable import Timetable, UntimeableError
from goulot.schemas.wording import counted, plain_number, some
from goulot.service.translate.instance import Instance

_LONG_BEFORE = 30
"""Days. What waits longer than this for the end of the calendars did not merely run out of them."""


def why_untimeable(instance: Instance, error: UntimeableError) -> InvalidInputError:
    rules, k, rule = instance.line.rules, error.machine, error.rule
    job, machine = f"job {instance.jobs[error.job]}", f"machine {instance.machines[k]}"
    if rule == "deadline":
        rule = "max_wait" if rules.max_waits[k] < FOREVER else "buffer"
        by = plain_number(instance.scale.number(rules.begun[error.job, DEADLINE]))
        cause = f"{job} has begun, and must go on by {by} to keep {rule} of {machine}"
        cause += ", but the plan starts it later"
    elif rule == "buffer":
        size = counted(int(rules.buffers[k]), "job")
        cause = f"{job} can never leave {machine}, whose buffer holds {size}"
    else:
        cause = f"{job} cannot keep max_wait of {machine}"
    if others := [instance.jobs[other] for other in error.others]:
        cause += f": in this order, it and {some(others, 5)} wait for each other"
    if instance.request.problem.frozen and rules.begun[error.job, AT_MACHINE] != NOWHERE:
        cause += "; a job that has begun may have to be frozen ahead of the others"
    return refusal(f"/problem/machines/{k}/{rule}", cause, "infeasible")


def refuse_what_no_calendar_permits(
    instance: Instance, table: Timetable, end: int, day: int
) -> None:
    """Units count as open after the calendars' `end`, so that is where such an operation lands."""
    line, rules = instance.line, instance.line.rules
    lands_there = rules.visits & (table.starts > end - _LONG_BEFORE * day)
    ready = np.where(lands_there, np.maximum(table.changed, table.arrivals), FOREVER)
    job, k = map(int, np.unravel_index(ready.argmin(), ready.shape))
    if ready[job, k] > end - 2 * _LONG_BEFORE * day:
        return
    for machine in np.flatnonzero(rules.visits[job] & (rules.on_break != PAUSE)).tolist():
        unit, time = table.units[job, machine], table.durations[job, machine]
        longest = _longest_stretch(rules.hours, unit, ready[job, k], end)
        if longest < time:
            needed, offered = (
                plain_number(instance.scale.number(each)) for each in (time, longest)
            )
            raise refusal(
                f"/problem/machines/{machine}/on_break",
                f"job {instance.jobs[job]} needs {needed} without a break on machine "
                f"{instance.machines[machine]} (on_break), but the longest stretch of "
                f"{instance.units[unit]} is {offered}",
                "infeasible",
            )
    if rules.max_waits[k] < FOREVER:
        passage = passage_for(rules)
        passage[UNIT], passage[AT] = table.units[job], rules.hours.first[table.units[job]]
        passage[BEGIN, k] = ready[job, k]
        _, cause = time_passage(line.times, rules, job, passage, (end + ready[job, k]) // 2)
        k = k if cause == NOWHERE else cause
        raise refusal(
            f"/problem/machines/{k}/max_wait",
            f"job {instance.jobs[job]} cannot keep max_wait of machine {instance.machines[k]}: "
            f"the working hours never let it go on to machine "
            f"{instance.machines[line.next_machines[job, k]]} in time",
            "infeasible",
        )


def _longest_stretch(hours: Hours, unit: int, since: int, until: int) -> int:
    run = slice(hours.first[unit], hours.last[unit] + 1)
    opens, closes = hours.opens[run].clip(since), hours.closes[run].clip(max=until)
    return int((hours.limits[run] - opens)[opens < closes].max(initial=0))


def broken_by_facts(instance: Instance, table: Timetable) -> Iterator[str]:
    line, rules, number = instance.line, instance.line.rules, instance.scale.number
    waiting: dict[int, list[tuple[int, int]]] = {}
    for job in np.flatnonzero(rules.begun[:, AT_MACHINE] != NOWHERE).tolist():
        k, unit, end, time = rules.begun[job, [AT_MACHINE, ON_UNIT, END, DURATION]].tolist()
        name, machine, next_machine = (
            instance.jobs[job],
            instance.machines[k],
            line.next_machines[job, k],
        )
        if rules.on_break[k] != PAUSE and end > time:
            yield f"job {name} is running on machine {machine} and has to pause, despite on_break"
        if next_machine == NOWHERE:
            continue
        start = int(table.starts[job, next_machine])
        if (excess := start - instance.wait_limits.get(name, FOREVER)) > 0:
            yield (
                f"job {name} has begun, and waits {plain_number(number(excess))} longer after "
                f"machine {machine} than its max_wait allows"
            )
        if unit == NOWHERE and rules.buffers[k] < FOREVER and start > rules.releases[job]:
            waiting.setdefault(k, []).append((int(rules.releases[job]), start))
    for k, waits in waiting.items():
        arrivals, starts = np.sort(waits, axis=0).T
        most = int((np.arange(1, len(waits) + 1) - starts.searchsorted(arrivals, "right")).max())
        if most > rules.buffers[k]:
            yield (
                f"the buffer of machine {instance.machines[k]} holds {rules.buffers[k]}, but "
                f"{counted(most, 'job')} that have left it already must wait at once"
            )
