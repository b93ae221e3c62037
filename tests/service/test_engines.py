"""Whichever engine or fast path takes a line, it knows all of the line's rules."""

from itertools import combinations

import numpy as np
import pytest

import goulot
from goulot.flow.line import in_force
from goulot.flow.line.in_force import Rule
from goulot.flow.line.rules import Rules, no_rules
from goulot.schemas.parse import parse_call
from goulot.schemas.requests import SolveRequest
from goulot.service.planners.line_engines import ENGINES, engine_for
from goulot.service.translate.request import translate
from tests.checker import check
from tests.simulator import Simulator

SHIFT = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "09:00"}


def each_job(**fields):
    def change(request):
        for number, job in enumerate(request["problem"]["jobs"]):
            job |= {name: value(number) for name, value in fields.items()}

    return change


def second_machine(**fields):
    return lambda request: request["problem"]["machines"][1].update(fields)


def whole_line(**fields):
    return lambda request: request["problem"].update(fields)


def goals(*names):
    return lambda request: request.update(goals=names)


def skips(request):
    for job in request["problem"]["jobs"][::3]:
        job["skips"], job["processing_times"][2] = ["M3"], 0


def machine_families(request):
    second_machine(default_changeover_time=30)(request)
    each_job(operations=lambda j: [{"machine": "M2", "family": "xy"[j % 2]}])(request)


def unequal_units(request):
    request["problem"]["machines"][0]["units"] = [{"id": "a"}, {"id": "b", "time_factor": 3}]


def begun(request):
    request["problem"]["machines"][2]["buffer"] = 0
    running = {"machine": "M3", "status": "running", "remaining_time": 50, "unit": "M3"}
    request["problem"]["jobs"][7]["operations"] = [running]


def wholly(rule):
    request = request_with([])
    for machine in request["problem"]["machines"]:
        machine[rule] = 0
    return translate(parse_call(SolveRequest, **request)).line


SWITCHES = {
    Rule.FLOW_TIME: goals("total_flow_time"),
    Rule.TARDINESS: goals("total_tardiness"),
    Rule.OTHER_OBJECTIVE: goals("late_jobs"),
    Rule.LATER_GOALS: goals("makespan", "changeover_time"),
    Rule.AVAILABILITY: second_machine(available_from=90),
    Rule.RELEASES: each_job(release=lambda j: 40 * (j % 7)),
    Rule.TRANSFERS: second_machine(transfer_time=35),
    Rule.SKIPS: skips,
    Rule.BREAKS: whole_line(calendar={"shifts": [SHIFT]}),
    Rule.UNBROKEN: second_machine(on_break="avoid", calendar={"shifts": [SHIFT]}),
    Rule.BUFFERS: second_machine(buffer=1),
    Rule.WAITS: second_machine(max_wait=10),
    Rule.BEGUN: begun,
    Rule.CHANGEOVERS: second_machine(default_changeover_time=30),
    Rule.MACHINE_FAMILIES: machine_families,
    Rule.FROZEN: whole_line(frozen=["J8", "J2"]),
    Rule.UNITS: second_machine(count=3),
    Rule.UNEQUAL_UNITS: unequal_units,
    Rule.OVERTAKING: whole_line(overtaking=True),
}


def request_with(rules):
    times = np.random.default_rng(0).integers(1, 60, (16, 4)).tolist()
    jobs = [
        {"id": f"J{j + 1}", "processing_times": row, "due": 30 * j, "family": "ABC"[j % 3]}
        for j, row in enumerate(times)
    ]
    problem = {"start": "2027-03-01T06:00", "time_zone": "UTC", "overtaking": False, "jobs": jobs}
    request = {"problem": problem | {"machines": [{"id": f"M{k + 1}"} for k in range(4)]}}
    for rule in rules:
        SWITCHES[rule](request)
    return request


def line_with(*rules):
    return translate(parse_call(SolveRequest, **request_with(rules))).line


@pytest.mark.parametrize("rule", Rule)
def test_each_rule_is_noticed_and_goes_to_the_engine_that_was_built_for_it(rule):
    assert line_with().in_force == Rule(0)
    line = line_with(rule)
    assert rule in line.in_force
    engines = {Rule.AVAILABILITY: "classic", Rule.OVERTAKING: "hybrid"}
    assert engine_for(line).name == engines.get(rule, "permutation")


@pytest.mark.parametrize("rule", Rule)
def test_with_overtaking_only_the_simplest_rules_reach_the_hybrid_engine(rule):
    engine = engine_for(line_with(Rule.OVERTAKING, rule))
    simplest = Rule.AVAILABILITY | Rule.RELEASES | Rule.TRANSFERS | Rule.SKIPS | Rule.UNITS
    if rule in Rule.BUFFERS | Rule.BEGUN:  # The switch for begun jobs sets a buffer too.
        assert engine is None
    else:
        assert engine.name == ("hybrid" if rule in simplest | Rule.OVERTAKING else "routes")


def test_a_field_that_nobody_reads_is_an_error(monkeypatch):
    monkeypatch.setattr(Rules, "_fields", (*Rules._fields, "magnetism"))
    with pytest.raises(KeyError, match="magnetism"):
        in_force.rules_in_force(np.ones((1, 1), np.int64), no_rules(1, 1))


def test_every_engine_gets_some_line():
    lines = [(), [Rule.SKIPS], [Rule.UNITS, Rule.OVERTAKING], [Rule.TARDINESS, Rule.OVERTAKING]]
    lines = [*(line_with(*rules) for rules in lines), wholly("buffer"), wholly("max_wait")]
    assert {engine_for(line) for line in lines} == set(ENGINES)


@pytest.mark.slow
@pytest.mark.parametrize("queues", [(), (Rule.UNITS, Rule.OVERTAKING)])
def test_a_search_keeps_each_pair_of_rules(queues):
    for pair in combinations(Rule, 2):
        request, seen = request_with([*queues, *pair]), []
        options = {"method": "optimize", "max_iterations": 20, "on_improvement": seen.append}
        schedule, simulator = goulot.solve(**request, **options), Simulator(request["problem"])
        check(simulator, schedule)
        assert seen[-1].value == schedule.objective_value >= schedule.lower_bound, pair
