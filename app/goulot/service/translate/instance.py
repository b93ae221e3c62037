"""A problem translated for the solver, with what it takes to translate the answer back."""

from dataclasses import dataclass
from datetime import datetime
from fractions import Fraction
from functools import cached_property
from itertools import pairwise, starmap
from typing import Any

import numpy as np

from goulot.flow.line.model import Line
from goulot.interruption import give_up_if_abandoned
from goulot.last_check.demands import Demands, demands_of
from goulot.replanning.brief import Brief
from goulot.schemas.network import Network
from goulot.schemas.plans import Queue
from goulot.schemas.requests import (
    Request,
)
from goulot.service.planners.choice import planner_for
from goulot.service.planners.line import LinePlanner
from goulot.service.planners.planner import Planner
from goulot.service.translate.horizon import Horizon, horizon_of
from goulot.service.translate.labels import Labels
from goulot.service.translate.real_problem import RealProblem
from goulot.service.translate.ticks import Scale
from goulot.service.translate.work import Floor, Work
from goulot.shop.arrays import Flags, Ints, Permutation, ascending, ranks_in
from goulot.shop.couplings import NO_RESOURCE
from goulot.shop.hours import Hours
from goulot.shop.model import (
    FLOW_TIME,
    LATE_JOBS,
    MOVED_JOBS,
    TARDINESS,
    Shop,
)
from goulot.shop.plan import Plan, sequence_of
from goulot.shop.timing.timer import listed_order, listed_queues, timetable
from goulot.shop.timing.timetable import Timetable


@dataclass(frozen=True)
class Instance:
    request: Request
    work: Work
    scale: Scale
    real: RealProblem | None
    machines: list[str]
    """In the shop's order. Routes that are a flow line have that of the line."""
    warnings: list[str]
    bare_line: Line | None = None
    """For a bare matrix, whose shop is made from this."""
    brief: Brief | None = None
    """If the request has a baseline or deadlines, or plans backward."""
    floor: Floor | None = None
    replanner: Planner | None = None
    """If a solve has to mind the brief: its planner, in place of the plain one."""
    known_network: Network | None = None
    """If the translation has built one. Unlike a cached property, it outlasts a `replace`."""

    @property
    def shop(self) -> Shop:
        return self.work.shop

    @property
    def jobs(self) -> list[str]:
        return self.work.jobs

    @property
    def steps(self) -> Ints:
        return self.work.steps

    @property
    def size(self) -> int:
        """The number of choices, and at least 1."""
        return len(self.shop.operations.units) or 1

    @property
    def planner(self) -> Planner:
        return self.replanner or self.plain_planner

    @cached_property
    def plain_planner(self) -> Planner:
        return LinePlanner(self.bare_line) if self.bare_line else planner_for(self.shop)

    @property
    def line(self) -> Line:
        """The shop as the methods for flow lines see it, if it is one."""
        assert isinstance(self.plain_planner, LinePlanner), "only a flow line is a matrix"
        return self.plain_planner.line

    def whole(self, plan: object) -> Plan:
        """The shop's plan for one of the planner."""
        return self.planner.whole(plan)

    @cached_property
    def network(self) -> Network:
        return self.known_network or Network(self.request.problem)

    def name(self, operation: int) -> str:
        """For a message."""
        return self.network.name(self.in_network(operation))

    def in_network(self, operation: int) -> int:
        job = self.places_in_problem[self.shop.operations.jobs[operation]]
        return self.network.route(job)[int(self.steps[operation]) - 1]

    @cached_property
    def units(self) -> list[str]:
        return [unit.id for unit in self.real.units] if self.real else self.machines

    @cached_property
    def horizon(self) -> Horizon:
        return self.real.horizon if self.real else horizon_of(self.scale, None, 1, False)

    @property
    def scheduled_hours(self) -> Hours | None:
        """The units' hours without their downtimes, if they have any."""
        return self.real.scheduled_hours if self.real else None

    @cached_property
    def demands(self) -> Demands:
        """For the last check, which does not rely on `shop`."""
        return demands_of(self.request.problem)

    @cached_property
    def places_in_problem(self) -> Ints:
        """[job]: the shop has no finished jobs, and so numbers the others anew."""
        if not self.real:
            return np.arange(len(self.jobs))
        places = {job.id: place for place, job in enumerate(self.real.jobs)}
        return np.array([places[job] for job in self.jobs])

    @cached_property
    def machines_in_problem(self) -> Ints:
        """[machine]: its place in the request."""
        return np.array(self.real.places) if self.real else np.arange(len(self.machines))

    @cached_property
    def units_in_problem(self) -> Ints:
        """[unit]: the same."""
        return ranks_in(ascending(self.machines_in_problem[self.shop.machines_of_units]))

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Of the jobs that are not finished."""
        jobs = self.jobs if self.shop.operation_count else []
        return {job: number for number, job in enumerate(jobs)}

    def queues(self, plan: Plan, only: Flags | None = None) -> list[Queue] | None:
        """A shop has them if its plans are more than a sequence. `only` picks some operations."""
        if not (shop := self.shop).has_queues:
            return None
        queues = [each if only is None else each[only[each]] for each in listed_queues(shop, plan)]
        labels = self._beside_jobs(plan, queues)
        return [
            Queue.model_construct(
                machine=self.machines[shop.machines_of_units[unit]],
                unit=self.units[unit],
                jobs=self.ids(shop.operations.jobs[queues[unit]]),
                steps=None if shop.is_line else self.steps[queues[unit]].tolist(),
                **labels[unit],
            )
            for unit in ascending(self.units_in_problem).tolist()
        ]

    def _beside_jobs(self, plan: Plan, queues: list[Ints]) -> list[dict[str, Any]]:
        """[unit]: what else its queue must say under couplings."""
        if not self.shop.couplings:
            return [{}] * len(queues)
        labels, listed = self.labels(timetable(self.shop, plan)), np.concatenate(queues)
        order = labels.dispatch_order(listed)
        batches = labels.batches(listed)
        resources = labels.resources(listed)
        return [
            {
                "dispatch_order": order[own],
                "batches": batches[own] if any(batches[own]) else None,
                "resources": [each or [] for each in resources[own]]
                if any(resources[own])
                else None,
            }
            for own in starmap(slice, pairwise(np.cumsum([0, *map(len, queues)]).tolist()))
        ]

    def labels(self, table: Timetable) -> Labels:
        return Labels(self.shop, self.real, self.work.details, table)

    def resource_name(self, resource: int) -> str | None:
        return self.real.resources[resource].id if self.real and resource != NO_RESOURCE else None

    def sequence(self, plan: Plan) -> list[str]:
        """The jobs as a schedule lists them."""
        if not (shop := self.shop).has_queues:
            return self.ids(sequence_of(shop, plan))
        return self.ids(listed_order(shop, timetable(shop, plan)))

    def ids(self, sequence: Permutation) -> list[str]:
        return [self.jobs[job] for job in sequence.tolist()]

    def weighted(self, ticks: int | Fraction) -> float:
        decimals = self.real.weight_scale.decimals if self.real else 0
        return Scale(self.scale.decimals + decimals, self.scale.parts).number(ticks)

    def value(self, ticks: int | Fraction, goal: int | None = None) -> float:
        """Of a goal, by default the first."""
        goal = self.shop.goals[0] if goal is None else goal
        if goal in (FLOW_TIME, TARDINESS):
            return self.weighted(ticks)
        if goal == LATE_JOBS and self.real:
            return self.real.weight_scale.number(ticks)
        return float(ticks) if goal == MOVED_JOBS else self.scale.number(ticks)

    def moments(self, ticks: Ints) -> list[datetime | None]:
        """None if the problem has no start, and for a time beyond what a date can show."""
        if not (self.real and self.real.timeline):
            return [None] * len(ticks)
        give_up_if_abandoned()
        timeline, tick = self.real.timeline, self.real.microseconds_per_tick
        known, times = self._known_moments, ticks.tolist()
        known |= {each: timeline.moment(each * tick) for each in set(times).difference(known)}
        return [known[each] for each in times]

    @cached_property
    def _known_moments(self) -> dict[int, datetime | None]:
        """By their ticks. An answer has most of them several times."""
        return {}
