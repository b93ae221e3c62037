// Draws the work on a unit, and the use of a crew or a tool.

import { COLOUR, fill, label, pen, spanOf } from "./pen.js";
import { scene } from "./scene.js";
import { bandOf, yOf } from "./viewport.js";

/** @typedef {import("./layout.js").Task} Task */

/** @param {Task} task */
export function paintTask(task) {
  const { y, height } = bandOf(task);
  for (const bar of task.bars) {
    const span = spanOf(bar);
    if (!span) continue;
    const width = Math.max(span.width - (span.width > 4 ? 1 : 0), 0.7);
    if (bar.kind === "processing") paintProcessing(task, span.x, y, width, height);
    else
      fill(
        COLOUR[bar.kind === "blocked" ? "blocked" : "changeover"],
        span.x,
        y + height / 4,
        width,
        height / 2,
      );
    if (bar.critical) {
      const isLowest = task.lane === task.lanes - 1 || task.members.length > 1;
      const band = isLowest
        ? bandOf({ row: task.row, lane: 0, lanes: 1 })
        : { y, height: height - 2 };
      fill(
        COLOUR.ink,
        span.x,
        band.y + band.height,
        Math.max(span.width, 0.7),
        height > 20 ? 3 : 2,
      );
    }
  }
  if (task.isPinned) paintPin(task, y, height);
  if (task.members.length > 1 && task.lane === task.lanes - 1) paintBatch(task);
}

/** @type {(task: Task, x: number, y: number, width: number, height: number) => void} */
function paintProcessing({ job, change }, x, y, width, height) {
  const isPicked = job === scene.picked?.job;
  const own = scene.linked.has(job) ? COLOUR.part : (scene.colours.get(job) ?? COLOUR.closed);
  const inset = width > 3 && height > 4 ? 0.6 : 0;
  if (inset) fill(COLOUR.outline, x, y, width, height);
  fill(isPicked ? COLOUR.picked : own, x + inset, y + inset, width - 2 * inset, height - 2 * inset);
  if (!inset) fill(COLOUR.grid, x, y, width, height); // Or a thin white bar would vanish.
  const edge = Math.min(height > 20 ? 3 : 2, height / 3);
  if (scene.layout?.orders.get(job)?.summary.tardiness) fill(COLOUR.late, x, y, width, edge);
  if (change && change.kind !== "shifted") fill(COLOUR.moved, x, y + height - edge, width, edge);
  label(job, isPicked ? "white" : COLOUR.ink, x, y, width, height);
}

/**
 * A pinned step has a dark corner, which is light on the picked order.
 * @type {(task: Task, y: number, height: number) => void}
 */
function paintPin(task, y, height) {
  const span = spanOf(task);
  if (!span) return;
  const size = Math.min(11, height * 0.65);
  pen.fillStyle = task.job === scene.picked?.job ? "#ffd369" : COLOUR.ink;
  pen.beginPath();
  pen.moveTo(span.x, y);
  pen.lineTo(span.x + Math.max(Math.min(size, span.width - 1), 2), y);
  pen.lineTo(span.x, y + size);
  pen.fill();
}

/** @param {Task} task The last member, so that the frame lies above them all. */
function paintBatch(task) {
  const { y, height } = bandOf({ row: task.row, lane: 0, lanes: 1 });
  Object.assign(pen, { strokeStyle: COLOUR.ink, lineWidth: 1.25 });
  for (const bar of task.bars) {
    const span = bar.kind === "processing" && spanOf(bar);
    if (span && span.width > 4) pen.strokeRect(span.x, y, span.width - 1, height);
  }
}

/**
 * What there is of it is a line, and what is in use is the area below.
 * @type {(row: import("./layout.js").Row, usage: Api<"Usage">[]) => void}
 */
export function paintUsage(row, usage) {
  const most = usage.reduce((sofar, { used, available }) => Math.max(sofar, used, available), 0);
  const bottom = yOf(row) + row.height - 1;
  const scale = (row.height - 7) / (most || 1);
  const line = new Path2D();
  for (const stretch of usage) {
    const span = spanOf(stretch);
    if (!span) continue;
    const { used, available } = stretch;
    if (!available) fill(COLOUR.closed, span.x, yOf(row) + 1, span.width, row.height - 1);
    const colour = used >= available ? COLOUR.full : COLOUR.used;
    if (used) fill(colour, span.x, bottom - used * scale, span.width + 0.4, used * scale);
    line.lineTo(span.x, bottom - available * scale);
    line.lineTo(span.x + span.width, bottom - available * scale);
  }
  Object.assign(pen, { strokeStyle: COLOUR.soft, lineWidth: 1 });
  pen.stroke(line);
}
