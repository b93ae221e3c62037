"""A real line, minute by minute, from the problem's JSON. It shares no code with the product."""

from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo

DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]


def units_of(machine):
    if "count" in machine:
        return [f"{machine['id']}/{number + 1}" for number in range(machine["count"])]
    return [unit["id"] for unit in machine.get("units", [machine])]


class Simulator:
    """A plan is a sequence on single machines, or a dict with each unit's jobs."""

    def __init__(self, problem):
        self.problem, self.machines = problem, problem["machines"]
        self.jobs = {job["id"]: job for job in problem["jobs"]}
        self.units = {
            name: (machine, next((u for u in machine.get("units", []) if u["id"] == name), {}))
            for machine in self.machines
            for name in units_of(machine)
        }
        self.overtaking = problem.get("overtaking", len(self.units) > len(self.machines))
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

    def _is_open(self, unit, minute):
        machine, own = self.units[unit]
        for down in machine.get("downtimes", []) + own.get("downtimes", []):
            if self.minute(down, "start") <= minute < self.minute(down, "end"):
                return False
        calendar = own.get("calendar") or machine.get("calendar") or self.problem.get("calendar")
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

    def _work(self, unit, now, minutes):
        """The stretches in which the work is done."""
        stretches = [] if minutes else [(now, now)]
        while minutes:
            if self.is_open(unit, now):
                goes_on = stretches and stretches[-1][1] == now
                stretches.append((stretches.pop()[0] if goes_on else now, now + 1))
                minutes -= 1
            now += 1
        return stretches

    def available(self, unit):
        machine, own = self.units[unit]
        return max(self.minute(own, "available_from", self.minute(machine, "available_from", 0)), 0)

    def initial_family(self, unit):
        machine, own = self.units[unit]
        return own.get("initial_family", machine.get("initial_family"))

    def visitors(self, machine):
        return [
            name for name, job in self.jobs.items() if machine["id"] not in job.get("skips", [])
        ]

    def details(self, name, machine):
        operations = self.jobs[name].get("operations", [])
        return next((each for each in operations if each["machine"] == machine["id"]), {})

    def family(self, name, machine):
        return self.details(name, machine).get("family", self.jobs[name].get("family", name))

    def eligible(self, name, machine):
        return self.details(name, machine).get("eligible_units", units_of(machine))

    def time(self, name, unit):
        machine, own = self.units[unit]
        for each in self.details(name, machine).get("unit_times", []):
            if each["unit"] == unit:
                return each["time"]
        usual = self.jobs[name]["processing_times"][self.machines.index(machine)]
        return usual * own.get("time_factor", 1)

    def queues(self, plan):
        if isinstance(plan, dict):
            return plan
        visitors = {unit: self.visitors(machine) for unit, (machine, _) in self.units.items()}
        return {unit: [name for name in plan if name in visitors[unit]] for unit in self.units}

    def run_unit(self, unit, queue, arrivals):
        """Its bars as (job, unit, kind, start, end)."""
        machine, bars = self.units[unit][0], []
        free, set_up_for = self.available(unit), self.initial_family(unit)
        for name in queue:
            family = self.family(name, machine)
            if minutes := changeover(machine, set_up_for, family):
                stretches = self.work(unit, free, minutes)
                bars += [(name, unit, "changeover", *each) for each in stretches]
                free = stretches[-1][1]
            stretches = self.work(unit, max(free, arrivals[name]), self.time(name, unit))
            bars += [(name, unit, "processing", *each) for each in stretches]
            free, set_up_for = stretches[-1][1], family
        return bars

    def run(self, plan):
        """All bars, unit by unit, and each job's end."""
        arrivals = {name: self.release(job) for name, job in self.jobs.items()}
        queues, bars, ends = self.queues(plan), [], {}
        for unit, (machine, _) in self.units.items():
            own = self.run_unit(unit, queues[unit], arrivals)
            for name, *_, end in own:
                ends[name], arrivals[name] = end, end + machine.get("transfer_time", 0)
            bars += own
        return bars, ends

    def release(self, job):
        return max(self.minute(job, "release", 0), 0)

    def tardiness(self, name, end):
        return max(end - self.minute(self.jobs[name], "due", end), 0)

    def values(self, plan):
        return self.values_of_ends(self.run(plan)[1])

    def values_of_ends(self, ends):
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


def changeover(machine, before, after):
    for listed in machine.get("changeovers", []):
        if (listed["from_family"], listed["to_family"]) == (before, after):
            return listed["time"]
    return 0 if before in (None, after) else machine.get("default_changeover_time", 0)
