// The columns of the table of orders. A plain table has only its names and times.

import { element } from "../../dom.js";
import { field, input, tick } from "../../fields.js";
import { counted, number, typedDuration, typedNumber } from "../../format.js";
import { hasChangeovers, operationOf, put } from "../../problem.js";
import { followsTheLine, orderNameInput } from "./actions.js";
import { momentField, note, quietButton, timeHeading } from "./controls.js";
import { partsOf } from "./links.js";
import { pasteMoment, pasteRoute } from "./pasted-cells.js";
import { openEditor } from "./place.js";
import { progressText } from "./progress.js";
import { setTimeOnLine } from "./routing.js";
import { machinesFor, routeOf } from "./steps.js";

/** @typedef {import("./steps.js").Order} Order */

/**
 * @typedef {object} Column
 * @property {string} name
 * @property {string} [heading] If it says more than the name.
 * @property {(order: Order) => Node | string} cell
 * @property {(job: Job, text: string) => unknown} [paste] It throws if the text does not fit.
 * @property {boolean} [isDate]
 * @property {boolean} [isMachine] An order with a route of its own shows that across all of these.
 */

/** The names are pasted by the table itself, since that must be done for all rows at once. */
export const ORDER = { name: "Order", cell: orderNameInput };

/**
 * An order's own fields, which the editor shows too.
 * @param {Problem} problem
 * @returns {(Column & {key: string})[]}
 */
export function fieldColumns(problem) {
  /** @type {(key: string, name: string, label: string) => Column & {key: string}} */
  const moment = (key, name, label) => ({
    key,
    name,
    isDate: Boolean(problem.start),
    heading: problem.start ? name : timeHeading(name, problem),
    cell: ({ job, at }) => momentField(problem, `${label} of ${job.id}`, at, job, key),
    paste: (job, text) => pasteMoment(problem, job, key, text),
  });
  return [
    {
      key: "family",
      name: "Family",
      cell: ({ job, at }) => field("text", `Family of ${job.id}`, at, job, "family"),
      paste: (job, text) => put(job, "family", text),
    },
    moment("release", "Not before", "Earliest start"),
    moment("due", "Due", "Due date"),
    moment("deadline", "Deadline", "Deadline"),
    {
      key: "weight",
      name: "Weight",
      cell: ({ job, at }) =>
        field("number", `Weight of ${job.id}`, at, job, "weight", { placeholder: "1" }),
      paste: (job, text) => put(job, "weight", text && typedNumber(text)),
    },
  ];
}

/** @type {(problem: Problem, showsAll: boolean) => Column[]} */
export function columnsOf(problem, showsAll) {
  const { jobs, machines } = problem;
  const isLine = followsTheLine(problem);
  /** @param {string} key */
  const isUsed = (key) =>
    jobs.some((job) => key in job || `${key}_at` in job) ||
    (key === "family" && isLine && hasChangeovers(problem));
  const hasBegun = jobs.some((job) => job.operations?.some(({ status }) => status));
  const attributes = new Set(jobs.flatMap((job) => job.attributes?.map(({ name }) => name) ?? []));
  return [
    ORDER,
    ...(isLine ? [] : [routeColumn(problem)]),
    ...fieldColumns(problem).filter(({ key }) => showsAll || isUsed(key)),
    ...(isLine ? machines.map((_, index) => machineColumn(problem, index)) : []),
    ...(jobs.some((job) => partsOf(job).length) ? [PARTS] : []),
    ...(showsAll || hasBegun ? [PROGRESS] : []),
    ...(showsAll || problem.frozen ? [FIRST] : []),
    ...[...attributes].map(attributeColumn),
  ];
}

/** @type {(problem: Problem, index: number) => Column} */
function machineColumn(problem, index) {
  const { id } = problem.machines[index];
  return {
    name: id,
    heading: timeHeading(id, problem),
    isMachine: true,
    cell({ job, at }) {
      const time = job.skips?.includes(id) ? "" : job.processing_times?.[index];
      let losesDetails = false;
      /** @param {number | string} typed */
      function set(typed) {
        losesDetails = typed === "" && Boolean(operationOf(job, id));
        setTimeOnLine(problem, job, index, typed);
      }
      const pointer = `${at}/processing_times/${index}`;
      const box = input("duration", `${job.id} on ${id}`, pointer, time, set, {
        placeholder: "skips",
      });
      box.addEventListener("change", () => {
        if (losesDetails) note(`${job.id} skips ${id} now. Undo brings back its details there.`);
      });
      return box;
    },
    paste(job, text) {
      if (job.processing_times) {
        setTimeOnLine(problem, job, index, text && typedDuration(text, problem));
      } else if (text) {
        throw new Error(`${job.id} has a route of its own. Open it to paste its steps.`);
      }
    },
  };
}

/** @type {(problem: Problem) => Column} */
const routeColumn = (problem) => ({
  name: "Route",
  heading: timeHeading("Route", problem),
  cell: routeSummary,
  paste: (job, text) => text && pasteRoute(problem, job, text),
});

/**
 * A button that opens the order in the editor. Faults within `field` are shown on it.
 * @type {(order: Order, text: string, label: string, field: string, step?: number) => HTMLElement}
 */
function opener({ problem, job, at }, text, label, field, step) {
  const open = () => openEditor(problem, problem.jobs.indexOf(job), step);
  const control = quietButton(text, `${text}: ${label} of ${job.id}`, open);
  if (field) control.dataset.at = `${at}/${field}`;
  return control;
}

/** @param {Order} order */
export function routeSummary(order) {
  const steps = (order.job.operations ?? []).map((operation) => {
    const { time } = operation;
    return `${machinesFor(operation).join(" or ")} ${typeof time === "number" ? number(time) : "?"}`;
  });
  const summary = opener(order, steps.join(" → ") || "No steps", "route", "operations");
  summary.classList.add("route-summary");
  return summary;
}

/** @type {Column} */
const PARTS = {
  name: "Parts",
  cell(order) {
    const { length } = partsOf(order.job);
    return length ? opener(order, counted(length, "part"), "parts", "after_jobs") : "";
  },
};

/** @type {Column} */
const PROGRESS = {
  name: "Progress",
  cell(order) {
    const { problem, job } = order;
    const isUnderWay = (/** @type {Api<"Operation">} */ { status }) => status && status !== "done";
    const step = job.operations?.some(isUnderWay)
      ? routeOf(problem, job).findLastIndex(isUnderWay)
      : undefined;
    return opener(order, progressText(problem, job), "details", "", step);
  },
};

/** @type {Column} */
export const FIRST = {
  name: "Goes first",
  cell({ problem, job }) {
    const rank = problem.frozen?.indexOf(job.id) ?? -1;
    /** @param {boolean} goesFirst */
    function set(goesFirst) {
      const others = problem.frozen?.filter((id) => id !== job.id) ?? [];
      put(problem, "frozen", goesFirst ? [...others, job.id] : others);
    }
    const box = tick(`${job.id} goes first`, rank >= 0, set, { redraws: true });
    if (rank >= 0) box.dataset.at = `/frozen/${rank}`;
    return element("span", { className: "check" }, box, rank >= 0 && `No. ${rank + 1}`);
  },
};

/** @type {(name: string) => Column} */
const attributeColumn = (name) => ({
  name,
  cell({ job, at }) {
    const value = job.attributes?.find((each) => each.name === name)?.value;
    const set = (/** @type {string} */ text) => setAttribute(job, name, text);
    return input("text", `${name} of ${job.id}`, `${at}/attributes`, value, set);
  },
  paste: (job, text) => setAttribute(job, name, text),
});

/** @type {(job: Job, name: string, value: string) => void} */
export function setAttribute(job, name, value) {
  const all = job.attributes ?? [];
  const index = all.findIndex((each) => each.name === name);
  const attribute = value ? [{ name, value }] : [];
  put(job, "attributes", all.toSpliced(index < 0 ? all.length : index, 1, ...attribute));
}
