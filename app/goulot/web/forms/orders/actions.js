// What is done to a whole order, from the table or from the editor.

import { freeName, put } from "../../problem.js";
import { change } from "../../state/store.js";
import { focusOn, nameInput, note } from "./controls.js";
import { copyOfOrder, copyWithParts, unusedName } from "./copying.js";
import { assembliesOf, familyByName, faultOfName, removeOrder, renameOrders } from "./links.js";
import { chooseOrder } from "./place.js";
import { addStep } from "./routing.js";

/** @typedef {import("./steps.js").Order} Order */

/** @param {Problem} problem */
export const followsTheLine = ({ jobs }) =>
  !jobs.length || jobs.some((job) => job.processing_times);

/**
 * It has no work yet. It follows the line, unless all others have routes of their own.
 * @type {(problem: Problem, id?: string) => Job}
 */
export function blankOrder(problem, id) {
  const { jobs, machines } = problem;
  const names = id ? [] : jobs.map((job) => job.id);
  /** @type {Job} */
  const job = { id: id ?? freeName("New ", names) };
  if (followsTheLine(problem)) {
    job.processing_times = machines.map(() => 0);
  } else {
    addStep(problem, job);
  }
  return job;
}

/**
 * Adds orders in one step, and opens the first in the editor.
 * @type {(problem: Problem, jobs: Job[], label: string, edit?: () => unknown) => void}
 */
export function addAndEdit(problem, jobs, label, edit) {
  change(
    () => {
      edit?.();
      problem.jobs.push(...jobs);
      chooseOrder(problem, problem.jobs.length - jobs.length);
    },
    { label },
  );
  focusOn(`Name of ${jobs[0].id}`);
}

/** @type {(order: Order, withParts: boolean) => void} */
export function copy({ problem, job }, withParts) {
  const id = unusedName(`${job.id} copy`, new Set(problem.jobs.map((each) => each.id)));
  const copies = withParts ? copyWithParts(problem, job.id, id) : [copyOfOrder(job, id)];
  put(copies[0], "family", job.family ?? familyByName(problem, job));
  addAndEdit(problem, copies, `Copy ${job.id}`);
  note(`This is the copy of ${job.id}. It has not begun.`);
}

/** @param {Order} order */
export function remove({ problem, job }) {
  const waiting = assembliesOf(problem, job.id).map(({ id }) => id);
  change(() => removeOrder(problem, job), { label: `Remove ${job.id}`, replaces: true });
  if (waiting.length) note(`${job.id} is no longer a part of ${waiting.join(", ")}.`);
}

/** @param {Order} order */
export function orderNameInput({ problem, job, at }) {
  return nameInput({
    label: `Name of ${job.id}`,
    at: `${at}/id`,
    get: () => job.id,
    set: (id) => renameOrders(problem, new Map([[job, id]])),
    faultOf: (id) => faultOfName(id, new Set(problem.jobs.map((each) => each.id))),
  });
}

/**
 * A view is not drawn again while the planner types. So after a rename it takes its accessible
 * names from a fresh one.
 * @type {(view: Element, fresh: Element) => void}
 */
export function relabel(view, fresh) {
  const controls = fresh.querySelectorAll("[aria-label]");
  view.querySelectorAll("[aria-label]").forEach((control, index) => {
    control.ariaLabel = controls[index]?.ariaLabel ?? control.ariaLabel;
    if (control.hasAttribute("title")) control.setAttribute("title", control.ariaLabel ?? "");
  });
}
