"""Says which rules the facts have broken already."""

from collections.abc import Iterator

import numpy as np

from goulot.schemas.wording import counted, plain_number
from goulot.service.translate.instance import Instance
from goulot.shop.arrays import FOREVER
from goulot.shop.rules import (
    AT_MACHINE,
    DURATION,
    END,
    NOWHERE,
    ON_UNIT,
    PAUSE,
)
from goulot.shop.timing.timetable import Timetable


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
