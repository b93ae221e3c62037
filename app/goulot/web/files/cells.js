// A sheet's cells. Typing in one reads the file again with that text in its place.

import { element } from "../dom.js";
import { withoutAdvice } from "./questions.js";
import { readAgain, replaceValue } from "./reading.js";

/**
 * @param {Api<"Excerpt">} excerpt
 * @param {string[]} columns What to call each.
 * @param {import("./types").Options} options
 */
export function cellRows(excerpt, columns, options) {
  return excerpt.rows.map(({ number, cells }, place) => {
    const boxes = columns.map((name, at) => {
      const reference = `${excerpt.sheet ? `${excerpt.sheet}!` : ""}R${number}C${at + 1}=`;
      const box = cellBox(cells[at] ?? "", `row ${number}, ${name}`, reference);
      const fault = excerpt.bad_cells.find((bad) => bad.row === number && bad.column === at + 1);
      // The arrows lead from cell to cell, so Tab stops only at the first and at a bad one.
      box.tabIndex = fault || (!place && !at) ? 0 : -1;
      if (fault) {
        Object.assign(box, { ariaInvalid: "true", title: withoutAdvice(fault.message) });
      } else if (options.replace_cell?.some((entry) => entry.startsWith(reference))) {
        Object.assign(box, { className: "is-mended", title: "You have corrected this cell." });
      }
      return element("td", {}, box);
    });
    const follows = !place || excerpt.rows[place - 1].number === number - 1;
    const heading = element("th", { scope: "row" }, number);
    return element("tr", { className: follows ? "" : "after-gap" }, heading, boxes);
  });
}

/** @type {(text: string, name: string, reference: string) => HTMLInputElement} */
function cellBox(text, name, reference) {
  const box = element("input", { defaultValue: text, ariaLabel: `Cell in ${name}` });
  box.size = Math.min(Math.max(text.length, 4), 24);
  let sent = box.value;
  const send = () => {
    if (box.value === sent || box.closest("[data-is-redrawn]")) return;
    sent = box.value;
    readAgain(`Correct ${name}`, ({ options }) =>
      replaceValue(options, "replace_cell", reference + sent, (other) =>
        other.startsWith(reference),
      ),
    );
  };
  // A redraw may put back unfinished text, for which the browser then sends no `change`.
  box.onblur = send;
  box.onkeydown = (/** @type {KeyboardEvent} */ { key }) => {
    if (key === "Enter") send();
    if (key === "Escape") box.value = sent;
  };
  return box;
}

/** @param {KeyboardEvent} event */
export function moveAmongCells(event) {
  const box = /** @type {HTMLInputElement} */ (event.target);
  const cell = /** @type {HTMLTableCellElement} */ (box.parentElement);
  const isAtStart = box.selectionStart === 0;
  const isAtEnd = box.selectionEnd === box.value.length;
  const next = {
    ArrowUp: cell.parentElement?.previousElementSibling?.children[cell.cellIndex],
    ArrowDown: cell.parentElement?.nextElementSibling?.children[cell.cellIndex],
    ArrowLeft: isAtStart ? cell.previousElementSibling : null,
    ArrowRight: isAtEnd ? cell.nextElementSibling : null,
  }[event.key]?.querySelector("input");
  if (!next || event.shiftKey) return;
  event.preventDefault();
  next.focus();
  next.select();
}
