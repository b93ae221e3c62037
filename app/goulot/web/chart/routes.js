// What the problem says of a scheduled operation: its details, its units and what it waits for.

import { unitsOf } from "../problem.js";

/** @typedef {import("./layout.js").Layout} Layout */
/** @typedef {import("./layout.js").Task} Task */

/**
 * A job with a row of times has details only for some of its machines.
 * @type {(layout: Layout, task: Task) => Api<"Operation"> | undefined}
 */
export function detailsOf(layout, { job, step, machine }) {
  const { processing_times, operations } = layout.orders.get(job)?.given ?? {};
  return processing_times
    ? operations?.find((each) => each.machine === machine)
    : operations?.[step - 1];
}

/**
 * The rows of the units that can do it, from the top down.
 * @type {(layout: Layout, task: Task) => import("./layout.js").Row[]}
 */
export function rowsFor(layout, task) {
  const details = detailsOf(layout, task);
  const options = [task, details, ...(details?.alternatives ?? [])].map((each) => each?.machine);
  const machines = layout.problem.machines.filter(({ id }) => options.includes(id));
  const units = details?.eligible_units ?? machines.flatMap((machine) => unitsOf(machine));
  return layout.rows.filter((row) => !row.usage && (row === task.row || units.includes(row.id)));
}

/**
 * The operations that this one waits for: of its own order, and the last ones of its parts.
 * @type {(layout: Layout, task: Task) => Task[]}
 */
export function awaitedBy(layout, task) {
  const own = awaitedInItsOrder(layout, task);
  const ofTheOrder = own.length ? [] : (layout.orders.get(task.job)?.given?.after_jobs ?? []);
  const parts = [...ofTheOrder, ...(detailsOf(layout, task)?.after_jobs ?? [])];
  return [...own, ...parts.flatMap((part) => lastTasksOf(layout, part))];
}

/** @type {(layout: Layout, task: Task) => Task[]} */
function awaitedInItsOrder(layout, task) {
  const tasks = layout.orders.get(task.job)?.tasks ?? [];
  const after = detailsOf(layout, task)?.after;
  if (after) return tasks.filter(({ id }) => id && after.includes(id));
  return tasks.filter(({ step }) => step < task.step).slice(-1);
}

/** @type {(layout: Layout, job: string) => Task[]} */
function lastTasksOf(layout, job) {
  const tasks = layout.orders.get(job)?.tasks ?? [];
  const awaited = new Set(tasks.flatMap((task) => awaitedInItsOrder(layout, task)));
  return tasks.filter((task) => !awaited.has(task));
}

/** @type {(job: Job | undefined) => string[]} */
export function partsOf(job) {
  const owners = [job, ...(job?.operations ?? [])];
  return [...new Set(owners.flatMap((owner) => owner?.after_jobs ?? []))];
}

/** @type {(layout: Layout, job: string) => string[]} */
export function assembliesOf(layout, job) {
  return layout.problem.jobs.filter((each) => partsOf(each).includes(job)).map(({ id }) => id);
}

/**
 * The order, its parts and the assemblies that it goes into, at any remove.
 * @type {(layout: Layout, job: string) => Set<string>}
 */
export function linkedTo(layout, job) {
  const [below, above] = [new Set([job]), new Set([job])];
  for (const each of below) {
    for (const part of partsOf(layout.orders.get(each)?.given)) below.add(part);
  }
  for (const each of above) {
    for (const assembly of assembliesOf(layout, each)) above.add(assembly);
  }
  return new Set([...below, ...above]);
}
