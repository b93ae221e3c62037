"""The plan, the goals and the pins that are kept with the orders. They stand in for flags that are
not given, and the user is told of each whether it was used."""

from typing import TYPE_CHECKING

from goulot.cli.main import tell
from goulot.errors import refusal
from goulot.schemas.wording import counted, shown

if TYPE_CHECKING:
    from goulot.schemas.files import Imported
    from goulot.schemas.plans import Pin, PlannedOperation

_NOUNS = {"plan": "plan", "goals": "goals", "pinned": "pins"}


class Kept:
    def __init__(self, imported: "Imported", ignored: list[str], *, has_objective: bool) -> None:
        """`has_objective` says that the flag --objective was given, which outranks the goals."""
        ignored = [name for text in ignored for name in text.split(",")]
        for name in (name for name in ignored if name not in _NOUNS):
            raise refusal("", f"--ignore-saved takes plan, goals or pinned, not {shown(name)}")
        self._plan = None if "plan" in ignored else imported.plan or None
        self._goals = None if "goals" in ignored or has_objective else imported.goals
        self._pins = None if "pinned" in ignored else imported.pinned
        self._unused = [name for name in _NOUNS if getattr(imported, name)]

    def plan(self, purpose: str) -> "list[PlannedOperation] | None":
        if self._plan:
            self._use("plan", "Took the file's plan" + f" as the {purpose}" * (purpose != "plan"))
        return self._plan

    def pass_over_the_plan(self) -> None:
        self._plan = None

    def goals(self, *, has_old_plan: bool) -> list[str] | None:
        if not self._goals:
            return None
        goals = [goal for goal in self._goals if has_old_plan or goal != "moved_jobs"]
        self._use("goals", f"Took the file's goals: {', '.join(self._goals)}")
        if goals != self._goals:
            tell("Note: The goal moved_jobs was left out, since there is no plan to move from.")
        return goals or None

    def pins(self) -> "list[Pin]":
        if self._pins:
            self._use("pinned", f"Took the file's {counted(len(self._pins), 'pin')}")
        return self._pins or []

    def tell_of_the_unused(self) -> None:
        if nouns := [_NOUNS[name] for name in self._unused]:
            tell(f"Note: Did not use the file's {' or '.join(nouns)}.")

    def _use(self, name: str, message: str) -> None:
        self._unused.remove(name)
        tell(f"Note: {message}. To do without, give --ignore-saved {name}.")
