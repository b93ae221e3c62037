"""Plan a week, then plan it again after a breakdown."""

import json
from pathlib import Path

import goulot


def show(title: str, schedule: goulot.Schedule) -> None:
    print(f"{title}: {' '.join(job.removeprefix('WO-') for job in schedule.sequence)}")
    figures = f"ends {schedule.end_at:%a %H:%M}, tardiness {schedule.total_tardiness:g}"
    print(f"  {figures}, late: {', '.join(schedule.late_jobs) or 'none'}")


week = json.loads(Path(__file__).with_name("plant.json").read_text("utf-8"))
goals = ["total_tardiness", "changeover_time", "makespan"]
plan = goulot.solve(week, method="optimize", goals=goals, max_iterations=5000)
show("Monday's plan", plan)

# An MES knows what is done and running. Here, all went to plan until Tuesday morning.
now = goulot.advance(week, plan.sequence, to_at="2027-03-02T07:00")
booth = next(machine for machine in now.problem.machines if machine.id == "paint")
booth.downtimes = [goulot.Downtime(start_at="2027-03-02T07:00", end_at="2027-03-02T11:00")]
show("The same order after the breakdown", goulot.evaluate(now.problem, now.sequence))

options = {"goals": ["total_tardiness", "moved_jobs"], "initial_sequence": now.sequence}
show("Planned again", goulot.solve(now.problem, method="optimize", max_iterations=5000, **options))
