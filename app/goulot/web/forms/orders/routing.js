// Edits of a route that the plan, the pins and the other steps must follow. Call them inside a
// change.

import { put, setTime } from "../../problem.js";
import { renumberInPlans } from "../../state/references.js";
import { work } from "../../state/store.js";
import {
  awaitedBy,
  machineIndex,
  machinesFor,
  routeOf,
  setAwaited,
  timeOf,
  unitsFor,
} from "./steps.js";

/** @typedef {import("./steps.js").Operation} Operation */

/** @param {Job} job */
const recordsOf = (job) =>
  [...(work.plan ?? []), ...(work.baseline ?? [])].filter((record) => record.job === job.id);

/**
 * Sets a time of a job that follows the line. With "", it skips the machine.
 * @type {(problem: Problem, job: Job, machine: number, time: number | string) => void}
 */
export function setTimeOnLine(problem, job, machine, time) {
  const { id } = problem.machines[machine];
  const visits = () => routeOf(problem, job).map((operation) => operation.machine);
  const before = visits();
  if (time === "" && before.includes(id)) bypass(routeOf(problem, job), before.indexOf(id));
  setTime(job, machine, time, problem);
  const after = visits();
  if (after.length === before.length) return;
  renumberInPlans(job.id, (step) => after.indexOf(before[step - 1]) + 1 || undefined);
}

/**
 * With "", the step stays and takes no time.
 * @type {(problem: Problem, job: Job, operation: Operation, time: number | string) => void}
 */
export function setStepTime(problem, job, operation, time) {
  if (!job.processing_times) put(operation, "time", time || 0);
  else setTimeOnLine(problem, job, machineIndex(problem, operation.machine), time || 0);
}

/**
 * The steps that waited for one that goes wait for what it waited for.
 * @type {(route: Operation[], gone: number) => void}
 */
function bypass(route, gone) {
  const inherited = awaitedBy(route, gone);
  const links = route.map((_, place) =>
    awaitedBy(route, place).flatMap((other) => (other === gone ? inherited : [other])),
  );
  const rest = route.toSpliced(gone, 1);
  links.toSpliced(gone, 1).forEach((awaited, place) => {
    const places = [...new Set(awaited)].map((other) => rest.indexOf(route[other]));
    const others = places.filter((other) => other >= 0 && other !== place);
    setAwaited(rest, place, others);
  });
}

/**
 * The machines that it visited become its steps, with all their details.
 * @type {(problem: Problem, job: Job) => void}
 */
export function giveOwnRoute(problem, job) {
  const route = routeOf(problem, job).map((each) => ({
    ...each,
    time: timeOf(problem, job, each),
  }));
  job.operations = route;
  delete job.processing_times;
  delete job.skips;
  if (!route.length) addStep(problem, job);
  for (const record of recordsOf(job)) {
    const place = route.findIndex(({ machine }) => machine === record.machine);
    if (place >= 0) record.step = place + 1;
  }
}

/**
 * It goes last, and by default on the machine that follows the last step's.
 * @type {(problem: Problem, job: Job, machine?: string) => Operation}
 */
export function addStep({ machines }, job, machine) {
  const route = job.operations ?? [];
  const last = machines.findIndex(({ id }) => id === route.at(-1)?.machine);
  const operation = { machine: machine ?? machines[(last + 1) % machines.length].id, time: 0 };
  job.operations = [...route, operation];
  return operation;
}

/** @type {(job: Job, place: number) => void} */
export function removeStep(job, place) {
  const route = job.operations ?? [];
  bypass(route, place);
  setRoute(job, route.toSpliced(place, 1));
}

/** @type {(job: Job, from: number, to: number) => void} */
export function moveStep(job, from, to) {
  const route = job.operations ?? [];
  setRoute(job, route.toSpliced(from, 1).toSpliced(to, 0, route[from]));
}

/** @type {(job: Job, route: Operation[]) => void} */
function setRoute(job, route) {
  const before = job.operations ?? [];
  job.operations = route;
  renumberInPlans(job.id, (step) => route.indexOf(before[step - 1]) + 1 || undefined);
  const ids = new Set(route.map(({ id }) => id));
  work.pinned = work.pinned.filter((pin) => pin.job !== job.id || !pin.id || ids.has(pin.id));
}

/** @type {(step: import("./steps.js").Step, id: string) => void} */
export function nameStep({ problem, job, operation, place }, id) {
  const before = operation.id;
  put(operation, "id", id);
  if (!before) return;
  for (const other of routeOf(problem, job)) {
    if (other.after) other.after = other.after.map((each) => (each === before ? id : each));
  }
  for (const record of [...recordsOf(job), ...work.pinned.filter((pin) => pin.job === job.id)]) {
    if (record.id !== before) continue;
    put(record, "id", id);
    record.step = place + 1;
  }
}

/**
 * Changes a step's machine or its alternatives. What is said of units that it no longer has goes,
 * and so does a pin on one of them. Its new units are eligible.
 * @param {Pick<import("./steps.js").Step, "problem" | "job" | "operation" | "place">} step
 * @param {() => unknown} edit
 */
export function editMachines({ problem, job, operation, place }, edit) {
  const before = unitsFor(problem, operation);
  edit();
  const units = unitsFor(problem, operation);
  const { eligible_units, unit_times, unit } = operation;
  const eligible = units.filter((each) => !before.includes(each) || eligible_units?.includes(each));
  if (eligible_units)
    put(operation, "eligible_units", eligible.length < units.length ? eligible : "");
  const times = unit_times?.filter((each) => units.includes(each.unit));
  put(operation, "unit_times", times);
  if (unit && !units.includes(unit)) operation.unit = eligible[0] ?? units[0];

  const record = work.plan?.find((each) => each.job === job.id && each.step === place + 1);
  if (!record || machinesFor(operation).includes(record.machine ?? "")) return;
  const isOfTheStep = (/** @type {Pin} */ pin) =>
    pin.job === job.id && (pin.id ? pin.id === operation.id : pin.step === place + 1);
  work.pinned = work.pinned.filter((pin) => !isOfTheStep(pin));
}
