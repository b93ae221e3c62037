"""Says which rules the facts have broken already."""

from collections.abc import Iterator

import numpy as np

from goulot.schemas.wording import counted, plain_number
from goulot.service.translate.instance import Instance
from goulot.shop.arrays import FOREVER
from goulot.shop.model import PAUSE
from goulot.shop.progress import NOWHERE
from goulot.shop.timing.timetable import Timetable


def broken_by_facts(instance: Instance, table: Timetable) -> Iterator[str]:
    if not instance.wait_limits:  # No job has begun.
        return
    shop, waiting = instance.shop, dict[int, list[tuple[int, int]]]()
    jobs, plant = shop.jobs, shop.plant
    for job in np.flatnonzero(jobs.begun["machine"] != NOWHERE).tolist():
        fact, name = jobs.begun[job], instance.jobs[job]
        machine, is_running = int(fact["machine"]), bool(fact["unit"] != NOWHERE)
        where = f"machine {instance.machines[machine]}"
        if plant.on_break[machine] != PAUSE and fact["end"] > fact["duration"]:
            yield f"job {name} is running on {where} and has to pause, despite on_break"
        if shop.route_lengths[job] == is_running:
            continue
        start = int(table.starts[jobs.first_operations[job] + is_running])
        if (excess := start - instance.wait_limits[name]) > 0:
            longer = plain_number(instance.scale.number(excess))
            yield (
                f"job {name} has begun, and waits {longer} longer after {where} than its max_wait "
                "allows"
            )
        if not is_running and plant.buffers[machine] < FOREVER and start > jobs.releases[job]:
            waiting.setdefault(machine, []).append((int(jobs.releases[job]), start))
    for machine, waits in waiting.items():
        arrivals, starts = np.sort(waits, axis=0).T
        most = int((np.arange(1, len(waits) + 1) - starts.searchsorted(arrivals, "right")).max())
        if most > plant.buffers[machine]:
            yield (
                f"the buffer of machine {instance.machines[machine]} holds "
                f"{plant.buffers[machine]}, but {counted(most, 'job')} that have left it already "
                "must wait at once"
            )
