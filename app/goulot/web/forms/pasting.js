// Lets a block of cells from a spreadsheet be pasted into a table of inputs.

/**
 * A single cell is left to the browser, which types it into the input.
 * @param {HTMLElement} container
 * @param {(rows: string[][], cell: HTMLTableCellElement) => void} fill It gets the trimmed texts,
 *   and the cell into which they were pasted.
 */
export function acceptPastedRows(container, fill) {
  container.addEventListener("paste", (event) => {
    // A browser may send the event to the page's selection if the focus is not in a text box.
    const target = container.contains(document.activeElement)
      ? document.activeElement
      : /** @type {Element} */ (event.target);
    const cell = target?.closest("td");
    const rows = rowsOf(event.clipboardData?.getData("text/plain") ?? "");
    if (!cell || !rows.length) return;
    // Elsewhere on the page, pasted cells are opened as a new file.
    event.stopPropagation();
    if (rows.flat().length === 1 && target?.matches("input[type=text]")) return;
    event.preventDefault();
    fill(rows, cell);
  });
}

/** A spreadsheet puts quotes around a cell that has a tab or a line break in it. */
const CELL = /(?:"((?:[^"]|"")*)"(?=[\t\n]|$)|([^\t\n]*))(\t|\n|$)/gy;

/**
 * Empty rows at the end are left out.
 * @param {string} text
 */
function rowsOf(text) {
  /** @type {string[][]} */
  const rows = [[]];
  for (const [, quoted, plain, end] of text.replace(/\r\n?/g, "\n").matchAll(CELL)) {
    const cell = quoted?.replaceAll('""', '"') ?? plain;
    rows[rows.length - 1].push(cell.replace(/\s+/g, " ").trim());
    if (!end) break;
    if (end === "\n") rows.push([]);
  }
  return rows.slice(0, rows.findLastIndex((row) => row.some(Boolean)) + 1);
}
