"""Work centres that are the parallel units of one machine."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import chain, takewhile

from goulot.errors import refusal
from goulot.files.reading.advice import choice
from goulot.files.reading.cells.names import Directory
from goulot.files.reading.context import Json, Reading, some
from goulot.schemas.wording import nearest, shown

_NUMBERED = re.compile(r"(.*\D.*?)[ _#/.-]*(?:\d\d?|(?<=[ _/-])[A-D])")
SHARING = {
    "alternatives": "only one of them does it",
    "together": "all of them, at the same time",
    "none": "one after the other",
}
"""The words of the option `units` for work centres that share a step, and what each means."""


class Stages:
    """A centre that is in no group is a machine of its own."""

    def __init__(
        self,
        centres: Sequence[str],
        visits: Callable[[], Iterable[Collection[str]]],
        reading: Reading,
    ) -> None:
        """`visits` gives the centres that each job names."""
        self._centres, self._reading, self._visits = centres, reading, visits
        self._units: dict[str, list[str]] = {}
        self._stage: dict[str, str] = {}
        self._any_unit: set[str] = set()
        known = Directory((name, name) for name in centres)
        for name, units in reading.unit_groups.items():
            if not known.get(name) and any(map(known.get, units)):
                self._group(name, [known.get(unit) or unit for unit in units])
        for entry in (each for each in reading.options.units or () if each not in SHARING):
            name, _, listed = entry.partition("=")
            if not listed:
                raise refusal("/units", f"write it like CNC=CNC 1,CNC 2, not {shown(entry)}")
            units = [unit.strip() for unit in listed.split(",")]
            # A mapping lasts, and not every week has an order for each unit.
            for unit in (unit for unit in units if not (known.get(unit) or reading.has_mapping)):
                hint = nearest(unit, centres) or f"; it has {some(centres)}"
                raise refusal("/units", f"the table has no work centre {shown(unit)}{hint}")
            self._group(name.strip(), [known.get(unit) or unit for unit in units])

    def join_alternatives(self, groups: Iterable[Sequence[str]]) -> None:
        """Centres that can stand in for each other, directly or through others, are one machine."""
        for group in groups:
            stages = list(dict.fromkeys(map(self.of, group)))
            if len(stages) > 1:
                units = [unit for stage in stages for unit in self._units.pop(stage, [stage])]
                name = _shared_name(units)
                is_taken = name in self._units or (name in self._centres and name not in units)
                self._group(units[0] if is_taken else name, units, by_choice=False)

    def doubt_likely_units(self) -> None:
        """Such as "CNC 1" and "CNC 2" among other machines."""
        if not self._is_settled and (offered := self._offers(self._numbered_alike())):
            names = some([shown(name) for group in offered.values() for name in group])
            self._reading.doubt(
                f"{names} were read as steps of the line, but could be parallel machines",
                "units",
                choice(SHARING["none"], "none"),
                choice("an order needs only one", *offered),
            )

    def doubt_sharing(self, groups: Iterable[Sequence[str]], taken: str, *others: str) -> None:
        """Each group has centres that share a step. The rest are keys of `SHARING`."""
        if self._is_settled:
            return
        groups = list(groups)
        offered = self._offers([*self._numbered_alike(), *groups])
        names = some([shown(name) for name in dict.fromkeys(chain.from_iterable(groups))])
        self._reading.doubt(
            f"{names} could be parallel machines, and were read as: {SHARING[taken]}",
            "units",
            *(choice(SHARING[way], way) for way in dict.fromkeys((taken, *others))),
            *[choice("they are the units of one machine", *offered)] * bool(offered),
        )

    @property
    def _is_settled(self) -> bool:
        return bool(self._reading.options.units or self._reading.is_exact)

    def _numbered_alike(self) -> list[list[str]]:
        alike: dict[str, list[str]] = {}
        for centre in self._centres:
            alike.setdefault(stem_of(centre), []).append(centre)
        return [g for stem, g in alike.items() if len(stem) > 1 and len(g) < len(self._centres)]

    def _offers(self, groups: Iterable[Sequence[str]]) -> dict[str, Sequence[str]]:
        """Values for the option `units`, each with its centres."""
        seen, offered = set(self._stage), {}
        for group in groups:
            if len(group) > 1 and seen.isdisjoint(group) and not any("," in name for name in group):
                seen.update(group)
                offered[f"{_shared_name(group)}={','.join(group)}"] = group
        return offered if all(len(each) <= 200 for each in offered) else {}

    @property
    def has_units(self) -> bool:
        return bool(self._units)

    def of(self, centre: str) -> str:
        return self._stage.get(centre, centre)

    def machine(self, stage: str) -> Json:
        units = [{"id": unit} for unit in self._units.get(stage, ())]
        return {"id": stage, "units": units} if units else {"id": stage}

    def operation(self, stage: str, times: Mapping[str, float]) -> tuple[float, Json]:
        """From the times of the centres that can do it: the job's time, and the details."""
        usual = next(iter(times.values()))
        details: Json = {}
        if len(times) < len(self._units.get(stage, ())) and stage not in self._any_unit:
            details["eligible_units"] = list(times)
        if own := [
            {"unit": unit, "time": round(time, 6)} for unit, time in times.items() if time != usual
        ]:
            details["unit_times"] = own
        return usual, details

    def step(self, times: Mapping[str, float]) -> Json:
        """An operation of a route, from the times of the centres that can do it."""
        by_stage: dict[str, dict[str, float]] = {}
        for centre, time in times.items():
            by_stage.setdefault(self.of(centre), {})[centre] = time
        options, eligible, unit_times, is_restricted = [], list[str](), list[Json](), False
        for stage, own in by_stage.items():
            time, details = self.operation(stage, own)
            options.append({"machine": stage, "time": round(time, 6)})
            eligible += details.get("eligible_units") or self._units.get(stage, [stage])
            unit_times += details.get("unit_times", ())
            is_restricted |= "eligible_units" in details
        more = {
            "alternatives": options[1:],
            "eligible_units": eligible * is_restricted,
            "unit_times": unit_times,
        }
        return options[0] | {field: value for field, value in more.items() if value}

    def _group(self, name: str, units: list[str], *, by_choice: bool = True) -> None:
        """If no job names two of them, the file only says where each job was meant to go."""
        self._units[name] = units
        self._stage |= dict.fromkeys(units, name)
        if by_choice and all(sum(unit in own for unit in units) < 2 for own in self._visits()):
            self._any_unit.add(name)
        self._reading.note(f"The machine {shown(name)} has the units {some(units)}.")


def stem_of(centre: str) -> str:
    """What "CNC 1" and "CNC 2" share. It is empty for a name that is not numbered."""
    numbered = _NUMBERED.fullmatch(centre)
    return numbered[1].rstrip(" _#/.-0123456789").casefold() if numbered else ""


def sharing_in(reading: Reading) -> str | None:
    """What the option `units` says of work centres that share a step."""
    given = reading.options.units or ()
    return next((each for each in reversed(given) if each in SHARING), "none" if given else None)


def _shared_name(units: Sequence[str]) -> str:
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*units, strict=False))
    stem = "".join(letters[0] for letters in shared).rstrip(" _#/.-0")
    return stem if len(stem) > 1 else units[0]
