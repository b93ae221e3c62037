// What the planner works on. It is kept in this browser, and each change can be undone.

const KEY = "goulot.work";
const MOST_UNDOS = 100;
const EMPTY = {
  format: 1,
  name: "",
  problem: null,
  goals: null, // The default for the problem.
  plan: null, // The last one that was solved or moved: { sequence, queues }.
  keep: "nothing", // How much of that plan the next solve keeps.
  moved: null, // What the last solve changed.
  doubts: [], // Of the import, and not yet settled.
  familyColumn: null,
  idleMachines: [], // Those of the line that this week's orders do not visit.
  answers: null, // The file's `headings` and the `options` that it was read with, for the next of its kind.
  reading: null, // Tells which reading of a file the problem began as.
};

export const work = structuredClone(EMPTY);
export const storage = { works: true };

const listeners = [];
const [past, future] = [[], []];
let snapshot = JSON.stringify(work);

/** A listener is told whether the forms must be drawn again. They need not after typing in one. */
export const onChange = (listener) => listeners.push(listener);
export const canUndo = () => past.length > 0;
export const canRedo = () => future.length > 0;

export function change(edit, { typed = false } = {}) {
  edit();
  const now = JSON.stringify(work);
  if (now !== snapshot) {
    past.push(snapshot);
    past.splice(0, past.length - MOST_UNDOS);
    future.length = 0;
  }
  keep(now);
  tell(!typed);
}

export const undo = () => travel(past, future);
export const redo = () => travel(future, past);
export const clear = () => change(() => Object.assign(work, structuredClone(EMPTY)));

export function restore() {
  try {
    const stored = localStorage.getItem(KEY);
    if (stored) become((snapshot = stored));
  } catch {
    storage.works = false;
  }
  tell(true);
}

// Another tab would otherwise overwrite this one's changes with its older copy.
addEventListener("storage", ({ key }) => key === KEY && restore());

function travel(from, to) {
  if (!from.length) return;
  to.push(snapshot);
  keep(from.pop());
  become(snapshot);
  tell(true);
}

const become = (text) => Object.assign(work, structuredClone(EMPTY), JSON.parse(text));
const tell = (mustRedraw) => listeners.forEach((listener) => listener(mustRedraw));

function keep(text) {
  snapshot = text;
  try {
    localStorage.setItem(KEY, text);
    storage.works = true;
  } catch {
    storage.works = false;
    try {
      localStorage.removeItem(KEY); // An older state must not come back as if it were the latest.
    } catch {
      // The browser allows no storage at all.
    }
  }
}
