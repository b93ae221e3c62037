// The table of an order's steps, in the editor.

import { button, element, hint, select, table } from "../../dom.js";
import { choice, field, input } from "../../fields.js";
import { typedDuration } from "../../format.js";
import { put } from "../../problem.js";
import { change } from "../../state/store.js";
import { acceptPastedRows } from "../pasting.js";
import { focusOn, moveByKeys, quietButton, timeHeading } from "./controls.js";
import { machineNamed, pasteBlock, pasteMachine } from "./pasted-cells.js";
import { place, redrawTab } from "./place.js";
import { donePlaces, setStatus } from "./progress.js";
import {
  addStep,
  editMachines,
  giveOwnRoute,
  moveStep,
  removeStep,
  setStepTime,
  setTimeOnLine,
} from "./routing.js";
import { detailsForm, detailsText, machineChoices } from "./step-details.js";
import { machineIndex, stepsOf, timeOf } from "./steps.js";

/** @typedef {import("./steps.js").Order} Order */
/** @typedef {import("./steps.js").Step} Step */

const STATUSES = [
  ["", "Not started"],
  ["running", "Running"],
  ["interrupted", "Interrupted"],
  ["done", "Done"],
];

/** @param {Problem} problem */
const pastedColumns = (problem) => [
  { key: "machine", name: "Machine" },
  { key: "time", name: "Time", heading: timeHeading("Time", problem) },
  { key: "setup_time", name: "Setup", heading: timeHeading("Setup", problem) },
];

/** @param {Order} order */
export function routeForm(order) {
  const grid = stepsTable(order);
  moveByKeys(grid);
  acceptPastedRows(grid, (rows, cell) => paste(order, rows, cell));
  if (!order.job.processing_times) return [grid, routeButtons(order)];
  grid.addEventListener("change", () => repoint(grid, stepsTable(order)));
  return [grid.tBodies[0].rows.length > 0 && grid, lineButtons(order)];
}

/**
 * A visit's JSON Pointer changes when another visit gets its first detail, or loses its last.
 * @type {(grid: HTMLElement, fresh: HTMLElement) => void}
 */
function repoint(grid, fresh) {
  for (const control of grid.querySelectorAll("[data-at]")) {
    const twin = fresh.querySelector(`[aria-label="${CSS.escape(control.ariaLabel ?? "")}"]`);
    if (twin) control.setAttribute("data-at", twin.getAttribute("data-at") ?? "");
  }
}

/** @param {Order} order */
function stepsTable(order) {
  const { problem } = order;
  const steps = stepsOf(order);
  const done = donePlaces(steps.map(({ operation }) => operation));
  const fields = pastedColumns(problem).map(({ name, heading }) => heading ?? name);
  const unseen = ["Details", "Actions"].map((text) =>
    element("span", { className: "unseen" }, text),
  );
  const grid = table(["Step", ...fields, "Progress", ...unseen], [], "grid order-steps");
  for (const step of steps) {
    grid.tBodies[0].append(row(order, step, steps.length, done.has(step.place)));
    if (step.place !== place.step) continue;
    const details = element("td", { colSpan: 7 }, detailsForm(step));
    grid.tBodies[0].append(element("tr", { className: "open" }, details));
  }
  return grid;
}

/** @type {(order: Order, step: Step, count: number, isDone: boolean) => HTMLElement} */
function row(order, step, count, isDone) {
  const { job, operation, at, name } = step;
  const isOpen = place.step === step.place;
  function toggle() {
    place.step = isOpen ? null : step.place;
    redrawTab();
  }
  const text = isOpen ? "" : detailsText(step);
  const more = quietButton("Details", `Details of ${name}`, toggle, { ariaExpanded: `${isOpen}` });
  more.dataset.at = at;
  const cells = {
    machine: job.processing_times ? operation.machine : machineChoice(step),
    time: timeInput(order, step),
    setup_time: field("duration", `Setup of ${name}`, at, operation, "setup_time"),
  };
  const line = element(
    "tr",
    {},
    element("th", { scope: "row" }, step.place + 1),
    Object.entries(cells).map(([key, content]) => {
      const cell = element("td", {}, content);
      cell.dataset.column = key;
      return cell;
    }),
    element("td", {}, statusChoice(step, isDone)),
    element("td", { className: "details", title: text }, more, text),
    element("td", {}, stepButtons(step, count)),
  );
  line.dataset.place = step.place;
  return line;
}

/** @param {Step} step */
function machineChoice(step) {
  const { operation, at, name } = step;
  /** @param {string} id */
  const set = (id) => editMachines(step, () => put(operation, "machine", id));
  const choices = machineChoices(step, operation.machine);
  const label = `Machine of ${name}`;
  return choice(label, `${at}/machine`, choices, operation.machine, set, { redraws: true });
}

/** @type {(order: Order, step: Step) => HTMLElement} */
function timeInput(order, { problem, job, operation, at, name }) {
  const index = machineIndex(problem, operation.machine);
  const set = (/** @type {number | string} */ time) => setStepTime(problem, job, operation, time);
  const pointer = job.processing_times ? `${order.at}/processing_times/${index}` : `${at}/time`;
  const time = timeOf(problem, job, operation) || "";
  return input("duration", `Time of ${name}`, pointer, time, set, { placeholder: "0" });
}

/** @type {(step: Step, isDone: boolean) => HTMLElement} */
function statusChoice(step, isDone) {
  /** @param {Api<"OperationStatus"> | ""} status */
  function set(status) {
    setStatus(step, status);
    if (status === "running" || status === "interrupted") place.step = step.place;
  }
  const status = step.operation.status ?? (isDone ? "done" : "");
  const label = `Progress of ${step.name}`;
  return choice(label, `${step.at}/status`, STATUSES, status, set, { redraws: true });
}

/** @type {(step: Step, count: number) => HTMLElement[]} */
function stepButtons({ problem, job, operation, place: from, name }, count) {
  function drop() {
    place.step = null;
    const index = machineIndex(problem, operation.machine);
    const edit = () =>
      job.processing_times ? setTimeOnLine(problem, job, index, "") : removeStep(job, from);
    change(edit, { label: `Remove ${name} of ${job.id}` });
  }
  /** @type {(sign: string, way: string, to: number) => HTMLElement} */
  function mover(sign, way, to) {
    function move() {
      place.step = place.step === from ? to : null;
      change(() => moveStep(job, from, to), { label: `Move ${name} of ${job.id} ${way}` });
      // The keyboard stays with the step. At the route's end, its button is disabled.
      focusOn(`Details of step ${to + 1}`);
      focusOn(`Move step ${to + 1} ${way}`);
    }
    return quietButton(sign, `Move ${name} ${way}`, move, { disabled: to < 0 || to >= count });
  }
  return [
    ...(job.processing_times ? [] : [mover("↑", "up", from - 1), mover("↓", "down", from + 1)]),
    quietButton("×", `Remove ${name}`, drop, { disabled: count === 1 }),
  ];
}

/** @param {Order} order */
function routeButtons({ problem, job }) {
  function add() {
    change(() => addStep(problem, job), { label: `Add a step to ${job.id}` });
    focusOn(`Machine of step ${job.operations?.length}`);
  }
  const help = hint("Or paste rows of machine, time and setup into a cell.");
  return element("div", { className: "bar" }, button("Add a step", add), help);
}

/** @param {Order} order */
function lineButtons({ problem, job }) {
  const skipped = problem.machines.filter(({ id }) => job.skips?.includes(id));
  const choices = [["", "Add a machine…"], ...skipped.map(({ id }) => [id, id])];
  const visit = select(choices, "", { ariaLabel: "Add a machine that it skips" });
  visit.onchange = () => {
    const index = machineIndex(problem, visit.value);
    place.step = null;
    change(() => setTimeOnLine(problem, job, index, 0), { label: `Add a step to ${job.id}` });
  };
  const detach = () =>
    change(() => giveOwnRoute(problem, job), { label: `Give ${job.id} a route of its own` });
  return element(
    "div",
    { className: "bar" },
    skipped.length > 0 && visit,
    button("Give it a route of its own", detach),
    hint("It now follows the line. On its own route, it can take machines in any order, or twice."),
  );
}

/**
 * Rows that begin with a machine fill whole steps, whichever cell they are pasted into.
 * @type {(order: Order, rows: string[][], cell: HTMLTableCellElement) => void}
 */
function paste(order, rows, cell) {
  const { problem, job } = order;
  const columns = pastedColumns(problem);
  const here = columns.findIndex(({ key }) => key === cell.dataset.column);
  if (here < 0) return;
  const [[text]] = rows;
  const isTime = typeof typedDuration(text, problem) === "number";
  const namesMachines = text && !isTime && (rows[0].length > 1 || machineNamed(problem, text));
  const start = Number(cell.parentElement?.dataset.place);
  pasteBlock({
    rows,
    columns,
    first: namesMachines ? 0 : here,
    fillRow(cells, row) {
      const texts = new Map(cells.map(([{ key }, text]) => [key, text]));
      const machine = texts.get("machine");
      if (machine !== undefined) {
        if (job.processing_times) giveOwnRoute(problem, job);
        pasteMachine(problem, job, start + row, machine);
      }
      const operation = stepsOf(order)[start + row]?.operation;
      if (!operation) throw new Error("A new step needs its machine in the first cell.");
      const [time, setup] = ["time", "setup_time"].map((key) => {
        const text = texts.get(key);
        return text && typedDuration(text, problem);
      });
      if (setup !== undefined) put(operation, "setup_time", setup);
      if (time !== undefined) setStepTime(problem, job, operation, time);
    },
  });
}
