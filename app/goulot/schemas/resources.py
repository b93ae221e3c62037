"""People and tools, and what the work needs of them."""

from typing import Annotated, Literal

from pydantic import Field
from typing_extensions import TypeAliasType

from goulot.schemas.base import Id, Input, Number, Ordered
from goulot.schemas.calendar import Calendar, Count, Downtime

MOST_RESOURCES, MOST_NEEDS, MOST_SUBSTITUTES = 5000, 10, 100
"""In one list."""

During = TypeAliasType("During", Literal["processing", "changeover", "both"])
Amount = Annotated[Number, Field(ge=0.000001, le=10**9)]
ResourceIds = Annotated[list[Id], Field(max_length=2 * MOST_NEEDS, fail_fast=True), Ordered]


class Resource(Input):
    """A crew, a person or a tool, which the machines share."""

    id: Id
    """Unique among the resources."""
    count: Count | None = None
    """How many there are. Default 1."""
    calendar: Calendar | None = None
    """When it is there. Such a resource is free while work pauses. Without a calendar it is a
    tool: it is always there, and stays in the machine during a pause."""
    downtimes: Annotated[list[Downtime], Field(fail_fast=True)] | None = None
    """Times in which some or all of it are away."""


class Need(Input):
    """What work needs of a resource."""

    resource: Id
    """The resource's id."""
    amount: Amount | None = None
    """How much of it. Default 1. With 0.5, one person tends two machines."""
    during: During | None = None
    """`processing` (default), `changeover` or `both`."""
    substitutes: Annotated[list[Id], Field(max_length=MOST_SUBSTITUTES, fail_fast=True)] | None = (
        None
    )
    """Other resources that will do, such as the other people who have the skill."""


Resources = Annotated[list[Resource], Field(max_length=MOST_RESOURCES, fail_fast=True)]
Needs = Annotated[list[Need], Field(max_length=MOST_NEEDS, fail_fast=True)]


def options_of(need: Need) -> list[str]:
    """Its own resource, and then the substitutes."""
    return [need.resource, *(need.substitutes or ())]


def count_of(resource: Resource) -> int:
    return 1 if resource.count is None else resource.count


def in_listed_order(needs: list[Need]) -> list[int]:
    """Their places, as a record lists their resources: those for the changeover alone come last."""
    return sorted(range(len(needs)), key=lambda place: needs[place].during == "changeover")


def who_meets(needs: list[Need], names: list[str]) -> list[str | None]:
    """For each need, the one of these resources that is meant for it, if any will do.

    Names that fit the needs one by one are taken so. Otherwise the needs with fewest options pick
    first, and one that finds no name left shares a resource with another.
    """
    if len(names) == len(needs) == 1 and names[0] == needs[0].resource:  # This is the commonest.
        return [names[0]]
    options, places = list(map(options_of, needs)), in_listed_order(needs)
    found: list[str | None] = [None] * len(needs)
    if not all(name in options[place] for place, name in zip(places, names, strict=False)):
        places = sorted(places, key=lambda place: len(options[place]))
    left = names.copy()
    for place in places:
        found[place] = next((name for name in (*left, *names) if name in options[place]), None)
        if (name := found[place]) and name in left:
            left.remove(name)
    return found
