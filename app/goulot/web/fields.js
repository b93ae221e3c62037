// Inputs that edit the problem, and show the service's objections beside themselves.

import { dayAndTime, wallFrom, wallOf } from "./clock.js";
import { element, select } from "./dom.js";
import { capitalised, typedDuration, typedNumber } from "./format.js";
import { put, useDates } from "./problem.js";
import { change, work } from "./state/store.js";

const READERS = {
  text: (text) => text,
  number: typedNumber,
  duration: (text) => typedDuration(text, work.problem),
};

const step = (label, redraws) => ({ label: `Change “${label}”`, typed: !redraws });

/** `at` is the value's JSON Pointer within the problem. `set` gets "" for an empty input. */
export function input(kind, label, at, value, set, { redraws = false, ...properties } = {}) {
  const type = kind in READERS ? "text" : kind;
  const box = element("input", { type, className: kind, value: value ?? "", ariaLabel: label, autocomplete: "off", ...properties });
  box.dataset.at = at;
  box.onchange = () => {
    const text = box.value.trim();
    const typed = text && READERS[kind] ? READERS[kind](text) : text;
    if (typeof typed === "number") box.value = typed;
    change(() => set(typed), step(label, redraws));
  };
  return box;
}

export const field = (kind, label, at, owner, key, properties) =>
  input(kind, label, `${at}/${key}`, owner[key], (value) => put(owner, key, value), properties);

export function choice(label, at, choices, value, set, { redraws = false } = {}) {
  const box = select(choices, value ?? "", { ariaLabel: label, onchange: () => change(() => set(box.value), step(label, redraws)) });
  box.dataset.at = at;
  return box;
}

export function tick(label, checked, set, { redraws = false } = {}) {
  const box = element("input", { type: "checkbox", checked, ariaLabel: label });
  box.onchange = () => change(() => set(box.checked), step(label, redraws));
  return box;
}

/** A date with an optional time of day; or a number, where the problem counts from 0. */
export function when(label, at, owner, key, { endsDay = false } = {}) {
  const { problem } = work;
  if (owner[key] !== undefined || !problem.start) return field("duration", label, at, owner, key);
  return dated(label, `${at}/${key}_at`, owner[`${key}_at`], (wall) => put(owner, `${key}_at`, wall), endsDay);
}

export function dated(label, at, moment, set, endsDay = false) {
  const [day, time] = moment ? dayAndTime(wallOf(moment, work.problem.time_zone), endsDay) : ["", ""];
  const update = () => {
    set(dayBox.value && wallFrom(dayBox.value, timeBox.value, endsDay));
    if (dayBox.value) useDates(work.problem);
  };
  const dayBox = input("date", label, at, day, update, { max: "9000-12-31" });
  const timeBox = input("time", `${label}, time of day`, `${at}/time`, time, update);
  return element("span", { className: "when" }, dayBox, timeBox);
}

let faults = [];

export function setFaults(found) {
  faults = found;
  markFaults();
}

/** Each goes to the input that its pointer names, or else to the first one within that. */
export function markFaults() {
  for (const note of document.querySelectorAll("small.fault")) note.remove();
  for (const box of document.querySelectorAll("[data-at][aria-invalid]")) {
    box.removeAttribute("aria-invalid");
    box.removeAttribute("aria-describedby");
  }
  faults.forEach(({ pointer, message }, number) => {
    const box = inputAt(pointer);
    if (!box) return;
    box.ariaInvalid = "true";
    box.setAttribute("aria-describedby", `fault-${number}`);
    (box.closest(".when") ?? box).after(element("small", { className: "fault", id: `fault-${number}` }, capitalised(message)));
  });
}

export function inputAt(pointer) {
  const scope = document.querySelector("dialog[open]") ?? document.querySelector("[role=tabpanel]:not([hidden])") ?? document;
  const isTooWide = (at) => ["", "/jobs", "/machines"].includes(at);
  for (let at = pointer.replace(/^\/problem/, ""); !isTooWide(at); at = at.slice(0, at.lastIndexOf("/"))) {
    const box = scope.querySelector(`[data-at="${CSS.escape(at)}"]`) ?? scope.querySelector(`[data-at^="${CSS.escape(at)}/"]`);
    if (box) return box;
  }
  return null;
}
