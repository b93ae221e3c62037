"""A planner's drag: one operation goes to another time or unit, and its order comes with it."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from weakref import WeakKeyDictionary

import numpy as np

from goulot.interruption import while_there_is_time
from goulot.replanning.baseline import Baseline, as_baseline, count_moves
from goulot.replanning.brief import Brief, Judged
from goulot.replanning.claims import has_limits, unqueued, within_slack
from goulot.replanning.view import allowed_list, as_list, with_order
from goulot.replanning.yielding.placing import placed
from goulot.replanning.yielding.terms import ORDINARY, Terms
from goulot.shop.arrays import FOREVER, Flags, Ints, ascending, ranks_in
from goulot.shop.plan import Plan
from goulot.shop.routing import links_of
from goulot.shop.timing.backward import FAR, latest_times
from goulot.shop.timing.timer import as_if_free
from goulot.shop.timing.timetable import NOBODY, Timetable

_HALVINGS = 8
"""If the wanted start breaks a claim, the way back to the old one is halved so often."""


@dataclass(frozen=True, eq=False)
class Drag:
    """The brief's baseline is the plan `before`, whose timetable is `table`."""

    brief: Brief
    before: Plan
    table: Timetable
    operation: int
    choice: int
    _moves: WeakKeyDictionary[Plan, int] = field(default_factory=WeakKeyDictionary)
    """How many other operations each plan moves. Every comparison asks for that again."""

    def to(self, start: int) -> Judged:
        """The plan in which it starts nearest to then. It has a flaw only if all do."""
        old, best = int(self.table.starts[self.operation]), self._best_for(start, start)
        is_stuck = self.flaw_in(best, start) or (start > old and self._distance(best, start))
        near, far = old, start
        for _ in while_there_is_time(range(_HALVINGS if is_stuck and start > old else 0)):
            found = self._best_for(middle := (near + far) // 2, start)
            near, far = (near, middle) if self.flaw_in(found, start) else (middle, far)
            best = min(best, found, key=partial(self._rating, start))
        if self.choice == self.table.choices[self.operation]:
            unchanged = self.brief.judged(
                replace(self.before, not_before=self.table.starts), in_a_hurry=False
            )
            best = min(unchanged, best, key=partial(self._rating, start))
        return best

    def flaw_in(self, found: Judged, start: int) -> str | None:
        """`timing`, `claims`, `order`, or `end` if it was to go earlier and its job ends later."""
        if not (table := found.table) or table.choices[self.operation] != self.choice:
            return "timing"
        if any(self.brief.verdict_in(found.value).breaches):
            return "claims"
        if found.plan not in self._moves:
            self._moves[found.plan] = count_moves(self.brief.shop, table, self._others)
        if self._moves[found.plan]:
            return "order"
        job = self.brief.shop.operations.jobs[self.operation]
        is_earlier = start < self.table.starts[self.operation]
        return "end" if is_earlier and table.job_ends[job] > self.table.job_ends[job] else None

    def _rating(self, start: int, found: Judged) -> tuple[bool, int, int]:
        """Of plans that come equally near, the best delays the other work least."""
        if not found.table:
            return True, FOREVER, 0
        delays = (found.table.starts - self.table.starts)[~self._is_guest].clip(0)
        return bool(self.flaw_in(found, start)), self._distance(found, start), int(delays.sum())

    def _distance(self, found: Judged, start: int) -> int:
        return abs(int(found.table.starts[self.operation]) - start) if found.table else FOREVER

    def _best_for(self, target: int, start: int) -> Judged:
        best = self.brief.judged(None)
        for plans in self._plans_for(target):
            best = min(best, *map(self.brief.judged, plans), key=partial(self._rating, start))
            if not self.flaw_in(best, start) and self._distance(best, target) == 0:
                break
        return best

    @cached_property
    def _upstream(self) -> Flags:
        """[operation], like the next three: whether the dragged one waits for it, at any remove."""
        before, after = links_of(self.brief.view.routing)
        return _reached(after, before, self._is_dragged) & ~self._is_dragged

    @cached_property
    def _is_dragged(self) -> Flags:
        return np.asarray(np.arange(len(self.table.order)) == self.operation)

    @cached_property
    def _downstream(self) -> Flags:
        return _reached(*links_of(self.brief.view.routing), self._is_dragged) & ~self._is_dragged

    @cached_property
    def _is_guest(self) -> Flags:
        """Its job, and all that is linked to that, as far as it can move."""
        shop = self.brief.view
        jobs, (before, after) = shop.operations.jobs, links_of(shop.routing)
        is_own = jobs == jobs[self.operation]
        is_linked = _reached(before, after, is_own) | _reached(after, before, is_own)
        is_linked = np.isin(jobs, jobs[is_linked]) if not shop.overtaking else is_linked
        return np.asarray(is_linked & ~shop.operations.is_running & ~self.brief.is_pinned)

    @cached_property
    def _others(self) -> Baseline:
        return as_baseline(self.brief.shop, self.table, ~self._is_guest)

    @cached_property
    def _plan(self) -> Plan:
        """The old list, with the new unit and without any starts."""
        choices = np.where(self._is_dragged, self.choice, self.table.choices)
        return replace(as_list(self.brief.view, self.before), choices=choices, not_before=None)

    @cached_property
    def _alone(self) -> Timetable:
        """Its timing if no operation had to wait for a unit or a resource."""
        shop, plan = self.brief.view, replace(self._plan, leaders=None, staff=None)
        return unqueued(shop, as_if_free(replace(shop, couplings=None), plan))

    @cached_property
    def _latest_allowed(self) -> int:
        """The last start that the pins, deadlines and waiting limits could allow it."""
        brief, shop = self.brief, self.brief.view
        pins = np.where(brief.is_pinned, self.table.starts, FAR)
        starts = np.minimum(pins, shop.routing.deadlines)
        ends = brief.deadlines[shop.operations.jobs]
        if not has_limits(starts, ends):
            return FAR
        return int(latest_times(shop, self._alone, starts, ends).starts[self.operation])

    def _needed_for(self, target: int) -> Ints:
        """[operation], for what is upstream: by when it must start for the sake of that target."""
        shop, table = self.brief.view, self._alone
        if not (shop.has_wait_limit.any() or shop.keeps_jobs.any()):  # Then no other work matters.
            matters = self._upstream | self._is_dragged
            table = table._replace(order=table.order[matters[table.order]])
        return latest_times(shop, table, np.where(self._is_dragged, target, FAR), FAR).starts

    def _plans_for(self, target: int) -> Iterator[list[Plan | None]]:
        """The gentlest come first. The others are for when those do not reach the target."""
        table, shop, plan = self.table, self.brief.view, self._plan
        target = min(target, self._latest_allowed)
        needed = self._needed_for(target)
        gain = max(int(table.starts[self.operation]) - target, 0)
        wanted = np.where(self._upstream, np.minimum(table.starts, needed), table.starts)
        wanted = np.where(self._downstream, (table.starts - gain).clip(0), wanted)
        wanted = np.where(self._is_guest, np.where(self._is_dragged, target, wanted), table.starts)

        terms = self._terms(np.where(self._downstream, table.starts, wanted), is_earlier=gain > 0)
        listed = self._listed(plan, wanted)
        lists = [listed, *self._in_a_batch(plan, wanted)]
        # What comes just in time would leave its unit idle, if it pushes other work back.
        if (is_sooner := self._upstream & (wanted < table.starts)).any():
            lists.append(replace(listed, not_before=wanted * ~is_sooner))
        yield [placed(shop, each, terms) for each in lists]
        if gain:  # If its job would end later, then what follows it may have to wait its turn.
            polite = np.where(self._is_guest & ~self._downstream, FOREVER, terms.latest_starts)
            yield [placed(shop, listed, terms._replace(latest_starts=polite))]
        if (is_early := self._upstream & self._is_guest).any():
            first = terms._replace(latest_starts=terms.latest_starts * ~is_early)
            yield [placed(shop, self._listed(plan, wanted * ~is_early), first)]

    def _in_a_batch(self, plan: Plan, starts: Ints) -> Iterator[Plan]:
        """It may join a batch that starts at its new time, or take its own batch along."""
        shop, table, start = self.brief.view, self.table, starts[self.operation]
        is_there = table.units == shop.operations.units[self.choice]
        if not shop.runs_batches[shop.machines_of_choices[self.choice]]:
            return
        is_there &= ~shop.operations.is_running & ~self._is_guest
        hosts = np.flatnonzero(is_there & (table.starts == start))
        mates = np.flatnonzero(is_there & (table.leaders == table.leaders[self.operation]))
        for others in (hosts, mates):
            if len(others) and not (others is mates and self.brief.is_pinned[mates].any()):
                own = starts.copy()
                own[others] = start
                listed = self._listed(plan, own)
                assert listed.leaders is not None, "a shop with batches has leaders"
                batches = listed.leaders.copy()
                batches[others] = batches[self.operation]
                yield with_order(shop, replace(listed, leaders=batches), listed.order)

    def _terms(self, latest: Ints, *, is_earlier: bool) -> Terms:
        """Other work yields to the guests, unless it would then break a pin or a deadline."""
        table, is_guest, others = self.table, self._is_guest, self._terms_of_others
        has_claim = is_guest & (is_earlier | ~self._downstream)
        return others._replace(
            latest_starts=np.where(
                has_claim,
                latest,
                np.where(
                    is_guest, np.maximum(others.latest_starts, table.starts), others.latest_starts
                ),
            ),
            latest_ends=np.where(has_claim & self._downstream, table.ends, others.latest_ends),
            ranks=np.where(is_guest | self.brief.is_pinned, 0, ORDINARY),
            is_guest=is_guest,
            gain=0,
            keeps_queues=True,
        )

    @cached_property
    def _terms_of_others(self) -> Terms:
        """They have the slack that they would have if the guests were on no unit."""
        previous = self.table.previous.copy()
        while (passes := (previous != NOBODY) & self._is_guest[previous]).any():
            previous[passes] = self.table.previous[previous[passes]]
        table = self.table._replace(previous=np.where(self._is_guest, NOBODY, previous))
        return within_slack(self.brief, table, self.brief.deadlines)

    def _listed(self, plan: Plan, starts: Ints) -> Plan:
        """Guests that get another start or unit are taken to where the list has that time."""
        shop, table = self.brief.view, self.table
        if shop.overtaking and not shop.couplings:
            plan = as_list(
                shop, replace(plan, order=plan.order[ascending(table.starts[plan.order])])
            )
        is_taken, keys = self._is_dragged | (starts != table.starts), 2 * ranks_in(plan.order)
        units, jobs = shop.operations.units[plan.choices], shop.operations.jobs
        stays = ~is_taken & ~shop.operations.is_running
        for operation in np.flatnonzero(is_taken if shop.overtaking else self._is_dragged).tolist():
            is_over = table.ends <= starts[operation]
            is_ahead = stays & is_over & (units == units[operation])
            first = keys[stays & ~is_over].min(initial=2 * len(keys)) if shop.overtaking else 0
            key = max(first - 1, keys[is_ahead].max(initial=-2) + 1)
            if not shop.overtaking:  # The whole job goes, behind the whole of another.
                key = (
                    keys[np.isin(jobs, jobs[is_ahead & (jobs != jobs[operation])])].max(initial=-2)
                    + 1
                )
            keys[operation if shop.overtaking else jobs == jobs[operation]] = key
        preferred = plan.order[ascending(keys[plan.order])]
        if plan.leaders is not None:
            plan = replace(
                plan, leaders=np.where(is_taken, -1 - np.arange(len(keys)), plan.leaders)
            )
        return replace(with_order(shop, plan, allowed_list(shop, preferred)), not_before=starts)


def _reached(before: Ints, after: Ints, is_reached: Flags) -> Flags:
    """From these nodes, along the arcs."""
    is_reached = is_reached.copy()
    while len(new := after[is_reached[before] & ~is_reached[after]]):
        is_reached[new] = True
    return is_reached
