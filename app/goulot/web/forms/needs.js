// The editor for the crews and tools that a machine or an operation needs.

import { button, element, hint, labelled, redraw } from "../dom.js";
import { choice, field, markFaults } from "../fields.js";
import { put } from "../problem.js";
import { change, work } from "../state/store.js";

/** @typedef {(label: string, edit: () => unknown) => void} Reshape */

const MOST_NEEDS = 10;
const DURING = [
  ["", "The work"],
  ["changeover", "The changeover"],
  ["both", "Both"],
];

const resourceIds = () => work.problem?.resources?.map(({ id }) => id) ?? [];
/** @param {string[]} ids */
const asChoices = (ids) => ids.map((id) => [id, id]);

/**
 * It draws itself again when a need comes or goes, so it also works in a dialog.
 * @param {{needs?: Api<"Need">[] | null}} owner A machine or an operation.
 * @param {string} at The owner's JSON Pointer within the problem.
 * @param {string} name What the owner is called in labels, such as "Saw".
 * @returns {HTMLElement}
 */
export function needsForm(owner, at, name) {
  const form = element("div", { className: "rows needs" });

  /** @type {Reshape} */
  function reshape(label, edit) {
    change(edit, { label });
    if (!form.isConnected) return;
    redraw(form, ...content());
    markFaults();
  }

  function content() {
    const needs = owner.needs ?? [];
    const ids = resourceIds();
    const rows = needs.map((need, place) => {
      const label = `need ${place + 1} of ${name}`;
      const remove = () =>
        reshape(`Remove ${label}`, () => put(owner, "needs", needs.toSpliced(place, 1)));
      return element(
        "div",
        { className: "form" },
        needFields(need, `${at}/needs/${place}`, label, reshape),
        button("×", remove, { ariaLabel: `Remove ${label}`, className: "quiet" }),
      );
    });
    if (!ids.length)
      return [...rows, hint("There are no crews or tools yet. Add them under Line.")];
    const resource = ids.find((id) => !needs.some((need) => need.resource === id)) ?? ids[0];
    const add = () =>
      reshape(`Add a need of ${name}`, () => put(owner, "needs", [...needs, { resource }]));
    const properties = { ariaLabel: `Add a need: ${name}`, disabled: needs.length >= MOST_NEEDS };
    return [...rows, element("div", { className: "group" }, button("Add a need", add, properties))];
  }

  form.append(...content());
  return form;
}

/** @type {(need: Api<"Need">, at: string, label: string, reshape: Reshape) => HTMLElement[]} */
function needFields(need, at, label, reshape) {
  const ids = [...new Set([...resourceIds(), need.resource])];
  const resource = choice(
    `Crew or tool of ${label}`,
    `${at}/resource`,
    asChoices(ids),
    need.resource,
  );
  resource.onchange = () =>
    reshape(`Change ${label}`, () => {
      need.resource = resource.value;
      dropSubstitute(need, need.resource);
    });
  const during = choice(
    `When ${label} holds`,
    `${at}/during`,
    DURING,
    need.during?.replace("processing", ""),
    (/** @type {string} */ value) => put(need, "during", value),
  );
  const amount = field("number", `Amount of ${label}`, at, need, "amount", {
    placeholder: "1",
    title: "With 0.5, one person tends two machines.",
  });
  return [
    labelled("Needs", resource),
    labelled("How many", amount),
    labelled("During", during),
    substitutesForm(need, `${at}/substitutes`, label, reshape),
  ];
}

/** @type {(need: Api<"Need">, at: string, label: string, reshape: Reshape) => HTMLElement} */
function substitutesForm(need, at, label, reshape) {
  const chosen = need.substitutes ?? [];
  const others = resourceIds().filter((id) => id !== need.resource && !chosen.includes(id));
  const chips = chosen.map((id) => {
    const ariaLabel = `Remove ${id} as a substitute in ${label}`;
    const remove = () => reshape(ariaLabel, () => dropSubstitute(need, id));
    const cross = button("×", remove, { ariaLabel, className: "quiet" });
    return element("span", { className: "substitute" }, `or ${id}`, cross);
  });
  const ariaLabel = `Add a substitute in ${label}`;
  const more = choice(ariaLabel, at, [["", "Or else…"], ...asChoices(others)], "");
  more.onchange = () => reshape(ariaLabel, () => put(need, "substitutes", [...chosen, more.value]));
  return element("span", { className: "group" }, chips, others.length > 0 && more);
}

/** @type {(need: Api<"Need">, id: string) => void} */
function dropSubstitute(need, id) {
  const rest = need.substitutes?.filter((each) => each !== id);
  put(need, "substitutes", rest);
}
