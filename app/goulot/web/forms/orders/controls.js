// Small parts that the table and the editor share.

import { wallAt, wallOf } from "../../clock.js";
import { button, byId } from "../../dom.js";
import { dated, input, when } from "../../fields.js";
import { secondsPerUnit, unitOf } from "../../format.js";
import { put } from "../../problem.js";

/** @type {(text: string, problem: Problem) => string} */
export const timeHeading = (text, problem) => `${text} (${unitOf(problem)})`;

/** @type {(text: string, label: string, action: () => unknown, more?: object) => HTMLElement} */
export const quietButton = (text, label, action, more) =>
  button(text, action, { className: "quiet", ariaLabel: label, title: label, ...more });

/**
 * Tells the planner what became of the last thing that they did. It stays until the next change.
 * @param {string} text
 */
export function note(text, { isFault = false } = {}) {
  Object.assign(byId("orders-note"), { textContent: text, className: isFault ? "refused" : "" });
}

/**
 * A text input for a name that other things refer to. A name that cannot be is never stored.
 * @param {object} field
 * @param {string} field.label
 * @param {string} field.at
 * @param {() => string} field.get
 * @param {(name: string) => unknown} field.set
 * @param {(name: string) => string | undefined} field.faultOf
 * @returns {HTMLInputElement}
 */
export function nameInput({ label, at, get, set, faultOf }) {
  const box = input("text", label, at, get(), set);
  const store = box.onchange;
  box.onchange = () => {
    const name = box.value.trim();
    const fault = name === get() ? undefined : faultOf(name);
    if (fault) note(fault, { isFault: true });
    else store();
    box.value = get();
  };
  return box;
}

/**
 * A field such as `due` with its twin `due_at`. Where the plan has dates, a number shows as one too.
 * @type {(problem: Problem, label: string, at: string, owner: any, key: string) => HTMLElement}
 */
export function momentField(problem, label, at, owner, key) {
  const endsDay = endsTheDay(key);
  const wall = typeof owner[key] === "number" && wallAfterStart(problem, owner[key]);
  if (!wall) return when(label, at, owner, key, { endsDay });
  /** @param {string} typed */
  function set(typed) {
    delete owner[key];
    put(owner, `${key}_at`, typed);
  }
  return dated(label, `${at}/${key}_at`, wall, set, endsDay);
}

/**
 * Whether a date without a time of day means the end of that day.
 * @param {string} key
 */
export const endsTheDay = (key) => key === "due" || key === "deadline";

/**
 * The plant's clock so long after time 0. There is none without dates, or beyond the calendar.
 * @type {(problem: Problem, time: number) => string | undefined}
 */
function wallAfterStart(problem, time) {
  const { start, time_zone: zone } = problem;
  if (!start) return undefined;
  /** @param {string} wall */
  const asUtc = (wall) => Date.parse(`${wall}Z`);
  /** @param {number} instant */
  const offsetAt = (instant) => asUtc(wallAt(instant, zone)) - instant;
  try {
    const shown = asUtc(wallOf(start, zone));
    const zero = shown - offsetAt(shown - offsetAt(shown));
    const wall = wallAt(zero + time * 1000 * secondsPerUnit(problem), zone);
    return /^\d{4}-/.test(wall) ? wall : undefined;
  } catch {
    return undefined; // The time zone is unknown, or the time is no date.
  }
}

/**
 * As in a spreadsheet, Enter and the arrows go up and down a column of text inputs.
 * @param {HTMLElement} container Its cells have `data-column`.
 */
export function moveByKeys(container) {
  container.addEventListener("keydown", (event) => {
    const box = /** @type {HTMLInputElement} */ (event.target);
    const way = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
    const column = box.closest("td")?.dataset.column;
    if (!way || !column || box.type !== "text" || event.isComposing) return;
    const selector = `td[data-column="${column}"] input[type=text]`;
    const boxes = /** @type {HTMLInputElement[]} */ ([...container.querySelectorAll(selector)]);
    const next = boxes[boxes.indexOf(box) + way];
    if (!next) return;
    event.preventDefault();
    next.focus();
    next.select();
  });
}

/**
 * @param {string} label The accessible name of a control on the tab.
 */
export function focusOn(label) {
  const control = byId("orders-panel").querySelector(`[aria-label="${CSS.escape(label)}"]`);
  control?.focus();
  control?.select?.();
}
