"""The rows of a job as the steps of its route: which rows repeat one, and which share one."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import groupby

from goulot.files.reading.advice import choice
from goulot.files.reading.applying.stages import Stages
from goulot.files.reading.context import Cell, Json, Reading, Row
from goulot.schemas.files import Choice

ADDED_UP, ONLY_THE_FIRST = choice("add them up", "add"), choice("count only the first", "once")
ROW_PER_JOB = choice("each row is a job of its own", "separate")
"""The choices of the option `repeated_rows`."""


@dataclass(slots=True, eq=False)
class Step:
    number: float | None
    rows: list[Row]
    times: dict[str, float]
    """On each work centre that can do it. Its own comes first."""
    name: Cell
    id: str
    items: tuple[Cell, ...]
    family: str | None
    is_beside: bool = False
    """Whether it runs at the same time as the step before."""
    details: Json | None = None
    """Further fields of its operation, which only a route can have."""

    @property
    def centre(self) -> str:
        return next(iter(self.times))


@dataclass(eq=False)
class Order:
    name: str
    """As the file has it. Lots of one order share it."""
    job: Json
    rows: list[Row] = field(default_factory=list)
    steps: list[Step] = field(default_factory=list)
    finished: list[Row] = field(default_factory=list)
    """The rows that were left out for their status. They may hold the order's dates and links."""


def may_repeat(steps: list[Step]) -> bool:
    return len({step.number for step in steps}) < len(steps)


def without_repeats(
    order: Order, stages: Stages, reading: Reading, *, has_components: bool
) -> list[Step]:
    """An export has an operation once for each of its components. A step that comes again with
    another time may be its setup, or belong to another version of the routing."""
    kept: list[Step] = []
    settled, items_count = reading.options.repeated_rows, _has_several_products(order, reading)
    same: dict[object, Step] = {}
    alike: dict[object, Step] = {}
    for step in order.steps:
        is_numbered = step.number is not None
        if kept and not is_numbered and stages.of(step.centre) != stages.of(kept[-1].centre):
            same.clear()  # Without numbers, a row that comes back to a machine is a second visit.
        items = step.items if items_count or not is_numbered else ()
        place = (step.number, *step.times, step.name, items)
        key = (*place, *step.times.values(), step.id, step.family)
        first = same.get(key) or (alike.get(place) if is_numbered else None)
        is_named = is_numbered or has_components or bool(step.id or step.name)
        if first and (settled == "once" or (key in same and is_named and not settled)):
            reading.note("Rows that repeat an operation, as for each component, count once.")
            first.rows += step.rows
            continue
        if first and not settled:
            cause = f"{order.name:.80} has a second row for its operation on {step.centre:.80}"
            # Jobs of one row each would lose the order of numbered steps.
            choices = [ADDED_UP, ONLY_THE_FIRST, *[ROW_PER_JOB] * (not is_numbered)]
            _doubt_repeat(f"{cause}, and its time was added", reading, *choices)
        same[key] = alike[place] = step
        kept.append(step)
    return kept


def _has_several_products(order: Order, reading: Reading) -> bool:
    """The rows of one step may differ in their item because they list its components, which all
    have the step's one time, or because the order makes several items."""
    times: dict[object, set[float]] = {}
    items: dict[object, set[tuple[Cell, ...]]] = {}
    for step in (step for step in order.steps if step.number is not None and step.items):
        times.setdefault(place := (step.number, step.centre), set()).update(step.times.values())
        items.setdefault(place, set()).add(step.items)
    several = [place for place, own in items.items() if len(own) > 1]
    if not several or any(len(times[place]) > 1 for place in several):
        return True
    is_everywhere = all(own == items[several[0]] for own in items.values())
    if is_everywhere and len(items) > 1 and not reading.options.repeated_rows:
        cause = f"each step of {order.name:.80} has a row for each of its items, and counts once"
        _doubt_repeat(cause, reading, ONLY_THE_FIRST, ADDED_UP)
    return False


def _doubt_repeat(cause: str, reading: Reading, *choices: Choice) -> None:
    if not reading.doubts_about("repeated_rows"):
        reading.doubt(cause, "repeated_rows", *choices)


def shared_steps(steps: list[Step], stages: Stages) -> Iterator[list[Step]]:
    """The rows on different machines that have one number, or without numbers one id or name."""
    return (group for group in _by_identity(steps) if _is_shared(group, stages))


def likeliest_sharing(groups: Iterable[list[Step]]) -> str:
    """Rows that name different operations are all needed. Without a number, even one name may
    stand for several operations, as "Machining" does."""

    def is_one_operation(group: list[Step]) -> bool:
        first = group[0]
        is_numbered = first.number is not None or first.id or any(map(str.isdigit, str(first.name)))
        return bool(is_numbered) and len({(step.name, step.id) for step in group}) == 1

    return "alternatives" if all(map(is_one_operation, groups)) else "none"


def with_sharing(steps: list[Step], sharing: str, stages: Stages) -> list[Step]:
    """Rows of one step become one operation if they are alternatives, or units of one machine."""
    kept: list[Step] = []
    for group in _by_identity(steps):
        if sharing == "alternatives" and _is_shared(group, stages):
            for other in group[1:]:
                _merge(group[0], other)
            del group[1:]
        elif sharing == "together" and _is_shared(group, stages):
            for other in group[1:]:
                other.is_beside = True
        for step in group:
            if kept and _are_units_of_one_step(kept[-1], step, stages):
                _merge(kept[-1], step)
            else:
                kept.append(step)
    return kept


def _by_identity(steps: list[Step]) -> Iterator[list[Step]]:
    def identity(step: Step) -> object:
        return (step.id or step.name or step) if step.number is None else step.number

    return (list(group) for _, group in groupby(steps, identity))


def _is_shared(group: list[Step], stages: Stages) -> bool:
    return len(group) > 1 and len({stages.of(step.centre) for step in group}) > 1


def _are_units_of_one_step(one: Step, other: Step, stages: Stages) -> bool:
    return (
        one.number == other.number
        and stages.of(one.centre) == stages.of(other.centre)
        and one.times.keys().isdisjoint(other.times)
    )


def _merge(step: Step, other: Step) -> None:
    step.rows += other.rows
    for centre, time in other.times.items():
        step.times[centre] = step.times.get(centre, 0) + time
    if other.id not in step.id.split("+"):
        step.id = "+".join(filter(None, (step.id, other.id)))[:200]
