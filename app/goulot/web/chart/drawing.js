// Draws a frame. Only the rows and the times that are in view are visited.

import { percent } from "../format.js";
import { paintTask, paintUsage } from "./bars.js";
import { paintOverlays } from "./overlays.js";
import { COLOUR, fill, fontOf, LABEL_SIZE, pen, STRIPES, shortened, spanOf } from "./pen.js";
import { scene } from "./scene.js";
import { ticksIn } from "./times.js";
import { AXIS, box, canvas, LABELS, measure, timeAt, view, xOf, yOf } from "./viewport.js";

/** @typedef {import("./layout.js").Row} Row */

const TICK_SPACING = 84;
let isDue = false;

/** However often it is called, the next frame is drawn once. */
export function redraw() {
  if (isDue) return;
  isDue = true;
  requestAnimationFrame(() => {
    isDue = false;
    if (scene.layout && box.clientWidth) paint(scene.layout);
  });
}

new ResizeObserver(redraw).observe(box);
box.addEventListener("scroll", redraw);

/** @param {import("./layout.js").Layout} layout */
function paint(layout) {
  clear();
  const rows = layout.rows.filter((row) => yOf(row) < view.height && yOf(row) + row.height > AXIS);
  const period = { start: timeAt(LABELS), end: timeAt(view.width) };
  const ticks = ticksIn(period, TICK_SPACING / view.scale, layout.schedule);

  rows.forEach(paintGround);
  for (const { time } of ticks) fill(COLOUR.grid, Math.round(xOf(time)), AXIS, 1, view.height);
  Object.assign(pen, { font: fontOf(LABEL_SIZE), textAlign: "center" });
  for (const row of rows) {
    if (row.usage) paintUsage(row, row.usage);
    for (const task of row.tasks) {
      if (task.leaves >= period.start && task.begin <= period.end) paintTask(task);
    }
  }
  paintOverlays(layout);

  // The labels and the axis come last, and cover whatever has scrolled beneath them.
  fill("white", 0, 0, LABELS, view.height);
  rows.forEach(paintName);
  paintAxis(ticks);
}

function clear() {
  measure();
  const [width, height] = [view.width, view.height].map((size) =>
    Math.round(size * devicePixelRatio),
  );
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.textBaseline = "middle";
  fill("white", 0, 0, view.width + 1, view.height + 1);
}

/** @param {Row} row */
function paintGround(row) {
  const y = yOf(row);
  if (row.isLimiting) fill(COLOUR.limiting, LABELS, y, view.width, row.height);
  for (const span of row.closed.map(spanOf)) {
    if (span) fill(COLOUR.closed, span.x, y, span.width, row.height);
  }
  for (const span of row.downtimes.map(spanOf)) {
    if (span) fill(STRIPES, span.x, y + 1, Math.max(span.width, 2), row.height - 2);
  }
  if (row.opensGroup) fill(COLOUR.rule, LABELS, y, view.width, 1);
}

/** @param {Row} row */
function paintName(row) {
  const [y, middle] = [yOf(row), yOf(row) + row.height / 2 + 1];
  if (row.isLimiting) fill(COLOUR.limiting, 0, y, LABELS, row.height);
  if (row.opensGroup) fill(COLOUR.rule, 0, y, LABELS, 1);
  if (row.usage) {
    Object.assign(pen, { font: fontOf(11), fillStyle: COLOUR.soft, textAlign: "right" });
    pen.fillText(percent(Math.round(100 * row.utilization) / 100), LABELS - 5, middle);
  }
  const isPassedOver = scene.drag && !row.usage && !scene.drag.units.has(row.id);
  pen.font = fontOf(row.usage || row.height < 24 ? 12 : 13, row.isLimiting ? 700 : 500);
  Object.assign(pen, { fillStyle: isPassedOver ? COLOUR.outline : COLOUR.ink, textAlign: "left" });
  pen.fillText(shortened(row.label, LABELS - (row.usage ? 40 : 12)), 6, middle);
}

/** @param {{time: number, label: string}[]} ticks */
function paintAxis(ticks) {
  fill("white", 0, 0, view.width + 1, AXIS);
  Object.assign(pen, { font: fontOf(12), textAlign: "left" });
  for (const { time, label } of ticks) {
    const x = Math.round(xOf(time));
    if (x < LABELS) continue;
    fill(COLOUR.grid, x, 6, 1, AXIS - 6);
    pen.fillStyle = COLOUR.soft;
    if (x + pen.measureText(label).width < view.width - 5) pen.fillText(label, x + 5, 13);
  }
}
