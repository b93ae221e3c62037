// The orders that an order, or one of its steps, waits for.

import { button, element } from "../../dom.js";
import { put } from "../../problem.js";
import { change } from "../../state/store.js";
import { addAndEdit, blankOrder } from "./actions.js";
import { focusOn, note, quietButton } from "./controls.js";
import { unusedName } from "./copying.js";
import { partsOf } from "./links.js";
import { openEditor } from "./place.js";

/** @typedef {import("./steps.js").Order} Order */

/** @type {(problem: Problem, id: string) => HTMLElement} */
export function orderLink(problem, id) {
  const index = problem.jobs.findIndex((job) => job.id === id);
  return quietButton(id, `Edit ${id}`, () => openEditor(problem, index), { disabled: index < 0 });
}

/**
 * The names that the inputs of `partsForm` suggest.
 * @param {Order} order
 */
export function partNames({ problem, job }) {
  const others = problem.jobs.filter((other) => other !== job);
  const options = others.map(({ id }) => element("option", { value: id }));
  return element("datalist", { id: "part-names" }, options);
}

/**
 * @param {Order} order Its `at` is the owner's JSON Pointer.
 * @param {Job | Api<"Operation">} owner
 * @param {string} name What the owner is called in labels.
 */
export function partsForm({ problem, job, at }, owner, name) {
  const parts = owner.after_jobs ?? [];
  const link = (/** @type {string} */ id) => put(owner, "after_jobs", [...parts, id]);
  const chips = parts.map((id, index) => {
    const label = `Remove the part ${id} from ${name}`;
    const unlink = () => put(owner, "after_jobs", parts.toSpliced(index, 1));
    const drop = quietButton("×", label, () => change(unlink, { label }));
    drop.dataset.at = `${at}/after_jobs/${index}`;
    return element("span", { className: "part" }, orderLink(problem, id), drop);
  });

  const ariaLabel = `Part to add to ${name}`;
  const box = element("input", { type: "text", ariaLabel, placeholder: "An order's name" });
  box.autocomplete = "off";
  box.setAttribute("list", "part-names");
  function add() {
    const id = box.value.trim();
    const fault = parts.includes(id) ? `${id} is a part already.` : faultOfPart(problem, job, id);
    if (fault) note(fault, { isFault: true });
    else change(() => link(id), { label: `Add the part ${id} to ${job.id}` });
    focusOn(ariaLabel);
  }
  box.onkeydown = (/** @type {KeyboardEvent} */ event) => event.key === "Enter" && add();

  function addNew() {
    const taken = new Set(problem.jobs.map(({ id }) => id));
    const part = blankOrder(problem, unusedName(`${job.id} part`, taken));
    addAndEdit(problem, [part], `Add a new part to ${job.id}`, () => link(part.id));
  }
  return element(
    "div",
    { className: "group" },
    chips,
    box,
    button("Add", add, { ariaLabel: `Add the part to ${name}` }),
    owner === job && button("Add a new part", addNew),
  );
}

/** @type {(problem: Problem, job: Job, id: string) => string | undefined} */
function faultOfPart({ jobs }, job, id) {
  const byName = new Map(jobs.map((each) => [each.id, each]));
  const part = byName.get(id);
  if (!id) return "Type the name of the order that is the part.";
  if (!part) return `There is no order “${id}”.`;
  if (part === job) return "An order cannot be a part of itself.";
  // The loop also reaches the parts that it adds.
  const awaited = new Set([part]);
  for (const each of awaited) {
    for (const name of partsOf(each)) awaited.add(byName.get(name) ?? each);
  }
  return awaited.has(job) ? `${id} waits for ${job.id}, and so cannot be its part.` : undefined;
}
