// The start to ask for. The service takes a start literally, and one in the middle of other work
// would send all of that work behind it. So the page asks only for edges and for free time.

import { lengthOf } from "./layout.js";
import { roundLength } from "./times.js";

/** @typedef {import("./layout.js").Task} Task */
/** @typedef {import("./layout.js").Row} Row */

/** In pixels: how far an edge attracts, and the least grain of a start in free time. */
const [REACH, GRAIN] = [8, 2];

/**
 * The work on a row that the step must go before or behind.
 * @type {(task: Task, row: Row) => Task[]}
 */
export function othersOn(task, row) {
  return row.machine?.unlimited ? [] : row.tasks.filter((other) => other !== task);
}

/**
 * The start that puts a step in another's place. At a batch's very start, it may join that.
 * @param {Task} other
 */
export const aheadOf = (other) => (other.row.machine?.capacity ? other.start : other.begin);

/**
 * @param {Task} task
 * @param {Row} row
 * @param {number} wanted
 * @param {{scale: number, schedule: Schedule}} chart `scale` is the pixels of one unit of time.
 */
export function snapped(task, row, wanted, { scale, schedule }) {
  const reach = REACH / scale;
  if (row === task.row && Math.abs(wanted - task.start) < reach / 2) return task.start;
  const grain = roundLength(GRAIN / scale, schedule);
  const rounded = Number((Math.round(Math.max(wanted, 0) / grain) * grain).toFixed(6));
  const others = othersOn(task, row);
  /** @param {number[]} edges */
  const nearest = (edges) => edges.sort((a, b) => Math.abs(a - wanted) - Math.abs(b - wanted))[0];

  const time = inWorkingTime(row, rounded);
  const next = others.find((other) => other.leaves > time);
  if (next && next.begin <= time) return inWorkingTime(row, nearest([aheadOf(next), next.leaves]));

  // In a gap, it leans on the work before or after. If it does not fit, it goes to the gap's start.
  const opens = others.findLast((other) => other.leaves <= time)?.leaves ?? 0;
  const latest = next ? next.begin - lengthOf(task) : Infinity;
  const isLeaning = latest < opens || time - opens < reach;
  const start = isLeaning ? opens : time > latest - reach ? latest : time;
  const edges = next?.row.machine?.capacity ? [start, next.start] : [start];
  return inWorkingTime(row, nearest(edges));
}

/** @type {(row: Row, time: number) => number} */
function inWorkingTime({ closed }, time) {
  return closed.find(({ start, end }) => start <= time && time < end)?.end ?? time;
}

/**
 * The start that passes the step's neighbour on its unit, or nothing if it has none on that side.
 * @type {(task: Task, way: number) => number | undefined}
 */
export function pastNeighbour(task, way) {
  if (task.row.machine?.unlimited) return Math.max(task.start + way * lengthOf(task), 0);
  const place = task.row.tasks.indexOf(task);
  const side = way > 0 ? task.row.tasks.slice(place) : task.row.tasks.slice(0, place).reverse();
  const neighbour = side.find((other) => !task.members.includes(other));
  if (way > 0) return neighbour?.leaves;
  return neighbour ? aheadOf(neighbour) : task.start > 0 ? 0 : undefined;
}

/**
 * The start that gives it this place in a row's queue, from 1.
 * @type {(task: Task, row: Row, position: number) => number}
 */
export function atPosition(task, row, position) {
  const others = othersOn(task, row);
  const [before, after] = [others[Math.min(position - 1, others.length) - 1], others[position - 1]];
  const isForward = row === task.row && position > row.tasks.indexOf(task) + 1;
  return after && !isForward ? aheadOf(after) : (before?.leaves ?? task.start);
}
