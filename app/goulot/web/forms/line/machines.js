// The table of machines.

import { ask, button, element, hint, table } from "../../dom.js";
import { showError } from "../../feedback.js";
import { choice, field } from "../../fields.js";
import { counted, typedNumber, unitOf } from "../../format.js";
import { freeName, put, unitsOf } from "../../problem.js";
import { acceptPastedRows } from "../pasting.js";
import {
  arrows,
  attempt,
  card,
  chosen,
  focusAt,
  guarded,
  icon,
  opener,
  row,
  shop,
  unseen,
} from "./controls.js";
import {
  addMachine,
  machineIds,
  ordersOn,
  prepareMachineName,
  removeMachine,
  swapMachines,
} from "./machine-edits.js";
import { ON_BREAK, pasteMachines } from "./pasted.js";
import { allUnits, prepareCount } from "./units.js";

export function machinesCard() {
  const unit = unitOf(shop());
  const headings = [
    "Machine",
    "Units",
    "At a break",
    "Buffer places after it",
    `Longest wait after it (${unit})`,
    `Transfer (${unit})`,
    `Usual changeover (${unit})`,
    "More",
    unseen("Move or remove"),
  ];
  const grid = table(headings, shop().machines.map(cellsOf), "grid machines");
  acceptPastedRows(grid, pasteMachines);
  return card(
    "Machines",
    element("div", { className: "scroll tall", id: "machines" }, grid),
    row(button("Add a machine", add), hint("Or paste rows from a spreadsheet into the table.")),
  );
}

function add() {
  const place = shop().machines.length;
  chosen.machine = place;
  const id = freeName("Machine ", [...machineIds(), ...allUnits()], place + 1);
  attempt("Add a machine", () => addMachine(id));
  focusAt(`/machines/${place}/id`);
}

/** @type {(machine: Machine, place: number, machines: Machine[]) => unknown[]} */
function cellsOf(machine, place, machines) {
  const [at, { id }] = [`/machines/${place}`, machine];
  /** @type {(kind: string, label: string, key: keyof Machine, placeholder: string) => unknown} */
  const cell = (kind, label, key, placeholder) =>
    field(kind, `${label} ${id}`, at, machine, key, { placeholder });
  const units = guarded(
    "number",
    `Units of ${id}`,
    `${at}/count`,
    unitsOf(machine).length,
    (text) => prepareCount(machine, typedNumber(text || "1")),
  );
  if (machine.unlimited) Object.assign(units, { value: "any", disabled: true });
  /** @param {number} to */
  const move = (to) => {
    if ([place, to].includes(chosen.machine)) chosen.machine = place + to - chosen.machine;
    swapMachines(place, to);
  };
  return [
    guarded("text", `Name of ${id}`, `${at}/id`, id, (name) => prepareMachineName(machine, name)),
    units,
    choice(
      `${id} at a break`,
      `${at}/on_break`,
      ON_BREAK,
      machine.on_break?.replace("pause", ""),
      (/** @type {string} */ rule) => put(machine, "on_break", rule),
    ),
    cell("number", "Buffer after", "buffer", "any"),
    cell("duration", "Longest wait after", "max_wait", "any"),
    cell("duration", "Transfer after", "transfer_time", "0"),
    cell("duration", "Usual changeover on", "default_changeover_time", "0"),
    opener("machine", place, id, () => factsOf(machine)),
    element(
      "span",
      { className: "icons" },
      arrows(id, place, machines.length, move),
      icon("×", `Remove ${id}`, () => remove(machine), machines.length === 1),
    ),
  ];
}

/** @param {Machine} machine */
function factsOf(machine) {
  return [
    machine.capacity && `Oven for ${machine.capacity}`,
    machine.tank && "Tank",
    machine.unlimited && "Unlimited",
    machine.needs?.length && `Needs ${machine.needs.map(({ resource }) => resource).join(" and ")}`,
    machine.calendar && "Own shifts",
    machine.calendar?.extra_hours?.length && "Overtime",
    machine.downtimes?.length && "Downtimes",
    machine.changeovers?.length && "Changeovers",
  ];
}

/** @param {Machine} machine */
function remove(machine) {
  const { diverted, shortened, emptied } = ordersOn(machine);
  const label = `Remove ${machine.id}`;
  if (emptied.length === shop().jobs.length) {
    showError(new Error(`The orders have no step but on ${machine.id}. Give one another first.`));
    return;
  }
  const effects = /** @type {const} */ ([
    [shortened, "The step on it is taken out of"],
    [diverted, "Only the other machines remain for a step of"],
    [emptied, "With no other step left, it also removes"],
  ])
    .filter(([jobs]) => jobs.length)
    .map(([jobs, effect]) => {
      const names = jobs.slice(0, 5).map(({ id }) => id);
      const text = `${effect} ${counted(jobs.length, "order")}: ${names.join(", ")}`;
      return element("p", {}, text, jobs.length > names.length ? ", …" : ".");
    });
  const edit = () => {
    if (chosen.machine > machineIds().indexOf(machine.id)) chosen.machine--;
    const current = shop().machines.find(({ id }) => id === machine.id);
    if (current) removeMachine(current);
  };
  if (!effects.length) attempt(label, edit);
  else ask(`${label}?`, effects, "Remove it", () => attempt(label, edit, { replaces: true }));
}
