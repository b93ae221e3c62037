// The tab Orders: the table of all orders, or the editor of one.

import { byId } from "../../dom.js";
import { onChange, work } from "../../state/store.js";
import { openTab } from "../../tabs.js";
import { focusOn, note } from "./controls.js";
import { hideEditor, showEditor } from "./editor.js";
import { chooseOrder, editedIndex, place } from "./place.js";
import { orderAt, stepsOf } from "./steps.js";
import { hideTable, revealRow, showTable } from "./table.js";

export function showOrders() {
  const { problem } = work;
  if (!problem) return;
  const index = editedIndex(problem);
  byId("order-list").hidden = index >= 0;
  byId("order-editor").hidden = index < 0;
  if (index < 0) {
    hideEditor();
    showTable(problem);
  } else {
    hideTable();
    showEditor(problem, index);
  }
}

/**
 * Opens the tab where the field that a fault names can be seen.
 * @param {string} pointer
 */
export function revealInOrders(pointer) {
  const { problem } = work;
  if (!problem) return;
  const [, , part, number, field, operation] = pointer.split("/");
  const index =
    part === "frozen"
      ? problem.jobs.findIndex(({ id }) => id === problem.frozen?.[Number(number)])
      : Number(number);
  const job = problem.jobs[index];
  revealRow(job ? index : 0);
  place.edited = null;
  const isOfTheRoute = field === "operations" || (field === "processing_times" && !job?.[field]);
  if (job && (isOfTheRoute || field === "after_jobs")) {
    const at = `/jobs/${index}/operations/${operation}`;
    const step = stepsOf(orderAt(problem, index)).find((each) => each.at === at);
    chooseOrder(problem, index, isOfTheRoute ? step?.place : null);
  }
  openTab("orders");
}

/**
 * Opens an order in the editor.
 * @param {string} id
 */
export function editOrder(id) {
  const index = work.problem?.jobs.findIndex((job) => job.id === id) ?? -1;
  if (!work.problem || index < 0) return;
  chooseOrder(work.problem, index);
  openTab("orders");
  focusOn("Back to all orders");
}

onChange(({ fields, cause }) => {
  note("");
  // Other orders have been opened. After a refused edit, all fields are news, but none is new.
  if (cause !== "restore" && fields.some((name) => name === "name" || name === "reading")) {
    place.edited = null;
    revealRow(0);
  }
});
