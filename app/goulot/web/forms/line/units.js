// Changes a machine's units, and has the orders, the plan and the pins follow.

import { freeName, put, unitsOf } from "../../problem.js";
import { renameInPlans } from "../../state/references.js";
import { work } from "../../state/store.js";
import { checkName, shop } from "./controls.js";
import { operationsOf } from "./families.js";

export const MOST_UNITS = 100;

/** @param {Api<"Operation">} operation */
export const machinesOf = (operation) =>
  [operation, ...(operation.alternatives ?? [])].map(({ machine }) => machine);

/** @returns {string[]} */
export const allUnits = () => shop().machines.flatMap(unitsOf);

/**
 * It returns the edit, or throws the objection. So do the other functions that prepare something.
 * @type {(machine: Machine, count: unknown) => () => void}
 */
export function prepareCount(machine, count) {
  if (typeof count !== "number" || !Number.isInteger(count) || count < 1 || count > MOST_UNITS) {
    throw new Error(`The units of ${machine.id} must be a whole number from 1 to ${MOST_UNITS}.`);
  }
  if (machine.unlimited && count > 1) throw new Error(`${machine.id} is unlimited.`);
  /** @type {string[]} */
  const before = unitsOf(machine);
  const gone = before.slice(count);
  checkSpare(gone);
  return () => {
    dropUnits(gone);
    if (machine.units) {
      machine.units = machine.units.slice(0, count);
      while (machine.units.length < count) {
        machine.units.push({
          id: freeName(`${machine.id}/`, allUnits(), machine.units.length + 1),
        });
      }
    } else {
      put(machine, "count", count === 1 ? "" : count);
      followUnit(before[0], unitsOf(machine)[0]);
    }
    if (before.length === 1 && count > 1) keepBegunWorkOnFirstUnit(machine);
  };
}

/** Work that has begun must name its unit once there is a choice. @param {Machine} machine */
function keepBegunWorkOnFirstUnit(machine) {
  for (const operation of shop().jobs.flatMap((job) => job.operations ?? [])) {
    const hasBegun = operation.status === "running" || operation.setup_done;
    if (hasBegun && operation.machine === machine.id) operation.unit ??= unitsOf(machine)[0];
  }
}

/** @type {(unit: Api<"Unit">, name: string) => () => void} */
export function prepareUnitName(unit, name) {
  if (name !== unit.id) checkName(name, allUnits(), "unit");
  return () => {
    followUnit(unit.id, name);
    unit.id = name;
  };
}

/** @type {(machine: Machine, unit: Api<"Unit">) => void} */
export function removeUnit(machine, unit) {
  checkSpare([unit.id]);
  dropUnits([unit.id]);
  machine.units = machine.units?.filter((each) => each !== unit);
}

/** Leaves it the one unit that has the machine's own name. @param {Machine} machine */
export function mergeUnits(machine) {
  const [first, ...others] = unitsOf(machine);
  for (const unit of others) renameInOrders(unit, first);
  forgetRecords(({ unit }) => others.includes(unit));
  followUnit(first, machine.id);
  delete machine.count;
  delete machine.units;
}

/**
 * Throws if an order cannot do without these units.
 * @param {string[]} units
 */
function checkSpare(units) {
  for (const job of shop().jobs) {
    for (const { status, unit, eligible_units: eligible } of job.operations ?? []) {
      const advice = "Change that under Orders first.";
      if (status === "running" && unit && units.includes(unit)) {
        throw new Error(`${job.id} is running on ${unit}. ${advice}`);
      }
      if (status !== "done" && eligible?.length && eligible.every((id) => units.includes(id))) {
        throw new Error(`${job.id} can only run on ${eligible.join(" or ")}. ${advice}`);
      }
    }
  }
}

/** @param {string[]} units */
function dropUnits(units) {
  forgetRecords(({ unit }) => units.includes(unit));
  for (const unit of units) renameInOrders(unit, undefined);
}

/** @type {(before: string, after: string) => void} */
function followUnit(before, after) {
  if (before === after) return;
  renameInOrders(before, after);
  renameInPlans("unit", before, after);
}

/**
 * @param {string} before
 * @param {string | undefined} after Nothing, for a unit that is gone.
 */
export function renameInOrders(before, after) {
  for (const operation of shop().jobs.flatMap((job) => job.operations ?? [])) {
    if (operation.unit === before) {
      put(operation, "unit", after);
      if (!after) delete operation.setup_done;
    }
    if (operation.eligible_units?.includes(before)) {
      const units = operation.eligible_units.flatMap((id) => (id === before ? (after ?? []) : id));
      put(operation, "eligible_units", [...new Set(units)]);
    }
    const times = operation.unit_times ?? [];
    const time = times.find(({ unit }) => unit === before);
    if (!time) continue;
    if (after && !times.some(({ unit }) => unit === after)) time.unit = after;
    else put(operation, "unit_times", times.toSpliced(times.indexOf(time), 1));
  }
}

/**
 * Takes records out of the plan, and the pins off them. A pinned order keeps its other steps
 * pinned. Call it while the routes are still as the plan has them.
 * @param {(record: Plan[number]) => boolean} isGone
 * @param {(job: string) => boolean} [losesSteps] Whether the steps of those records go too, so that
 *   the pin of the whole order still fits.
 */
export function forgetRecords(isGone, losesSteps = () => false) {
  const { jobs, machines } = shop();
  work.pinned = work.pinned.flatMap((pin) => {
    const records = work.plan?.filter(({ job }) => job === pin.job) ?? [];
    const job = jobs.find(({ id }) => id === pin.job);
    if (!job || !records.some(isGone)) return [pin];
    const route = operationsOf(job, machines);
    const steps = records
      .filter((record) => !isGone(record))
      .map(({ step, machine }) =>
        job.processing_times ? route.findIndex((each) => each.machine === machine) + 1 : step,
      );
    const step = pin.id ? route.findIndex(({ id }) => id === pin.id) + 1 : pin.step;
    if (step) return steps.includes(step) ? [pin] : [];
    if (losesSteps(job.id)) return [pin];
    return steps.flatMap((each) => (each ? { job: job.id, step: each } : []));
  });
  work.plan &&= work.plan.filter((record) => !isGone(record));
  work.dragged = work.dragged.filter((record) => !isGone(record));
  work.baseline &&= work.baseline.filter((record) => !isGone(record));
}
