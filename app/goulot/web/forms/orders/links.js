// Other orders, the plan and the pins name an order. This keeps them right when it is renamed or
// removed. Call these inside a change.

import { put } from "../../problem.js";
import { renameInPlans } from "../../state/references.js";
import { work } from "../../state/store.js";

const LONGEST_NAME = 200;

/** @type {(job: Job) => (Job | Api<"Operation">)[]} */
const linkOwners = (job) => [job, ...(job.operations ?? [])];

/**
 * The orders that it waits for, as a whole or at one of its steps.
 * @param {Job} job
 */
export const partsOf = (job) => [
  ...new Set(linkOwners(job).flatMap((owner) => owner.after_jobs ?? [])),
];

/** @type {(problem: Problem, id: string) => Job[]} */
export const assembliesOf = (problem, id) =>
  problem.jobs.filter((job) => partsOf(job).includes(id));

/**
 * Why an order cannot have this name, if it cannot.
 * @type {(name: string, taken: Set<string>) => string | undefined}
 */
export function faultOfName(name, taken) {
  if (!name) return "An order needs a name.";
  if (name.length > LONGEST_NAME) return `A name has at most ${LONGEST_NAME} characters.`;
  return taken.has(name) ? `There is already an order ${name}.` : undefined;
}

/**
 * All at once, so that orders may swap their names.
 * @param {Problem} problem
 * @param {Map<Job, string>} names
 */
export function renameOrders(problem, names) {
  const renamed = [...names].filter(([job, name]) => job.id !== name);
  // If a file gave two orders one name, the links stay with the one that keeps it.
  const staying = new Set(problem.jobs.map((job) => names.get(job) ?? job.id));
  const isShared = (/** @type {Job} */ { id }) =>
    staying.has(id) && problem.jobs.filter((job) => job.id === id).length > 1;
  const after = new Map(renamed.filter(([job]) => !isShared(job)).map(([job, id]) => [job.id, id]));
  for (const [job, name] of renamed) {
    put(job, "family", job.family ?? familyByName(problem, job));
    job.id = name;
  }
  relink(problem, (id) => after.get(id) ?? id);
  // No name that is typed has a line break, so the names in between clash with none.
  for (const before of after.keys()) renameInPlans("job", before, `\n${before}`);
  for (const [before, name] of after) renameInPlans("job", `\n${before}`, name);
  if (work.order) {
    const follow = (/** @type {string[]} */ ids) => ids.map((id) => after.get(id) ?? id);
    work.order.sequence = follow(work.order.sequence);
    for (const queue of work.order.queues ?? []) queue.jobs = follow(queue.jobs);
  }
}

/**
 * An order without a family is one of its own. That matters only if a machine names it.
 * @type {(problem: Problem, job: Job) => string | undefined}
 */
export function familyByName({ machines }, { id }) {
  const isNamed = machines.some(
    (machine) =>
      [machine, ...(machine.units ?? [])].some((each) => each.initial_family === id) ||
      machine.changeovers?.some((each) => each.from_family === id || each.to_family === id),
  );
  return isNamed ? id : undefined;
}

/** @type {(problem: Problem, job: Job) => void} */
export function removeOrder(problem, job) {
  problem.jobs.splice(problem.jobs.indexOf(job), 1);
  if (problem.jobs.some(({ id }) => id === job.id)) return;
  relink(problem, (id) => (id === job.id ? undefined : id));
  const isOfAnother = (/** @type {{job: string}} */ record) => record.job !== job.id;
  for (const name of /** @type {const} */ (["plan", "baseline"])) {
    const rest = work[name]?.filter(isOfAnother);
    work[name] = rest?.length ? rest : null;
  }
  work.pinned = work.pinned.filter(isOfAnother);
  work.dragged = work.dragged.filter(isOfAnother);
}

/** @type {(problem: Problem, renamed: (id: string) => string | undefined) => void} */
function relink(problem, renamed) {
  /** @param {string[] | null} [ids] */
  const updated = (ids) => ids?.flatMap((id) => renamed(id) ?? []);
  put(problem, "frozen", updated(problem.frozen));
  for (const owner of problem.jobs.flatMap(linkOwners)) {
    if (owner.after_jobs) put(owner, "after_jobs", updated(owner.after_jobs));
  }
}
