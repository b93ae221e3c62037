// Format 1 kept a plan as an order of jobs with no times, and did not mend it after an edit. This
// fits that order to the problem, so that the plan is the one that the planner last saw.

import { operationOf, unitsOf } from "../problem.js";

/**
 * The ways to ask for the plan, of which the first is the most faithful. New jobs go last.
 * @param {NonNullable<import("./work.js").Work["order"]>} order
 * @param {Problem} problem
 */
export function fittedOrders({ sequence: earlier, queues }, problem) {
  const left = new Map(problem.jobs.map((job) => [job.id, machinesLeft(job, problem)]));
  const listed = new Set([...(problem.frozen ?? []), ...earlier, ...left.keys()]);
  const sequence = [...listed].filter((id) => left.get(id)?.length);
  if (!queues) return [{ sequence }];

  const before = new Map(queues.map(({ unit, jobs }) => [unit, jobs]));
  const fitted = problem.machines.flatMap((machine) => {
    const waiting = sequence.filter((id) => left.get(id)?.includes(machine.id));
    return queuesAt(machine, new Set(waiting), before, problem);
  });
  // A unit that is new or renamed has no queue yet, and the sequence then shares the work out.
  const isWhole = fitted.every(({ unit }) => before.has(unit));
  return isWhole ? [{ queues: fitted }, { sequence }] : [{ sequence }];
}

/** @type {(job: Job, problem: Problem) => string[]} */
function machinesLeft(job, { machines }) {
  const visits = machines.map(({ id }) => id).filter((id) => !job.skips?.includes(id));
  const statuses = visits.map((id) => operationOf(job, id)?.status);
  const latest = statuses.findLastIndex((status) => status === "done" || status === "running");
  return latest < 0 ? visits : visits.slice(latest + Number(statuses[latest] === "done"));
}

/**
 * On each unit the running job comes first, then the locked ones, and then the rest as before.
 * @param {Machine} machine
 * @param {Set<string>} waiting The jobs that the machine has yet to do. It is emptied.
 * @param {Map<string | null | undefined, string[]>} before The jobs of each unit.
 * @param {Problem} problem
 */
function queuesAt(machine, waiting, before, problem) {
  const frozen = problem.frozen ?? [];
  const operations = new Map(problem.jobs.map((job) => [job.id, operationOf(job, machine.id)]));
  /** @type {(unit: string, id: string) => boolean} */
  const canDo = (unit, id) => {
    const operation = operations.get(id);
    if (operation?.status === "running" && operation.unit) return unit === operation.unit;
    return operation?.eligible_units?.includes(unit) ?? true;
  };
  /** @param {string} id */
  const rank = (id) => {
    if (operations.get(id)?.status === "running") return -1;
    return frozen.includes(id) ? frozen.indexOf(id) : frozen.length;
  };

  /** @type {string[]} */
  const units = unitsOf(machine);
  const queues = units.map((unit) => {
    const jobs = (before.get(unit) ?? []).filter((id) => canDo(unit, id) && waiting.delete(id));
    return { machine: machine.id, unit, jobs };
  });
  for (const id of waiting) {
    const able = queues.filter(({ unit }) => canDo(unit, id));
    (able.toSorted((a, b) => a.jobs.length - b.jobs.length)[0] ?? queues[0]).jobs.push(id);
  }
  for (const { jobs } of queues) jobs.sort((a, b) => rank(a) - rank(b));
  return queues;
}
