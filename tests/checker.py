"""Holds a schedule against the simulator: its plan, its bars and every figure."""

from itertools import pairwise

from tests.simulator import units_of


def plan_of(answer):
    """Of a schedule, a report or a step of progress, as the simulator takes it."""
    return {q.unit: q.jobs for q in answer.queues} if answer.queues else answer.sequence


def check(simulator, schedule):
    queues = simulator.queues(plan_of(schedule))
    check_plan(simulator, schedule.sequence, queues)
    bars, ends = simulator.run(queues)
    assert sorted((b.job, b.unit, b.kind, b.start, b.end) for b in schedule.gantt) == sorted(bars)
    assert list(dict.fromkeys(bar.job for bar in schedule.gantt)) == schedule.sequence
    assert all(simulator.units[bar.unit][0]["id"] == bar.machine for bar in schedule.gantt)
    for timed in (*schedule.gantt, *schedule.jobs, *(schedule.operations or ())):
        assert timed.start_at.isoformat() == simulator.moment(timed.start).isoformat()
        assert timed.end_at.isoformat() == simulator.moment(timed.end).isoformat()
    _check_totals(simulator, schedule, bars, ends)
    _check_machines(simulator, schedule, bars)
    if schedule.operations:
        _check_operations(simulator, schedule, queues, bars)


def check_plan(simulator, sequence, queues):
    frozen = simulator.problem.get("frozen", [])
    assert sorted(sequence) == sorted(simulator.jobs)
    assert sequence[: len(frozen)] == frozen
    for machine in simulator.machines:
        queued = [name for unit in units_of(machine) for name in queues[unit]]
        assert sorted(queued) == sorted(simulator.visitors(machine))
    for unit, queue in queues.items():
        assert all(unit in simulator.eligible(name, simulator.units[unit][0]) for name in queue)
        ahead = [name for name in (frozen if simulator.overtaking else sequence) if name in queue]
        assert queue[: len(ahead)] == ahead


def _check_totals(simulator, schedule, bars, ends):
    values = simulator.values_of_ends(ends)
    assert {name: getattr(schedule, name) for name in values} == values
    assert schedule.objective_value == values[schedule.objective]
    tardiness = {name: simulator.tardiness(name, end) for name, end in ends.items()}
    assert {job.id: (job.end, job.tardiness) for job in schedule.jobs} == {
        name: (ends[name], tardiness[name]) for name in ends
    }
    assert schedule.late_jobs == [name for name in schedule.sequence if tardiness[name]]
    assert schedule.changeover_time == _time_in(bars, "changeover")
    if simulator.overtaking:
        free = schedule.jobs[len(simulator.problem.get("frozen", [])) :]
        assert all(first.start <= second.start for first, second in pairwise(free))


def _check_machines(simulator, schedule, bars):
    span = int(schedule.makespan)
    for machine in schedule.machines:
        for unit in machine.units:
            minutes = range(simulator.available(unit.id), span)
            assert unit.working_time == sum(simulator.is_open(unit.id, each) for each in minutes)
            assert unit.load == _time_in([bar for bar in bars if bar[1] == unit.id], "processing")
            assert unit.load + unit.changeover_time + unit.idle == unit.working_time
            closed = sum(period.end - period.start for period in unit.closed or [])
            assert closed == span - unit.working_time
        assert machine.load == sum(unit.load for unit in machine.units)
    most = max(schedule.machines, key=lambda machine: machine.load / len(machine.units))
    assert schedule.bottleneck.machine == most.id


def _check_operations(simulator, schedule, queues, bars):
    assert len(schedule.operations) == sum(map(len, queues.values()))
    for each in schedule.operations:
        own = [bar for bar in bars if bar[:2] == (each.job, each.unit)]
        work, machine = (
            [bar for bar in own if bar[2] == "processing"],
            simulator.units[each.unit][0],
        )
        assert (each.start, each.end, each.machine) == (work[0][3], work[-1][4], machine["id"])
        assert each.changeover_time == _time_in(own, "changeover")
        assert each.id == simulator.details(each.job, machine).get("id")
        if each.changeover_time:
            families = [simulator.family(name, machine) for name in queues[each.unit]]
            position = queues[each.unit].index(each.job)
            assert each.family == families[position]
            assert each.from_family == [simulator.initial_family(each.unit), *families][position]


def _time_in(bars, kind):
    return sum(end - start for _, _, its_kind, start, end in bars if its_kind == kind)
