// The one owner of the planner's work. Each change is one step that can be undone, also after a
// reload. Views read `work`, and write to it only inside `change`.

import { whileBusy } from "./busy.js";
import { load, save } from "./database.js";
import { History, newId } from "./history.js";
import { emptyWork, fromFormat1, KEY_OF_FORMAT_1 } from "./work.js";

/**
 * @typedef {object} News
 * @property {string[]} fields Those of the work that are different now.
 * @property {boolean} typed Whether a form shows the change already, and need not be drawn again.
 * @property {"change" | "undo" | "redo" | "restore"} cause The last is a reload or another tab.
 * @property {string} label Of the step that was made, undone or redone.
 * @property {boolean} replaces Whether the step replaced work, so that its undo must be in view.
 */

export const work = emptyWork();
export const storage = { works: true, isPending: false };

let history = new History();
/** @type {string | undefined} */
let revision;
/** @type {string | null} */
let migrated = null;
let writing = Promise.resolve();
/** @type {((news: News) => void)[]} */
const listeners = [];
/** @type {(() => void)[]} */
const storageListeners = [];
/** @type {(() => void)[]} */
const earlyListeners = [];
/** @type {(() => boolean)[]} */
const undoTakers = [];
const otherTabs = new BroadcastChannel("goulot.work");

/** @param {(news: News) => void} listener */
export const onChange = (listener) => listeners.push(listener);
/** @param {() => void} listener It may make a step of its own ahead of a change or an undo. */
export const beforeChange = (listener) => earlyListeners.push(listener);
/** @param {() => boolean} taker It returns true if it has undone something that is no step yet. */
export const insteadOfUndo = (taker) => undoTakers.push(taker);
/** @param {() => void} listener */
export const onStored = (listener) => storageListeners.push(listener);

/** The labels of the steps that undo and redo would take, if there are any. */
export const toUndo = () => (history.at > 0 ? history.steps[history.at].label : undefined);
export const toRedo = () => history.steps[history.at + 1]?.label;

/** The step that lately replaced work, if there is one. That is still known after a reload. */
export function replacement() {
  const place = history.lastReplacement();
  if (place === undefined) return undefined;
  return { label: history.steps[place].label, isPresent: place === history.at };
}

/**
 * It is the same for as long as these fields are, also after a reload, and again after an undo.
 * @param {...(keyof import("./work.js").Work)} fields
 */
export const versionOf = (...fields) =>
  fields.map((name) => history.steps[history.at]?.parts[name]).join(" ");

/**
 * If `edit` throws, the work stays as it was.
 * @param {() => unknown} edit
 * @param {{label?: string, typed?: boolean, replaces?: boolean}} [options] The label is what the
 *   planner did, such as "Open week.xlsx". See `News` for the others.
 */
export function change(edit, { label = "Edit", typed = false, replaces = false } = {}) {
  for (const listener of earlyListeners) listener();
  try {
    edit();
  } catch (error) {
    become(Object.keys(work), { cause: "restore" });
    throw error;
  }
  const fields = history.record(work, label);
  if (fields.length) {
    history.steps[history.at].replaces = replaces;
    keep();
  }
  tell({ fields, label, typed, replaces, cause: "change" });
}

export function undo() {
  if (undoTakers.some((take) => take())) return;
  for (const listener of earlyListeners) listener();
  travel(-1, "undo", toUndo());
}

export function redo() {
  for (const listener of earlyListeners) listener();
  travel(1, "redo", toRedo());
}

/** Returns to the work that was replaced. What has been done since can be brought back in turn. */
export function bringBack() {
  for (const listener of earlyListeners) listener();
  const place = history.lastReplacement();
  if (place === undefined) return;
  if (place === history.at) {
    travel(-1, "undo", toUndo());
    return;
  }
  const earlier = history.stateAt(place - 1);
  change(() => Object.assign(work, emptyWork(), earlier), { label: "Bring back", replaces: true });
}

/** @type {(way: -1 | 1, cause: News["cause"], label: string | undefined) => void} */
function travel(way, cause, label) {
  if (label === undefined) return;
  const fields = history.travel(way);
  keep();
  become(fields, { cause, label });
}

/** Takes up the work that this browser has kept. Call it once, when the views are listening. */
export async function restore() {
  await whileBusy(takeStored());
  const earlier = storedInFormat1();
  if (earlier && earlier !== migrated) {
    migrated = earlier;
    const replaces = Boolean(work.problem);
    // If nothing has been done here yet, this is the first state, and no undo leads to an empty page.
    if (!replaces && history.steps.length === 1) history = new History();
    change(() => Object.assign(work, fromFormat1(earlier)), { label: "Open your work", replaces });
  }
}

function storedInFormat1() {
  try {
    const text = localStorage.getItem(KEY_OF_FORMAT_1);
    return text && fromFormat1(text) && text;
  } catch {
    return null; // The browser allows no storage, or the text is no work.
  }
}

async function takeStored() {
  try {
    const stored = await load();
    [history, revision] = [stored.history, stored.head?.revision];
    migrated = stored.head?.migrated ?? null;
  } catch {
    storage.works = false;
  }
  if (!history.steps.length) history.record(emptyWork(), "");
  become(Object.keys(work), { cause: "restore" });
}

otherTabs.onmessage = () => {
  if (!storage.isPending) whileBusy(takeStored());
};

addEventListener("beforeunload", (event) => {
  if (storage.isPending || (!storage.works && work.problem)) event.preventDefault();
});

/** @type {(fields: string[], news: Partial<News>) => void} */
function become(fields, news) {
  Object.assign(work, emptyWork(), history.present());
  tell({ fields, label: "", typed: false, replaces: false, cause: "restore", ...news });
}

/** @param {News} news */
function tell(news) {
  for (const listener of listeners) listener(news);
}

/** Writings take turns, and each writes the history as it stands by then. */
function keep() {
  storage.isPending = true;
  const own = writing.then(write).then(
    () => true,
    () => false,
  );
  const done = own.then((works) => {
    Object.assign(storage, { works, isPending: writing !== done });
    for (const listener of storageListeners) listener();
  });
  writing = done;
  whileBusy(done);
}

/** @returns {Promise<void>} */
async function write() {
  const head = { revision: newId(), steps: history.steps, at: history.at, migrated };
  if (await save(head, new Map(history.texts), revision)) {
    revision = head.revision;
    otherTabs.postMessage(null);
    return;
  }
  // Another tab wrote first. This tab's state goes on top of that one's, so undo reaches both.
  const stored = await load();
  stored.history.record(history.present(), history.steps[history.at].label);
  [history, revision] = [stored.history, stored.head?.revision];
  return write();
}
