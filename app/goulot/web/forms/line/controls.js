// The pieces that the forms of the tab Line are made of.

import { button, element } from "../../dom.js";
import { showError } from "../../feedback.js";
import { markFaults } from "../../fields.js";
import { change, work } from "../../state/store.js";
import { currentTab, openTab } from "../../tabs.js";

/** The tab is only drawn while there is a problem. */
export const shop = () => /** @type {Problem} */ (work.problem);

/** The places of the machine and of the resource whose details are open. */
export const chosen = { machine: 0, resource: -1 };

/** @type {(title: string, ...content: unknown[]) => HTMLElement} */
export const card = (title, ...content) =>
  element("section", { className: "card" }, element("h2", {}, title), ...content);

/** @type {(title: string, ...content: unknown[]) => HTMLElement} */
export const part = (title, ...content) =>
  element("section", {}, element("h3", {}, title), ...content);

/** @param {unknown[]} content */
export const row = (...content) => element("div", { className: "group" }, ...content);
/** @param {unknown[]} content */
export const rows = (...content) => element("div", { className: "rows" }, ...content);
/** @param {unknown[]} content */
export const form = (...content) => element("div", { className: "form" }, ...content);
/** @param {string} text */
export const unseen = (text) => element("span", { className: "unseen" }, text);

/**
 * Makes one step. An edit that throws changes nothing, and its reason is shown.
 * @param {string} label
 * @param {() => unknown} edit
 * @param {{replaces?: boolean}} [options]
 */
export function attempt(label, edit, options) {
  try {
    change(edit, { label, ...options });
  } catch (error) {
    showError(error);
  }
}

/** @type {(text: string, name: string, edit: () => unknown) => HTMLButtonElement} */
export function action(text, name, edit) {
  const ariaLabel = name ? `${text}: ${name}` : text;
  return button(text, () => attempt(ariaLabel, edit), { ariaLabel });
}

/** @type {(sign: string, label: string, onclick: () => void, disabled?: boolean) => HTMLElement} */
export const icon = (sign, label, onclick, disabled = false) =>
  button(sign, onclick, { ariaLabel: label, title: label, className: "quiet", disabled });

/** @type {(name: string, edit: () => unknown) => HTMLElement} */
export const removal = (name, edit) =>
  icon("×", `Remove ${name}`, () => attempt(`Remove ${name}`, edit));

/** @type {(name: string, place: number, count: number, move: (to: number) => void) => unknown[]} */
export function arrows(name, place, count, move) {
  /** @type {(sign: string, label: string, to: number) => HTMLElement} */
  const arrow = (sign, label, to) =>
    icon(sign, label, () => attempt(label, () => move(to)), to < 0 || to >= count);
  return [arrow("↑", `Move ${name} up`, place - 1), arrow("↓", `Move ${name} down`, place + 1)];
}

/**
 * An input for something that the orders refer to, such as a name. Those references could not
 * follow a wrong value, so it is refused here and never enters the problem.
 * @param {"text" | "number"} kind
 * @param {string} label
 * @param {string} at
 * @param {string | number} value
 * @param {(text: string) => () => void} prepare It returns the edit, or throws the objection.
 */
export function guarded(kind, label, at, value, prepare) {
  const box = element("input", { type: "text", className: kind, value, ariaLabel: label });
  Object.assign(box, { autocomplete: "off", maxLength: 200 }).dataset.at = at;
  let accepted = box.value;
  box.onchange = () => {
    try {
      change(prepare(box.value.trim()), { label: `Change “${label}”`, typed: true });
      accepted = box.value;
      redrawSoon();
    } catch (error) {
      box.value = accepted;
      markFaults();
      const { message } = /** @type {Error} */ (error);
      const note = element("small", { className: "fault", role: "alert" }, message);
      box.after(note);
      box.addEventListener("input", () => note.remove(), { once: true });
    }
  };
  return box;
}

/**
 * Throws unless the name is there, and is not taken.
 * @type {(name: string, taken: string[], noun: string) => void}
 */
export function checkName(name, taken, noun) {
  if (!name) throw new Error(`A ${noun} needs a name.`);
  if (taken.includes(name)) throw new Error(`There is already a ${noun} ${name}.`);
}

let isPressed = false;
addEventListener("mousedown", ({ target }) => {
  isPressed = !(target instanceof HTMLSelectElement);
});
addEventListener("mouseup", () => {
  isPressed = false;
});

/**
 * An input reports its change as the focus leaves it. Drawing at once would lose the control that
 * the focus is going to, and a click on it.
 */
export function redrawSoon() {
  const waiting = new AbortController();
  const { signal } = waiting;
  /** @param {boolean} [selects] Tab selects the text of the input that it reaches. */
  const draw = (selects) => {
    if (signal.aborted) return;
    waiting.abort();
    if (currentTab() === "line") openTab("line");
    if (selects && document.activeElement instanceof HTMLInputElement) {
      document.activeElement.select();
    }
  };
  if (isPressed) {
    addEventListener("mouseup", () => setTimeout(draw), { signal });
  } else {
    addEventListener("focusin", ({ target }) => target instanceof HTMLInputElement && draw(true), {
      signal,
    });
    setTimeout(draw);
  }
}

/**
 * Puts the keyboard into the input with this pointer, ready to type over its text.
 * @param {string} at
 */
export function focusAt(at) {
  const box = document.querySelector(`#line-panel input[data-at="${at}"]`);
  if (!(box instanceof HTMLInputElement)) return;
  box.focus();
  box.select();
}

/** @type {WeakMap<Element, () => void>} */
const refreshers = new WeakMap();

/**
 * An element whose content follows from other fields. It is renewed while those are typed in.
 * @param {HTMLElement} node
 * @param {() => void} refresh
 */
export function live(node, refresh) {
  node.classList.add("live");
  refreshers.set(node, refresh);
  refresh();
  return node;
}

export function refreshLive() {
  for (const node of document.querySelectorAll("#line-panel .live")) refreshers.get(node)?.();
}

/**
 * The last cell but one of a row, which opens the details of its machine or resource.
 * @param {keyof typeof chosen} kind
 * @param {number} place
 * @param {string} name
 * @param {() => unknown[]} facts What the details hold. Those that are false are left out.
 */
export function opener(kind, place, name, facts) {
  const open = () => {
    chosen[kind] = place;
    openTab("line");
    document.getElementById(`${kind}-details`)?.scrollIntoView({ block: "nearest" });
  };
  const ariaPressed = String(chosen[kind] === place);
  const control = button("", open, { className: "quiet summary", ariaPressed });
  return live(control, () => {
    control.textContent = facts().filter(Boolean).join(", ") || "Open";
    control.ariaLabel = `${control.textContent}: more of ${name}`;
  });
}
