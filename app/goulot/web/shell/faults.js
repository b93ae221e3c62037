// Lists what keeps the problem from being planned, each with a way to its field.

import { button, byId, element } from "../dom.js";
import { showError } from "../feedback.js";
import { inputAt, setFaults } from "../fields.js";
import { capitalised } from "../format.js";
import { revealInLine } from "../forms/line/view.js";
import { revealInOrders } from "../forms/orders/view.js";
import { mayPass } from "../service/api.js";
import { onChange } from "../state/store.js";
import { onTimed, retime, timed } from "../state/timing.js";

const MOST_LISTED = 5;

// An error is about the work as it was, so the next change ends it.
onChange(({ fields }) => fields.length > 0 && showError(null));

onTimed(() => {
  const list = /** @type {HTMLElement} */ (byId("faults"));
  setFaults(timed.faults);
  list.hidden = !timed.faults.length;
  list.replaceChildren(...timed.faults.slice(0, MOST_LISTED).map(item));
});

/** @param {Fault} fault */
function item(fault) {
  const { pointer, message } = fault;
  const action = pointer.startsWith("/problem/")
    ? button("Show", () => reveal(pointer))
    : mayPass(fault) && button("Try again", retime);
  return element("li", {}, capitalised(message), " ", action);
}

/** @param {string} pointer */
function reveal(pointer) {
  const isOfAnOrder = /^\/problem\/(jobs|frozen)\b/.test(pointer);
  (isOfAnOrder ? revealInOrders : revealInLine)(pointer);
  /** @type {HTMLElement | null} */ (inputAt(pointer))?.focus();
}
