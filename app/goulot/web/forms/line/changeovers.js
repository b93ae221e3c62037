// The form for a machine's changeovers: from each family to each other one.

import { element, hint, labelled, select, table } from "../../dom.js";
import { input } from "../../fields.js";
import { unitOf } from "../../format.js";
import { put } from "../../problem.js";
import { onChange } from "../../state/store.js";
import { openTab } from "../../tabs.js";
import { acceptPastedRows } from "../pasting.js";
import { attempt, checkName, form, guarded, removal, shop, unseen } from "./controls.js";
import { familiesByMachine, initialFamilies } from "./families.js";
import { pastedTimes, readTime } from "./pasted-changeovers.js";

/** With more families than this, the table shows the changeovers from one of them. */
const MOST_IN_A_MATRIX = 25;

/** @type {Map<string, string[]>} By machine, families that were added and have no time yet. */
const added = new Map();
let shownFrom = "";

onChange(({ replaces }) => replaces && added.clear());

/** @type {(machine: Machine, at: string) => unknown[]} */
export function changeoversForm(machine, at) {
  const used = familiesByMachine(shop()).get(machine.id)?.families ?? new Set();
  const entries = machine.changeovers ?? [];
  const typed = added.get(machine.id) ?? [];
  const initial = initialFamilies(machine);
  const targets = new Set([...entries.map((each) => each.to_family), ...used, ...typed]);
  const origins = [...entries.map((each) => each.from_family), ...initial];
  const sources = [...new Set([...origins, ...targets])];
  // A unit may start with a family to which nothing changes. That gets a row, but no column.
  const columns = sources.filter((family) => targets.has(family) || !initial.includes(family));
  const families = [...columns, ...sources.filter((family) => !columns.includes(family))];
  const isMatrix = families.length <= MOST_IN_A_MATRIX;
  if (!families.includes(shownFrom)) shownFrom = families[0];

  /** @param {string} family */
  const heading = (family) =>
    used.has(family) || initial.includes(family) ? family : unusedFamily(machine, family);
  /** @type {(from: string, to: string) => HTMLElement} */
  const cell = (from, to) => timeBox(machine, at, from, to);
  const unit = unitOf(shop());
  const adding = [familyAdder(machine, families)];
  const grid = isMatrix
    ? table(
        [families.length ? `From ↓ to → (${unit})` : unseen("Family"), ...columns],
        [
          ...families.map((from) => [heading(from), ...columns.map((to) => cell(from, to))]),
          adding,
        ],
        "grid matrix",
      )
    : table(
        ["To", `Time (${unit})`],
        [...columns.map((to) => [heading(to), cell(shownFrom, to)]), adding],
        "grid matrix",
      );
  acceptPastedRows(grid, (cells, target) => {
    const top = /** @type {HTMLTableRowElement} */ (target.parentElement).sectionRowIndex;
    /** @type {(down: number, right: number) => (string | undefined)[]} */
    const pairAt = (down, right) => {
      const column = Math.max(target.cellIndex, 1) - 1 + right;
      if (isMatrix) return [families[top + down], columns[column]];
      return [column ? undefined : shownFrom, columns[top + down]];
    };
    attempt(`Paste changeovers of ${machine.id}`, () => {
      for (const [from, to, text] of pastedTimes(cells, pairAt)) {
        setTime(machine, from, to, readTime(text, from, to));
      }
    });
  });
  return [
    !families.length &&
      hint("Changeovers are between families. Give the orders theirs, or add families here."),
    !isMatrix && fromChooser(families),
    element("div", { className: "scroll tall", id: "changeovers" }, grid),
  ];
}

/** @param {string[]} families */
function fromChooser(families) {
  const choices = families.map((family) => [family, family]);
  const box = select(choices, shownFrom, { ariaLabel: "Changeovers from the family" });
  box.onchange = () => {
    shownFrom = box.value;
    openTab("line");
  };
  return form(labelled("From the family", box));
}

/** @type {(machine: Machine, from: string, to: string) => number} */
const placeOf = ({ changeovers }, from, to) =>
  changeovers?.findIndex((each) => each.from_family === from && each.to_family === to) ?? -1;

/** @type {(machine: Machine, from: string, to: string, time: number | "") => void} */
function setTime(machine, from, to, time) {
  const [list, place] = [machine.changeovers ?? [], placeOf(machine, from, to)];
  const entries = time === "" ? [] : [{ from_family: from, to_family: to, time }];
  list.splice(place < 0 ? list.length : place, 1, ...entries);
  put(machine, "changeovers", list);
}

/** @type {(machine: Machine, at: string, from: string, to: string) => HTMLElement} */
function timeBox(machine, at, from, to) {
  const place = placeOf(machine, from, to);
  /** @param {number | ""} time */
  const set = (time) => {
    setTime(machine, from, to, time);
    // Entries may have shifted in the list, and faults find their inputs by these pointers.
    for (const each of box.closest("table").querySelectorAll("[data-from]")) {
      each.dataset.at = `${at}/changeovers/${placeOf(machine, each.dataset.from, each.dataset.to)}`;
    }
  };
  const box = input(
    "duration",
    `Changeover on ${machine.id} from ${from} to ${to}`,
    `${at}/changeovers/${place}`,
    machine.changeovers?.[place]?.time,
    set,
    { placeholder: from === to ? "0" : String(machine.default_changeover_time ?? 0) },
  );
  Object.assign(box.dataset, { from, to });
  return box;
}

/** @type {(machine: Machine, families: string[]) => HTMLElement} */
function familyAdder(machine, families) {
  const box = guarded("text", `Add a family to ${machine.id}`, "", "", (name) => {
    checkName(name, families, "family");
    return () => added.set(machine.id, [...(added.get(machine.id) ?? []), name]);
  });
  return Object.assign(box, { placeholder: "Add a family" });
}

/**
 * No order has it, so it may be misspelt or out of date. It can be renamed or removed.
 * @type {(machine: Machine, family: string) => HTMLElement}
 */
function unusedFamily(machine, family) {
  /** @param {string} [name] Nothing removes it. Times that the name already has are kept. */
  const replace = (name) => {
    /** @param {string} each */
    const renamed = (each) => (each === family ? name : each);
    added.set(machine.id, added.get(machine.id)?.flatMap((each) => renamed(each) ?? []) ?? []);
    for (const { from_family, to_family, time } of [...(machine.changeovers ?? [])]) {
      if (from_family !== family && to_family !== family) continue;
      const [from, to] = [renamed(from_family), renamed(to_family)];
      setTime(machine, from_family, to_family, "");
      if (from && to && placeOf(machine, from, to) < 0) setTime(machine, from, to, time);
    }
  };
  const label = `family ${family} on ${machine.id}`;
  const box = guarded("text", `Name of ${label}`, "", family, (name) => {
    checkName(name, [], "family");
    return () => replace(name);
  });
  return element(
    "span",
    { className: "pair" },
    box,
    removal(label, () => replace()),
  );
}
