// What the planner does in the chart: moves and pins. Each tells of its outcome below the chart.

import { byId } from "../dom.js";
import { capitalised, counted, moment } from "../format.js";
import { Refusal } from "../service/api.js";
import { whileBusy } from "../state/busy.js";
import { move, setPins } from "../state/planning.js";
import { beforeChange, work } from "../state/store.js";
import { currentSchedule } from "../state/timing.js";
import { redraw } from "./drawing.js";
import { detailsOf, rowsFor } from "./routes.js";
import { scene } from "./scene.js";
import { pastNeighbour, snapped } from "./snapping.js";
import { box, reveal, view } from "./viewport.js";
import { nameOf } from "./words.js";

/** @typedef {import("./layout.js").Layout} Layout */
/** @typedef {import("./layout.js").Task} Task */
/** @typedef {import("./scene.js").Wish} Wish */

const ONLY_THE_CURRENT = "Only the current plan can be changed by hand.";
const NOTE_IN_VIEW_MS = 7000;

/** @type {(text: string, isRefusal?: boolean) => void} */
export function note(text, isRefusal = false) {
  const line = Object.assign(byId("chart-note"), { textContent: text });
  line.classList.toggle("bad", isRefusal);
  // Below a tall chart it would not be seen, so it sticks to the window's edge for a while.
  if (text) line.animate({ bottom: ["0.5rem", "0.5rem"] }, NOTE_IN_VIEW_MS);
}

// A move's warnings appear above the chart, which must not slide away under the pointer.
beforeChange(() => {
  if (!scene.dropped.length) return;
  const { top } = box.getBoundingClientRect();
  queueMicrotask(() => window.scrollBy(0, box.getBoundingClientRect().top - top));
});

let turns = Promise.resolve();

/**
 * Actions take turns, so that a key which is pressed twice acts on the outcome of the first press.
 * @param {(layout: Layout) => Promise<unknown>} action What it throws is shown as a refusal.
 */
function inTurn(action) {
  turns = turns
    .then(async () => {
      await currentSchedule();
      if (scene.layout?.isPreview) throw new Error(ONLY_THE_CURRENT);
      if (scene.layout) await action(scene.layout);
    })
    .catch((error) =>
      note(error instanceof Refusal ? capitalised(error.message) : error.message, true),
    );
  return whileBusy(turns);
}

/** @type {(layout: Layout, task: Task) => string | undefined} */
export function whyFixed(layout, task) {
  if (layout.isPreview) return ONLY_THE_CURRENT;
  if (detailsOf(layout, task)?.status === "running")
    return `${nameOf(task)} is running, so it cannot move.`;
  if (layout.problem.frozen?.includes(task.job))
    return `${task.job} is locked to go first. Unlock it under Orders to move it.`;
  return task.isPinned ? `${nameOf(task)} is pinned. Unpin it to move it.` : undefined;
}

/** @param {Wish} wish It is drawn from now on, until the service has answered. */
export function drop(wish) {
  return inTurn((layout) => send(layout, wish)).finally(holding(wish));
}

/** @param {Wish} wish It stays drawn until the returned function is called. */
function holding(wish) {
  scene.dropped.push(wish);
  redraw();
  return () => {
    scene.dropped = scene.dropped.filter((each) => each !== wish);
    redraw();
  };
}

/** @type {(layout: Layout, wish: Wish) => Promise<void>} */
async function send(layout, wish) {
  const task = layout.find(wish.job, wish.step);
  if (!task) return;
  const obstacle = whyFixed(layout, task);
  if (obstacle) throw new Error(obstacle);
  if (wish.unit === task.unit && wish.start === task.start)
    return note(`${nameOf(task)} is there already.`);
  note(`Moving ${nameOf(task)}…`);
  await move(wish);
  const now = scene.layout;
  const landed = now?.find(wish.job, wish.step);
  if (!now || !landed) return note("");
  note(outcome(layout, now, task, landed, wish));
}

/** @type {(before: Layout, now: Layout, task: Task, landed: Task, wish: Wish) => string} */
function outcome(before, { schedule }, task, landed, wish) {
  const hasStayed = landed.unit === task.unit && landed.start === task.start;
  const [late, wereLate] = [schedule.late_jobs.length, before.schedule.late_jobs.length];
  const sentences = [
    `${task.job} ${hasStayed ? "still" : "now"} starts ${schedule.start_at ? "" : "at "}${moment(landed.start, schedule)} on ${landed.unit}.`,
    Math.abs(landed.start - wish.start) > 1e-3 && "That is as near as the rules allow.",
    late !== wereLate && `The plan has ${counted(late, "late order")}, and had ${wereLate}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/**
 * Moves the step that is picked now, to a place that is chosen when its turn has come.
 * @param {(task: Task, layout: Layout) => {unit?: string, start: number}} choose
 */
export function movePicked(choose) {
  const { picked } = scene;
  return inTurn(async (layout) => {
    const task = picked && layout.find(picked.job, picked.step);
    if (!task) return;
    const wish = { job: task.job, step: task.step, unit: task.unit, ...choose(task, layout) };
    await send(layout, wish).finally(holding(wish));
    if (scene.picked) reveal(scene.picked);
  });
}

/** @param {number} way -1 is earlier, and 1 is later. */
export function moveAlong(way) {
  return movePicked((task) => {
    const start = pastNeighbour(task, way);
    if (start !== undefined) return { start };
    throw new Error(`${task.job} is already the ${way < 0 ? "first" : "last"} on ${task.unit}.`);
  });
}

/** @param {number} way -1 is the unit above that can do it, and 1 the one below. */
export function moveAcross(way) {
  return movePicked((task, layout) => {
    const rows = rowsFor(layout, task);
    const row = rows[rows.indexOf(task.row) + way];
    if (!row)
      throw new Error(`No unit ${way < 0 ? "above" : "below"} ${task.unit} can do this step.`);
    return { unit: row.id, start: snapped(task, row, task.start, { ...view, ...layout }) };
  });
}

/** @type {(pinned: Pin[], label: string, told: string) => Promise<void>} */
async function pin(pinned, label, told) {
  await setPins(pinned, label);
  note(told);
}

/** @param {"step" | "order"} scope Of what is picked. If it is all pinned, it is unpinned. */
export function togglePin(scope) {
  const { picked } = scene;
  return inTurn(async (layout) => {
    if (!picked) return;
    const { job } = picked;
    const tasks = layout.orders.get(job)?.tasks ?? [];
    const meant = tasks.filter(({ step }) => scope === "order" || step === picked.step);
    const wasPinned = meant.every(({ isPinned }) => isPinned);
    const held = tasks.filter((task) => (meant.includes(task) ? !wasPinned : task.isPinned));
    const own = held.length === tasks.length ? [{ job }] : held.map(({ step }) => ({ job, step }));
    const name = scope === "order" ? job : nameOf(picked);
    const pinned = [...work.pinned.filter((each) => each.job !== job), ...own];
    await pin(
      pinned,
      `${wasPinned ? "Unpin" : "Pin"} ${name}`,
      `${name} is ${wasPinned ? "no longer " : ""}pinned.`,
    );
  });
}

/** Pins the picked order, and all that are ahead of it in the sequence. */
export function lockUpToPicked() {
  const last = scene.picked?.job ?? "";
  return inTurn(({ schedule: { sequence } }) => {
    const jobs = new Set(sequence.slice(0, sequence.indexOf(last) + 1));
    const pinned = [
      ...work.pinned.filter(({ job }) => !jobs.has(job)),
      ...[...jobs].map((job) => ({ job })),
    ];
    return pin(
      pinned,
      `Lock up to ${last}`,
      `Pinned ${counted(jobs.size, "order")}, up to ${last}.`,
    );
  });
}

export const unpinAll = () => inTurn(() => pin([], "Unpin all", "Nothing is pinned now."));
