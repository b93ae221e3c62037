"""Why a job ends when it does: each moment of its way through the line has one cause."""

import numpy as np

from goulot.compiling.jit import inner_kernel, lean_kernel
from goulot.explain.limiting import BLOCKING, CHANGEOVERS, LOAD, WORKING_HOURS
from goulot.shop.arrays import FOREVER, Flags, Ints
from goulot.shop.hours import worked_by
from goulot.shop.model import Line
from goulot.shop.rules import AT_MACHINE, DEADLINE, NOWHERE, Rules
from goulot.shop.timing.holding.passage import Passage, passage_for
from goulot.shop.timing.operation import (
    ANY_UNIT,
    attempt,
    copy_front,
    first_front,
    process,
    start_of,
)
from goulot.shop.timing.placing import place_job
from goulot.shop.timing.timetable import Timetable

TRANSFER, MAX_WAIT = BLOCKING + 1, BLOCKING + 2


def delays_of(line: Line, table: Timetable, jobs: Ints) -> Ints:
    """[one of these jobs, machine, cause]"""
    delays = np.zeros((len(jobs), line.machines, MAX_WAIT + 1), np.int64)
    _add_delays(line.rules, line.operations, table, jobs, delays)
    return delays


def earliest_ends(line: Line, jobs: Ints) -> Ints:
    """Of each of these jobs, if only it were left to plan."""
    rules, ends = line.rules, np.empty(len(jobs), np.int64)
    begun = rules.begun.copy()
    begun[:, AT_MACHINE], begun[:, DEADLINE] = NOWHERE, FOREVER
    holds = bool((rules.max_waits < FOREVER).any())
    alone = rules._replace(buffers=np.full_like(rules.buffers, FOREVER), begun=begun, holds=holds)
    fronts, pins = np.tile(first_front(rules), (2, 1, 1)), np.full(line.machines, ANY_UNIT)
    _time_alone(line.times, alone, fronts, pins, passage_for(rules, in_a_hurry=True), jobs, ends)
    return ends


@lean_kernel
def _add_delays(
    rules: Rules, operations: Flags, table: Timetable, jobs: Ints, delays: Ints
) -> None:
    for row, job in enumerate(jobs):
        now, before = rules.entered[job], rules.begun[job, AT_MACHINE]
        for k in range(operations.shape[1]):
            if not operations[job, k]:
                continue
            own, start = delays[row, k], table.starts[job, k]
            if rules.visits[job, k]:
                arrives = max(now + rules.transfers[before] * (before != NOWHERE), 0)
                if before != NOWHERE and not operations[job, before]:
                    arrives = rules.releases[job]
                delays[row, before, TRANSFER] += arrives - now
                _split_wait(rules, table, job, k, arrives, own)
                now = arrives
            waited = start - now - own[LOAD] - own[CHANGEOVERS] - own[MAX_WAIT]
            own[WORKING_HOURS] = waited + table.ends[job, k] - start - table.durations[job, k]
            own[BLOCKING] = table.leaves[job, k] - table.ends[job, k]
            now, before = table.leaves[job, k], k


@inner_kernel
def _split_wait(rules: Rules, table: Timetable, job: int, k: int, arrives: int, own: Ints) -> None:
    """The working time between a job's arrival and its start."""
    hours, unit, start = rules.hours, table.units[job, k], table.starts[job, k]
    freed, changed = max(table.freed[job, k], arrives), max(table.changed[job, k], arrives)
    own[LOAD] = worked_by(hours, unit, freed) - worked_by(hours, unit, arrives)
    own[CHANGEOVERS] = worked_by(hours, unit, changed) - worked_by(hours, unit, freed)
    if rules.max_waits[k] < FOREVER:
        time, at = table.durations[job, k], hours.first[unit]
        end, _ = process(rules, k, unit, at, changed, time)
        own[MAX_WAIT] = start - start_of(rules, k, unit, at, changed, time, end)


@lean_kernel
def _time_alone(
    times: Ints, rules: Rules, fronts: Ints, pins: Ints, passage: Passage, jobs: Ints, ends: Ints
) -> None:
    for row, job in enumerate(jobs):
        arrival = ends[row] = rules.releases[job]
        for k in range(len(pins)):
            if not rules.visits[job, k]:
                continue
            ends[row], family = FOREVER, rules.families[job, k]
            for unit in range(rules.first_units[k], rules.first_units[k + 1]):
                if rules.eligible[job, unit]:
                    end = attempt(rules, fronts[0], k, unit, family, arrival, times[job, unit])[2]
                    ends[row] = min(ends[row], end)
            arrival = ends[row] + rules.transfers[k]
        if rules.holds:
            copy_front(fronts[0], fronts[1])
            end, _ = place_job(times, rules, job, fronts[1], pins, passage)
            ends[row] = ends[row] if end == FOREVER else end  # It may have given up.
