"""A real line, minute by minute, from the problem's JSON. It shares no code with the product."""

from datetime import UTC, datetime, timedelta
from functools import cache
from itertools import permutations
from zoneinfo import ZoneInfo

DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


class Simulator:
    def __init__(self, problem):
        self.problem, self.machines = problem, problem["machines"]
        self.jobs = {job["id"]: job for job in problem["jobs"]}
        self.is_open = cache(self._is_open)
        self.work = cache(self._work)
        if "start" in problem:
            self.zone = ZoneInfo(problem["time_zone"])
            self.start = self._in_utc(problem["start"])

    def _in_utc(self, text):
        moment = datetime.fromisoformat(text)
        return (moment if moment.tzinfo else moment.replace(tzinfo=self.zone)).astimezone(UTC)

    def minute(self, owner, field, default=None):
        if text := owner.get(f"{field}_at"):
            return (self._in_utc(text) - self.start) // timedelta(minutes=1)
        return owner.get(field, default)

    def moment(self, minute):
        return (self.start + timedelta(minutes=minute)).astimezone(self.zone)

    def _is_open(self, k, minute):
        machine = self.machines[k]
        for down in machine.get("downtimes", []):
            if self.minute(down, "start") <= minute < self.minute(down, "end"):
                return False
        calendar = machine.get("calendar") or self.problem.get("calendar")
        if not calendar:
            return True
        now = self.moment(minute)
        clock, today = f"{now:%H:%M}", now.date()
        for shift in calendar["shifts"]:
            overnight = shift["end"] <= shift["start"]
            if shift["start"] <= clock and (overnight or clock < shift["end"]):
                began = today
            elif overnight and clock < shift["end"]:
                began = today - timedelta(days=1)
            else:
                continue
            closed = began.isoformat() in calendar.get("closed_dates", [])
            if DAYS[began.weekday()] in shift["days"] and not closed:
                return True
        return False

    def _work(self, k, now, minutes):
        """The stretches in which the work is done."""
        stretches = [] if minutes else [(now, now)]
        while minutes:
            if self.is_open(k, now):
                goes_on = stretches and stretches[-1][1] == now
                stretches.append((stretches.pop()[0] if goes_on else now, now + 1))
                minutes -= 1
            now += 1
        return stretches

    def run(self, sequence):
        """The bars as (job, machine, kind, start, end), and each job's end."""
        free = [machine.get("available_from", 0) for machine in self.machines]
        set_up_for = [machine.get("initial_family") for machine in self.machines]
        bars, ends = [], {}
        for name in sequence:
            job = self.jobs[name]
            family, arrival = job.get("family", name), self.release(job)
            for k, machine in enumerate(self.machines):
                if machine["id"] in job.get("skips", []):
                    continue
                if minutes := changeover(machine, set_up_for[k], family):
                    stretches = self.work(k, free[k], minutes)
                    bars += [(name, machine["id"], "changeover", *each) for each in stretches]
                    free[k] = stretches[-1][1]
                stretches = self.work(k, max(free[k], arrival), job["processing_times"][k])
                bars += [(name, machine["id"], "processing", *each) for each in stretches]
                free[k] = ends[name] = stretches[-1][1]
                set_up_for[k], arrival = family, free[k] + machine.get("transfer_time", 0)
        return bars, ends

    def release(self, job):
        return max(self.minute(job, "release", 0), 0)

    def tardiness(self, name, end):
        return max(end - self.minute(self.jobs[name], "due", end), 0)

    def values(self, sequence):
        ends = self.run(sequence)[1]
        weights = {name: job.get("weight", 1) for name, job in self.jobs.items()}
        return {
            "makespan": max(ends.values()),
            "total_flow_time": sum(
                weights[name] * (end - self.release(self.jobs[name])) for name, end in ends.items()
            ),
            "total_tardiness": sum(
                weights[name] * self.tardiness(name, end) for name, end in ends.items()
            ),
        }

    def optimum(self, objective):
        frozen = self.problem.get("frozen", [])
        free = [name for name in self.jobs if name not in frozen]
        return min(self.values([*frozen, *order])[objective] for order in permutations(free))


def changeover(machine, before, after):
    for listed in machine.get("changeovers", []):
        if (listed["from_family"], listed["to_family"]) == (before, after):
            return listed["time"]
    return 0 if before in (None, after) else machine.get("default_changeover_time", 0)
