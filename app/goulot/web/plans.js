// A plan is a `sequence` of jobs, and with parallel units also each unit's `queues`.

import { hasQueues, machinesLeft, openJobs, operationOf, unitsOf } from "./problem.js";

export const planOf = ({ sequence, queues }) => (queues ? { sequence, queues } : { sequence });
export const asRequest = ({ sequence, queues }) => (queues ? { queues } : { sequence });
export const asInitial = ({ sequence, queues }) => (queues ? { initial_queues: queues } : { initial_sequence: sequence });

export const asGiven = (problem) => fitted({ sequence: [] }, problem);

/** The plan for a problem that has been edited since. New jobs go last, or are left out. */
export function fitted(plan, problem, { withNewJobs = true } = {}) {
  const jobs = new Map(openJobs(problem).map((job) => [job.id, job]));
  const frozen = problem.frozen ?? [];
  const listed = [...frozen, ...plan.sequence, ...(withNewJobs ? jobs.keys() : [])];
  const sequence = [...new Set(listed)].filter((id) => jobs.has(id));
  if (!plan.queues || !hasQueues(problem)) return { sequence };

  const before = new Map(plan.queues.map((queue) => [queue.unit, queue.jobs]));
  const left = new Map(sequence.map((id) => [id, new Set(machinesLeft(jobs.get(id), problem))]));
  const queues = problem.machines.flatMap((machine) => {
    const own = unitsOf(machine).map((unit) => ({ machine: machine.id, unit, jobs: [] }));
    const waiting = new Set(sequence.filter((id) => left.get(id).has(machine.id)));
    const details = (id) => operationOf(jobs.get(id), machine.id);
    for (const queue of own) {
      queue.jobs = (before.get(queue.unit) ?? []).filter((id) => waiting.has(id) && canDo(queue.unit, details(id)) && waiting.delete(id));
    }
    for (const id of waiting) {
      const able = own.filter(({ unit }) => canDo(unit, details(id)));
      (able.toSorted((a, b) => a.jobs.length - b.jobs.length)[0] ?? own[0]).jobs.push(id);
    }
    const rank = (id) => (details(id)?.status === "running" ? -1 : frozen.includes(id) ? frozen.indexOf(id) : frozen.length);
    for (const queue of own) queue.jobs.sort((a, b) => rank(a) - rank(b));
    return own;
  });
  // A unit that is new or renamed has no queue yet, and the sequence then shares the work out.
  return queues.every(({ unit }) => before.has(unit)) ? { sequence, queues } : { sequence };
}

/** The schedule's plan on a line with more units, which stay empty. So a search can only do better. */
export function withSpareUnits({ sequence, queues, operations }, problem) {
  if (!hasQueues(problem)) return { sequence };
  const queuesAt = (machine) => queues?.filter((each) => each.machine === machine).map(({ jobs }) => jobs)
    ?? [operations.filter((each) => each.machine === machine).sort((a, b) => a.start - b.start).map(({ job }) => job)];
  return {
    sequence,
    queues: problem.machines.flatMap((machine) => {
      const own = queuesAt(machine.id);
      return unitsOf(machine).map((unit, place) => ({ machine: machine.id, unit, jobs: own[place] ?? [] }));
    }),
  };
}

export function canDo(unit, operation) {
  if (operation?.status === "running" && operation.unit) return unit === operation.unit;
  return operation?.eligible_units?.includes(unit) ?? true;
}

/** The job goes to this position, on every machine. */
export function withJobAt(plan, job, position) {
  const sequence = plan.sequence.filter((id) => id !== job).toSpliced(position, 0, job);
  const ahead = new Set(sequence.slice(0, position));
  const moved = (jobs) => {
    const others = jobs.filter((id) => id !== job);
    return others.length < jobs.length ? others.toSpliced(others.findLastIndex((id) => ahead.has(id)) + 1, 0, job) : jobs;
  };
  return planOf({ sequence, queues: plan.queues?.map((queue) => ({ ...queue, jobs: moved(queue.jobs) })) });
}

/** The job goes to this unit, behind another job or else first. Other machines stay as they are. */
export function withJobOn(plan, job, unit, behind) {
  const { machine } = plan.queues.find((queue) => queue.unit === unit);
  const queues = plan.queues.map((queue) => {
    if (queue.machine !== machine) return queue;
    const jobs = queue.jobs.filter((id) => id !== job);
    return { ...queue, jobs: queue.unit === unit ? jobs.toSpliced(jobs.indexOf(behind) + 1, 0, job) : jobs };
  });
  return { sequence: plan.sequence, queues };
}

/** The fewest jobs of the earlier plan whose moving explains the later one. */
export function movedJobs(earlier, later) {
  if (!earlier.queues || !later.queues) return outOfOrder(earlier.sequence, later.sequence);
  const now = new Map(later.queues.map(({ unit, jobs }) => [unit, jobs]));
  return [...new Set(earlier.queues.flatMap(({ unit, jobs }) => outOfOrder(jobs, now.get(unit) ?? [])))];
}

/** All but a longest run of jobs that kept their order. */
function outOfOrder(before, after) {
  const places = new Map(before.map((id, place) => [id, place]));
  const runs = []; // For each length, the run that ends earliest: its last place, and the rest of it.
  for (const place of after.filter((id) => places.has(id)).map((id) => places.get(id))) {
    const length = runs.findLastIndex((run) => run.place < place) + 1;
    runs[length] = { place, rest: runs[length - 1] };
  }
  for (let run = runs.at(-1); run; run = run.rest) places.delete(before[run.place]);
  return [...places.keys()];
}
