// The keyboard in the chart.

import { moveAcross, moveAlong, togglePin } from "./actions.js";
import { redraw } from "./drawing.js";
import { endPress } from "./pointer.js";
import { firstStepOf, pick, scene } from "./scene.js";
import { box, LABELS, reveal, scrollBy, view, xOf, zoomBy } from "./viewport.js";

/** @type {Record<string, [number, number] | undefined>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

/** @param {import("./layout.js").Task | undefined} task */
export function pickInView(task) {
  if (!task) return;
  pick(task);
  reveal(task);
}

/** @param {number} factor The picked step stays where it is, if it is in view. */
export function zoom(factor) {
  const x = scene.picked ? xOf(scene.picked.start) : -1;
  zoomBy(factor, x >= LABELS && x <= view.width ? x : undefined);
  redraw();
}

/** @type {(right: number, down: number) => void} */
function pickBeside(right, down) {
  const { layout, picked } = scene;
  const sequence = layout?.schedule.sequence ?? [];
  const tasks = (picked && layout?.orders.get(picked.job)?.tasks) ?? [];
  if (!picked) pickInView(firstStepOf(sequence[0]));
  else if (down) pickInView(tasks[tasks.indexOf(picked) + down]);
  else pickInView(firstStepOf(sequence[sequence.indexOf(picked.job) + right]));
}

/** @type {(event: KeyboardEvent) => (() => unknown) | undefined} */
function actionFor({ key, shiftKey, ctrlKey, metaKey, altKey }) {
  const arrow = ARROWS[key];
  if (altKey || (!arrow && (ctrlKey || metaKey))) return undefined;
  if (arrow) {
    const [right, down] = arrow;
    if (ctrlKey || metaKey)
      return () => scrollBy((right * view.width) / 4, (down * view.height) / 4);
    if (shiftKey) return () => (right ? moveAlong(right) : moveAcross(down));
    return () => pickBeside(right, down);
  }
  if (key === "+" || key === "=") return () => zoom(2);
  if (key === "-") return () => zoom(0.5);
  if (key.toLowerCase() === "p") return () => togglePin(shiftKey ? "order" : "step");
  if (key === "Escape") return () => (scene.drag ? endPress() : pick(null));
  return undefined;
}

box.addEventListener("keydown", (event) => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  action();
});
