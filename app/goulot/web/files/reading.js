// Reads files, and reads them again with each answer of the planner's. Every reading is one step.

import { Latest, say, showError } from "../feedback.js";
import { keepTheBest } from "../plan/search.js";
import { Refusal } from "../service/api.js";
import { whileBusy } from "../state/busy.js";
import { change, onChange, work } from "../state/store.js";
import { currentSchedule } from "../state/timing.js";
import { openTab } from "../tabs.js";
import { adopt, isInWork, lineBefore } from "./adopting.js";
import { ask, askAsLastTime, impliedOptions } from "./asking.js";
import { hold, keepFiles } from "./held.js";

/**
 * @typedef {import("./types").Attempt} Attempt
 * @typedef {import("./types").Options} Options
 */

const latest = new Latest();
/** @type {Attempt | null} The one that is being read again. A further answer adds to it. */
let pending = null;

/** What the tab File shows. */
export const inHand = () => work.refused ?? work.reading;

onChange(({ cause }) => {
  if (cause === "undo" || cause === "redo") stopReading();
});

/** It also takes back what was said of the last reading. */
export function stopReading() {
  latest.cancel();
  pending = null;
  say("");
}

/**
 * @param {File[] | Promise<File[]>} coming
 * @param {boolean} [isExample]
 */
export function open(coming, isExample = false) {
  pending = null;
  run(async (signal) => {
    const files = await coming;
    const name = files.map((file) => file.name).join(", ");
    const attempt = { fileIds: await hold(files), name, options: {}, isExample };
    const outcome = await askAsLastTime(attempt, signal);
    const isRead = await conclude(attempt, outcome, `Open ${name}`, signal);
    const isClear = isRead && !work.doubts.length;
    const hasItsPlan = !(outcome instanceof Refusal) && outcome.plan && work.plan;
    openTab(isClear ? (hasItsPlan ? "plan" : "orders") : "file");
  });
}

/**
 * Reads the files in hand again.
 * @param {string} label What the planner did.
 * @param {(attempt: Attempt) => unknown} edit
 */
export function readAgain(label, edit) {
  const last = pending ?? inHand();
  if (!last) return;
  const { fileIds, name, options, isExample, keepsLine, isRemembered } = last;
  const attempt = structuredClone({ fileIds, name, options, isExample, keepsLine, isRemembered });
  edit(attempt);
  const given = Object.entries(attempt.options).filter(([, values]) => values.length);
  attempt.options = Object.fromEntries(given);
  pending = attempt;
  run(async (signal) => {
    try {
      await conclude(attempt, await ask(attempt, attempt.options, signal), label, signal);
    } finally {
      if (pending === attempt) pending = null;
    }
  });
}

/**
 * Gives a repeatable option one more value, in place of any for the same column, sheet or cell.
 * @type {(options: Options, name: string, value: string | null, isRival: (other: string) => boolean) => void}
 */
export function replaceValue(options, name, value, isRival) {
  const others = (options[name] ?? []).filter((other) => !isRival(other));
  options[name] = value === null ? others : [...others, value];
}

export function closeRefused() {
  stopReading();
  const label = `Set ${work.refused?.name} aside`;
  change(() => setRefused(null), { label });
}

/** @param {(signal: AbortSignal) => Promise<void>} task */
function run(task) {
  showError(null);
  say("Reading…");
  const told = (/** @type {AbortSignal} */ signal) =>
    task(signal).catch((error) => {
      if (signal.aborted) return;
      say("");
      throw error;
    });
  whileBusy(latest.run(told));
}

/**
 * Makes the outcome part of the work. Returns whether the files could be read.
 * @type {(attempt: Attempt, first: import("./asking.js").Outcome, label: string, signal: AbortSignal) => Promise<boolean>}
 */
async function conclude(attempt, first, label, signal) {
  let outcome = first;
  const implied =
    first instanceof Refusal ? {} : impliedOptions(attempt, first, lineBefore(attempt));
  if (Object.keys(implied).length) {
    Object.assign(attempt.options, implied);
    outcome = await ask(attempt, attempt.options, signal);
  }
  keepTheBest(); // A search may be running, whose plan is then the one to carry over.
  const schedule = outcome instanceof Refusal || isInWork(attempt) ? null : await currentSchedule();
  signal.throwIfAborted();
  if (!(outcome instanceof Refusal)) {
    const remarks = adopt(attempt, outcome, schedule, label);
    say(remarks.join(" "));
    return true;
  }
  const { message, doubts, columns, excerpts } = outcome;
  const { sheets, instances } = (isInWork(attempt) && work.reading?.findings) || {};
  const findings = { doubts, columns, excerpts, sheets, instances, notes: [] };
  change(() => setRefused({ ...attempt, message, findings }), { label });
  say("");
  return false;
}

/** @param {import("./types").Refused | null} refused */
function setRefused(refused) {
  work.refused = JSON.parse(JSON.stringify(refused));
  keepFiles();
}
