"""How far each job of a problem has got."""

from goulot.schemas.problem import Job, Operation, Problem, machine_ids


def latest_begun(job: Job, columns: dict[str, int]) -> Operation | None:
    """Its running operation, or else its last done one. `columns` numbers the machines."""
    begun = (each for each in job.operations or () if each.status and each.machine in columns)
    return max(begun, key=lambda each: columns[each.machine], default=None)


def past_machines(problem: Problem) -> dict[str, list[str]]:
    """For each job that has begun: the machines up to that of its latest begun operation."""
    machines = machine_ids(problem)
    columns = {name: k for k, name in enumerate(machines)}
    latest = {job.id: latest_begun(job, columns) for job in problem.jobs or () if job.operations}
    return {job: machines[: columns[each.machine] + 1] for job, each in latest.items() if each}


def finished_jobs(problem: Problem) -> set[str]:
    past, machines = past_machines(problem), set(machine_ids(problem))
    return {
        job.id
        for job in problem.jobs or ()
        if job.id in past
        and machines <= {*past[job.id], *(job.skips or ())}
        and all(each.status != "running" for each in job.operations or ())
    }
