// Reads the texts that are pasted into the orders. What cannot be read throws an error, whose
// message is for the planner.

import { wallFrom } from "../../clock.js";
import { counted, typedDuration } from "../../format.js";
import { put, useDates } from "../../problem.js";
import { change } from "../../state/store.js";
import { endsTheDay, note } from "./controls.js";
import { addStep, editMachines, removeStep } from "./routing.js";

/**
 * Pastes rows as one step to undo. If one of them cannot be read, none is pasted.
 * @template {{name: string, heading?: string}} Column
 * @param {object} block
 * @param {string[][]} block.rows
 * @param {Column[]} block.columns Those that take pasted text.
 * @param {number} block.first The place of the column that the first cell goes to. A first row of
 *   headings outranks it.
 * @param {(cells: [Column, string][], row: number) => void} block.fillRow
 * @param {() => void} [block.finish] What else is done in the same step.
 */
export function pasteBlock({ rows, columns, first, fillRow, finish }) {
  const named = rows.length > 1 && headedColumns(rows[0], columns);
  const [targets, body] = named ? [named, rows.slice(1)] : [columns.slice(first), rows];
  /** @type {(texts: string[], row: number) => void} */
  function fill(texts, row) {
    try {
      if (texts.slice(targets.length).some(Boolean)) {
        const names = targets.map(({ name }) => name).join(", ");
        throw new Error(`It has more cells than there are columns from here on: ${names}.`);
      }
      const cells = texts.slice(0, targets.length);
      fillRow(
        cells.map((text, index) => [targets[index], text]),
        row,
      );
    } catch (error) {
      throw new Error(`Row ${row + (named ? 2 : 1)}: ${/** @type {Error} */ (error).message}`);
    }
  }
  try {
    const label = `Paste ${counted(body.length, "row")}`;
    const edit = () => {
      body.forEach(fill);
      finish?.();
    };
    change(edit, { label, replaces: true });
  } catch (error) {
    note(`Nothing was pasted. ${/** @type {Error} */ (error).message}`, { isFault: true });
  }
}

/** @type {(one: string, other: string | undefined) => boolean} */
const isSameName = (one, other) => one.toLowerCase() === other?.toLowerCase();

/**
 * The columns that a row names, if each of its cells is a heading.
 * @type {<Column extends {name: string, heading?: string}>(row: string[], columns: Column[]) => Column[] | null}
 */
function headedColumns(row, columns) {
  const named = row.flatMap(
    (text) =>
      columns.find(({ name, heading }) => isSameName(text, name) || isSameName(text, heading)) ??
      [],
  );
  return named.length === row.length && new Set(named).size === row.length ? named : null;
}

/** @type {(problem: Problem, text: string) => string | undefined} */
export const machineNamed = ({ machines }, text) =>
  (machines.find(({ id }) => id === text) ?? machines.find(({ id }) => isSameName(text, id)))?.id;

/**
 * Sets the machine of a step, which is added if the route ends before it.
 * @type {(problem: Problem, job: Job, place: number, text: string) => Api<"Operation">}
 */
export function pasteMachine(problem, job, place, text) {
  const machine = machineNamed(problem, text);
  if (!text) throw new Error("It names no machine.");
  if (!machine) throw new Error(`There is no machine “${text}”. Add it under Line first.`);
  const operation = job.operations?.[place] ?? addStep(problem, job, machine);
  editMachines({ problem, job, operation, place }, () => {
    const others = operation.alternatives?.filter((each) => each.machine !== machine);
    put(operation, "alternatives", others);
    operation.machine = machine;
  });
  return operation;
}

/**
 * A whole route in one cell, such as "Saw 10 > Mill 1h30".
 * @type {(problem: Problem, job: Job, text: string) => void}
 */
export function pasteRoute(problem, job, text) {
  const steps = text.split(/\s*(?:→|-?>|;)\s*/).filter(Boolean);
  if (!steps.length) throw new Error(`“${text}” is not a route, such as Saw 10 > Mill 30.`);
  steps.forEach((step, place) => {
    const words = step.split(" ");
    const nameTo = (/** @type {number} */ end) => words.slice(0, end).join(" ");
    const end = words.findLastIndex((_, each) => machineNamed(problem, nameTo(each)));
    const time = end > 0 && typedDuration(words.slice(end).join(" "), problem);
    if (typeof time !== "number") {
      throw new Error(`“${step}” is not one of the line's machines with a time.`);
    }
    pasteMachine(problem, job, place, nameTo(end)).time = time;
  });
  while ((job.operations?.length ?? 0) > steps.length) removeStep(job, steps.length);
}

/**
 * A date, or a time from the start if the plan has no dates.
 * @type {(problem: Problem, job: Job, key: string, text: string) => void}
 */
export function pasteMoment(problem, job, key, text) {
  const date = dayAndTimeIn(text);
  const time = !problem.start && text && typedDuration(text, problem);
  if (text && !date && typeof time !== "number") {
    throw new Error(`“${text}” is not a date, such as 2027-03-01 or 2027-03-01 14:00.`);
  }
  put(job, key, date || !text ? "" : time);
  put(job, `${key}_at`, date ? wallFrom(...date, endsTheDay(key)) : "");
  if (date) useDates(problem);
}

const DATE =
  /^(\d{4}|\d\d?)([-./])(\d\d?)\2(\d{4}|\d\d?)(?:[T, ]+(\d\d?):([0-5]\d)(?::\d\d)? ?([ap]m)?)?$/i;

/** Whether this browser's language writes 3/1 for the first of March. */
const isMonthFirst = () =>
  new Intl.DateTimeFormat().formatToParts(0).find(({ type }) => type !== "literal")?.type ===
  "month";

/** @param {string} text */
function dayAndTimeIn(text) {
  const [, first, separator, second, third, hours, minutes, half] = DATE.exec(text) ?? [];
  if (!first) return null;
  let [year, month, day] = first.length === 4 ? [first, second, third] : [third, second, first];
  if (first.length < 4 && separator !== "." && isMonthFirst()) [month, day] = [day, month];
  const date = `${year.padStart(4, "20")}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  const hour = half ? (Number(hours) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hours ?? 0);
  const exists = year.length > 1 && new Date(date).toJSON()?.startsWith(date) && hour < 24;
  return exists ? [date, hours ? `${String(hour).padStart(2, "0")}:${minutes}` : ""] : null;
}
