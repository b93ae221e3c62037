// Takes rows from a spreadsheet into the table of machines, or that of crews and tools.

import { typedDuration, typedNumber } from "../../format.js";
import { put } from "../../problem.js";
import { attempt, shop } from "./controls.js";
import { addMachine, ordersOn, prepareMachineName } from "./machine-edits.js";
import { addResource, prepareResourceName, usersOf } from "./resource-edits.js";
import { prepareCount } from "./units.js";

export const ON_BREAK = [
  ["", "Pauses"],
  ["avoid", "May not pause"],
  ["continue", "Runs on unattended"],
];

/**
 * @template Owner
 * @typedef {object} Sheet
 * @property {string} title
 * @property {RegExp} heading That of the names, which are the first column.
 * @property {[RegExp, (owner: Owner, text: string) => void][]} columns The table's further ones in
 *   their order, each with its heading and how a cell is taken. Some may be known only by heading.
 * @property {number} shown How many of those the table shows.
 * @property {Owner[]} owners
 * @property {(name: string) => Owner} add
 * @property {(owner: Owner, name: string) => boolean} reuse Gives the name to a row that was just
 *   added and is still unused. It returns false for any other row.
 */

/**
 * @param {string} key
 * @param {"number" | "time"} kind
 * @returns {(owner: {id: string}, text: string) => void}
 */
const amount = (key, kind) => (owner, text) => {
  const isEmpty = ["", "any"].includes(text.toLowerCase());
  const value = kind === "time" ? typedDuration(text, shop()) : typedNumber(text);
  if (!isEmpty && (typeof value !== "number" || value < 0)) {
    throw new Error(`“${text}” in the row of ${owner.id} is not a ${kind}.`);
  }
  put(owner, key, isEmpty ? "" : value);
};

/** @type {(machine: Machine, text: string) => void} */
function setOnBreak(machine, text) {
  const wanted = text.toLowerCase().replace(/^pause$/, "");
  const rule = ON_BREAK.find((names) => names.some((name) => name.toLowerCase() === wanted));
  if (!rule) {
    const rules = ON_BREAK.map(([, name]) => `“${name}”`).join(", ");
    throw new Error(`“${text}” in the row of ${machine.id} is none of ${rules}.`);
  }
  put(machine, "on_break", rule[0]);
}

/** @type {(cells: string[][], target: HTMLTableCellElement) => void} */
export function pasteMachines(cells, target) {
  /** @type {Sheet<Machine>} */
  const sheet = {
    title: "machines",
    heading: /^(machines?|name|work ?cent(re|er))$/i,
    columns: [
      [/units|count/i, (machine, text) => prepareCount(machine, typedNumber(text || "1"))()],
      [/break/i, setOnBreak],
      [/buffer/i, amount("buffer", "number")],
      [/wait/i, amount("max_wait", "time")],
      [/transfer/i, amount("transfer_time", "time")],
      [/changeover/i, amount("default_changeover_time", "time")],
      [/capacity/i, amount("capacity", "number")],
    ],
    shown: 6,
    owners: [...shop().machines],
    add: addMachine,
    reuse(machine, name) {
      const isUsed = Object.values(ordersOn(machine)).some((jobs) => jobs.length);
      if (isUsed || !/^Machine \d+$/.test(machine.id)) return false;
      prepareMachineName(machine, name)();
      return true;
    },
  };
  paste(sheet, cells, target);
}

/** @type {(cells: string[][], target: HTMLTableCellElement) => void} */
export function pasteResources(cells, target) {
  /** @type {Sheet<Api<"Resource">>} */
  const sheet = {
    title: "crews and tools",
    heading: /^(crew or tool|crew|tool|resource|name)$/i,
    columns: [[/how many|count|number/i, amount("count", "number")]],
    shown: 1,
    owners: [...(shop().resources ?? [])],
    add: (id) => addResource({ id }),
    reuse(resource, name) {
      const isUsed = Object.values(usersOf(resource.id)).some((users) => users.length);
      if (isUsed || !/^(Crew|Tool) \d+$/.test(resource.id)) return false;
      prepareResourceName(resource, name)();
      // The rows that follow are of its kind: crews if it has shifts, or else tools.
      const { calendar } = resource;
      if (calendar) sheet.add = (id) => addResource({ id, calendar: structuredClone(calendar) });
      return true;
    },
  };
  paste(sheet, cells, target);
}

/**
 * Rows that begin with a name go to the row of that name, or make a new one. So a list in another
 * order never gives one machine the orders of another. Cells without names go where they are put.
 * @template {{id: string}} Owner
 * @param {Sheet<Owner>} sheet
 * @param {string[][]} cells
 * @param {HTMLTableCellElement} target
 */
function paste(sheet, cells, target) {
  const top = /** @type {HTMLTableRowElement} */ (target.parentElement).sectionRowIndex;
  const { owners } = sheet;
  const hasHeadings = cells.length > 1 && sheet.heading.test(cells[0][0]) && !named(cells[0][0]);
  const hasNames = hasHeadings || target.cellIndex === 0;

  /** @param {string} name */
  function named(name) {
    const like = owners.find(({ id }) => id.toLowerCase() === name.toLowerCase());
    return owners.find(({ id }) => id === name) ?? like;
  }

  /** @type {(name: string, down: number) => Owner} */
  function ownerOf(name, down) {
    const known = named(name);
    if (known) return known;
    const spare = owners.slice(top, top + down + 1).find((each) => name && sheet.reuse(each, name));
    if (spare) return spare;
    owners.push(sheet.add(name));
    return owners[owners.length - 1];
  }

  function takeRows() {
    const columns = hasHeadings
      ? cells[0].slice(1).map((text) => sheet.columns.find(([heading]) => heading.test(text)))
      : sheet.columns.slice(Math.max(target.cellIndex - 1, 0), sheet.shown);
    cells.slice(Number(hasHeadings)).forEach((texts, down) => {
      if (hasNames && !texts.some(Boolean)) return;
      const owner = hasNames ? ownerOf(texts[0], down) : owners[top + down];
      if (!owner) throw new Error("There are more rows than the table has. Copy their names too.");
      texts.slice(Number(hasNames)).forEach((text, right) => {
        const column = columns[right];
        if (column) column[1](owner, text);
        else if (text) {
          const what = hasHeadings ? cells[0][right + 1] : text;
          throw new Error(`The table has no column for “${what}”.`);
        }
      });
    });
  }

  attempt(`Paste ${sheet.title}`, () => {
    try {
      takeRows();
    } catch (error) {
      throw new Error(`Nothing was pasted. ${/** @type {Error} */ (error).message}`);
    }
  });
}
