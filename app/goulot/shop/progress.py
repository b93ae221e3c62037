"""How far the jobs have got at time 0."""

from typing import Any, TypeAlias

import numpy as np

from goulot.shop.arrays import FOREVER

NOWHERE = -1
"""In place of a machine or a unit."""

Begun: TypeAlias = np.ndarray[Any, Any]
"""A record for each job, about its running operation or else its last done one.

- `machine` is that operation's. It is `NOWHERE` for a job that has not begun.
- `unit` is the one that the job is on. It is `NOWHERE` unless the operation is running.
- `start` and `duration` describe what is left of a running operation.
- `end` is when it ends. For a done one it is when the job left the unit, which is before time 0.
- `deadline` is the latest start of the job's next operation.
- `rank` puts the begun jobs into an order that is known to have a valid timing.
"""

TIMES_OF_PROGRESS = ("start", "end", "duration", "deadline")

_RECORD = np.dtype([(name, np.int64) for name in ("machine", "unit", *TIMES_OF_PROGRESS, "rank")])
_NOT_BEGUN = np.array([(NOWHERE, NOWHERE, 0, 0, 0, FOREVER, 0)], _RECORD)


def none_begun(jobs: int) -> Begun:
    return _NOT_BEGUN.repeat(jobs)


def without_deadlines(begun: Begun) -> Begun:
    relaxed = begun.copy()
    relaxed["deadline"] = FOREVER
    return relaxed
