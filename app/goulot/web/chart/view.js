// The chart's card on the tab Plan, and its toolbar.

import { coloursOf } from "../colours.js";
import { byId, showList } from "../dom.js";
import { onChange, work } from "../state/store.js";
import { shown } from "../state/timing.js";
import { note, unpinAll } from "./actions.js";
import { redraw } from "./drawing.js";
import { pickInView, zoom } from "./keys.js";
import { layOut } from "./layout.js";
import { showFamilies, showMarks } from "./legend.js";
import { showPanel } from "./panel.js";
import { hideTip } from "./pointer.js";
import { firstStepOf, onPick, pick, scene } from "./scene.js";
import { box, cover, fit } from "./viewport.js";
import { rowFacts } from "./words.js";

/** @type {HTMLInputElement} */
const findBox = byId("find");

/** Draws the plan that is on show. */
export function showChart() {
  const plan = shown();
  const { layout: before, picked } = scene;
  const layout = plan ? layOut(plan, work.pinned) : null;
  scene.layout = layout;
  if (!layout) return pick(null);
  const { schedule, rows, isPreview } = layout;
  if (isPreview !== before?.isPreview) note("");
  if (!scene.drag) hideTip();
  cover(schedule.makespan, layout.height);
  showColours();
  showOrderNames(schedule.sequence);
  showList(
    byId("crew-use"),
    rows.filter(({ usage }) => usage).map((row) => rowFacts(row).join(". ")),
  );
  byId("unpin-all").hidden = isPreview || !work.pinned.length;
  pick(picked && (layout.find(picked.job, picked.step) ?? firstStepOf(picked.job)));
}

/**
 * Picks an order, and brings it into view.
 * @param {string} job
 */
export function pickOrder(job) {
  pickInView(firstStepOf(job));
  box.scrollIntoView({ block: "nearest" });
}

/** Colours go by the orders' places in the problem, so that a move changes none. */
function showColours() {
  if (!scene.layout) return;
  const { problem, schedule } = scene.layout;
  const hasFamilies = schedule.jobs.some(({ family }) => family);
  const byFamily = hasFamilies && byId("colour").value === "family";
  const { colours, legend } = coloursOf(
    schedule,
    problem.jobs.map(({ id }) => id),
    byFamily,
  );
  byId("colour").parentElement.hidden = !hasFamilies;
  scene.colours = colours;
  showFamilies(legend);
  redraw();
}

/** @param {string[]} sequence */
function showOrderNames(sequence) {
  /** @type {HTMLDataListElement} */
  const list = byId("order-names");
  const listed = [...list.options].map(({ textContent }) => textContent);
  if (listed.length === sequence.length && listed.every((id, at) => id === sequence[at])) return;
  list.replaceChildren(...sequence.map((job) => new Option(job)));
}

/** The whole name goes before a part of it. */
function find() {
  const typed = findBox.value.trim();
  const wanted = typed.toLowerCase();
  /** @param {string[]} ids */
  const among = (ids = []) =>
    ids.find((id) => id === typed) ??
    ids.find((id) => id.toLowerCase() === wanted) ??
    ids.find((id) => id.toLowerCase().includes(wanted));
  const job = wanted && among(scene.layout?.schedule.sequence);
  if (job) return pickInView(firstStepOf(job));
  pick(null);
  if (!wanted) return;
  const finished = among(scene.layout?.problem.jobs.map(({ id }) => id) ?? []);
  byId("not-found").textContent = finished
    ? `${finished} has no work left.`
    : `No order is called “${typed}”.`;
}

onPick(() => {
  if (document.activeElement !== findBox) findBox.value = scene.picked?.job ?? "";
  byId("not-found").textContent = "";
  if (scene.layout) showMarks(scene.layout);
  showPanel();
  redraw();
});

onChange(({ fields }) => {
  note("");
  if (fields.includes("name")) fit();
});

findBox.oninput = find;
byId("colour").onchange = showColours;
byId("zoom-in").onclick = () => zoom(2);
byId("zoom-out").onclick = () => zoom(0.5);
byId("zoom-fit").onclick = () => {
  fit();
  redraw();
};
byId("unpin-all").onclick = () => {
  box.focus({ preventScroll: true });
  unpinAll();
};
