// Adds, renames, moves and removes machines, and has the orders, the plan and the pins follow.

import { put, unitsOf } from "../../problem.js";
import { renameInPlans, renumberInPlans } from "../../state/references.js";
import { work } from "../../state/store.js";
import { checkName, shop } from "./controls.js";
import { operationsOf } from "./families.js";
import { allUnits, forgetRecords, machinesOf, renameInOrders } from "./units.js";

export const machineIds = () => shop().machines.map(({ id }) => id);

/** No order visits it yet. @param {string} id */
export function addMachine(id) {
  checkName(id, machineIds(), "machine");
  checkName(id, allUnits(), "unit");
  /** @type {Machine} */
  const machine = { id };
  shop().machines.push(machine);
  for (const job of shop().jobs.filter((each) => each.processing_times)) {
    job.processing_times?.push(0);
    job.skips = [...(job.skips ?? []), id];
  }
  return machine;
}

/**
 * Units that are called after the machine get its new name too.
 * @type {(machine: Machine, name: string) => () => void}
 */
export function prepareMachineName(machine, name) {
  const before = machine.id;
  if (name === before) return () => {};
  checkName(name, machineIds(), "machine");
  /** @type {string[]} */
  const units = unitsOf(machine);
  /** @param {string} unit */
  const renamed = (unit) =>
    unit === before || unit.startsWith(`${before}/`) ? name + unit.slice(before.length) : unit;
  const following = units.filter((unit) => renamed(unit) !== unit);
  for (const unit of following) checkName(renamed(unit), allUnits(), "unit");
  return () => {
    machine.id = name;
    for (const unit of machine.units ?? []) unit.id = renamed(unit.id);
    for (const unit of following) renameInOrders(unit, renamed(unit));
    for (const job of shop().jobs) {
      if (job.skips) job.skips = job.skips.map((id) => (id === before ? name : id));
      const options = job.operations?.flatMap((each) => [each, ...(each.alternatives ?? [])]);
      for (const option of options ?? []) if (option.machine === before) option.machine = name;
    }
    renameInPlans("machine", before, name);
  };
}

/**
 * Orders without a route of their own then pass the machines in the new order.
 * @type {(from: number, to: number) => void}
 */
export function swapMachines(from, to) {
  const { machines, jobs } = shop();
  const earlier = [...machines];
  swap(machines, from, to);
  const planned = jobsWithSteps();
  for (const job of jobs) {
    if (!job.processing_times) continue;
    swap(job.processing_times, from, to);
    if (!planned.has(job.id)) continue;
    const [before, after] = [earlier, machines].map((line) =>
      operationsOf(job, line).map(({ machine }) => machine),
    );
    renumberInPlans(job.id, (step) => after.indexOf(before[step - 1]) + 1 || undefined);
  }
}

const jobsWithSteps = () =>
  new Set(
    [...(work.plan ?? []), ...(work.baseline ?? []), ...work.pinned].flatMap(({ job, step }) =>
      step ? job : [],
    ),
  );

/** @type {(list: unknown[], from: number, to: number) => void} */
export function swap(list, from, to) {
  [list[from], list[to]] = [list[to], list[from]];
}

/**
 * The orders that its removal would change: those with a step that goes to an alternative, those
 * that lose a step, and those that have no other.
 * @param {Machine} machine
 */
export function ordersOn({ id }) {
  /** @type {Record<"diverted" | "shortened" | "emptied", Job[]>} */
  const found = { diverted: [], shortened: [], emptied: [] };
  for (const job of shop().jobs) {
    const route = operationsOf(job, shop().machines);
    const here = route.filter((operation) => machinesOf(operation).includes(id));
    const lost = here.filter(({ alternatives }) => !alternatives?.length);
    if (lost.length < here.length) found.diverted.push(job);
    if (lost.length) found[lost.length < route.length ? "shortened" : "emptied"].push(job);
  }
  return found;
}

/** @param {Machine} machine */
export function removeMachine(machine) {
  const problem = shop();
  const { diverted, emptied } = ordersOn(machine);
  const place = problem.machines.indexOf(machine);
  forgetRecords(
    (record) => record.machine === machine.id,
    (job) => !diverted.some(({ id }) => id === job),
  );
  removeOrders(emptied);
  for (const job of problem.jobs) {
    const route = operationsOf(job, problem.machines);
    const lost = route.filter((each) => each.machine === machine.id && !each.alternatives?.length);
    for (const operation of job.operations ?? []) divert(operation, machine);
    for (const operation of lost) removeStep(job, operation);
    const kept = route.filter((each) => !lost.includes(each));
    if (lost.length) renumberInPlans(job.id, (n) => kept.indexOf(route[n - 1]) + 1 || undefined);
    job.processing_times?.splice(place, 1);
    put(job, "skips", without(job.skips, [machine.id]));
  }
  for (const unit of unitsOf(machine)) renameInOrders(unit, undefined);
  problem.machines.splice(place, 1);
}

/** @type {(list: string[] | null | undefined, gone: string[]) => string[]} */
const without = (list, gone) => list?.filter((each) => !gone.includes(each)) ?? [];

/** @param {Job[]} gone */
function removeOrders(gone) {
  const problem = shop();
  problem.jobs = problem.jobs.filter((job) => !gone.includes(job));
  const waiters = problem.jobs.flatMap((job) => [job, ...(job.operations ?? [])]);
  /** @type {(ids: string[], seen?: string[]) => string[]} */
  const partsLeft = (ids, seen = []) =>
    without(ids, seen).flatMap((id) => {
      const job = gone.find((each) => each.id === id);
      if (!job) return id;
      const parts = [job, ...(job.operations ?? [])].flatMap((each) => each.after_jobs ?? []);
      return partsLeft(parts, [...seen, id]);
    });
  // What waited for an order that is gone now waits for that order's own parts.
  for (const waiter of waiters) {
    if (waiter.after_jobs) put(waiter, "after_jobs", [...new Set(partsLeft(waiter.after_jobs))]);
  }
  const ids = gone.map(({ id }) => id);
  put(problem, "frozen", without(problem.frozen, ids));
  work.pinned = work.pinned.filter(({ job }) => !ids.includes(job));
}

/** @type {(operation: Api<"Operation">, machine: Machine) => void} */
function divert(operation, machine) {
  if (!operation.alternatives?.length) return;
  const others = operation.alternatives.filter((each) => each.machine !== machine.id);
  if (operation.machine === machine.id) Object.assign(operation, others.shift());
  put(operation, "alternatives", others);
}

/**
 * The steps that waited for it wait instead for what it waited for.
 * @type {(job: Job, operation: Api<"Operation">) => void}
 */
function removeStep(job, operation) {
  const route = job.operations ?? [];
  const place = route.indexOf(operation);
  if (place < 0) return;
  const rest = route.toSpliced(place, 1);
  const followers = route.filter((each, at) =>
    each.after ? each.after.includes(operation.id ?? "") : at === place + 1,
  );
  for (const follower of followers) {
    if (follower.after || operation.after) {
      const awaited = operation.after ?? (place ? [idOf(route[place - 1], route)] : []);
      follower.after = [...new Set([...without(follower.after, [operation.id ?? ""]), ...awaited])];
    }
  }
  for (const heir of followers.length ? followers : [rest.at(-1) ?? job]) {
    const parts = new Set([...(heir.after_jobs ?? []), ...(operation.after_jobs ?? [])]);
    put(heir, "after_jobs", [...parts]);
  }
  put(job, "operations", rest);
}

/** @type {(operation: Api<"Operation">, route: Api<"Operation">[]) => string} */
function idOf(operation, route) {
  let number = route.indexOf(operation) + 1;
  while (route.some(({ id }) => id === `Step ${number}`)) number++;
  operation.id ??= `Step ${number}`;
  return operation.id;
}
