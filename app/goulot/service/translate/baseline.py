"""Translates a baseline, pins and deadlines."""

from contextlib import suppress
from dataclasses import replace
from itertools import compress
from typing import Any

import numpy as np

from goulot.errors import InvalidInputError, refusal
from goulot.replanning.baseline import Baseline, baseline_of, no_baseline
from goulot.replanning.brief import plain_brief
from goulot.replanning.change_cost import usual_change_cost
from goulot.replanning.repair import OldPlan
from goulot.replanning.view import as_list, for_the_shop
from goulot.routes.given import choices_for, order_for
from goulot.routes.given_coupled import completed, plans_as_wished
from goulot.schemas.baseline import operations_meant, placements_in
from goulot.schemas.placements import Placement, UnclearError
from goulot.schemas.plans import Pin, PlannedOperation
from goulot.schemas.requests import Request
from goulot.schemas.wording import some
from goulot.service.translate.baseline_remarks import remarks_on_a_baseline
from goulot.service.translate.begun import meets_a_downtime
from goulot.service.translate.calendars import downtimes_of
from goulot.service.translate.ids import circle_text, numbers_of, queues_from, start_of_record
from goulot.service.translate.instance import Instance
from goulot.service.translate.real_problem import RealProblem
from goulot.service.translate.units import NumberOrDate
from goulot.service.translate.wishes import wishes_of
from goulot.service.translate.work import Floor
from goulot.shop.arrays import FOREVER, Flags, Ints, ascending, greatest_by
from goulot.shop.graphs import CircleError
from goulot.shop.hours import time_after, working_times
from goulot.shop.model import MOVED_JOBS, Shop
from goulot.shop.plan import Plan
from goulot.shop.progress import NOWHERE
from goulot.shop.timing.timer import as_if_free, timetable_if_quickly_found
from goulot.shop.timing.timetable import Timetable


def baseline_instants(request: Request) -> list[NumberOrDate] | None:
    """Those that the ticks must fit, or None if the request asks for nothing of this kind."""
    fields = vars(request)
    if fields.get("baseline") is None and fields.get("direction") != "backward":
        return None
    records, names = fields.get("baseline") or [], ("freeze_until", "safety_time", "start")
    points = [(fields.get(name), fields.get(f"{name}_at")) for name in names]
    return [*points, *map(start_of_record, records), *map(_end_of_record, records)]


def _end_of_record(record: PlannedOperation) -> NumberOrDate:
    """Beside a start that is a date, a number may count from another time 0."""
    return (None, record.end_at) if record.end_at or record.start_at else (record.end, None)


def with_brief(instance: Instance) -> Instance:
    """With what the request asks of a plan beyond its goals."""
    real, shop, fields = instance.real, instance.shop, vars(instance.request)
    assert real, "a baseline and deadlines are translated in full"
    jobs = [real.jobs[place] for place in instance.places_in_problem.tolist()]
    deadlines = real.ticks([(job.deadline, job.deadline_at) for job in jobs], np.inf)
    deadlines[(deadlines > real.scale.most_ticks) | (shop.route_lengths == 0)] = FOREVER
    brief = replace(plain_brief(shop, no_baseline(shop)), deadlines=deadlines)
    if fields.get("baseline") is None or not shop.operation_count:
        return replace(instance, brief=brief)

    reader = _Reader(instance, real, fields["baseline"])
    old, baseline = reader.old_plan()
    floor = reader.floor(old, baseline)
    if MOVED_JOBS in shop.goals and not (
        fields.get("initial_sequence") or fields.get("initial_queues")
    ):
        shop = replace(shop, initial_plan=baseline.queues)
    is_pinned = reader.pinned(fields.get("pinned") or []) | reader.frozen(old, baseline, fields)
    brief = replace(
        brief,
        shop=shop,
        baseline=baseline,
        is_pinned=is_pinned & old.is_listed & baseline.is_old,
        change_cost=_change_cost(instance, floor, fields.get("change_cost")),
    )
    return replace(
        instance,
        work=replace(instance.work, shop=shop),
        warnings=instance.warnings + reader.warnings,
        brief=brief,
        floor=floor,
        known_network=instance.network,
    )


def _change_cost(instance: Instance, floor: Floor, given: float | None) -> float:
    """A cost so high that no goal could ever pay for it is as good as any higher one."""
    if given is None:
        return usual_change_cost(instance.shop, floor.job_ends)
    return min(given / instance.value(1), 2.0**100)


def _without_tanks(shop: Shop) -> Shop:
    couplings = shop.couplings
    assert couplings, "only couplings have tanks"
    couplings = couplings._replace(
        is_tank=np.zeros_like(couplings.is_tank),
        first_tanks=np.zeros_like(couplings.first_tanks),
        tanks=couplings.tanks[:0],
        in_tanks=couplings.in_tanks[:0],
    )
    return replace(shop, couplings=couplings)


class _Reader:
    def __init__(
        self, instance: Instance, real: RealProblem, records: list[PlannedOperation]
    ) -> None:
        self._instance, self._real, shop = instance, real, instance.shop
        self._placements = placements_in(instance.network, records)
        self.warnings = list(remarks_on_a_baseline(instance, records, self._placements))
        self._numbers = numbers = numbers_of(instance, self._placements)
        records = [each.record for each in self._placements]
        unit_numbers = {name: number for number, name in enumerate(instance.units)}
        self._units = np.full(shop.operation_count, NOWHERE)
        self._units[numbers] = [unit_numbers[each.unit] for each in records]
        self._starts, self._has_start = self._times(list(map(start_of_record, records)))
        self._ends, self._has_end = self._times(list(map(_end_of_record, records)))
        self._table: Timetable | None = None

    def _times(self, points: list[NumberOrDate]) -> tuple[Ints, Flags]:
        """[operation], from an instant for each record; and whether it has one."""
        times, most = np.zeros_like(self._units), self._real.scale.most_ticks
        is_given = times > 0
        times[self._numbers] = self._real.ticks(points).clip(-most, most)
        is_given[self._numbers] = [point != (None, None) for point in points]
        return times, is_given

    def old_plan(self) -> tuple[OldPlan, Baseline]:
        instance, shop = self._instance, self._instance.shop
        is_old = (self._units != NOWHERE) & ~shop.operations.is_running
        is_listed = is_old & self._may_stay()
        if len(lost := np.flatnonzero(is_old & ~is_listed)):
            names = some(list(map(instance.name, lost[:4].tolist())), most=3)
            self.warnings.append(
                f"the baseline has work on units that can no longer do it: {names}"
            )
        placements = list(compress(self._placements, is_listed[self._numbers]))
        queues = queues_from(instance, placements)
        try:
            plan = self._plan(placements, queues)
        except CircleError as error:
            raise self._circle(error.nodes) from None
        plan = replace(plan, not_before=self._starts.clip(0) * is_listed)
        if not self._has_start[is_old].all():
            self._starts = np.where(self._has_start, self._starts, self._timed(plan).starts)
            plan = replace(plan, not_before=self._starts.clip(0) * is_listed)
        baseline = baseline_of(
            shop, queues, np.where(is_old, self._units, NOWHERE), self._starts * is_old
        )
        ends = np.where(self._has_end, self._ends, FOREVER)
        return OldPlan(plan, is_listed | shop.operations.is_running, ends), baseline

    def _may_stay(self) -> Flags:
        """[operation]: whether its old unit can still do it."""
        shop = self._instance.shop
        fits = shop.operations.units == self._units[shop.owners]
        if couplings := shop.couplings:
            capacities = couplings.capacities[shop.machines_of_choices]
            fits &= (capacities == 0) | (couplings.sizes[shop.owners] <= capacities)
        return np.asarray(np.bincount(shop.owners, fits) > 0)

    def _plan(self, placements: list[Placement], queues: list[Ints]) -> Plan:
        instance, shop = self._instance, self._instance.shop
        if shop.couplings:
            running = [
                each.record.model_copy(update={"step": int(instance.steps[number]), "id": None})
                for each, number in zip(self._placements, self._numbers.tolist(), strict=True)
                if shop.operations.is_running[number]
            ]
            wishes = wishes_of(instance, running, placements, queues)
            try:
                plan = next(plans_as_wished(shop, queues, wishes))
            except CircleError:
                # Work that has begun out of turn may hold a tank which the baseline gave to other
                # work first. That is a fact, and so the repair has to sort it out.
                if not (len(shop.couplings.tanks) or len(shop.running)):
                    raise
                plan = next(plans_as_wished(_without_tanks(shop), queues, wishes))
            plan = (wishes.joins.any() and completed(shop, plan, wishes)) or plan
        else:
            keys = np.full(shop.operation_count, FOREVER)
            keys[self._numbers] = self._starts[self._numbers]
            keys = np.where(self._has_start | (self._units == NOWHERE), keys, 0)
            listed = np.r_[self._numbers, np.flatnonzero(self._units == NOWHERE)]
            plan = Plan(
                order_for(shop, queues, listed[ascending(keys[listed])]), choices_for(shop, queues)
            )
        return as_list(shop, plan, queues)

    def _timed(self, plan: Plan) -> Timetable:
        shop = self._instance.shop
        if not self._table:
            plan = for_the_shop(shop, plan)
            found = timetable_if_quickly_found(shop, plan) if shop.holds_jobs else None
            self._table = found or as_if_free(shop, plan)
        return self._table

    def _circle(self, nodes: list[int]) -> InvalidInputError:
        places = dict(zip(self._numbers.tolist(), self._placements, strict=True))
        where = next((places[each].where for each in nodes if each in places), "/baseline")
        return refusal(where, f"baseline cannot be ordered: {circle_text(self._instance, nodes)}")

    def pinned(self, pins: list[Pin]) -> Flags:
        instance = self._instance
        meant = set[int]()
        for pin in pins:
            with suppress(UnclearError):  # Only the baseline still has that work.
                meant.update(operations_meant(instance.network, pin))
        is_pinned = np.zeros(instance.shop.operation_count, np.bool_)
        is_pinned[self._numbers] = [each.operation in meant for each in self._placements]
        return is_pinned

    def frozen(self, old: OldPlan, baseline: Baseline, fields: dict[str, Any]) -> Flags:
        """Work is left out if it was interrupted, or if a downtime now keeps it from its time."""
        point = fields.get("freeze_until"), fields.get("freeze_until_at")
        is_frozen = baseline.is_old & (baseline.starts < self._real.ticks([point], -np.inf)[0])
        operations = [each.operation for each in self._placements]
        is_frozen[self._numbers[np.isin(operations, [*self._instance.network.interrupted])]] = False
        for operation in np.flatnonzero(is_frozen).tolist():
            if self._real.units[baseline.units[operation]].downtimes:
                is_frozen[operation] = not self._meets_a_downtime(operation, self._timed(old.plan))
        return np.asarray(is_frozen)

    def _meets_a_downtime(self, operation: int, table: Timetable) -> bool:
        """Between its old start and its new end, unless the baseline allows for that."""
        own = self._real.units[self._units[operation]]
        start, end = max(int(self._starts[operation]), 0), int(table.ends[operation])
        if self._has_end[operation] and end <= self._ends[operation] and not own.continues:
            end = start
        return meets_a_downtime(downtimes_of(own, self._real.downtimes), start, max(end, start + 1))

    def floor(self, old: OldPlan, baseline: Baseline) -> Floor:
        """A record without an end takes as long as it would now."""
        shop, is_there, ends = self._instance.shop, self._units != NOWHERE, self._ends
        if not self._has_end[is_there].all():
            table = self._timed(old.plan)
            from_start = (
                working_times(shop.plant.hours, self._units, self._starts.clip(0)) + table.durations
            )
            guessed = table.ends.copy()
            for operation in np.flatnonzero(
                baseline.is_old & (table.starts != self._starts)
            ).tolist():
                end = time_after(
                    shop.plant.hours, int(self._units[operation]), int(from_start[operation])
                )
                guessed[operation] = max(
                    end + min(int(self._starts[operation]), 0), self._starts[operation]
                )
            ends = np.where(self._has_end, ends, guessed)
        job_ends = greatest_by(
            shop.operations.jobs[is_there], ends[is_there], shop.job_count, -FOREVER
        )
        return Floor(old, self._units, self._starts, job_ends)
