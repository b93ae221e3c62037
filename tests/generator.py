"""Seeded small requests that mix every field.

Each choice here is drawn by itself. Choices that were all taken from the seed's remainders would
move together, and some pairs of fields would then never meet.
"""

from datetime import datetime, timedelta
from itertools import islice
from random import Random

from tests import brute_force
from tests.plants import OBJECTIVES, plant
from tests.simulator import DAYS, Simulator, units_of

GOALS = (*OBJECTIVES, "late_jobs", "max_tardiness", "changeover_time", "moved_jobs")
_HEURISTICS = ("phd", "cds", "neh", "palmer", "edd", "batching", "atcs", "forward_beam", "lfd")
_MOST_PLANS = 150
_SHIFTS_THAT_NEVER_MEET = [("08:00", "16:00"), ("22:00", "06:00"), ("18:00", "19:00")]


def small_problem(seed):
    """A problem with so few plans that all of them can be tried."""
    random = Random(seed)
    while True:
        problem = any_problem(random, jobs=(2, 4), machines=(1, 3))
        plans = islice(brute_force.every_plan(Simulator(problem)), _MOST_PLANS + 1)
        if len(list(plans)) <= _MOST_PLANS:
            return problem


def any_problem(random, jobs, machines):
    kinds = {kind: random.random() < 0.7 for kind in ("queues", "holds", "begun")}
    problem = plant(random.getrandbits(32), jobs, machines, **kinds)
    for change, chance in (
        (_shifts_that_never_meet, 0.3),
        (_confine_operations, 0.3),
        (_freeze_some_jobs, 0.15),
        (_detail_the_facts, 0.7),
        (_fields_without_a_rule, 0.5),
        (_drop_the_dates, 0.1),
    ):
        if random.random() < chance:
            change(problem, random)
    return problem


def solve_options(problem, random):
    """All that `best_of` and `optimize` share."""
    options = _goals_and_initial_plan(problem, random) | _what_to_include(random)
    if random.random() < 0.4:
        options["portfolio"] = random.sample(_HEURISTICS, random.randint(1, 3))
    if random.random() < 0.2:
        options["phd_pivots"] = random.choice(["all", "above_average"])
    return options


def search_options(random):
    """The iterations end the search long before its time limit, so that it can be repeated."""
    options = {"seed": random.randrange(100), "threads": random.randint(1, 2)}
    return {"method": "optimize", "max_iterations": 60, "time_limit_seconds": 60} | options


def evaluate_options(problem, random):
    options = _goals_and_initial_plan(problem, random) | _what_to_include(random)
    return options | any_plan(problem, random)


def advance_options(problem, random):
    minute = random.randint(0, 300)
    until = _instant(problem, "to", minute, random)
    return _first_goals(random) | any_plan(problem, random) | until


def bottlenecks_options(problem, random):
    plan = any_plan(problem, random) if random.random() < 0.5 else {}
    options = {"speedup_percent": random.choice([10, 50]), "time_limit_seconds": 60}
    return _first_goals(random) | plan | options


def any_plan(problem, random, prefix=""):
    """A sequence or queues. Buffers and waiting limits may allow no timing of it."""
    simulator = Simulator(problem)
    if random.random() < 0.4:
        free = [name for name in simulator.left if name not in simulator.frozen]
        return {f"{prefix}sequence": [*simulator.frozen, *random.sample(free, len(free))]}
    queues = random.choice(list(islice(brute_force.every_plan(simulator), _MOST_PLANS)))
    return {f"{prefix}queues": as_request(simulator, queues)}


def as_request(simulator, queues):
    return [
        {"machine": simulator.units[unit][0]["id"], "unit": unit, "jobs": jobs}
        for unit, jobs in queues.items()
    ]


def as_a_matrix(problem):
    """The same machines and times, without the named jobs and their fields."""
    times = [job["processing_times"] for job in problem["jobs"]]
    return {name: value for name, value in problem.items() if name != "jobs"} | {
        "processing_times": times
    }


def _goals_and_initial_plan(problem, random):
    if random.random() < 0.3:
        options = {"objective": random.choice(OBJECTIVES)}
    else:
        options = {"goals": random.sample(GOALS, random.randint(1, 3))}
    if "moved_jobs" in options.get("goals", ()) or random.random() < 0.2:
        options |= any_plan(problem, random, "initial_")
    return options


def _first_goals(random):
    """For the routes in which no job moves."""
    if random.random() < 0.5:
        return {"objective": random.choice(OBJECTIVES)}
    return {"goals": random.sample(GOALS[:-1], 2)}


def _what_to_include(random):
    """The checker needs the Gantt data."""
    return {"include_gantt": True, "include_operations": random.random() < 0.7}


def _instant(problem, field, minute, random):
    """As a number, or as its twin that is a date."""
    if "start" not in problem or random.random() < 0.5:
        return {field: minute}
    moment = datetime.fromisoformat(problem["start"]) + timedelta(minutes=minute)
    return {f"{field}_at": moment.isoformat()}


def _shifts_that_never_meet(problem, random):
    """A job may then fit some units of a machine and never the others, or fit none at all."""

    def calendar():
        start, end = random.choices(_SHIFTS_THAT_NEVER_MEET, weights=(4, 3, 1))[0]
        return {"shifts": [{"days": DAYS, "start": start, "end": end}]}

    problem["calendar"] = calendar()
    for machine in problem["machines"]:
        for unit in machine.get("units", []):
            if random.random() < 0.6:
                unit["calendar"] = calendar()


def _confine_operations(problem, random):
    """Whether or not they have begun."""
    for job in problem["jobs"]:
        for machine in _visited(problem, job):
            details = _details(job, machine)
            if "unit_times" not in details and random.random() < 0.6:
                details["eligible_units"] = [random.choice(units_of(machine))]


def _freeze_some_jobs(problem, random):
    names = [job["id"] for job in problem["jobs"]]
    problem["frozen"] = random.sample(names, min(random.randint(1, 2), len(names)))


def _detail_the_facts(problem, random):
    for job in problem["jobs"]:
        for position, machine in enumerate(visited := _visited(problem, job)):
            facts = Simulator(problem).details(job["id"], machine)
            if facts.get("status") == "done":
                _detail_what_is_done(problem, facts, machine, random)
            elif facts.get("status") == "running" and random.random() < 0.2:
                facts |= {"remaining_time": 0} | _instant(problem, "end", -3, random)
            if "status" in facts and position and random.random() < 0.5:
                _details(job, visited[position - 1])["status"] = "done"


def _detail_what_is_done(problem, facts, machine, random):
    if random.random() < 0.5:
        facts["unit"] = random.choice(units_of(machine))
    if (end := facts.pop("end", None)) is not None:
        facts |= _instant(problem, "end", end, random)
        if random.random() < 0.5:
            facts |= _instant(problem, "leaves", random.randint(end, 0), random)


def _fields_without_a_rule(problem, random):
    """Attributes and other spellings, which must change nothing."""
    problem["time_unit"] = "minutes"
    random.choice(problem["jobs"])["attributes"] = [{"name": "customer", "value": "=Smith"}]
    for machine in problem["machines"]:
        if "available_from" in machine:
            machine |= _instant(problem, "available_from", machine.pop("available_from"), random)


def _drop_the_dates(problem, random):
    """Every instant becomes a number, and only the downtimes are left of the calendars."""
    simulator = Simulator(problem)

    def drop(part):
        if isinstance(part, dict):
            for field in [name.removesuffix("_at") for name in part if name.endswith("_at")]:
                part[field] = simulator.minute(part, field)
                del part[f"{field}_at"]
            part.pop("calendar", None)
        for inner in part.values() if isinstance(part, dict) else part:
            if isinstance(inner, dict | list):
                drop(inner)

    drop(problem)
    for field in ("start", "time_zone", "holidays"):
        problem.pop(field, None)
    problem["time_unit"] = random.choice(["seconds", "minutes"])


def _visited(problem, job):
    return [each for each in problem["machines"] if each["id"] not in job.get("skips", [])]


def _details(job, machine):
    operations = job.setdefault("operations", [])
    if all(each["machine"] != machine["id"] for each in operations):
        operations.append({"machine": machine["id"]})
    return next(each for each in operations if each["machine"] == machine["id"])
