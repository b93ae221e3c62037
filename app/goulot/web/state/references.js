// Plans and pins name jobs, steps and units. This keeps those names in step with the problem's.

import { unitsOf } from "../problem.js";
import { work } from "./store.js";

const KEPT = /** @type {const} */ ([
  "job",
  "step",
  "id",
  "machine",
  "unit",
  "start",
  "start_at",
  "end",
  "end_at",
  "resources",
  "batch",
  "dispatch_order",
]);

/**
 * A schedule's or an offer's operations, with only the fields that a request uses.
 * @param {{operations?: Plan | null}} schedule
 * @returns {Plan}
 */
export function planOf({ operations }) {
  return (operations ?? []).map((record) => {
    const fields = KEPT.filter((name) => name in record).map((name) => [name, record[name]]);
    return Object.fromEntries(fields);
  });
}

/**
 * The records whose job, operation and unit the problem still has. The service fits in the rest.
 * @param {Plan} plan
 * @param {Problem} problem
 * @returns {Plan}
 */
export function knownRecords(plan, problem) {
  const jobs = new Map(problem.jobs.map((job) => [job.id, job]));
  /** @type {Map<string, string[]>} */
  const units = new Map(problem.machines.map((machine) => [machine.id, unitsOf(machine)]));
  const resources = new Set(problem.resources?.map(({ id }) => id));
  return plan.flatMap((record) => {
    const job = jobs.get(record.job);
    const unit = sameUnit(record, units.get(record.machine ?? "") ?? []);
    const place = job && unit && placeIn(job, record, problem);
    if (!place) return [];
    const has = record.resources?.every((id) => resources.has(id));
    return [{ ...record, ...place, unit, resources: has ? record.resources : undefined }];
  });
}

/**
 * A machine's only unit is called like the machine, and becomes its first when it gets more.
 * @param {Plan[number]} record
 * @param {string[]} units
 */
function sameUnit({ unit, machine }, units) {
  if (units.includes(unit)) return unit;
  return unit === machine || (unit === `${machine}/1` && units.length === 1) ? units[0] : undefined;
}

/**
 * How the record's operation is named now, since steps are renumbered when a route is edited.
 * @param {Job} job
 * @param {Plan[number]} record
 * @param {Problem} problem
 */
function placeIn(job, { step, id, machine }, problem) {
  if (job.processing_times) {
    const visits = problem.machines.filter((each) => !job.skips?.includes(each.id));
    const at = visits.findIndex((each) => each.id === machine);
    return at < 0 ? undefined : { step: at + 1, id: undefined };
  }
  const route = job.operations ?? [];
  /** @param {Api<"Operation">} [each] */
  const fits = (each) =>
    each && [each, ...(each.alternatives ?? [])].some((option) => option.machine === machine);
  const named = id ? route.findIndex((each) => each.id === id) : -1;
  const at = named < 0 ? (step ?? 0) - 1 : named;
  return fits(route[at]) ? { step: at + 1, id: undefined } : undefined;
}

/**
 * The pins for which the plan has a record.
 * @param {Pin[]} pinned
 * @param {Plan} plan
 */
export function knownPins(pinned, plan) {
  const known = new Set(plan.flatMap(({ job, step }) => [`${step} ${job}`, `any ${job}`]));
  return pinned.filter(({ job, step }) => known.has(`${step ?? "any"} ${job}`));
}

/**
 * Call it inside the change that renames a job, a machine or a unit, so that the plan follows.
 * @param {"job" | "machine" | "unit"} kind
 * @param {string} before
 * @param {string} after
 */
export function renameInPlans(kind, before, after) {
  for (const record of [...(work.plan ?? []), ...(work.baseline ?? []), ...work.dragged]) {
    if (kind === "machine" && record.machine === before) {
      const isNumbered = record.unit === before || record.unit.startsWith(`${before}/`);
      if (isNumbered) record.unit = after + record.unit.slice(before.length);
    }
    if (record[kind] === before) record[kind] = after;
  }
  for (const pin of kind === "job" ? work.pinned : []) if (pin.job === before) pin.job = after;
}

/**
 * Call it inside the change that adds, removes or reorders a job's steps.
 * @param {string} job
 * @param {(step: number) => number | undefined} renumbered Nothing, for a step that is gone.
 */
export function renumberInPlans(job, renumbered) {
  /** @type {<T extends {job: string, step?: number | null}>(records: T[]) => T[]} */
  const updated = (records) =>
    records.flatMap((record) => {
      if (record.job !== job || !record.step) return [record];
      const step = renumbered(record.step);
      return step ? [{ ...record, step }] : [];
    });
  work.plan &&= updated(work.plan);
  work.baseline &&= updated(work.baseline);
  work.pinned = updated(work.pinned);
  work.dragged = updated(work.dragged);
}
