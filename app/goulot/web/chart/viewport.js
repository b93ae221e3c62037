// The part of the chart that is in view. The canvas is only as large as that part, and sticks to
// the corner of a box that scrolls over an empty element of the whole chart's size.

import { byId } from "../dom.js";

/** @typedef {import("./layout.js").Task} Task */
/** @typedef {import("./layout.js").Row} Row */

export const LABELS = 124;
export const AXIS = 26;
const MOST_ZOOM = 2000;
const ROOM_AT_THE_END = 1.03;

/** @type {HTMLElement} */
export const box = byId("chart");
export const canvas = /** @type {HTMLCanvasElement} */ (box.querySelector("canvas"));
const whole = /** @type {HTMLElement} */ (canvas.parentElement);

/** In pixels. `scale` is those of one unit of time, and `left` and `top` are scrolled out of view. */
export const view = { width: 0, height: 0, scale: 1, left: 0, top: 0 };
/** `span` is the time that the whole chart covers, and `rows` is its height below the axis. */
const extent = { span: 0, makespan: 0, rows: 0, zoom: 1 };

/** @param {number} time */
export const xOf = (time) => LABELS + time * view.scale - view.left;
/** @param {number} x */
export const timeAt = (x) => (x + view.left - LABELS) / view.scale;
/** @param {Row} row */
export const yOf = (row) => AXIS + row.top - view.top;

/**
 * The top and the height of a step's bars. A row's margins are left for the critical path.
 * @param {Pick<Task, "row" | "lane" | "lanes">} task
 */
export function bandOf({ row, lane, lanes }) {
  const margin = row.height > 40 ? 6 : 3;
  const height = (row.height - 2 * margin) / lanes;
  return { y: yOf(row) + margin + lane * height, height };
}

/**
 * A plan that is only a little different keeps the scale, so that its bars stay where they were.
 * @type {(makespan: number, rows: number) => void}
 */
export function cover(makespan, rows) {
  const { span, zoom } = extent;
  if (makespan > span || makespan < 0.8 * span || !span) {
    extent.span = (makespan || 1) * ROOM_AT_THE_END;
    if (zoom > 1) extent.zoom = withinLimits((zoom * extent.span) / span);
  }
  Object.assign(extent, { makespan, rows });
  measure();
}

/** @param {number} zoom */
const withinLimits = (zoom) => Math.min(Math.max(zoom, 1), MOST_ZOOM);

/** Brings `view` up to date with the box. A hidden box has no size, and changes nothing. */
export function measure() {
  whole.style.height = `${AXIS + extent.rows}px`;
  if (!box.clientWidth) return;
  const plot = Math.max(box.clientWidth - LABELS, 50) * extent.zoom;
  whole.style.width = extent.zoom > 1 ? `${Math.floor(LABELS + plot)}px` : "";
  const [width, height] = [box.clientWidth, Math.min(box.clientHeight, AXIS + extent.rows)];
  Object.assign(canvas.style, { width: `${width}px`, height: `${height}px` });
  const scale = plot / (extent.span || 1);
  Object.assign(view, { width, height, scale, left: box.scrollLeft, top: box.scrollTop });
}

/** @type {(right: number, down: number) => void} */
export function scrollBy(right, down) {
  box.scrollBy(right, down);
  measure();
}

/** @type {(factor: number, anchor?: number) => void} The time at `anchor` stays where it is. */
export function zoomBy(factor, anchor = (LABELS + view.width) / 2) {
  const time = timeAt(anchor);
  extent.zoom = withinLimits(extent.zoom * factor);
  measure();
  scrollBy(xOf(time) - anchor, 0);
}

export function fit() {
  Object.assign(extent, { zoom: 1, span: 0 });
  cover(extent.makespan, extent.rows);
}

/** @param {Task} task */
export function reveal(task) {
  measure();
  const [x, y] = [xOf(task.start), yOf(task.row)];
  const isAside = x < LABELS || x > view.width - 40;
  const isBeyond = y < AXIS || y + task.row.height > view.height;
  scrollBy(isAside ? x - view.width / 3 : 0, isBeyond ? y - view.height / 3 : 0);
}

/** @type {(rows: Row[], y: number) => Row | undefined} */
export function rowAt(rows, y) {
  return y < AXIS ? undefined : rows.find((row) => yOf(row) <= y && y < yOf(row) + row.height);
}

/**
 * A thin bar is hit from a little beside it too.
 * @type {(row: Row, x: number, y: number) => {task: Task, bar: Api<"Bar">} | undefined}
 */
export function barAt(row, x, y) {
  if (x < LABELS) return undefined;
  const inLane = row.tasks.filter((task) => {
    const band = bandOf(task);
    return task.lanes === 1 || (band.y <= y && y < band.y + band.height);
  });
  for (const slack of [0, 2]) {
    for (const task of inLane) {
      const bar = task.bars.find(
        ({ start, end }) => xOf(start) - slack <= x && x <= xOf(end) + slack,
      );
      if (bar) return { task, bar };
    }
  }
  return undefined;
}
