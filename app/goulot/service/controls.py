"""What the caller of the service decides, outside the request."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from threading import Event

from goulot.schemas.schedule import Progress, Schedule
from goulot.settings import SolverSettings


@dataclass(frozen=True)
class Controls:
    settings: SolverSettings | None = None
    """Default: read from the environment."""
    max_seconds: float = math.inf
    max_answer_bytes: float = math.inf
    stop: Event = field(default_factory=Event)
    """Once it is set, any method answers with the best that it has."""
    on_improvement: Callable[[Progress], object] | None = None
    on_snapshot: Callable[[Callable[[], Schedule]], None] | None = None
    """Gets, for each improvement, a function that writes it up. Any thread may call that."""
    resumed: Schedule | None = None
    """Where an interrupted search had got to, after `seconds_spent`."""
    seconds_spent: float = 0
