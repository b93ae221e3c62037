// The chart's card on the tab Plan.

import { byId } from "../dom.js";
import { Gantt } from "../gantt.js";
import { shown } from "../state/timing.js";

const nothing = () => {};
const handlers = { onSelect: nothing, onMove: nothing, onDrop: nothing, accepts: nothing };
const gantt = new Gantt(byId("chart"), byId("tip"), handlers);

/** Draws the plan that is on show. */
export function showChart() {
  const now = shown();
  const order = now?.problem.jobs.map(({ id }) => id);
  if (now) gantt.show(now.schedule, { order, byFamily: true, marked: new Set() });
}

/**
 * Picks an order, and brings it into view.
 * @param {string} job
 */
export function pickOrder(job) {
  gantt.select(job, { reveal: true });
}
