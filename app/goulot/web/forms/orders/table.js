// The table of orders, edited in place. Only one page of it is drawn.

import { button, byId, element, hint, redraw, table } from "../../dom.js";
import { counted } from "../../format.js";
import { change, work } from "../../state/store.js";
import { acceptPastedRows } from "../pasting.js";
import { blankOrder, followsTheLine, relabel, remove } from "./actions.js";
import { columnsOf, ORDER, routeSummary } from "./columns.js";
import { focusOn, moveByKeys, quietButton } from "./controls.js";
import { faultOfName, renameOrders } from "./links.js";
import { pasteBlock } from "./pasted-cells.js";
import { openEditor, place, redrawTab } from "./place.js";
import { orderAt } from "./steps.js";

/** @typedef {import("./columns.js").Column} Column */

const CELLS_ON_A_PAGE = 1000;
/** Browsers are slow to draw date inputs, so each counts as many plain cells. */
const CELLS_FOR_A_DATE = 16;
const [FEWEST_ROWS, MOST_ROWS] = [2, 50];

const [container, search, allFields] = ["orders", "order-search", "all-fields"].map(byId);

/** @type {Column[]} Those that are drawn. */
let columns = [];

/** @param {Problem} problem */
export function showTable(problem) {
  const { jobs, machines } = problem;
  columns = columnsOf(problem, allFields.checked);
  const found = foundIn(problem);
  const cells = columns.reduce((sum, { isDate }) => sum + (isDate ? CELLS_FOR_A_DATE : 1), 0);
  const fitting = 5 * Math.floor(CELLS_ON_A_PAGE / cells / 5);
  const size = Math.min(Math.max(fitting, FEWEST_ROWS), MOST_ROWS);
  place.row = Math.max(Math.min(place.row, found.length - 1), 0);
  const first = place.row - (place.row % size);

  const headings = columns.map(({ name, heading }) => heading ?? name);
  const grid = table(
    [...headings, element("span", { className: "unseen" }, "Actions")],
    [],
    "grid",
  );
  grid.tBodies[0].append(...found.slice(first, first + size).map((index) => row(problem, index)));
  if (!allFields.checked) hideUnusedHours(grid);
  for (const box of grid.querySelectorAll(".when input")) markUnset(box);
  redraw(container, found.length > 0 && grid);
  redraw(byId("pages"), found.length > size && pager(first, size, found.length));

  const counts = `${counted(jobs.length, "order")} on ${counted(machines.length, "machine")}`;
  byId("orders-title").textContent = `${work.name}: ${counts}`;
  byId("orders-found").textContent = foundText(found.length, jobs.length);
  byId("orders-help").replaceChildren(hint(help(problem)));
}

/**
 * A column of dates shows the time of day only if one of them has it.
 * @param {HTMLElement} grid
 */
function hideUnusedHours(grid) {
  const boxes = /** @type {HTMLInputElement[]} */ ([...grid.querySelectorAll(".time")]);
  const columnOf = (/** @type {Element} */ box) => box.closest("td")?.dataset.column;
  const used = new Set(boxes.filter(({ value }) => value).map(columnOf));
  for (const box of boxes) box.hidden = !used.has(columnOf(box));
}

/**
 * An empty date looks like any empty cell, until it is pointed at.
 * @param {HTMLInputElement} box
 */
function markUnset(box) {
  const mark = () => box.classList.toggle("unset", !box.value);
  box.addEventListener("change", mark);
  mark();
}

export function hideTable() {
  container.replaceChildren();
}

/**
 * So that this order is on the page that is drawn next.
 * @param {number} index
 */
export function revealRow(index) {
  search.value = "";
  place.row = index;
}

/**
 * The indices of the orders that the search finds.
 * @param {Problem} problem
 */
function foundIn({ jobs }) {
  const wanted = search.value.trim().toLowerCase();
  /** @param {Job} job */
  const textsOf = (job) => [
    job.id,
    job.family,
    ...(job.attributes ?? []).map(({ value }) => value),
    ...(job.processing_times ? [] : (job.operations ?? []).map(({ machine }) => machine)),
  ];
  return [...jobs.keys()].filter(
    (index) => !wanted || textsOf(jobs[index]).some((text) => text?.toLowerCase().includes(wanted)),
  );
}

/** @type {(found: number, all: number) => string} */
function foundText(found, all) {
  const wanted = search.value.trim();
  if (!wanted) return all ? "" : "There are no orders yet.";
  return found ? `Found ${found} of ${all}.` : `No order matches “${wanted}”.`;
}

/** @param {Problem} problem */
const help = (problem) =>
  followsTheLine(problem)
    ? "Type a time as 90, 1h30 or 1:30. An empty cell skips the machine. " +
      "Paste rows from a spreadsheet into any cell."
    : "Click a route to edit it. Paste rows from a spreadsheet into any cell, " +
      "with a route as Saw 10 > Mill 30.";

/** @type {(first: number, size: number, count: number) => HTMLElement[]} */
function pager(first, size, count) {
  /** @param {number} row */
  function turnTo(row) {
    place.row = row;
    redrawTab();
    container.scrollTop = 0;
  }
  return [
    button("Previous", () => turnTo(first - size), { disabled: first === 0 }),
    element("span", {}, `${first + 1} to ${Math.min(first + size, count)} of ${count}`),
    button("Next", () => turnTo(first + size), { disabled: first + size >= count }),
  ];
}

/** @type {(problem: Problem, index: number) => HTMLTableRowElement} */
function row(problem, index) {
  const order = orderAt(problem, index);
  const { job } = order;
  const cells = columns.map((column, number) => {
    const isRoute = column.isMachine && !job.processing_times;
    if (isRoute && columns[number - 1].isMachine) return null;
    const cell = isRoute
      ? element(
          "td",
          { colSpan: problem.machines.length, className: "across" },
          routeSummary(order),
        )
      : element("td", {}, column.cell(order));
    cell.dataset.column = number;
    return cell;
  });
  const edit = quietButton("Edit", `Edit ${job.id}`, () => openEditor(problem, index));
  // Faults in an order's details are shown here, if no cell is theirs.
  edit.dataset.at = `${order.at}/operations`;
  const disabled = problem.jobs.length === 1;
  const drop = quietButton("×", `Remove ${job.id}`, () => remove(order), { disabled });
  const line = element("tr", {}, cells, element("td", {}, edit, drop));
  line.dataset.index = index;
  cells[0].addEventListener("change", () => relabel(line, row(problem, index)));
  return line;
}

/**
 * The rows go to the orders that the search finds, from this cell's on, and then to new orders.
 * @type {(rows: string[][], cell: HTMLTableCellElement) => void}
 */
function paste(rows, cell) {
  const { problem } = work;
  const pasted = columns.filter((column) => column === ORDER || column.paste);
  const first = pasted.indexOf(columns[Number(cell.dataset.column)]);
  if (!problem || first < 0) return;
  const start = Number(cell.parentElement?.dataset.index);
  const below = foundIn(problem).filter((index) => index > start);
  const jobs = [start, ...below].map((index) => problem.jobs[index]);
  const taken = new Set(problem.jobs.map(({ id }) => id));
  /** @type {Map<Job, string>} */
  const names = new Map();
  let number = 1;

  const newOrder = () => {
    while (taken.has(`New ${number}`)) number++;
    const job = blankOrder(problem, `New ${number++}`);
    // A pasted order visits only the machines for which its row has a time.
    if (job.processing_times) job.skips = problem.machines.map(({ id }) => id);
    problem.jobs.push(job);
    return job;
  };

  let next = 0;
  pasteBlock({
    rows,
    columns: pasted,
    first,
    fillRow(cells) {
      // An empty row clears an order's cells, but makes no new order.
      if (next >= jobs.length && !cells.some(([, text]) => text)) return;
      const job = jobs[next++] ?? newOrder();
      for (const [column, text] of cells) {
        if (column.paste) column.paste(job, text);
        else if (text) names.set(job, text);
      }
    },
    finish() {
      const used = new Set(problem.jobs.filter((job) => !names.has(job)).map(({ id }) => id));
      for (const name of names.values()) {
        const fault = faultOfName(name, used);
        if (fault) throw new Error(fault);
        used.add(name);
      }
      renameOrders(problem, names);
      if (next > jobs.length) search.value = "";
    },
  });
}

function addOrder() {
  const { problem } = work;
  if (!problem) return;
  const job = blankOrder(problem);
  const label = `Add ${job.id}`;
  revealRow(problem.jobs.length);
  change(() => problem.jobs.push(job), { label });
  focusOn(`Name of ${job.id}`);
}

search.oninput = () => {
  place.row = 0;
  redrawTab();
};
allFields.onchange = redrawTab;
byId("add-order").onclick = addOrder;
moveByKeys(container);
acceptPastedRows(container, paste);
