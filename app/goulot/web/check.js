// How the file was read: its doubts, each column's role, and the options.

import { button, byId, element, hint, labelled, redraw, select, table } from "./dom.js";
import { capitalised, counted } from "./format.js";
import { change, work } from "./work.js";

const ROLES = {
  job: "Order", time: "A machine's times", machine: "Machine", step: "Step", operation_id: "Operation id",
  item: "Item", duration: "Whole duration", run_time: "Run time", setup: "Setup time", cleanup: "Cleanup time",
  unit_time: "Time per piece", batch_time: "Time per batch", batch_size: "Batch size", rate: "Pieces per hour",
  efficiency: "Efficiency", quantity: "Quantity", base_quantity: "Base quantity", duration_unit: "Unit of time",
  alternative: "Alternative machines", release: "Earliest start", due: "Due date", family: "Family",
  weight: "Weight", priority: "Priority", locked: "Locked", status: "Status", attribute: "For information", ignore: "Leave out",
};
const PLANT_ROLES = [
  "job", "machine", "unit", "days", "from", "to", "hours", "date", "time", "count", "buffer", "max_wait",
  "transfer_time", "on_break", "status", "remaining_time", "ignore",
];
const OPTIONS = {
  machines_as_rows: ["Rows are", { false: "Orders", true: "Machines" }],
  time_unit: ["Time unit", { seconds: "Seconds", minutes: "Minutes", hours: "Hours" }],
  times_per: ["Times are for", { order: "The whole order", piece: "One piece" }],
  decimal: ["Decimal mark", { point: "Point", comma: "Comma" }],
  clock: ["1:30 means", { "h:mm": "Hours and minutes", "m:ss": "Minutes and seconds" }],
  date_order: ["Dates have", { day_first: "The day first", month_first: "The month first", year_first: "The year first" }],
};

export function showCheck(source, actions) {
  const answer = source?.answer;
  const doubts = answer?.refusal ? answer.doubts : work.doubts;
  redraw(byId("file-panel"),
    answer?.refusal && card("The file could not be read",
      element("p", { className: "error", role: "alert" }, withoutAdvice(answer.refusal)),
      work.problem && hint(`Your work on ${work.name} is as it was.`)),
    doubts.length > 0 && doubtsCard(doubts, source, actions),
    answer && card(titleOf(answer),
      source.sharesLine && !answer.refusal && keepingLine(source, actions),
      answer.columns.length > 0 && columnsTable(answer, actions),
      hint("A change on this tab reads the file again. Your edits stay, unless the machines or the unit of time change.")),
    answer && card("How to read it", optionsForm(source, actions),
      element("ul", { className: "notes" }, answer.notes.map((note) => element("li", {}, note)))));
}

const card = (title, ...content) => element("section", { className: "card" }, element("h2", {}, title), ...content);
const withoutAdvice = (message) => capitalised(message.replace(/; (set )?the option \w+ (to|picks) .*/g, "."));

function doubtsCard(doubts, source, { setOption }) {
  const isRefused = Boolean(source?.answer?.refusal);
  const items = doubts.map(({ message, option, choices }) => element("li", {},
    message !== source?.answer?.refusal && element("p", {}, withoutAdvice(message)),
    source && element("div", { className: "group" }, choices.map(({ label, values }, index) => {
      const isAmongLikes = choices.filter((each) => each.label === label).length > 1;
      const text = capitalised(isAmongLikes ? `${values[0].replace(/^\w+=/, "")}: ${label}` : label);
      return button(text, () => setOption(option, values, { adds: true }), { className: index || isRefused ? "" : "as-read" });
    }))));
  const section = card(isRefused ? "What is right?" : `${counted(doubts.length, "doubt")} to settle before solving`,
    element("ul", { className: "doubts" }, items),
    !isRefused && hint(source ? "The outlined answer is how it has been read." : "To answer otherwise, open the file again."),
    !isRefused && button("All is right as read", () => change(() => (work.doubts = []))));
  section.classList.add("attention");
  return section;
}

function titleOf({ refusal }) {
  if (refusal || !work.problem) return "Columns";
  return `${work.name}: ${counted(work.problem.jobs.length, "order")} on ${counted(work.problem.machines.length, "machine")}`;
}

function keepingLine({ keepsLine }, { keepLine }) {
  const box = element("input", { type: "checkbox", checked: keepsLine, onchange: () => keepLine(box.checked) });
  return element("label", { className: "check" }, box, "Keep my line's shifts, units and rules, where the file does not give them");
}

function columnsTable({ columns, sheets }, { setOption }) {
  const hasSheets = Boolean(sheets) || new Set(columns.map(({ sheet }) => sheet)).size > 1;
  const ofOrders = new Set(columns.filter(({ role }) => ["job", "item"].includes(role)).map(({ sheet }) => sheet)).add(columns[0].sheet);
  const rows = columns.slice(0, 300).map(({ sheet, number, heading, role, unit, values }) => {
    const plain = (name) => [name, capitalised(name.replaceAll("_", " "))];
    const roles = ofOrders.has(sheet) ? Object.entries(ROLES) : PLANT_ROLES.map(plain);
    const box = select(roles.some(([each]) => each === role) ? roles : [plain(role), ...roles], role, {
      ariaLabel: `Role of column ${heading || number}${hasSheets ? ` on ${sheet}` : ""}`,
      onchange: () => setOption("column", [`${box.value}=${sheet ? `${sheet}!` : ""}#${number}`], { adds: true }),
    });
    return [...(hasSheets ? [sheet] : []), heading || `Column ${number}`, box, unit ?? "", values.filter(Boolean).join(" · ")];
  });
  const headings = [...(hasSheets ? ["Sheet"] : []), "Column", "Holds", "Unit", "First values"];
  return element("div", { className: "scroll tall" }, table(headings, rows, "words"));
}

function optionsForm({ answer, options }, { setOption }) {
  const listed = (names) => names && Object.fromEntries(names.map((name) => [name, name]));
  const all = { sheet: ["Sheet of orders", listed(answer.sheets)], instance: ["Instance", listed(answer.instances)], ...OPTIONS };
  const update = (name) => ({ target }) => setOption(name, target.value ? [target.value] : []);
  const settled = Object.keys(options).filter((name) => !(name in all) && name !== "time_zone" && options[name].length);
  return element("div", { className: "form" },
    Object.entries(all).map(([name, [label, choices]]) => choices &&
      labelled(label, select([["", "Detect"], ...Object.entries(choices)], options[name]?.[0] ?? "", { onchange: update(name) }))),
    labelled("Encoding", element("input", { value: options.encoding?.[0] ?? "", placeholder: "Detect", onchange: update("encoding") })),
    settled.length > 0 && button("Forget my answers", () => settled.forEach((name) => setOption(name, []))));
}
