// The details of one machine, and of its units.

import { ask, element, hint, labelled } from "../../dom.js";
import { choice, field, when } from "../../fields.js";
import { unitOf } from "../../format.js";
import { nameUnits, put, unitsOf } from "../../problem.js";
import { needsForm } from "../needs.js";
import { changeoversForm } from "./changeovers.js";
import {
  action,
  arrows,
  attempt,
  card,
  form,
  guarded,
  part,
  removal,
  row,
  shop,
} from "./controls.js";
import { swap } from "./machine-edits.js";
import { downtimesForm } from "./periods.js";
import { shiftsForm } from "./shifts.js";
import { mergeUnits, prepareCount, prepareUnitName, removeUnit } from "./units.js";

const KINDS = {
  "": ["One order at a time", ""],
  oven: ["An oven", "Orders of one family run together, as long as their sizes fit."],
  tank: ["A tank", "It stays full until the order's next step has ended."],
  "oven tank": ["An oven and a tank", "A batch stays in it until its next steps have ended."],
  unlimited: ["Unlimited", "It does any number of orders at once, as a subcontractor does."],
};

/** @type {(machine: Machine, at: string) => HTMLElement} */
export function machineCard(machine, at) {
  const { id } = machine;
  const { calendar, resources } = shop();
  const hasNeeds = resources?.length || machine.needs?.length;
  const section = card(
    id,
    kindForm(machine, at),
    Boolean(hasNeeds) && part("Crews and tools that it needs", needsForm(machine, at, id)),
    part("Shifts", shiftsForm(machine, at, id, { inherited: calendar })),
    part("Downtimes", downtimesForm(machine, at, id)),
    !machine.unlimited && part("Changeovers", changeoversForm(machine, at)),
    part("At the start of the plan", form(stateFields(machine, at))),
    !machine.unlimited && part("Units", unitsForm(machine, at)),
  );
  section.children[0].id = "machine-details";
  return section;
}

/** @type {(machine: Machine, at: string) => HTMLElement} */
function kindForm(machine, at) {
  const { id, capacity, tank, unlimited } = machine;
  const traits = [capacity != null && "oven", tank && "tank", unlimited && "unlimited"];
  const kind = /** @type {keyof typeof KINDS} */ (traits.filter(Boolean).join(" "));
  const choices = Object.entries(KINDS).map(([value, [text]]) => [value, text]);
  const box = choice(`Kind of ${id}`, `${at}/unlimited`, choices, kind);
  box.onchange = () => {
    const wanted = box.value;
    box.value = kind;
    chooseKind(machine, wanted);
  };
  return form(
    labelled("Kind", box),
    capacity != null &&
      labelled(
        "Capacity",
        field("number", `Capacity of ${id}`, at, machine, "capacity", { placeholder: "none" }),
      ),
    KINDS[kind]?.[1] && hint(KINDS[kind][1]),
  );
}

/** @type {(machine: Machine, kind: string) => void} */
function chooseKind(machine, kind) {
  const label = `Change “Kind of ${machine.id}”`;
  const isUnlimited = kind === "unlimited";
  const edit = () => {
    put(machine, "capacity", kind.includes("oven") ? (machine.capacity ?? 2) : "");
    put(machine, "tank", kind.includes("tank") || "");
    put(machine, "unlimited", isUnlimited || "");
    if (!isUnlimited) return;
    mergeUnits(machine);
    delete machine.changeovers;
    delete machine.default_changeover_time;
  };
  const lost = [
    (machine.units || unitsOf(machine).length > 1) && "units",
    (machine.changeovers?.length || machine.default_changeover_time) && "changeovers",
  ].filter(Boolean);
  if (!isUnlimited || !lost.length) {
    attempt(label, edit);
    return;
  }
  const text = `An unlimited machine has no ${lost.join(" and no ")}. Its own are removed.`;
  ask(`Make ${machine.id} unlimited?`, element("p", {}, text), "Make it unlimited", () =>
    attempt(label, edit),
  );
}

/** @type {(owner: Machine | Api<"Unit">, at: string) => HTMLElement[]} */
function stateFields(owner, at) {
  const isDated = shop().start && owner.available_from == null;
  return [
    labelled(
      "Set up for the family",
      field("text", `Family that ${owner.id} is set up for`, at, owner, "initial_family"),
    ),
    labelled(
      isDated ? "Busy until" : `Busy for the first (${unitOf(shop())})`,
      when(`${owner.id} is busy until`, at, owner, "available_from"),
    ),
  ];
}

/** @type {(machine: Machine, at: string) => unknown[]} */
function unitsForm(machine, at) {
  const { units } = machine;
  if (!units) {
    return [
      hint("Its units are all alike."),
      row(action("Let its units differ", "", () => nameUnits(machine))),
    ];
  }
  return [
    ...units.map((_, place) => unitForm(machine, units, place, `${at}/units/${place}`)),
    row(action("Add a unit", machine.id, () => prepareCount(machine, units.length + 1)())),
  ];
}

/** @type {(machine: Machine, units: Api<"Unit">[], place: number, at: string) => HTMLElement} */
function unitForm(machine, units, place, at) {
  const unit = units[place];
  const name = `unit ${unit.id}`;
  const nameBox = guarded("text", `Name of ${name}`, `${at}/id`, unit.id, (text) =>
    prepareUnitName(unit, text),
  );
  const factor = field("number", `Time factor of ${unit.id}`, at, unit, "time_factor", {
    placeholder: "1",
  });
  const icons = units.length > 1 && [
    ...arrows(name, place, units.length, (to) => swap(units, place, to)),
    removal(name, () => removeUnit(machine, unit)),
  ];
  return element(
    "fieldset",
    {},
    element("legend", {}, unit.id, " ", icons),
    form(
      labelled("Name", nameBox),
      labelled("Takes this many times as long", factor),
      stateFields(unit, at),
    ),
    shiftsForm(unit, at, name, { inherited: machine.calendar ?? shop().calendar }),
    downtimesForm(unit, at, name),
  );
}
