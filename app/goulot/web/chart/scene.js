// What the chart shows beside the schedule: the picked order, and a step that is on its way.

import { awaitedBy, linkedTo } from "./routes.js";

/** @typedef {import("./layout.js").Task} Task */
/**
 * Where a step is to go. It names the step, so it outlasts a new schedule.
 * @typedef {{job: string, step: number, unit: string, start: number}} Wish
 */

export const scene = {
  /** @type {import("./layout.js").Layout | null} */
  layout: null,
  /** @type {Map<string, string>} By order. */
  colours: new Map(),
  /** @type {Task | null} The picked step of the picked order. */
  picked: null,
  /** @type {Set<string>} The picked order, its parts and its assemblies. */
  linked: new Set(),
  /** @type {[Task, Task][]} Among those, each step and one that waits for it. */
  links: [],
  /** @type {{wish: Wish, units: Set<string>} | null} A drag, and the units that can take it. */
  drag: null,
  /** @type {Wish[]} Dropped, and not yet answered by the service. */
  dropped: [],
};

/** @type {(() => void)[]} */
const listeners = [];

/** @param {() => void} listener */
export const onPick = (listener) => listeners.push(listener);

/** @param {Task | null | undefined} task */
export function pick(task) {
  const { layout } = scene;
  Object.assign(scene, { picked: task ?? null, linked: new Set(), links: [] });
  if (layout && task) {
    scene.linked = linkedTo(layout, task.job);
    for (const later of [...scene.linked].flatMap((job) => layout.orders.get(job)?.tasks ?? [])) {
      const awaited = awaitedBy(layout, later).filter(({ job }) => scene.linked.has(job));
      for (const earlier of awaited) scene.links.push([earlier, later]);
    }
  }
  for (const listener of listeners) listener();
}

/** @param {string} job */
export const firstStepOf = (job) => scene.layout?.orders.get(job)?.tasks[0];
