"""Seeded random problems, each with its own choice of the real line's features."""

from datetime import UTC, datetime, timedelta
from itertools import product
from random import Random

from tests.simulator import DAYS, units_of

OBJECTIVES = ("makespan", "total_flow_time", "total_tardiness")
# Each start is shortly before its zone changes the clocks, or a weekend.
STARTS = [
    ("2027-03-27T19:10+00:00", "Europe/Paris"),
    ("2027-10-30T21:00+00:00", "Europe/Paris"),
    ("2027-11-07T01:00+00:00", "America/New_York"),
    ("2027-06-04T09:07+00:00", "Asia/Kolkata"),
]
# Shift changes that the clocks skip or repeat have tests of their own.
CLOCK_TIMES = ["00:00", "04:00", "06:20", "12:00", "14:00", "17:45", "22:00"]


def plant(seed, jobs=(1, 6), machines=(1, 4), queues=False, holds=False, begun=False):
    """With `queues` it may have units and overtaking too; with `holds`, buffers, waiting limits,
    loads that cannot pause and holidays; and with `begun`, work in progress."""
    random = Random(seed)
    density = random.choice([0.15, 0.4, 0.9])
    features = {}

    def maybe(feature):
        return features.setdefault(feature, random.random() < density) and random.random() < 0.7

    text, zone = random.choice(STARTS)
    start = datetime.fromisoformat(text).astimezone(UTC)
    n, m, longest = random.randint(*jobs), random.randint(*machines), random.choice([3, 60, 300])
    names, families = [f"J{j + 1}" for j in range(n)], ["A", "B", "C", "J1"]

    def time(field, minute, as_date):
        at = (start + timedelta(minutes=minute)).isoformat()
        return {f"{field}_at": at} if as_date else {field: minute}

    def calendar():
        shifts = [
            {"days": random.sample(DAYS, random.randint(4, 7))}
            | {edge: random.choice(CLOCK_TIMES) for edge in ("start", "end")}
            for _ in range(random.randint(1, 3))
        ]
        closed = (start + timedelta(days=random.randint(-1, 3))).date().isoformat()
        return {"shifts": shifts, "closed_dates": [closed] * random.randint(0, 1)}

    def downtime():
        since, as_date = random.randint(-longest, 4 * longest), random.random() < 0.5
        return time("start", since, as_date) | time("end", since + random.randint(0, 200), as_date)

    def some(choices):
        return {key: value for key, value in choices.items() if maybe(key)}

    def machine(k):
        pairs = random.sample(list(product(families, repeat=2)), 8)
        listed = [
            {"from_family": a, "to_family": b, "time": random.randint(0, longest)} for a, b in pairs
        ]
        return {"id": f"M{k + 1}"} | some(
            {
                "calendar": calendar(),
                "downtimes": [downtime() for _ in range(random.randint(1, 3))],
                "available_from": random.randint(0, 2 * longest),
                "transfer_time": random.randint(0, longest),
                "changeovers": listed,
                "default_changeover_time": random.randint(0, longest),
                "initial_family": random.choice([*families, "other"]),
            }
        )

    def job(name):
        times = [random.randint(0, longest) * (random.random() < 0.85) for _ in range(m)]
        job = {"id": name, "processing_times": times}
        job |= some({"weight": random.choice([0, 0.5, 2, 7]), "family": random.choice(families)})
        if maybe("release"):
            job |= time("release", random.randint(-longest, n * longest), random.random() < 0.5)
        if random.random() < 0.8:
            job |= time("due", random.randint(-longest, n * longest), random.random() < 0.5)
        if maybe("skips"):
            skipped = random.sample(range(m), random.randint(0, m - 1))
            job["skips"] = [f"M{k + 1}" for k in skipped]
            job["processing_times"] = [t * (k not in skipped) for k, t in enumerate(times)]
        return job

    problem = {
        "start": text,
        "time_zone": zone,
        "machines": [machine(k) for k in range(m)],
        "jobs": [job(name) for name in names],
    }
    if random.random() < 0.4:
        problem["calendar"] = calendar()
    if maybe("frozen"):
        problem["frozen"] = random.sample(names, random.randint(0, min(n, 4)))
    if holds:
        _add_holds(problem, Random(seed + 0.5), longest, start)
    if not queues:
        return _with_progress(problem, random, longest) if begun else problem

    def unit(name):
        own = {
            "time_factor": random.choice([1, 2, 3]),
            "calendar": calendar(),
            "downtimes": [downtime()],
            "initial_family": random.choice(families),
        }
        late = time("available_from", random.randint(-5, longest), random.random() < 0.5)
        return {"id": name} | some(own) | (late if maybe("late units") else {})

    def operation(job, machine):
        units = units_of(machine)
        eligible = random.sample(units, random.randint(1, len(units)))
        timed = [{"unit": random.choice(eligible), "time": random.randint(0, longest)}]
        details = {
            "eligible_units": eligible,
            "unit_times": timed,
            "id": f"{job['id']}-{machine['id']}",
        }
        own_family = {"family": random.choice(families)} if maybe("machine families") else {}
        return {"machine": machine["id"]} | some(details) | own_family

    most_units = random.choice([1, 2, 2, 3, 3, 6])
    for each in problem["machines"]:
        count = random.randint(1, most_units)
        if random.random() < 0.6:
            each["units"] = [unit(f"{each['id']}{'abcdef'[u]}") for u in range(count)]
        elif count > 1:
            each["count"] = count
    for each in problem["jobs"]:
        visited = [m for m in problem["machines"] if m["id"] not in each.get("skips", [])]
        each["operations"] = [operation(each, m) for m in visited if random.random() < 0.6]
    overtaking = random.choice([True, True, False, None])
    problem |= {} if overtaking is None else {"overtaking": overtaking}
    return _with_progress(problem, random, longest) if begun else problem


def _add_holds(problem, random, longest, start):
    for machine in problem["machines"]:
        rules = {
            "on_break": random.choice(["pause", "avoid", "continue"]),
            "buffer": random.choice([0, 0, 1, 1, 2]),
            "max_wait": random.choice([0, random.randint(0, 2 * longest)]),
        }
        machine |= {field: value for field, value in rules.items() if random.random() < 0.45}
        if "calendar" in machine and random.random() < 0.2:
            del machine["calendar"]["shifts"]
    if random.random() < 0.3:
        problem["holidays"] = [(start + timedelta(days=random.randint(0, 2))).date().isoformat()]


def _with_progress(problem, random, longest):
    """The facts need not keep the rules."""
    busy = set()
    for job in (job for job in problem["jobs"] if random.random() < 0.5):
        machine = random.choice(
            [m for m in problem["machines"] if m["id"] not in job.get("skips", [])]
        )
        unit = random.choice(units_of(machine))
        facts = random.choice([{}, {"end": -random.randint(0, longest)}]) | {"status": "done"}
        if unit not in busy and random.random() < 0.5:
            facts = {
                "status": "running",
                "unit": unit,
                "remaining_time": random.randint(0, longest),
            }
            busy.add(unit)
        details = {each["machine"]: each for each in job.get("operations", [])}
        details.setdefault(machine["id"], {"machine": machine["id"]}).update(facts)
        job["operations"] = list(details.values())
    return problem
