"""The plan, the goals and the pins of a request in JSON.

No option could settle a fault in them, so what is left out is a note and not a doubt.
"""

from typing import Any

from goulot.errors import InvalidInputError
from goulot.files.reading.context import Json, Reading, some
from goulot.files.reading.planning.fitting import Fitting, LeftOut, Planning
from goulot.schemas.base import Input
from goulot.schemas.parse import parse_model
from goulot.schemas.placements import UnclearError
from goulot.schemas.plans import Pins, PlannedOperations
from goulot.schemas.problem import Problem
from goulot.schemas.requests import Goals, Objective
from goulot.schemas.wording import shown


class _Fields(Input):
    plan: PlannedOperations | None = None
    baseline: PlannedOperations | None = None
    goals: Goals | None = None
    objective: Objective | None = None
    pinned: Pins | None = None


class RequestFields:
    def __init__(self, request: Json, reading: Reading) -> None:
        """The request's other fields get a note."""
        self._request, self._reading = request, reading
        given = {name for name, value in request.items() if value is not None}
        self._plan = "plan" if "plan" in given else "baseline"
        self._goals = "goals" if "goals" in given else "objective"
        others = given - {"problem", self._plan, self._goals, "pinned"}
        reading.note_all("These fields of the request were not read", sorted(others))

    def planning(self, problem: Problem) -> Planning:
        goals = self._field(self._goals)
        goals = goals and list(dict.fromkeys([goals] if isinstance(goals, str) else goals))
        records, pins = self._field(self._plan), self._field("pinned")
        if records is not None:
            fitting, left_out = Fitting(problem, self._reading), LeftOut()
            try:
                plan = fitting.plan(enumerate(records), left_out)
            except UnclearError as error:
                self._reading.note(f"The request's {self._plan} was left out: {error}.")
            else:
                self._tell(self._plan, left_out)
                pins = fitting.pins(enumerate(pins or ()), left_out := LeftOut())
                self._tell("pinned", left_out)
                return Planning(plan, goals, pins or None)
        if pins:
            self._reading.note("The request's pins were left out, since they need a plan.")
        return Planning(goals=goals)

    def _field(self, name: str) -> Any:
        try:
            return getattr(parse_model(_Fields, {name: self._request.get(name)}), name)
        except InvalidInputError as error:
            self._reading.note(f"The request's {name} was left out: {error.errors[0].message}.")
            return None

    def _tell(self, name: str, left_out: LeftOut) -> None:
        jobs = list(map(shown, dict.fromkeys(left_out.unknown_jobs.values())))
        self._reading.note_all(f"Left out of {name}, since the problem has no such job", jobs)
        if causes := left_out.causes:
            places, first = [f"/{name}/{index}" for index in causes], next(iter(causes.values()))
            self._reading.note(f"Left out: {some(places)}. In the first of them, {first}.")
