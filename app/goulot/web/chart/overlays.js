// Draws what lies above the bars: former places, the picked order's links, and a drag.

import { paintTask } from "./bars.js";
import { lengthOf } from "./layout.js";
import { COLOUR, fill, label, pen, spanOf } from "./pen.js";
import { scene } from "./scene.js";
import { AXIS, bandOf, LABELS, view, xOf, yOf } from "./viewport.js";

/** @typedef {import("./layout.js").Layout} Layout */
/** @typedef {import("./layout.js").Task} Task */

/** Beyond this many moves, only the picked order shows where it was. */
const MOST_FORMER_PLACES = 25;
/** Among more operations than this, the picked order is found only if the others fade. */
const CROWD = 400;
const VEIL = "#ffffff90";

/** @param {Layout} layout */
export function paintOverlays(layout) {
  const { picked, drag, dropped } = scene;
  if (picked && !drag && (layout.schedule.operations?.length ?? 0) > CROWD) {
    for (const row of layout.units.values()) veil(row);
    for (const job of scene.linked) layout.orders.get(job)?.tasks.forEach(paintTask);
  }
  for (const task of withFormerPlaces(layout)) paintFormerPlace(layout, task);
  if (!drag) paintLinks();
  if (picked) frame(picked);
  paintDue(layout);
  if (drag) layout.rows.filter((row) => !row.usage && !drag.units.has(row.id)).forEach(veil);
  for (const wish of [...dropped, ...(drag ? [drag.wish] : [])]) paintWish(layout, wish);
}

/** @param {import("./layout.js").Row} row */
const veil = (row) => fill(VEIL, LABELS, yOf(row), view.width, row.height);

/**
 * When the picked order is due, if that is within the plan.
 * @param {Layout} layout
 */
export function dueOfPicked({ orders, schedule }) {
  const due = scene.picked && orders.get(scene.picked.job)?.summary.due;
  return typeof due === "number" && due > 0 && due <= schedule.makespan ? due : undefined;
}

/** @param {Layout} layout */
function paintDue(layout) {
  const due = dueOfPicked(layout);
  if (due === undefined) return;
  for (let y = AXIS; y < view.height; y += 9) fill(COLOUR.late, xOf(due) - 1, y, 2, 5);
}

/** @param {Layout} layout */
export function withFormerPlaces({ moved, orders }) {
  const own = (scene.picked && orders.get(scene.picked.job)?.tasks) ?? [];
  const tasks = new Set([...(moved.length > MOST_FORMER_PLACES ? [] : moved), ...own]);
  return [...tasks].filter(({ change }) => change?.old_unit);
}

/** @type {(layout: Layout, task: Task) => void} */
function paintFormerPlace(layout, task) {
  const row = layout.units.get(task.change?.old_unit ?? "");
  const start = task.change?.old_start ?? 0;
  const span = spanOf({ start, end: start + lengthOf(task) });
  if (!row || !span) return;
  const { y, height } = bandOf(row === task.row ? task : { row, lane: 0, lanes: 1 });
  Object.assign(pen, { strokeStyle: COLOUR.moved, lineWidth: 1.5 });
  pen.setLineDash([4, 3]);
  pen.strokeRect(span.x, y - 1, Math.max(span.width - 1, 2), height + 2);
  pen.setLineDash([]);
}

/** @type {(task: Task, other: Task) => number} The height of its edge that faces the other. */
function edgeOf(task, other) {
  const { y, height } = bandOf(task);
  return other.row.top > task.row.top ? y + height : y;
}

/** A curve leads from each step's end to the start of the one that waits for it. */
function paintLinks() {
  const [curves, dots] = [new Path2D(), new Path2D()];
  for (const [earlier, later] of scene.links) {
    const [x1, y1] = [xOf(earlier.end), edgeOf(earlier, later)];
    const [x2, y2] = [xOf(later.start), edgeOf(later, earlier)];
    const middle = y1 === y2 ? y1 - 10 : (y1 + y2) / 2;
    curves.moveTo(x1, y1);
    curves.bezierCurveTo(x1, middle, x2, middle, x2, y2);
    dots.moveTo(x2 + 2.5, y2);
    dots.arc(x2, y2, 2.5, 0, 2 * Math.PI);
  }
  Object.assign(pen, { strokeStyle: "#ffffffc0", lineWidth: 3.5 });
  pen.stroke(curves);
  pen.stroke(dots);
  Object.assign(pen, { strokeStyle: COLOUR.picked, fillStyle: COLOUR.picked, lineWidth: 1.5 });
  pen.stroke(curves);
  pen.fill(dots);
}

/** @param {Task} task */
function frame(task) {
  const span = spanOf(task);
  const { y, height } = bandOf(task);
  Object.assign(pen, { strokeStyle: COLOUR.picked, lineWidth: 1.5 });
  if (span) pen.strokeRect(span.x - 2, y - 2, span.width + 3, height + 4);
}

/**
 * The step fades where it is, and shows where it is to be.
 * @type {(layout: Layout, wish: import("./scene.js").Wish) => void}
 */
function paintWish(layout, { job, step, unit, start }) {
  const [task, row] = [layout.find(job, step), layout.units.get(unit)];
  if (!task || !row) return;
  const [old, band] = [spanOf(task), bandOf(task)];
  if (old) fill("#ffffffc8", old.x - 3, band.y - 3, old.width + 5, band.height + 6);
  const span = spanOf({ start, end: start + lengthOf(task) });
  if (!span) return;
  const { y, height } = bandOf({ row, lane: 0, lanes: 1 });
  const width = Math.max(span.width, 3);
  fill("#14535c60", xOf(start) - 0.5, AXIS, 1, view.height);
  fill("white", span.x - 1.5, y - 1.5, width + 3, height + 3);
  fill(COLOUR.picked, span.x, y, width, height);
  label(job, "white", span.x, y, width, height);
}
