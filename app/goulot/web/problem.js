// Reads and changes a problem, which here always has named jobs and machines.

import { nextShift, ownZone } from "./clock.js";

export function named({ processing_times: matrix, ...problem }) {
  problem.jobs ??= matrix.map((times, j) => ({ id: `J${j + 1}`, processing_times: times }));
  problem.machines ??= problem.jobs[0].processing_times.map((_, k) => ({ id: `M${k + 1}` }));
  if (problem.start) problem.time_zone ??= ownZone();
  return problem;
}

/** Set a field, or remove it if there is nothing to hold. */
export function put(owner, key, value) {
  if (value === "" || value === undefined || value?.length === 0) delete owner[key];
  else owner[key] = value;
}

export function unitsOf({ id, count, units }) {
  if (Number.isInteger(count) && count > 0) return Array.from({ length: Math.min(count, 100) }, (_, n) => `${id}/${n + 1}`);
  return units?.map((unit) => unit.id) ?? [id];
}

export const hasDues = ({ jobs }) => jobs.some((job) => job.due !== undefined || job.due_at);
export const hasChangeovers = ({ machines }) => machines.some((each) => each.changeovers || each.default_changeover_time);
export const operationOf = (job, machine) => job.operations?.find((each) => each.machine === machine);

export function setTime(job, k, time, problem) {
  const machine = problem.machines[k].id;
  job.processing_times[k] = time === "" ? 0 : time;
  put(job, "skips", [...(job.skips ?? []).filter((id) => id !== machine), ...(time === "" ? [machine] : [])]);
  if (time === "") put(job, "operations", job.operations?.filter((each) => each.machine !== machine));
}

/** Shifts and dates need a start. */
export function useDates(problem) {
  problem.time_zone ??= ownZone();
  problem.start ??= nextShift(problem);
}

export function nameUnits(machine) {
  machine.units ??= unitsOf(machine).map((id) => ({ id }));
  delete machine.count;
  return machine.units;
}

export function freeName(stem, taken, number = 1) {
  const names = new Set(taken);
  while (names.has(`${stem}${number}`)) number++;
  return `${stem}${number}`;
}
