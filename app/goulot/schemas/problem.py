"""The problem that a caller describes."""

from typing import Annotated

from pydantic import Field

from goulot.schemas.base import Counted, Id, Input, Ordered, Time

Times = Annotated[list[Time], Field(min_length=1), Ordered, Counted]


class Machine(Input):
    """A stage of the line."""

    id: Id


class Job(Input):
    """An order that passes through the line."""

    id: Id
    processing_times: Times
    """The job's time on each machine, in the order of the machines."""


class Problem(Input):
    """A flow line and its jobs. Give exactly one of `processing_times` and `jobs`."""

    processing_times: Annotated[list[Times], Field(min_length=1), Ordered] | None = None
    """One row per job and one column per machine. The jobs are named J1, J2, …"""
    jobs: Annotated[list[Annotated[Job, Counted]], Field(min_length=1)] | None = None
    """Named jobs."""
    machines: Annotated[list[Annotated[Machine, Counted]], Field(min_length=1)] | None = None
    """The machines in the order in which jobs visit them. Default: M1, M2, …"""


def rows(problem: Problem) -> list[list[float]]:
    return problem.processing_times or [job.processing_times for job in problem.jobs or ()]


def job_ids(problem: Problem) -> list[str]:
    if problem.jobs:
        return [job.id for job in problem.jobs]
    return [f"J{number}" for number in range(1, len(rows(problem)) + 1)]


def machine_ids(problem: Problem) -> list[str]:
    if problem.machines:
        return [machine.id for machine in problem.machines]
    return [f"M{number}" for number in range(1, len(rows(problem)[0]) + 1)]
