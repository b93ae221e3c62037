"""Lists of job ids as the solver's numbers."""

import numpy as np

from goulot.schemas.problem import Problem, machines_of, unit_ids
from goulot.schemas.queue import Queue
from goulot.schemas.requests import EvaluateRequest, SolveRequest
from goulot.shop.arrays import Ints
from goulot.shop.rules import NEW, Rules


def indices(ids: list[str], numbers: dict[str, int]) -> Ints:
    """Finished jobs have no number, and are passed over."""
    return np.array([numbers[name] for name in ids if name in numbers], np.int64)


def by_unit(
    problem: Problem, queues: list[Queue], rules: Rules, numbers: dict[str, int]
) -> list[Ints]:
    """Each unit's jobs, without what is done or running."""
    listed, found = {(queue.machine, queue.unit): queue.jobs for queue in queues}, []
    for k, machine in enumerate(machines_of(problem)):
        for unit in unit_ids(machine):
            jobs = indices(
                listed.get((machine.id, unit), listed.get((machine.id, None), [])), numbers
            )
            found.append(jobs[rules.visits[jobs, k]])
    return found


def initial_places(
    request: SolveRequest | EvaluateRequest, rules: Rules, numbers: dict[str, int]
) -> Ints:
    """As `Rules` has them."""
    orders = [indices(request.initial_sequence or [], numbers)]
    if request.initial_queues is not None:
        orders = [*by_unit(request.problem, request.initial_queues, rules, numbers), orders[0]]
    places = np.full((len(rules.dues), len(orders)), NEW)
    for column, jobs in enumerate(orders):
        places[jobs, column] = np.arange(len(jobs))
    return places
