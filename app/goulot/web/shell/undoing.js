// Undo and redo, and what the planner is told about the keeping of the work.

import { button, byId, element } from "../dom.js";
import {
  bringBack,
  onChange,
  onStored,
  redo,
  replacement,
  storage,
  toRedo,
  toUndo,
  undo,
  work,
} from "../state/store.js";

const KEPT = "Your work is kept in this browser, on this computer.";
const NOT_KEPT = "This browser cannot keep your work. Save a workbook before you leave.";

const [undoButton, redoButton, notice, kept] = ["undo", "redo", "notice", "kept"].map(
  (id) => /** @type {HTMLElement} */ (byId(id)),
);

undoButton.onclick = undo;
redoButton.onclick = redo;

document.addEventListener("keydown", (event) => {
  const target = /** @type {Element} */ (event.target);
  const isTyping = target.matches("input:not([type=checkbox]), textarea");
  const action = { z: event.shiftKey ? redo : undo, y: redo }[event.key?.toLowerCase()];
  if (!action || !(event.ctrlKey || event.metaKey)) return;
  if (!isTyping && !document.querySelector("dialog[open]")) action();
});

onChange(({ cause, label }) => {
  offer(undoButton, "Undo", toUndo());
  offer(redoButton, "Redo", toRedo());
  showNotice(cause === "undo" ? label : undefined);
  showKeeping();
});

/**
 * The empty page has no buttons for undo and redo, so the notice has its own.
 * @param {string | undefined} justUndone
 */
function showNotice(justUndone) {
  const replaced = replacement();
  const undone = justUndone ?? (work.problem ? undefined : toRedo());
  if (replaced && (replaced.isPresent || !undone)) {
    tell(`Your earlier work is kept. ${replaced.label}.`, button("Bring it back", bringBack));
  } else if (undone) {
    tell(`Undone: ${undone}.`, button("Do it again", redo));
  } else {
    notice.replaceChildren();
  }
}

onStored(showKeeping);

/** @type {(control: HTMLElement, verb: string, label: string | undefined) => void} */
function offer(control, verb, label) {
  control.toggleAttribute("disabled", label === undefined);
  control.title = label ? `${verb}: ${label}` : "";
}

function showKeeping() {
  kept.className = storage.works ? "hint" : "fault";
  kept.textContent = storage.works
    ? `${KEPT} Save a workbook to share it or to keep a copy.`
    : NOT_KEPT;
}

/** @type {(text: string, action: HTMLElement) => void} */
function tell(text, action) {
  notice.replaceChildren(element("span", { title: text }, text), action);
}
