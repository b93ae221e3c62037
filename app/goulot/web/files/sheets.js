// The file's sheets, each with its columns' roles above its cells.

import { element, hint, labelled, select, table } from "../dom.js";
import { capitalised, counted } from "../format.js";
import { cellRows, moveAmongCells } from "./cells.js";
import { readAgain, replaceValue } from "./reading.js";
import { OF_ORDERS, OF_SHEETS, OF_THE_PLANT } from "./roles.js";

/**
 * @typedef {import("./types").Reading | import("./types").Refused} InHand
 * @typedef {Api<"ColumnReading">} Column
 * @typedef {object} Sheet
 * @property {string} name Empty for a text table that came alone.
 * @property {Api<"Excerpt">} [excerpt]
 * @property {Column[]} columns
 * @property {boolean} isOneOfSeveral
 * @property {boolean} isOfOrders
 */

const MOST_COLUMNS = 300;

/** @type {Map<string, boolean>} Whether the planner has opened or closed a sheet of a file. */
const opened = new Map();

/** @param {InHand} inHand */
export function sheetViews(inHand) {
  const sheets = sheetsOf(inHand);
  const main = sheets.find(({ isOfOrders }) => isOfOrders);
  if (sheets.length === 1) return sheetContent(sheets[0], inHand);
  return sheets.map((sheet) => {
    const key = `${inHand.fileIds} ${sheet.name}`;
    const isBad = Boolean(sheet.excerpt?.bad_cells.length);
    const size = sheet.excerpt && element("small", {}, counted(sheet.excerpt.row_count, "row"));
    const details = element(
      "details",
      { className: "sheet", open: isBad || (opened.get(key) ?? sheet === main) },
      element("summary", {}, element("strong", {}, sheet.name), " ", size),
    );
    // A workbook may have many sheets, so each is drawn only once it is opened.
    const fill = () => {
      opened.set(key, details.open);
      if (!details.open || details.children.length > 1) return;
      details.append(sheetRole(sheet, inHand), ...sheetContent(sheet, inHand));
    };
    details.ontoggle = fill;
    fill();
    return details;
  });
}

/** @type {(inHand: InHand) => Sheet[]} */
function sheetsOf({ findings }) {
  const [excerpts, all] = [findings.excerpts ?? [], findings.columns ?? []];
  const nameOf = (/** @type {{sheet?: string | null}} */ { sheet }) => sheet ?? "";
  const names = [...new Set([...excerpts, ...all].map(nameOf))];
  const first = all.length ? nameOf(all[0]) : undefined;
  return names.map((name) => {
    const own = all.filter((column) => nameOf(column) === name && column.number > 0);
    const columns = [...new Map(own.map((column) => [column.number, column])).values()];
    const namesOrders = columns.some(({ role }) => role === "job" || role === "item");
    const isOfThePlant = columns.some(({ role }) => !isAmong(role, OF_ORDERS));
    return {
      name,
      excerpt: excerpts.find((excerpt) => nameOf(excerpt) === name),
      columns: columns.slice(0, MOST_COLUMNS),
      isOneOfSeveral: names.length > 1,
      isOfOrders: (first ?? name) === name || (namesOrders && !isOfThePlant),
    };
  });
}

/** @type {(role: string, groups: import("./roles.js").Groups) => boolean} */
const isAmong = (role, groups) => Object.values(groups).some((roles) => role in roles);

/** @type {(sheet: Sheet, inHand: InHand) => HTMLElement} */
function sheetRole({ name }, { options }) {
  const isOwn = (/** @type {string} */ entry) => entry.slice(entry.indexOf("=") + 1) === name;
  const given = options.sheet_role?.findLast(isOwn)?.split("=")[0] ?? "";
  const choices = [
    ["", options.mapping ? "As in the mapping" : "Detect"],
    ...Object.entries(OF_SHEETS),
  ];
  const box = select(choices, given, { ariaLabel: `The sheet holds: ${name}` });
  box.onchange = () =>
    readAgain(`Change what the sheet ${name} holds`, (attempt) =>
      replaceValue(attempt.options, "sheet_role", box.value ? `${box.value}=${name}` : null, isOwn),
    );
  return element("div", { className: "bar move" }, labelled("The sheet holds", box));
}

/** @type {(sheet: Sheet, inHand: InHand) => HTMLElement[]} */
function sheetContent(sheet, inHand) {
  const { excerpt, columns, name } = sheet;
  const isAligned = excerpt && !excerpt.machines_as_rows;
  const hasRoles = Boolean(isAligned && (columns.length || "message" in inHand));
  const parts = [];
  if (!isAligned && columns.length) parts.push(scrolling(columnList(sheet), `${name} columns`));
  if (excerpt?.rows.length) {
    parts.push(scrolling(grid(sheet, excerpt, hasRoles, inHand), `${name} cells`));
    const rest = excerpt.row_count - excerpt.rows.length;
    if (rest) parts.push(hint(`And ${counted(rest, "more row")}.`));
  }
  return parts;
}

/** @type {(content: HTMLElement, key: string) => HTMLElement} */
function scrolling(content, key) {
  const box = element("div", { className: "scroll tall" }, content);
  box.dataset.scrolls = key;
  return box;
}

/** @type {(sheet: Sheet, excerpt: Api<"Excerpt">, hasRoles: boolean, inHand: InHand) => HTMLElement} */
function grid(sheet, excerpt, hasRoles, { options }) {
  const columns = new Map(hasRoles ? sheet.columns.map((column) => [column.number, column]) : []);
  const filled = excerpt.rows.map(({ cells }) => cells.findLastIndex(Boolean) + 1);
  const bad = excerpt.bad_cells.map(({ column }) => column);
  const width = Math.min(Math.max(...filled, ...columns.keys(), ...bad), MOST_COLUMNS);
  const headings = Array.from({ length: width }, (_, at) => columns.get(at + 1)?.heading);
  const roles = headings.map((_, at) => {
    const column = columns.get(at + 1);
    const hasUnit = column?.unit && column.role !== "days";
    const unit = hasUnit && element("small", {}, `in ${column.unit}`);
    return element("th", { scope: "col" }, roleBox(sheet, at + 1, column), unit);
  });
  const head = element("tr", {}, element("th", { scope: "col" }, "Row"), roles);
  const names = headings.map((heading, at) => nameOf(sheet, at + 1, heading));
  const rows = cellRows(excerpt, names, options);
  const isOfHeadings = (/** @type {Api<"ExcerptRow">} */ { cells }) =>
    headings.filter((heading, at) => heading && heading === cells[at]).length > 1;
  rows[excerpt.rows.findIndex(isOfHeadings)]?.classList.add("of-headings");
  const body = element("tbody", { onkeydown: moveAmongCells }, rows);
  return element(
    "table",
    { className: "grid cells" },
    hasRoles && element("thead", {}, head),
    body,
  );
}

/**
 * For a table that was turned round, whose columns are not those of the cells.
 * @param {Sheet} sheet
 */
function columnList(sheet) {
  const rows = sheet.columns.map((column) => [
    column.heading || `Column ${column.number}`,
    roleBox(sheet, column.number, column),
    column.unit ?? "",
    column.values.filter(Boolean).join(" · "),
  ]);
  return table(["Heading", "Holds", "Unit", "First values"], rows, "words");
}

/** @type {(sheet: Sheet, number: number, heading?: string) => string} */
const nameOf = ({ name, isOneOfSeveral }, number, heading) =>
  `column ${heading || number}${isOneOfSeveral ? ` on ${name}` : ""}`;

/** @type {(sheet: Sheet, number: number, column?: Column) => HTMLElement} */
function roleBox(sheet, number, column) {
  const groups = sheet.isOfOrders ? OF_ORDERS : OF_THE_PLANT;
  const [role, name] = [column?.role ?? "", nameOf(sheet, number, column?.heading)];
  const box = element(
    "select",
    { ariaLabel: `Role of ${name}` },
    !isAmong(role, groups) &&
      new Option(capitalised(role.replaceAll("_", " ") || "not read"), role),
    Object.entries(groups).map(([label, roles]) => {
      const options = Object.entries(roles).map(([each, text]) => new Option(text, each));
      return element("optgroup", { label }, options);
    }),
  );
  box.value = role;
  box.classList.toggle("is-unused", ["", "ignore", "attribute"].includes(role));
  const reference = `=${sheet.name && `${sheet.name}!`}#${number}`;
  box.onchange = () =>
    readAgain(`Change the role of ${name}`, ({ options }) => {
      const entry = box.value ? box.value + reference : null;
      replaceValue(options, "column", entry, (other) => other.endsWith(reference));
    });
  return box;
}
