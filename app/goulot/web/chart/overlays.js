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
    fill(VEIL, LABELS, AXIS, view.width, view.height);
    for (const job of scene.linked) layout.orders.get(job)?.tasks.forEach(paintTask);
  }
  for (const task of withFormerPlaces(layout)) paintFormerPlace(layout, task);
  if (!drag) paintLinks();
  if (picked) frame(picked);
  if (drag) {
    for (const row of layout.rows.filter((each) => each.usage || !drag.units.has(each.id))) {
      fill(VEIL, LABELS, yOf(row), view.width, row.height);
    }
  }
  for (const wish of [...dropped, ...(drag ? [drag.wish] : [])]) paintWish(layout, wish);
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

/** @param {Task} task */
function middleOf(task) {
  const { y, height } = bandOf(task);
  return y + height / 2;
}

/** A curve leads from each step's end to the start of the one that waits for it. */
function paintLinks() {
  const [curves, dots] = [new Path2D(), new Path2D()];
  for (const [earlier, later] of scene.links) {
    const [x1, y1, x2, y2] = [
      xOf(earlier.end),
      middleOf(earlier),
      xOf(later.start),
      middleOf(later),
    ];
    const bend = Math.min(Math.max((x2 - x1) / 2, 8), 60);
    curves.moveTo(x1, y1);
    curves.bezierCurveTo(x1 + bend, y1, x2 - bend, y2, x2, y2);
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
