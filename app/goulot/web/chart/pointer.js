// The pointer in the chart: it points at things, picks and drags steps, pans and zooms.

import { byId } from "../dom.js";
import { drop, note, whyFixed } from "./actions.js";
import { redraw } from "./drawing.js";
import { rowsFor } from "./routes.js";
import { pick, scene } from "./scene.js";
import { snapped } from "./snapping.js";
import {
  AXIS,
  barAt,
  box,
  canvas,
  LABELS,
  rowAt,
  scrollBy,
  timeAt,
  view,
  yOf,
  zoomBy,
} from "./viewport.js";
import { barTip, dragTip, groundTip, rowFacts } from "./words.js";

/** @typedef {import("./layout.js").Layout} Layout */
/** @typedef {{x: number, y: number}} Point */

/** In pixels: a press that moves less is a click, and a drag this near an edge scrolls. */
const [CLICK, EDGE] = [4, 14];

/**
 * While a button is down. `held` is a step, with the time from its start to the pointer.
 * @type {{from: Point, last: PointerEvent, hasMoved: boolean, held?: {job: string, step: number, offset: number}} | null}
 */
let press = null;
let scrolling = 0;

/** @param {MouseEvent} event */
function pointOf({ clientX, clientY }) {
  const { left, top } = canvas.getBoundingClientRect();
  return { x: clientX - left, y: clientY - top };
}

/** @type {(layout: Layout, point: Point) => ReturnType<typeof barAt>} */
function hit(layout, { x, y }) {
  const row = rowAt(layout.rows, y);
  return row && barAt(row, x, y);
}

export const hideTip = () => Object.assign(byId("tip"), { hidden: true });

/** @type {(lines: string[], event: MouseEvent) => void} */
function showTip(lines, { clientX, clientY }) {
  const tip = Object.assign(byId("tip"), { hidden: !lines.length, textContent: lines.join("\n") });
  if (tip.hidden) return;
  const x = Math.min(clientX + 14, innerWidth - tip.offsetWidth - 20);
  const below = clientY + 22;
  const y = below + tip.offsetHeight < innerHeight ? below : clientY - tip.offsetHeight - 18;
  tip.style.translate = `${Math.round(x)}px ${Math.round(y)}px`;
}

/** @type {(layout: Layout, event: PointerEvent) => void} */
function hover(layout, event) {
  const point = pointOf(event);
  const [row, found] = [rowAt(layout.rows, point.y), hit(layout, point)];
  canvas.style.cursor = found ? (whyFixed(layout, found.task) ? "pointer" : "grab") : "";
  if (found) showTip(barTip(layout, found.task, found.bar), event);
  else if (!row) hideTip();
  else showTip(point.x < LABELS ? rowFacts(row) : groundTip(layout, row, timeAt(point.x)), event);
}

/** The held step follows the pointer, on the nearest unit that can do it. */
function drag() {
  const { layout } = scene;
  const task = press?.held && layout?.find(press.held.job, press.held.step);
  if (!layout || !task || !press?.held) return;
  const obstacle = whyFixed(layout, task);
  if (obstacle) {
    note(obstacle, true);
    endPress();
    return;
  }
  const { x, y } = pointOf(press.last);
  const rows = rowsFor(layout, task);
  /** @param {import("./layout.js").Row} row */
  const distance = (row) => Math.max(yOf(row) - y, y - yOf(row) - row.height);
  const row = rows.reduce((best, each) => (distance(each) < distance(best) ? each : best));
  const wanted = timeAt(Math.min(Math.max(x, LABELS), view.width)) - press.held.offset;
  const start = snapped(task, row, wanted, { ...view, ...layout });
  const wish = { job: task.job, step: task.step, unit: row.id, start };
  scene.drag = { wish, units: new Set(rows.map(({ id }) => id)) };
  showTip(dragTip(layout, wish), press.last);
  redraw();
  cancelAnimationFrame(scrolling);
  scrolling = requestAnimationFrame(scrollAtTheEdge);
}

function scrollAtTheEdge() {
  if (!press || !scene.drag) return;
  const { x, y } = pointOf(press.last);
  /** @type {(place: number, low: number, high: number) => number} */
  const beyond = (place, low, high) =>
    Math.min(Math.max(place - high + EDGE, 0), 30) - Math.min(Math.max(low - place, 0), 30);
  const { left, top } = view;
  scrollBy(beyond(x, LABELS + EDGE, view.width) / 2, beyond(y, AXIS, view.height) / 2);
  if (left !== view.left || top !== view.top) drag();
}

/** Ends a drag without a move. */
export function endPress() {
  press = scene.drag = null;
  canvas.style.cursor = "";
  hideTip();
  redraw();
}

canvas.addEventListener("pointerdown", (event) => {
  if (event.button !== 0 || !scene.layout) return;
  const from = pointOf(event);
  const task = hit(scene.layout, from)?.task;
  const held = task && { job: task.job, step: task.step, offset: timeAt(from.x) - task.start };
  press = { from, last: event, hasMoved: false, held };
  canvas.setPointerCapture(event.pointerId);
  if (task) pick(task);
});

canvas.addEventListener("pointermove", (event) => {
  if (!press) return scene.layout && hover(scene.layout, event);
  const [{ x, y }, { from, last }] = [pointOf(event), press];
  press.hasMoved ||= Math.hypot(x - from.x, y - from.y) > CLICK;
  if (!press.hasMoved) return;
  press.last = event;
  canvas.style.cursor = "grabbing";
  if (press.held) return drag();
  scrollBy(last.clientX - event.clientX, last.clientY - event.clientY);
  hideTip();
  redraw();
});

canvas.addEventListener("pointerup", () => {
  if (scene.drag) drop(scene.drag.wish);
  else if (press && !press.held && !press.hasMoved) pick(null);
  endPress();
});

canvas.addEventListener("pointercancel", endPress);
canvas.addEventListener("pointerleave", hideTip);
box.addEventListener("scroll", () => (scene.drag ? drag() : hideTip()));

canvas.addEventListener(
  "wheel",
  (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    // A wheel's notch zooms by a quarter, and a touchpad's small steps by less.
    const notches = Math.min(Math.max(-event.deltaY / 25, -1), 1);
    zoomBy(1.25 ** notches, Math.max(pointOf(event).x, LABELS));
    redraw();
  },
  { passive: false },
);
