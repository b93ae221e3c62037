"""A problem translated for the solver, with what it takes to translate the answer back."""

from dataclasses import dataclass

import numpy as np

from goulot.errors import refusal
from goulot.line.model import Line, Permutation
from goulot.schemas.messages import counted
from goulot.schemas.problem import Problem, job_ids, machine_ids, rows
from goulot.service.ticks import MAX_DECIMALS, Floats, Scale


@dataclass(frozen=True)
class Instance:
    line: Line
    scale: Scale
    jobs: list[str]
    machines: list[str]
    warnings: list[str]

    def permutation(self, ids: list[str]) -> Permutation:
        index = {job: number for number, job in enumerate(self.jobs)}
        return np.array([index[job] for job in ids], np.int64)

    def ids(self, sequence: Permutation) -> list[str]:
        return [self.jobs[job] for job in sequence.tolist()]


def translate(problem: Problem) -> Instance:
    times = np.array(rows(problem), np.float64)
    scale = Scale.fitting(times)
    _refuse_overflow(times, scale)
    ticks = scale.ticks(times)

    warnings = []
    # The last bits of a double are the noise of the caller's arithmetic, as in 0.1 + 0.2.
    if rounded := int((abs(ticks / scale.per_unit - times) > 4 * np.spacing(times)).sum()):
        warnings.append(f"rounded {counted(rounded, 'value')} to {MAX_DECIMALS} decimal places")
    return Instance(Line(ticks), scale, job_ids(problem), machine_ids(problem), warnings)


def _refuse_overflow(times: Floats, scale: Scale) -> None:
    """Every end must be exact as a double, and the heuristics' weighted sums fit 62 bits."""
    with np.errstate(over="ignore"):
        horizon = min(times.sum(), times.max(axis=1).sum() + times.max(axis=0).sum())
    largest = min(scale.largest, 2**61 / times.shape[1] ** 2 / scale.per_unit)
    if horizon > largest:
        raise refusal(
            "/problem",
            f"the times are too large to stay exact: the schedule could last {horizon:.3g}, and "
            f"with {counted(scale.decimals, 'decimal place')} the limit is {largest:.3g}; "
            "round the times or use a larger unit",
            "limit_exceeded",
        )
