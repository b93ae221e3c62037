"""Gives a sheet's changeovers to their machines, and finds the families that they are between."""

from itertools import permutations, product

from goulot.errors import refusal
from goulot.files.reading.advice import choice, too_large
from goulot.files.reading.cells.names import Directory, Similar, squeezed
from goulot.files.reading.context import Json, some
from goulot.files.reading.plant.changeover_tables import Pairs, changeovers_in
from goulot.files.reading.plant.line import Line, operation_of
from goulot.files.reading.tables.table import Column
from goulot.files.reading.vocabulary import is_one_of, mentions
from goulot.schemas.wording import nearest, shown

_MOST_FAMILIES = 500
"""For which pairs are filled in or checked."""


def read_changeovers(line: Line) -> None:
    for named, pairs in changeovers_in(line):
        labels = {squeezed(label) for pair in pairs for label in pair if label}
        source = None if line.reading.is_exact else _attribute_with(labels, line)
        machines = [named] if named else _machines_for(source, line)
        if source:
            _take_families_from(source, machines, line)
        for machine in machines:
            _give(machine, pairs, line)
        names = some([machine["id"] for machine in machines])
        line.reading.note(f"Sheet {shown(line.reading.sheet.name)} has the changeovers of {names}.")


def _attribute_with(labels: set[str], line: Line) -> str | None:
    """If it holds the labels for more jobs than their families do."""
    counts: dict[str | None, int] = {None: 0}
    for job in line.problem["jobs"]:
        own = [
            job.get("family", job["id"]),
            *(each.get("family", "") for each in job.get("operations", ())),
        ]
        counts[None] += any(squeezed(family) in labels for family in own)
        for each in job.get("attributes", ()):
            counts[each["name"]] = counts.get(each["name"], 0) + (squeezed(each["value"]) in labels)
    return max(counts, key=counts.__getitem__)


def _machines_for(source: str | None, line: Line) -> list[Json]:
    """Colours change where something is painted. Without such a hint, all machines have them."""
    reading, known = line.reading, line.machines_by_name()
    if wanted := reading.options.changeovers_on:
        for name in (name for name in wanted if not known.get(name) and name != "all"):
            names = [machine["id"] for machine in line.machines]
            hint = nearest(name, names) or f"; it has {some(names)}"
            raise refusal("/changeovers_on", f"the line has no machine {shown(name)}{hint}")
        return [*filter(None, map(known.get, wanted))] or line.machines
    if len(line.machines) == 1:
        return line.machines
    painting = [machine for machine in line.machines if mentions("painting", machine["id"])]
    guess = painting[:1] if source and is_one_of("colours", source) else []
    each = [
        choice(m["id"], m["id"]) for m in (*guess, *(m for m in line.machines if m not in guess))
    ]
    each.insert(len(guess), choice("all machines", "all"))
    cause = f"it does not say which machine has these changeovers, and {each[0].label} got them"
    reading.doubt(cause, "changeovers_on", *each)
    return guess or line.machines


def _take_families_from(source: str, machines: list[Json], line: Line) -> None:
    """For the whole job, unless its family is in use already."""
    columns = [column for table in line.reading.tables for column in table.columns]
    old: Column | None = next((column for column in columns if column.role == "family"), None)
    in_use = any(
        {"changeovers", "default_changeover_time"} & m.keys()
        for m in line.machines
        if m not in machines
    )
    is_kept = any(stated.keep_family for stated in line.reading.stated.values())
    is_per_machine = bool(old and (is_kept or in_use))
    spelled = Similar(line.reading, "family")
    for job in line.problem["jobs"]:
        attributes = {each["name"]: each["value"] for each in job.pop("attributes", ())}
        family = attributes.get(source) and spelled(attributes[source])
        if is_per_machine:
            _set_on_operations(job, family, machines)
        else:
            attributes.pop(source, None)
            if (before := job.pop("family", None)) and old and old.text:
                attributes[old.text] = before
            job |= {"family": family} if family else {}
        if attributes:
            job["attributes"] = [
                {"name": name, "value": value} for name, value in attributes.items()
            ]
    if not is_per_machine:
        for column in columns:
            if column is old or column.text == source:
                column.role = "attribute" if column is old else "family"
    line.reading.note(f"Column {shown(source)} holds the families of these changeovers.")


def _set_on_operations(job: Json, family: str | None, machines: list[Json]) -> None:
    for name in (m["id"] for m in machines if family and m["id"] not in job.get("skips", ())):
        own = [operation_of(job, name)] if "processing_times" in job else job["operations"]
        for operation in (each for each in own if each["machine"] == name):
            operation["family"] = family


def _give(machine: Json, pairs: Pairs, line: Line) -> None:
    if (None, None) in pairs:
        machine["default_changeover_time"] = pairs[None, None]
    times = {(a, b): time for (a, b), time in pairs.items() if a and b}
    if not line.reading.is_exact or len(times) < len(pairs):
        times = _between_families(machine, pairs, line)
    listed = ({"from_family": a, "to_family": b, "time": time} for (a, b), time in times.items())
    machine.setdefault("changeovers", []).extend(listed)


def _between_families(machine: Json, pairs: Pairs, line: Line) -> dict[tuple[str, str], float]:
    """In the jobs' own spelling, and with what the sheet leaves open."""
    families = _families_at(machine, line)
    spelled = Directory((family, family) for family in families)
    times: dict[tuple[str, str], float] = {}
    for (a, b), time in sorted(pairs.items(), key=lambda entry: all(entry[0])):
        if (a or b) and len(families) > _MOST_FAMILIES and not (a and b):
            raise too_large(
                f"a changeover from or to any family takes at most {_MOST_FAMILIES} families"
            )
        ends = ([spelled.get(name) or name] if name else families for name in (a, b))
        times |= {(x, y): time for x, y in product(*ends) if (a or b) and (x != y or (a and b))}
    if "default_changeover_time" in machine or len(families) > _MOST_FAMILIES or not times:
        return times
    missing, reading = (
        [pair for pair in permutations(families, 2) if pair not in times],
        line.reading,
    )
    settled, longest = reading.options.missing_changeovers, max(times.values())
    if settled == "longest":
        machine["default_changeover_time"] = longest
    elif settled == "reverse":
        times |= {(a, b): times[b, a] for a, b in missing if (b, a) in times}
    elif missing and not settled:
        reading.doubt(
            f"it has no time for {some([f'{a} to {b}' for a, b in missing], 3)}, so these "
            "take none",
            "missing_changeovers",
            choice("no time", "none"),
            choice("as long as the way back", "reverse"),
            choice("as long as the longest", "longest"),
        )
    return times


def _families_at(machine: Json, line: Line) -> list[str]:
    jobs = line.problem["jobs"]
    return list(dict.fromkeys(each for job in jobs for each in _families_of(job, machine["id"])))


def _families_of(job: Json, machine: str) -> list[str]:
    """One for each of its operations that the machine could do."""
    visits = [
        each
        for each in job.get("operations", ())
        if any(option["machine"] == machine for option in (each, *each.get("alternatives", ())))
    ]
    if not visits and "processing_times" in job and machine not in job.get("skips", ()):
        visits = [{}]
    return [str(each.get("family") or job.get("family", job["id"])) for each in visits]
