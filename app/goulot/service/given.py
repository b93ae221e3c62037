"""A caller's plan as one of the shop."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from goulot.errors import refusal
from goulot.replanning.repair import refitted
from goulot.routes.given import with_new_jobs
from goulot.routes.given_coupled import plan_for
from goulot.schemas.placements import Placement, placements_of
from goulot.schemas.plans import PlannedOperation, Queue
from goulot.schemas.requests import AdvanceRequest, BottlenecksRequest, EvaluateRequest
from goulot.search.worker import Solution
from goulot.service.planners.planner import Planner
from goulot.service.translate.ids import (
    circle_text,
    indices,
    numbers_of,
    operations_by_unit,
    queues_from,
    start_of_record,
)
from goulot.service.translate.instance import Instance
from goulot.service.translate.wishes import wishes_of
from goulot.shop.arrays import Flags, Ints, Permutation
from goulot.shop.goals import UNTIMEABLE
from goulot.shop.graphs import CircleError
from goulot.shop.plan import Plan, common_order, frozen_first
from goulot.shop.timing.own_starts import with_starts


def given(
    instance: Instance, sequence: list[str] | None, queues: list[Queue] | None
) -> Solution | None:
    """As a solution of the planner. Queues come first. Jobs that are left out are fitted in."""
    planner, shop = instance.plain_planner, instance.shop
    if queues is not None:
        listed = operations_by_unit(instance, queues)
        own = _from_queues(instance, listed, queues, "queues")
    elif sequence is not None:
        own = planner.in_sequence(jobs := indices(sequence, instance.numbers))
        listed = [shop.operations_of(jobs)]
    else:
        return None
    is_new = ~shop.operations.is_running
    is_new[np.concatenate(listed)] = False
    if is_new.any() and not is_new.all():
        own = _with_least_harm(planner, own, is_new)
    return instance.planner.part(planner.whole(own.plan)) if instance.replanner else own


def _with_least_harm(planner: Planner, own: Solution, is_new: Flags) -> Solution:
    """New work is also fitted in as a repair would. Of equal plans, that one is taken which pushes
    the old work back least."""
    shop, first = planner.shop, planner.whole(own.plan)
    if not (found := refitted(shop, first, is_new)):
        return own
    brief, plan = found
    other = planner.part(replace(plan, not_before=None))
    return min(
        own, other, key=lambda each: (each.value, brief.judged(planner.whole(each.plan)).value)
    )


def given_plan(
    instance: Instance, request: EvaluateRequest | BottlenecksRequest | AdvanceRequest
) -> Plan | None:
    """The request's sequence, queues or plan."""
    if request.plan is None:
        own = given(instance, request.sequence, request.queues)
        return instance.whole(own.plan) if own else None
    assert instance.real, "a request with a plan is translated in full"
    placements = placements_of(instance.network, request.plan, "plan")
    queues = queues_from(instance, placements)
    if instance.shop.has_queues or not instance.shop.operation_count:
        own = _from_queues(instance, queues, request.plan, "plan", placements)
    else:
        own = instance.planner.in_sequence(_as_listed(instance, request.plan, queues))
    starts = np.zeros(instance.shop.operation_count, np.int64)
    points = [start_of_record(each.record) for each in placements]
    starts[numbers_of(instance, placements)] = instance.real.ticks(points).clip(0)
    plan = instance.whole(own.plan)
    if own.value == UNTIMEABLE and not instance.shop.couplings:
        return replace(plan, not_before=starts)
    return with_starts(instance.shop, plan, starts)


def _as_listed(instance: Instance, plan: list[PlannedOperation], queues: list[Ints]) -> Permutation:
    """The sequence of a line that keeps one order. Where the queues leave it open, as for jobs
    that share no machine, it follows the plan's list."""
    shop = instance.shop
    listed = indices(list(dict.fromkeys(each.job for each in plan)), instance.numbers)
    unlisted = np.setdiff1d(np.arange(shop.job_count), listed)
    preferred = frozen_first(shop.frozen, np.r_[unlisted, listed])
    return common_order([shop.operations.jobs[queue] for queue in queues], preferred)


def _from_queues(
    instance: Instance,
    queues: list[Ints],
    as_given: Sequence[Queue | PlannedOperation],
    field: str,
    placements: list[Placement] | None = None,
) -> Solution:
    try:
        if not (shop := instance.shop).couplings:
            return instance.plain_planner.from_queues(queues)
        placements = placements or placements_of(instance.network, as_given, field)
        wishes = wishes_of(instance, as_given, placements, queues)
        return with_new_jobs(shop, plan_for(shop, queues, wishes), np.concatenate(queues))
    except CircleError as error:
        field = field if getattr(instance.request, field, None) else f"initial_{field}"
        raise refusal(f"/{field}", circle_text(instance, error.nodes), "infeasible") from None
