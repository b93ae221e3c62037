// Where the planner is on the tab: on a page of the table, or in the editor of one order. This is
// no part of the work, and is not undone.

import { showTabs } from "../../tabs.js";
import { focusOn, note } from "./controls.js";

export const place = {
  /** The index, among the orders that the search finds, of one that is on the table's page. */
  row: 0,
  /** @type {{id: string, index: number, count: number} | null} The order in the editor. */
  edited: null,
  /** @type {number | null} The place of the step whose details are open. */
  step: null,
};

export function redrawTab() {
  note("");
  showTabs(true);
}

/**
 * The editor is to show this order when the tab is next drawn.
 * @type {(problem: Problem, index: number, step?: number | null) => void}
 */
export function chooseOrder({ jobs }, index, step = null) {
  Object.assign(place, { edited: { id: jobs[index].id, index, count: jobs.length }, step });
}

/** @type {(problem: Problem, index: number, step?: number | null) => void} */
export function openEditor(problem, index, step = null) {
  chooseOrder(problem, index, step);
  redrawTab();
  focusOn("Back to all orders");
}

/**
 * The index of the order in the editor, or -1. An undo may have renamed it, or taken it away.
 * @param {Problem} problem
 */
export function editedIndex(problem) {
  const { jobs } = problem;
  if (!place.edited) return -1;
  const { id, index, count } = place.edited;
  let found = jobs[index]?.id === id ? index : jobs.findIndex((job) => job.id === id);
  if (found < 0 && count === jobs.length) found = index;
  if (found < 0) place.edited = null;
  else chooseOrder(problem, found, place.step);
  return found;
}
