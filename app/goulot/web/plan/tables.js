// What the tables of the tab Plan have in common.

import { pickOrder } from "../chart/view.js";
import { button, showTable } from "../dom.js";

/**
 * A heading, and a function that gives a row's cell. A column that is false is left out.
 * @template Row
 * @typedef {[string, (row: Row, index: number) => unknown] | false | undefined} Column
 */

/**
 * @template Row
 * @param {HTMLElement} container
 * @param {Row[]} rows
 * @param {Column<Row>[]} columns
 */
export function showColumns(container, rows, columns) {
  const kept = columns.flatMap((column) => (column ? [column] : []));
  /** @type {(row: Row, index: number) => unknown[]} */
  const cells = (row, index) => kept.map(([, cell]) => cell(row, index));
  showTable(
    container,
    kept.map(([heading]) => heading),
    rows,
    cells,
  );
}

/**
 * A button that shows an order in the chart.
 * @param {string} job
 */
export function orderButton(job, text = job) {
  return button(text, () => pickOrder(job), { className: "quiet order" });
}
