"""Work centres that are the parallel units of one machine."""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import takewhile

from goulot.errors import refusal
from goulot.files.reading.advice import choice
from goulot.files.reading.cells.names import Directory
from goulot.files.reading.context import Json, Reading, some
from goulot.schemas.wording import nearest, shown

_NUMBERED = re.compile(r"(.*\D.*?)[ _#/.-]*(?:\d\d?|(?<=[ _/-])[A-D])")


class Stages:
    """A centre that is in no group is a machine of its own."""

    def __init__(
        self, centres: Sequence[str], visits: Iterable[Collection[str]], reading: Reading
    ) -> None:
        """`visits` has the centres that each job names."""
        self._centres, self._reading, self._visits = centres, reading, list(visits)
        self._units: dict[str, list[str]] = {}
        self._stage: dict[str, str] = {}
        self._any_unit: set[str] = set()
        known = Directory((name, name) for name in centres)
        for name, units in reading.unit_groups.items():
            if not known.get(name) and any(map(known.get, units)):
                self._group(name, [known.get(unit) or unit for unit in units])
        for entry in (each for each in reading.options.units or () if each != "none"):
            name, _, listed = entry.partition("=")
            if not listed:
                raise refusal("/units", f"write it like CNC=CNC 1,CNC 2, not {shown(entry)}")
            for unit in (unit.strip() for unit in listed.split(",") if not known.get(unit.strip())):
                hint = nearest(unit, centres) or f"; it has {some(centres)}"
                raise refusal("/units", f"the table has no work centre {shown(unit)}{hint}")
            self._group(name.strip(), [str(known.get(unit.strip())) for unit in listed.split(",")])

    def join_alternatives(self, groups: Iterable[Sequence[str]]) -> None:
        """Centres that can stand in for each other, directly or through others, are one machine."""
        for group in groups:
            stages = list(dict.fromkeys(map(self.of, group)))
            if len(stages) > 1:
                units = [unit for stage in stages for unit in self._units.pop(stage, [stage])]
                name = _shared_name(units)
                is_taken = name in self._units or (name in self._centres and name not in units)
                self._group(units[0] if is_taken else name, units, by_choice=False)

    def doubt_likely_units(self, sharing_a_step: Iterable[Sequence[str]] = ()) -> None:
        """Such as "CNC 1" and "CNC 2" among other machines, or two centres for one step."""
        if self._reading.options.units or self._reading.is_exact:
            return
        alike: dict[str, list[str]] = {}
        for centre in self._centres:
            if numbered := _NUMBERED.fullmatch(centre):
                alike.setdefault(numbered[1].rstrip(" _#/.-0123456789").casefold(), []).append(
                    centre
                )
        groups = [g for stem, g in alike.items() if len(stem) > 1 and len(g) < len(self._centres)]
        seen = set(self._stage)
        offered = []
        for group in (*groups, *sharing_a_step):
            if len(group) > 1 and seen.isdisjoint(group) and not any("," in name for name in group):
                seen.update(group)
                offered.append(f"{_shared_name(group)}={','.join(group)}")
        if offered and all(len(each) <= 200 for each in offered):
            names = some([shown(name) for name in self._centres if name in seen - set(self._stage)])
            self._reading.doubt(
                f"{names} were read as steps of the line, but could be parallel machines",
                "units",
                choice("one after the other", "none"),
                choice("an order needs only one", *offered),
            )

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

    def _group(self, name: str, units: list[str], *, by_choice: bool = True) -> None:
        """If no job names two of them, the file only says where each job was meant to go."""
        self._units[name] = units
        self._stage |= dict.fromkeys(units, name)
        if by_choice and all(sum(unit in own for unit in units) < 2 for own in self._visits):
            self._any_unit.add(name)
        self._reading.note(f"The machine {shown(name)} has the units {some(units)}.")


def _shared_name(units: Sequence[str]) -> str:
    shared = takewhile(lambda letters: len(set(letters)) == 1, zip(*units, strict=False))
    stem = "".join(letters[0] for letters in shared).rstrip(" _#/.-0")
    return stem if len(stem) > 1 else units[0]
