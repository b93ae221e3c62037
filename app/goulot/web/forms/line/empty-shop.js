// Leads from nothing to the smallest problem that can be planned: some machines and one order.

import { ask, button, element, hint, labelled, select, table } from "../../dom.js";
import { say } from "../../feedback.js";
import { typedDuration } from "../../format.js";
import { put } from "../../problem.js";
import { change, work } from "../../state/store.js";
import { emptyWork } from "../../state/work.js";
import { openTab } from "../../tabs.js";
import { acceptPastedRows } from "../pasting.js";
import { checkName, chosen, form, row } from "./controls.js";

const EXAMPLES = ["Saw", "Mill", "Paint"];
const TIME_UNITS = [
  ["minutes", "Minutes"],
  ["hours", "Hours"],
  ["seconds", "Seconds"],
];

export function startEmptyShop() {
  const order = element("input", { value: "Order 1", maxLength: 200, autocomplete: "off" });
  const unit = select(TIME_UNITS, "minutes");
  const grid = table(["Machine", "The first order's time on it"], [], "grid first-machines");
  /** @type {HTMLInputElement[][]} */
  const lines = [];

  function addLine() {
    const number = lines.length + 1;
    const example = EXAMPLES[lines.length];
    const boxes = [
      {
        className: "text",
        ariaLabel: `Machine ${number}`,
        placeholder: example ? `such as ${example}` : "",
      },
      { className: "duration", ariaLabel: `Time on machine ${number}`, placeholder: "skips" },
    ].map((each) =>
      element("input", { type: "text", maxLength: 200, autocomplete: "off", ...each }),
    );
    lines.push(boxes);
    grid.tBodies[0].append(
      element(
        "tr",
        {},
        boxes.map((box) => element("td", {}, box)),
      ),
    );
    return boxes;
  }

  for (const _ of EXAMPLES) addLine();
  acceptPastedRows(grid, (cells, target) => {
    const top = /** @type {HTMLTableRowElement} */ (target.parentElement).sectionRowIndex;
    cells.forEach((texts, down) => {
      (lines[top + down] ?? addLine()).slice(target.cellIndex).forEach((box, right) => {
        box.value = texts[right] ?? box.value;
      });
    });
  });

  const content = [
    hint(
      "Name your machines in the order in which work passes them, and give one order its times. You can change all of it later.",
    ),
    element("div", { className: "scroll tall" }, grid),
    row(button("Another machine", () => addLine()[0].focus())),
    form(labelled("The first order", order), labelled("Times are in", unit)),
  ];
  ask("Start from an empty shop", content, "Make the shop", () => {
    const texts = lines.map((boxes) => boxes.map(({ value }) => value.trim()));
    const problem = firstProblem(texts, order.value.trim(), unit.value);
    Object.assign(chosen, { machine: 0, resource: -1 });
    change(() => Object.assign(work, emptyWork(), { name: "My shop", problem }), {
      label: "Start from an empty shop",
      replaces: Boolean(work.problem),
    });
    openTab("line");
    say("Describe the machines here, add more orders under Orders, then solve.");
  });
  lines[0][0].focus();
}

/**
 * It throws what is still missing.
 * @param {string[][]} texts For each machine, its name and the order's time.
 * @param {string} id The order's.
 * @param {Api<"TimeUnit">} time_unit
 * @returns {Problem}
 */
function firstProblem(texts, id, time_unit) {
  const filled = texts.filter((cells) => cells.some(Boolean));
  const names = filled.map(([name]) => name);
  if (!filled.length) throw new Error("Name at least one machine.");
  for (const [place, name] of names.entries()) checkName(name, names.slice(0, place), "machine");
  if (!id) throw new Error("The order needs a name.");
  const skips = filled.flatMap(([name, text]) => (text ? [] : name));
  if (skips.length === filled.length) throw new Error(`Give ${id} a time on at least one machine.`);
  const processing_times = filled.map(([name, text]) => {
    const time = text ? typedDuration(text, { time_unit }) : 0;
    if (typeof time === "number" && time >= 0) return time;
    throw new Error(`“${text}” on ${name} is not a time. Type it as 90, 1h30 or 1:30.`);
  });
  const job = { id, processing_times };
  put(job, "skips", skips);
  return { time_unit, machines: names.map((name) => ({ id: name })), jobs: [job] };
}
