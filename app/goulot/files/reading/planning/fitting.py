"""Fits a saved plan, goals and pins to the problem as it is now, and says what does not fit."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from goulot.files.reading.context import Reading, some
from goulot.schemas.checks.planning import KeptPlan
from goulot.schemas.placements import UnclearError
from goulot.schemas.plans import Pin, PlannedOperation
from goulot.schemas.problem import Attribute, Problem
from goulot.schemas.wording import counted, shown


class Planning(NamedTuple):
    """These are the fields of `Imported`."""

    plan: list[PlannedOperation] | None = None
    goals: list[Any] | None = None
    pinned: list[Pin] | None = None
    remarks: list[Attribute] | None = None


@dataclass
class LeftOut:
    """By the number of the row or entry."""

    unknown_jobs: dict[int, str] = field(default_factory=dict)
    causes: dict[int, str] = field(default_factory=dict)
    """Why each of the others was left out."""


class Fitting:
    def __init__(self, problem: Problem, reading: Reading) -> None:
        self._kept, self._reading = KeptPlan(problem), reading
        self._shifted: set[str] = set()
        """The jobs whose steps no longer have the numbers that the plan gives them."""

    def plan(
        self, records: Iterable[tuple[int, PlannedOperation]], left_out: LeftOut
    ) -> list[PlannedOperation]:
        """Raises UnclearError if the records fit one by one, but not together."""
        kept = self._kept
        for number, record in records:
            if not kept.has_job(record.job):
                left_out.unknown_jobs[number] = record.job
                continue
            try:
                if kept.add(record).step != record.step:
                    self._shifted.add(record.job)
            except UnclearError as error:
                left_out.causes[number] = f"the plan has {error}"
        for fault in kept.faults_of_order():
            raise UnclearError(f"the {fault.message}")
        shifted = sorted(map(shown, self._shifted))
        self._reading.note_all("The plan's steps were numbered anew for the jobs", shifted)
        if lacking := kept.lacking():
            self._reading.note(
                f"The plan can be a baseline, but cannot be evaluated, since it lacks "
                f"{counted(len(lacking), 'operation')}: {some(lacking, 3)}."
            )
        return kept.records

    def pins(self, pins: Iterable[tuple[int, Pin]], left_out: LeftOut) -> list[Pin]:
        """They are checked against the plan, which must have been fitted."""
        fitting = []
        for number, pin in pins:
            if not self._kept.has_job(pin.job):
                left_out.unknown_jobs[number] = pin.job
            elif pin.step and not pin.id and pin.job in self._shifted:
                left_out.causes[number] = (
                    f"the steps of job {pin.job} have other numbers than in the plan, so it is "
                    f"unclear which one is step {pin.step}"
                )
            else:
                try:
                    self._kept.check_pin(pin)
                    fitting.append(pin)
                except UnclearError as error:
                    left_out.causes[number] = f"a pin names {error}"
        return fitting
