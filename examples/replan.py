"""Plan the week, lose the paint booth until ten on Tuesday, and plan again."""

import json
from datetime import datetime, timedelta
from pathlib import Path

import goulot

SEARCH = {"method": "optimize", "objective": "total_tardiness", "time_limit_seconds": 10}


def show(title: str, schedule: goulot.Schedule) -> None:
    print(f"{title}: {' '.join(job.removeprefix('WO-') for job in schedule.sequence)}")
    late = ", ".join(schedule.late_jobs) or "none"
    print(
        f"  ends {schedule.end_at:%a %H:%M}, tardiness {schedule.total_tardiness:g}, late: {late}"
    )


def as_of(now: datetime, problem: dict, plan: goulot.Schedule) -> dict:
    """The problem that is left at `now`, if all went to plan until then. An MES knows better."""
    left = {(bar.job, bar.machine): 0.0 for bar in plan.gantt}
    set_up_for = {}
    for bar in (bar for bar in plan.gantt if bar.kind == "processing"):
        left[bar.job, bar.machine] += (
            max((bar.end_at - max(bar.start_at, now)).total_seconds(), 0) / 60
        )
        if bar.start_at < now:
            set_up_for[bar.machine] = bar.job

    names = [machine["id"] for machine in problem["machines"]]
    families = {job["id"]: job.get("family", job["id"]) for job in problem["jobs"]}
    jobs = []
    for job in problem["jobs"]:
        times = [left.get((job["id"], name), 0) for name in names]
        if any(times):
            done = [name for name, time in zip(names, times, strict=True) if not time]
            jobs.append(job | {"processing_times": times, "skips": done})
    machines = [
        machine | {"initial_family": families.get(set_up_for.get(machine["id"]))}
        for machine in problem["machines"]
    ]
    started = [job.id for job in plan.jobs if job.start_at < now < job.end_at]
    return problem | {"start": now, "jobs": jobs, "machines": machines, "frozen": started}


problem = json.loads(Path(__file__).with_name("plant.json").read_text())
plan = goulot.solve(problem, **SEARCH)
show("Monday's plan", plan)

problem = as_of(plan.start_at + timedelta(days=1), problem, plan)
problem["machines"][2]["available_from"] = 4 * 60
unfinished = {job["id"] for job in problem["jobs"]}
old_order = [job for job in plan.sequence if job in unfinished]
show("The same order after the breakdown", goulot.evaluate(problem, old_order))
show("Planned again", goulot.solve(problem, initial_sequence=old_order, **SEARCH))
