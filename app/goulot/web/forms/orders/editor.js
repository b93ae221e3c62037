// The editor of one order. It takes the table's place, so undo and the faults stay at hand.

import { button, byId, element, hint, labelled, redraw } from "../../dom.js";
import { input } from "../../fields.js";
import { change } from "../../state/store.js";
import { copy, orderNameInput, relabel, remove } from "./actions.js";
import { FIRST, fieldColumns, setAttribute } from "./columns.js";
import { focusOn, note } from "./controls.js";
import { assembliesOf, partsOf } from "./links.js";
import { orderLink, partNames, partsForm } from "./parts.js";
import { chooseOrder, place, redrawTab } from "./place.js";
import { routeForm } from "./route.js";
import { orderAt } from "./steps.js";
import { revealRow } from "./table.js";

/** @typedef {import("./steps.js").Order} Order */

const container = byId("order-editor");

/** @type {(problem: Problem, index: number) => void} */
export function showEditor(problem, index) {
  const order = orderAt(problem, index);
  const [title, fields, attributes] = [element("h2"), fieldsForm(order), attributesForm(order)];
  title.textContent = order.job.id;
  fields.querySelector("input").addEventListener("change", () => {
    title.textContent = order.job.id;
    chooseOrder(problem, index, place.step);
    relabel(fields, fieldsForm(order));
  });
  redraw(
    container,
    toolbar(order, title),
    fields,
    element("h3", {}, "Route"),
    routeForm(order),
    element("h3", {}, "Parts"),
    hint("It starts once these orders are finished."),
    partsForm(order, order.job, "the order"),
    assemblies(order),
    partNames(order),
    element("h3", {}, "Attributes"),
    attributes,
  );
}

export function hideEditor() {
  container.replaceChildren();
}

/** @type {(order: Order, title: HTMLElement) => HTMLElement} */
function toolbar(order, title) {
  const { problem, job } = order;
  function close() {
    place.edited = null;
    redrawTab();
    const label = `Edit ${job.id}`;
    focusOn(label);
    if (document.activeElement?.ariaLabel === label) return;
    revealRow(problem.jobs.indexOf(job));
    redrawTab();
    focusOn(label);
  }
  function drop() {
    remove(order);
    byId("order-search").focus();
  }
  const hasParts = partsOf(job).length > 0;
  return element(
    "div",
    { className: "bar" },
    button("← All orders", close, { ariaLabel: "Back to all orders" }),
    title,
    element(
      "div",
      { className: "group" },
      button("Copy", () => copy(order, false)),
      hasParts && button("Copy with its parts", () => copy(order, true)),
      button("Remove the order", drop, { disabled: problem.jobs.length === 1 }),
    ),
  );
}

/** @param {Order} order */
function fieldsForm(order) {
  const fields = [...fieldColumns(order.problem), FIRST].map(({ name, heading, cell }) =>
    labelled(heading ?? name, cell(order)),
  );
  // The dates have a line of their own.
  const [family, release, due, deadline, weight, first] = fields;
  const name = labelled("Order", orderNameInput(order));
  return element(
    "div",
    {},
    element("div", { className: "form" }, name, family, weight, first),
    element("div", { className: "form" }, release, due, deadline),
  );
}

/** @param {Order} order */
function assemblies({ problem, job }) {
  const links = assembliesOf(problem, job.id).map(({ id }) => orderLink(problem, id));
  return links.length > 0 && element("p", { className: "hint" }, "It is a part of", links);
}

/**
 * It offers the attributes of all orders. One whose text is emptied is removed.
 * @param {Order} order
 */
function attributesForm({ problem, job, at }) {
  const all = problem.jobs.flatMap((each) => each.attributes?.map(({ name }) => name) ?? []);
  const fields = [...new Set(all)].map((name) => {
    const value = job.attributes?.find((each) => each.name === name)?.value;
    const set = (/** @type {string} */ text) => setAttribute(job, name, text);
    return labelled(name, input("text", `${name} of the order`, `${at}/attributes`, value, set));
  });
  /** @type {(ariaLabel: string, placeholder: string, maxLength: number) => HTMLInputElement} */
  const box = (ariaLabel, placeholder, maxLength) =>
    element("input", { type: "text", ariaLabel, placeholder, maxLength, onkeydown });
  /** @param {KeyboardEvent} event */
  const onkeydown = (event) => event.key === "Enter" && add();
  const boxes = [
    box("Name of a new attribute", "Such as Customer", 200),
    box("Text of the new attribute", "Its text", 1000),
  ];
  function add() {
    const [name, value] = boxes.map((each) => each.value.trim());
    if (!name || !value) note("Give the attribute a name and a text.", { isFault: true });
    else change(() => setAttribute(job, name, value), { label: `Set ${name} of ${job.id}` });
  }
  return element(
    "div",
    {},
    fields.length > 0 && element("div", { className: "form" }, fields),
    element("div", { className: "group" }, boxes, button("Add an attribute", add)),
  );
}
