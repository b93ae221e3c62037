// Asks the service to read files, with what the page knows from the last ones.

import { ownZone } from "../clock.js";
import { named } from "../problem.js";
import * as api from "../service/api.js";
import { work } from "../state/store.js";
import { openDoubts } from "./doubts.js";
import { filesOf } from "./held.js";
import { sharesMachines } from "./line.js";

/**
 * @typedef {import("./types").Attempt} Attempt
 * @typedef {import("./types").Options} Options
 * @typedef {Api<"Imported"> | api.Refusal} Outcome
 */

const ROWS_SHOWN = "12";
const FOR_ONE_FILE = ["skip_rows", "start", "instance", "sheet", "sheet_role", "replace_cell"];

/** @param {Api<"ColumnReading">[]} [columns] */
export const headingsOf = (columns = []) => JSON.stringify(columns.map(({ heading }) => heading));

/**
 * An export of orders says little of the line, whereas a saved workbook or JSON says everything.
 * @param {Api<"Imported">} answer
 */
export const isAnExport = ({ columns, written_by_goulot }) =>
  Boolean(columns?.length) && !written_by_goulot;

/** @type {(attempt: Attempt, options: Options, signal: AbortSignal) => Promise<Outcome>} */
export function ask({ fileIds }, options, signal) {
  const all = { ...options, excerpt_rows: [ROWS_SHOWN] };
  return api.importFiles(filesOf(fileIds), all, signal).catch((error) => {
    if (error instanceof api.Refusal) return error;
    throw error;
  });
}

/**
 * Reads new files as the last ones were read, if that fits them. It sets the attempt's options.
 * @type {(attempt: Attempt, signal: AbortSignal) => Promise<Outcome>}
 */
export async function askAsLastTime(attempt, signal) {
  const { mapping, headings, options = {} } = (!attempt.isExample && work.answers) || {};
  /** @type {(remembered: Options, fits: (outcome: Outcome) => boolean) => Promise<Outcome | null>} */
  const tryWith = async (remembered, fits) => {
    const outcome = await ask(attempt, remembered, signal);
    if (!fits(outcome)) return null;
    Object.assign(attempt, { options: remembered, isRemembered: true });
    return outcome;
  };
  // A mapping settles each doubt as it was read, which nobody has confirmed while one is open.
  const mayMap = mapping && !openDoubts().length;
  const lasting = Object.entries(options).filter(
    ([name, values]) => values.length && !FOR_ONE_FILE.includes(name),
  );
  const hasAnswers = lasting.some(([name]) => name !== "time_zone");
  const isOfTheKind = (/** @type {Outcome} */ outcome) =>
    Boolean(outcome.columns?.length) &&
    headingsOf(outcome.columns) === headings &&
    (!options.mapping || fitsItsMapping(outcome));
  return (
    (mayMap && (await tryWith({ mapping: [mapping] }, fitsItsMapping))) ||
    (hasAnswers && (await tryWith(Object.fromEntries(lasting), isOfTheKind))) ||
    ask(attempt, attempt.options, signal)
  );
}

/**
 * A bad cell or a new question is no sign that the file is of another kind.
 * @param {Outcome} outcome
 */
function fitsItsMapping(outcome) {
  if (!(outcome instanceof api.Refusal)) return isAnExport(outcome);
  const hasBadCell = outcome.excerpts?.some(({ bad_cells }) => bad_cells.length);
  return outcome.code === "ambiguous_file" || Boolean(hasBadCell);
}

/**
 * The options that the page can give by itself, once it has seen a first answer.
 * @param {Attempt} attempt
 * @param {Api<"Imported">} answer
 * @param {import("./types").Line | null} line The planner's.
 */
export function impliedOptions({ options, keepsLine }, answer, line) {
  const isShared = line && sharesMachines(named(structuredClone(answer.problem)), line);
  const kept = isShared && (keepsLine ?? isAnExport(answer)) ? line : null;
  /** @type {Options} */
  const implied = {};
  if (answer.assumed_time_zone) implied.time_zone = [kept?.problem.time_zone ?? ownZone()];
  // The line's changeovers are between the values of the column that held the families before.
  const column = answer.columns?.find(({ heading }) => heading === kept?.familyColumn);
  if (column && column.role !== "family" && !options.column && !options.mapping) {
    implied.column = [`family=${column.heading}`];
  }
  return implied;
}
