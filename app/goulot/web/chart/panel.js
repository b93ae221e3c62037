// The panel of the picked order: its facts, its route and parts, and the controls to move and pin.

import { button, byId, element, redraw } from "../dom.js";
import { duration, typedDuration, unitOf, wallIn } from "../format.js";
import { whyLate } from "../reasons.js";
import { lockUpToPicked, moveAlong, movePicked, note, togglePin } from "./actions.js";
import { pickInView } from "./keys.js";
import { assembliesOf, partsOf, rowsFor } from "./routes.js";
import { firstStepOf, scene } from "./scene.js";
import { atPosition, snapped } from "./snapping.js";
import { timeOf } from "./times.js";
import { view } from "./viewport.js";
import { orderFacts, stepFacts } from "./words.js";

/** @typedef {import("./layout.js").Layout} Layout */
/** @typedef {import("./layout.js").Task} Task */

const MOST_REASONS = 4;
/** @type {HTMLSelectElement} */
const unitBox = byId("move-unit");
/** @type {HTMLInputElement[]} */
const [positionBox, startBox] = [byId("position"), byId("move-start")];

/** @type {(id: string, text: string) => void} Text that is the same is not read out again. */
function write(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

export function showPanel() {
  const { layout, picked } = scene;
  const order = picked && layout?.orders.get(picked.job);
  byId("chosen").hidden = !order;
  if (!layout || !picked || !order) return;
  const { schedule } = layout;
  const { summary, tasks } = order;
  const why = `Late by ${duration(summary.tardiness, schedule)}. ${whyLate(summary, schedule, MOST_REASONS)}`;
  write("chosen-title", summary.id);
  write("chosen-facts", orderFacts(layout, summary).join(" · "));
  write("why", summary.tardiness ? why : "");
  write(
    "chosen-step",
    [`Step ${picked.step} on ${picked.unit}`, ...stepFacts(layout, picked)].join(" · "),
  );
  redraw(
    byId("chosen-route"),
    group("Route", tasks.map(stepButton)),
    group("Waits for", partsOf(order.given).map(orderButton)),
    group("Goes into", assembliesOf(layout, summary.id).map(orderButton)),
  );
  for (const id of ["move", "pinning"]) byId(id).hidden = layout.isPreview;
  write("pin-step", picked.isPinned ? "Unpin this step" : "Pin this step");
  write("pin-order", tasks.every(({ isPinned }) => isPinned) ? "Unpin the order" : "Pin the order");
  showPlace(layout, picked);
}

/** @type {(name: string, buttons: HTMLElement[]) => HTMLElement | false} */
function group(name, buttons) {
  const properties = { className: "group", role: "group", ariaLabel: name };
  return buttons.length > 0 && element("div", properties, element("span", {}, name), buttons);
}

/** @param {Task} task */
function stepButton(task) {
  return button(
    `${task.isPinned ? "◤ " : ""}${task.step} ${task.machine}`,
    () => pickInView(task),
    {
      ariaLabel: `Step ${task.step} ${task.machine}${task.isPinned ? ", pinned" : ""}`,
      ariaPressed: String(task === scene.picked),
    },
  );
}

/** @param {string} job An order that is done has no work to show. */
function orderButton(job) {
  return button(job, () => pickInView(firstStepOf(job)), { disabled: !firstStepOf(job) });
}

/**
 * Each box has the step's place as its default, which tells later what the planner has changed.
 * @type {(layout: Layout, task: Task) => void}
 */
function showPlace(layout, task) {
  const { schedule } = layout;
  const rows = rowsFor(layout, task);
  unitBox.replaceChildren(...rows.map(({ id }) => new Option(id, id, id === task.unit)));
  unitBox.parentElement?.toggleAttribute("hidden", rows.length < 2);
  positionBox.parentElement?.toggleAttribute("hidden", Boolean(task.row.machine?.unlimited));
  positionBox.defaultValue = String(task.row.tasks.indexOf(task) + 1);
  const plain = `${Number(task.start.toFixed(3))} ${unitOf(schedule)}`;
  startBox.type = schedule.start_at ? "datetime-local" : "text";
  startBox.defaultValue = schedule.start_at ? wallIn(schedule, task.start) : plain;
  byId("move").reset();
}

/** @param {Schedule} schedule */
function typedStart(schedule) {
  const text = startBox.value.trim();
  return schedule.start_at ? timeOf(text, schedule) : typedDuration(text, schedule);
}

/** @param {SubmitEvent} event */
byId("move").onsubmit = (event) => {
  event.preventDefault();
  if (!scene.layout) return;
  const [unit, position] = [unitBox.value, positionBox.valueAsNumber];
  const [hasPosition, hasStart] = [positionBox, startBox].map(
    (box) => box.value !== box.defaultValue,
  );
  const start = typedStart(scene.layout.schedule);
  if (!Number.isFinite(start)) return note("Type the start as 90, 1h30 or 1:30.", true);
  if (hasPosition && hasStart) return note("Change either the position or the start.", true);
  movePicked((task, layout) => {
    const row = layout.units.get(unit) ?? task.row;
    if (hasStart) return { unit, start: Math.max(start, 0) };
    if (hasPosition) return { unit, start: atPosition(task, row, position) };
    return { unit, start: snapped(task, row, task.start, { ...view, ...layout }) };
  });
};

byId("earlier").onclick = () => moveAlong(-1);
byId("later").onclick = () => moveAlong(1);
byId("pin-step").onclick = () => togglePin("step");
byId("pin-order").onclick = () => togglePin("order");
byId("lock-up-to").onclick = lockUpToPicked;
