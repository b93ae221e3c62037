"""Compares a problem with what `exports/expected.json` says of a file."""

from datetime import datetime

import pytest

from tests.files.advice import attempt, following

MINUTES = {"seconds": 1 / 60, "minutes": 1, "hours": 60, None: 1}


def route_of(job, problem):
    """Each operation, with its minutes on each machine or named unit that can do it."""
    machines = {machine.id: machine for machine in problem.machines}
    details = {each.machine: each for each in job.operations or ()}
    steps = [
        (details.get(name), [(name, time)])
        for name, time in zip(machines, job.processing_times or (), strict=False)
        if name not in (job.skips or ())
    ] or [
        (each, [(option.machine, option.time) for option in (each, *(each.alternatives or ()))])
        for each in job.operations
    ]
    route = []
    for operation, options in steps:
        times = {
            unit.id: time
            for name, time in options
            for unit in machines[name].units or [machines[name]]
        }
        if operation:
            times |= {each.unit: each.time for each in operation.unit_times or ()}
            times = {unit: times[unit] for unit in operation.eligible_units or times}
        route.append((operation, {k: v * MINUTES[problem.time_unit] for k, v in times.items()}))
    return route


def assert_right(problem, expected):
    assert len(problem.jobs or ()) == len(expected["jobs"])
    by_id = {job.id: job for job in problem.jobs}
    jobs = (
        by_id
        if not expected.get("any_ids")
        else dict(zip(expected["jobs"], problem.jobs, strict=True))
    )
    assert jobs.keys() == expected["jobs"].keys()
    minutes = MINUTES[expected.get("time_unit")]
    for name, job in jobs.items():
        route = route_of(job, problem)
        wanted = expected.get("alternative_times", {}).get(name) or [
            dict.fromkeys([where] if isinstance(where, str) else where, time)
            for where, time in expected["jobs"][name]
        ]
        assert len(route) == len(wanted)
        for (_, times), own in zip(route, wanted, strict=True):
            own = (
                dict(zip(times, own.values(), strict=False)) if expected.get("any_machine") else own
            )
            assert times == pytest.approx({k: v * minutes for k, v in own.items()}, rel=1e-4)
        _assert_ties(name, job, route, expected)
    for machine, rows in expected.get("changeovers", {}).items():
        (own,) = [each.changeovers or () for each in problem.machines if each.id == machine]
        pairs = {(a, b): time for a, row in rows.items() for b, time in row.items()}
        assert {(each.from_family, each.to_family): each.time for each in own} == pairs


def _assert_ties(name, job, route, expected):
    operations = [operation for operation, _ in route if operation]
    awaited = [other for each in (job, *operations) for other in each.after_jobs or ()]
    assert sorted(awaited) == sorted(expected.get("after", {}).get(name, ()))
    needs = [need for each in operations for need in each.needs or ()]
    if tool := expected.get("tools", {}).get(name):
        assert {need.resource for need in needs} == {tool}
    if workers := expected.get("workers", {}).get(name):
        assert [need.amount or 1 for need in needs] == [workers]
    if (release := expected.get("release", {}).get(name)) is not None:
        assert job.release_at == datetime.fromisoformat(release)
    if isinstance(due := expected.get("due", {}).get(name), int | float):
        assert job.due == due
    if links := expected.get("operation_after"):
        assert len(operations) == len(route)
        machines = {each.id: each.machine for each in operations}
        for before, each in zip([None, *operations], operations, strict=False):
            usual = [before.machine] if before else []
            found = usual if each.after is None else [machines[id] for id in each.after]
            assert sorted(found) == sorted(links.get(each.machine, ()))


def is_right(outcome, expected):
    """A file without times must be refused as that."""
    if isinstance(outcome, Exception) or not expected["jobs"]:
        return not expected["jobs"] and "has no processing times" in str(outcome)
    try:
        assert_right(outcome.problem, expected)
    except AssertionError:
        return False
    return True


def choices_needed(file, expected, most=2):
    """The fewest offered choices that lead to the right reading, and the options that they give."""
    level = [{}]
    for count in range(most + 1):
        outcomes = [(options, attempt(file, **options)) for options in level]
        for options, outcome in outcomes:
            if is_right(outcome, expected):
                return count, options
        level = [
            following(options, doubt, choice)
            for options, outcome in outcomes
            for doubt in outcome.doubts
            if doubt.option not in ("start", "shifts")
            for choice in doubt.choices
        ]
    return None, {}
