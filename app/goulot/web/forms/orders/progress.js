// How far an order has come: its words, its statuses and the form for its facts.

import { element, labelled } from "../../dom.js";
import { choice, input, tick } from "../../fields.js";
import { put } from "../../problem.js";
import { work } from "../../state/store.js";
import { momentField, timeHeading } from "./controls.js";
import { PROGRESS } from "./copying.js";
import { allAwaitedBy, machineIndex, routeOf, timeOf, unitsFor } from "./steps.js";

/** @typedef {import("./steps.js").Step} Step */
/** @typedef {import("./steps.js").Operation} Operation */

/** @type {(problem: Problem, job: Job) => string} */
export function progressText(problem, job) {
  if (!job.operations?.some(({ status }) => status)) return "Not started";
  const route = routeOf(problem, job);
  const done = donePlaces(route);
  if (done.size === route.length) return "Finished";
  const busy = route.findLast(({ status }, place) => status && !done.has(place));
  if (!busy) return `Past ${route[Math.max(...done)]?.machine}`;
  return `${busy.status === "running" ? "On" : "Interrupted on"} ${busy.unit ?? busy.machine}`;
}

/**
 * The steps that are marked as done, and those that later work shows to be.
 * @param {Operation[]} route
 */
export function donePlaces(route) {
  const done = new Set();
  route.forEach(({ status }, place) => {
    if (status === "done") done.add(place);
    for (const earlier of status ? allAwaitedBy(route, place) : []) {
      if (status !== "running" || route[earlier].status !== "running") done.add(earlier);
    }
  });
  return done;
}

/**
 * The other steps follow, so that the facts agree: work that has begun finishes what it waits for,
 * and work that is not finished takes back what waits for it.
 * @type {(step: Step, status: Operation["status"] | "") => void}
 */
export function setStatus(step, status) {
  const { problem, job, place } = step;
  const route = routeOf(problem, job);
  const wasDone = donePlaces(route);
  route.forEach((later, other) => {
    const overlaps = status === "running" && later.status === "running";
    const follows = later.status && allAwaitedBy(route, other).has(place);
    if (follows && status !== "done" && !overlaps) mark(later, "");
  });
  const operation = route[place];
  mark(operation, status);
  for (const earlier of allAwaitedBy(route, place)) {
    // A step that only this one showed to be done must now say so itself.
    const isDone = status ? route[earlier].status : wasDone.has(earlier);
    if (isDone) mark(route[earlier], "done");
  }
  if (!status || status === "done") return;
  if (operation.percent_done === undefined) {
    operation.remaining_time ??= timeOf(problem, job, operation);
  }
  if (unitsFor(problem, operation).length > 1) operation.unit ??= likelyUnit(step);
}

/**
 * It keeps the facts that still hold with the new status.
 * @type {(operation: Operation, status: Operation["status"] | "") => void}
 */
function mark(operation, status) {
  if (operation.status === status) return;
  const ofBegun = status ? ["unit", "start", "start_at"] : [];
  const isUnderWay = status && status !== "done" && operation.status !== "done";
  const kept = [...ofBegun, ...(isUnderWay ? ["remaining_time", "percent_done", "resources"] : [])];
  for (const fact of PROGRESS) if (!kept.includes(fact)) delete operation[fact];
  put(operation, "status", status);
}

/**
 * Of the units that can do it and have no running work, the one that the plan has for it.
 * @param {Step} step
 */
function likelyUnit({ problem, job, operation, place }) {
  const units = operation.eligible_units ?? unitsFor(problem, operation);
  const record = work.plan?.find((each) => each.job === job.id && each.step === place + 1);
  const running = problem.jobs
    .flatMap((each) => each.operations ?? [])
    .filter(({ status }) => status === "running");
  const free = units.filter((unit) => !running.some((other) => other.unit === unit));
  return free.find((unit) => unit === record?.unit) ?? free[0] ?? units[0];
}

/**
 * The fields that go with the step's status. Without one, that is the part of its setup that is done.
 * @param {Step} step
 */
export function factsForm(step) {
  const { problem, operation, at, name } = step;
  const { status } = operation;
  if (!status) return setupForm(step);
  /** @type {(text: string, key: string) => HTMLElement} */
  const moment = (text, key) =>
    labelled(text, momentField(problem, `${text}, ${name}`, at, operation, key));
  /** @type {(key: string) => boolean} */
  const has = (key) => key in operation || `${key}_at` in operation;
  const isDone = status === "done";
  const [left, share] = restInputs(step);
  return element(
    "div",
    { className: "form" },
    unitChoice(step),
    !isDone && labelled(timeHeading("Time left", problem), left),
    (!isDone || has("percent_done")) && labelled("Or done (%)", share),
    moment("Began", "start"),
    (isDone || has("end")) && moment("Ended", "end"),
    (isDone || has("leaves")) && moment("Left the unit", "leaves"),
    !isDone && staffTicks(step),
  );
}

/**
 * The time left and the percent done say the same, so the one that is typed empties the other.
 * @param {Step} step
 */
function restInputs({ operation, at, name }) {
  const fields = /** @type {const} */ ([
    ["duration", "Time left", "remaining_time"],
    ["number", "Percent done", "percent_done"],
  ]);
  /** @type {HTMLInputElement[]} */
  const boxes = fields.map(([kind, text, key], index) => {
    /** @param {number | string} value */
    function set(value) {
      put(operation, key, value);
      if (value === "") return;
      delete operation[fields[1 - index][2]];
      boxes[1 - index].value = "";
    }
    return input(kind, `${text} of ${name}`, `${at}/${key}`, operation[key], set);
  });
  return boxes;
}

/** @param {Step} step */
function unitChoice({ problem, operation, at, name }) {
  const units = unitsFor(problem, operation);
  if (units.length < 2) return null;
  const choices = [["", "Not known"], ...units.map((unit) => [unit, unit])];
  const set = (/** @type {string} */ unit) => put(operation, "unit", unit);
  return labelled("Unit", choice(`Unit of ${name}`, `${at}/unit`, choices, operation.unit, set));
}

/** @param {Step} step */
function setupForm(step) {
  const { problem, operation, at, name } = step;
  if (!operation.setup_time && operation.setup_done === undefined) return null;
  const unit = unitChoice(step);
  const box = unit?.querySelector("select");
  /** @param {number | string} time */
  function set(time) {
    put(operation, "setup_done", time);
    if (time === "") delete operation.unit;
    else if (box) operation.unit ??= likelyUnit(step);
    if (box) Object.assign(box, { value: operation.unit ?? "", disabled: time === "" });
  }
  if (box) box.disabled = operation.setup_done === undefined && !operation.unit;
  const label = `Setup done of ${name}`;
  const done = input("duration", label, `${at}/setup_done`, operation.setup_done, set);
  const heading = timeHeading("Setup done so far", problem);
  return element("div", { className: "form" }, labelled(heading, done), unit);
}

/**
 * Who or what is on it, where a need has substitutes.
 * @param {Step} step
 */
function staffTicks({ problem, operation, name }) {
  const machines = [operation, ...(operation.alternatives ?? [])].map(
    ({ machine }) => problem.machines[machineIndex(problem, machine)],
  );
  const needs = [operation, ...machines].flatMap((owner) => owner?.needs ?? []);
  const able = needs.flatMap((need) =>
    need.substitutes?.length ? [need.resource, ...need.substitutes] : [],
  );
  return [...new Set([...able, ...(operation.resources ?? [])])].map((id) => {
    /** @param {boolean} isOn */
    function set(isOn) {
      const others = operation.resources?.filter((each) => each !== id) ?? [];
      put(operation, "resources", isOn ? [...others, id] : others);
    }
    const box = tick(`${id} is on ${name}`, operation.resources?.includes(id) ?? false, set);
    return element("label", { className: "check" }, box, `${id} is on it`);
  });
}
