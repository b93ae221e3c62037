// What a file does not say about itself, and the notes on how it was read.

import { button, element, labelled, select } from "../dom.js";
import { card, withoutAdvice } from "./questions.js";
import { readAgain } from "./reading.js";

/** @type {Record<string, [string, Record<string, string>]>} Each option's label and choices. */
const OPTIONS = {
  machines_as_rows: ["Rows are", { false: "Orders", true: "Machines" }],
  time_unit: ["Time unit", { seconds: "Seconds", minutes: "Minutes", hours: "Hours" }],
  times_per: ["Times are for", { order: "The whole order", piece: "One piece" }],
  decimal: ["Decimal mark", { point: "Point", comma: "Comma" }],
  clock: ["1:30 means", { "h:mm": "Hours and minutes", "m:ss": "Minutes and seconds" }],
  date_order: [
    "Dates have",
    { day_first: "The day first", month_first: "The month first", year_first: "The year first" },
  ],
};
/** The page gives the zone by itself, and a corrected cell is no answer. */
const NO_ANSWERS = ["time_zone", "replace_cell"];

/** @param {import("./types").Reading | import("./types").Refused} inHand */
export function optionsCard({ findings, options }) {
  const unset = options.mapping ? "As in the mapping" : "Detect";
  /** @type {(name: string, label: string, box: HTMLInputElement) => HTMLElement} */
  const field = (name, label, box) => {
    box.onchange = () =>
      readAgain(`Change “${label}”`, (attempt) => {
        attempt.options[name] = box.value ? [box.value] : [];
      });
    return labelled(label, box);
  };
  /** @type {(name: string, label: string, choices?: string[][]) => HTMLElement | undefined} */
  const choice = (name, label, choices) =>
    choices && field(name, label, select([["", unset], ...choices], options[name]?.[0] ?? ""));
  const listed = (/** @type {string[] | null | undefined} */ names) => names?.map((n) => [n, n]);
  const encoding = element("input", { value: options.encoding?.[0] ?? "", placeholder: unset });
  const hasAnswers = Object.keys(options).some((name) => !NO_ANSWERS.includes(name));
  const form = element(
    "div",
    { className: "form" },
    choice("sheet", "Sheet of orders", listed(findings.sheets)),
    choice("instance", "Instance", listed(findings.instances)),
    Object.entries(OPTIONS).map(([name, [label, all]]) => choice(name, label, Object.entries(all))),
    field("encoding", "Encoding", encoding),
    hasAnswers && button("Forget my answers", forgetAnswers),
    options.replace_cell && button("Take back my corrections", forgetCorrections),
  );
  const notes = findings.notes.map((note) => element("li", {}, withoutAdvice(note)));
  return card("How to read it", form, element("ul", { className: "notes" }, notes));
}

function forgetAnswers() {
  readAgain("Forget my answers", (attempt) => {
    attempt.options = { replace_cell: attempt.options.replace_cell ?? [] };
  });
}

function forgetCorrections() {
  readAgain("Take back my corrections", ({ options }) => delete options.replace_cell);
}
