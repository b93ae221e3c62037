// The inputs that the dialogs of the tab Plan share. Reading one throws what is wrong with it.

import { wallOf } from "../clock.js";
import { element, labelled } from "../dom.js";
import { typedDuration, unitOf } from "../format.js";

/** @param {...unknown} content */
export const form = (...content) => element("div", { className: "form" }, ...content);

/** @type {(properties: object) => HTMLInputElement} */
export const box = (properties) =>
  element("input", { required: true, autocomplete: "off", ...properties });

/** @type {(problem: Problem) => string} It is empty for a plan without dates. */
export const startOf = ({ start, time_zone }) => (start ? wallOf(start, time_zone) : "");

/** @type {(input: HTMLInputElement, problem: Problem) => number} */
export function amountIn(input, problem) {
  const amount = typedDuration(input.value.trim(), problem);
  if (typeof amount === "number" && amount >= 0) return amount;
  input.focus();
  throw new Error(`“${input.value}” is not a time. Type it as 90, 1h30 or 1:30.`);
}

/**
 * A time of the plan: a date, or without dates an amount that counts from the start.
 * @param {string} label
 * @param {Problem} problem
 * @param {{wall: string, amount?: number}} first Its value to begin with, in both forms.
 */
export function timeInput(label, problem, { wall, amount }) {
  const input = problem.start
    ? box({ type: "datetime-local", value: wall, max: "9000-12-31T00:00" })
    : box({ value: amount ?? "" });
  const text = problem.start ? label : `${label} (${unitOf(problem)} after the start)`;
  return {
    input,
    node: labelled(text, input),
    /** @type {(field: string) => Record<string, string | number>} */
    read: (field) =>
      problem.start ? { [`${field}_at`]: input.value } : { [field]: amountIn(input, problem) },
  };
}
