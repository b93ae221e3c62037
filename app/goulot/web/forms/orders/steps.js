// An order's steps, read in one way for both kinds of job: one with `processing_times`, which
// follows the line, and one with a route of its own.

import { operationOf, put, unitsOf } from "../../problem.js";
import { dropEmptyDetails } from "./copying.js";

/** @typedef {Api<"Operation">} Operation */

/**
 * @typedef {object} Order
 * @property {Problem} problem
 * @property {Job} job
 * @property {string} at The job's JSON Pointer within the problem.
 */

/**
 * @typedef {object} Step
 * @property {Problem} problem
 * @property {Job} job
 * @property {Operation} operation
 * @property {number} place Among the job's steps, from 0.
 * @property {string} at The operation's JSON Pointer within the problem.
 * @property {string} name What it is called in labels, such as "step 2".
 */

/** @type {(problem: Problem, index: number) => Order} */
export const orderAt = (problem, index) => ({
  problem,
  job: problem.jobs[index],
  at: `/jobs/${index}`,
});

/**
 * The job's operations in the order of its route. What is written to them is written to the job.
 * @type {(problem: Problem, job: Job) => Operation[]}
 */
export function routeOf(problem, job) {
  if (!job.processing_times) return job.operations ?? [];
  const visited = problem.machines.filter(({ id }) => !job.skips?.includes(id));
  return visited.map(({ id }) => detailsOfVisit(job, id));
}

/** @type {(order: Order) => Step[]} */
export function stepsOf({ problem, job, at }) {
  return routeOf(problem, job).map((operation, place) => {
    const index = job.processing_times ? indexOfVisit(job, operation.machine) : place;
    const name = `step ${place + 1}`;
    return { problem, job, operation, place, name, at: `${at}/operations/${index}` };
  });
}

/**
 * Where a visit's details are in the job's list, or where they would be added.
 * @type {(job: Job, machine: string) => number}
 */
function indexOfVisit({ operations }, machine) {
  const index = operations?.findIndex((each) => each.machine === machine) ?? -1;
  return index < 0 ? (operations?.length ?? 0) : index;
}

/**
 * A job that follows the line lists only the visits that have details. So this operation joins
 * the list when it gets its first one, and leaves it with its last.
 * @type {(job: Job, machine: string) => Operation}
 */
function detailsOfVisit(job, machine) {
  const index = indexOfVisit(job, machine);
  return new Proxy(operationOf(job, machine) ?? { machine }, {
    set(operation, key, value) {
      const listed = job.operations ?? [];
      if (!listed.includes(operation)) job.operations = listed.toSpliced(index, 0, operation);
      return Reflect.set(operation, key, value);
    },
    deleteProperty(operation, key) {
      Reflect.deleteProperty(operation, key);
      dropEmptyDetails(job);
      return true;
    },
  });
}

/** @type {(problem: Problem, id: string) => number} */
export const machineIndex = (problem, id) => problem.machines.findIndex((each) => each.id === id);

/** @type {(problem: Problem, job: Job, operation: Operation) => number} */
export const timeOf = (problem, job, { machine, time }) =>
  job.processing_times?.[machineIndex(problem, machine)] ?? time ?? 0;

/** @param {Operation} operation */
export const machinesFor = (operation) =>
  [operation, ...(operation.alternatives ?? [])].map(({ machine }) => machine);

/**
 * The units of its machine and of its alternatives, whether they are eligible or not.
 * @type {(problem: Problem, operation: Operation) => string[]}
 */
export const unitsFor = (problem, operation) =>
  machinesFor(operation).flatMap((id) => {
    const machine = problem.machines[machineIndex(problem, id)];
    return machine ? unitsOf(machine) : [];
  });

/**
 * The places of the steps that a step waits for.
 * @type {(route: Operation[], place: number) => number[]}
 */
export function awaitedBy(route, place) {
  const { after } = route[place];
  if (!after) return place ? [place - 1] : [];
  return route.flatMap(({ id }, other) => (id && after.includes(id) ? [other] : []));
}

/**
 * Also those that it waits for through others.
 * @type {(route: Operation[], place: number) => Set<number>}
 */
export function allAwaitedBy(route, place) {
  const awaited = new Set(awaitedBy(route, place));
  // The loop also reaches the places that it adds.
  for (const other of awaited) for (const earlier of awaitedBy(route, other)) awaited.add(earlier);
  return awaited;
}

/**
 * Links name steps by their ids, so an awaited step gets one if it has none.
 * @type {(route: Operation[], place: number, awaited: number[]) => void}
 */
export function setAwaited(route, place, awaited) {
  if (awaited.join() === (place ? String(place - 1) : "")) {
    put(route[place], "after", undefined);
    return;
  }
  route[place].after = awaited.map((other) => {
    const taken = new Set(route.map(({ id }) => id));
    let number = (other + 1) * 10;
    while (taken.has(String(number))) number++;
    route[other].id ??= String(number);
    return route[other].id;
  });
}
