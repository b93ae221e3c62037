// What is printed: all orders, and then a list for each unit and each crew on pages of its own.

import { byId, element, table } from "../dom.js";
import { counted, dueText, duration, moment } from "../format.js";
import { work } from "../state/store.js";
import { shown } from "../state/timing.js";
import { limit } from "./figures.js";

/**
 * @template Row
 * @typedef {[string, (row: Row, index: number) => unknown]} Column
 */
/** @typedef {Api<"TimedOperation">} Operation */

const [PAGE_POINTS, LETTER_WIDTH, SMALLEST_TYPE, LARGEST_TYPE] = [525, 0.6, 6.5, 9];

addEventListener("beforeprint", () => {
  const now = shown();
  const name = now?.isPreview ? `${work.name} (${now.name})` : work.name;
  byId("paper").replaceChildren(
    ...(now ? [overview(now.schedule, name), ...lists(now.schedule, name)] : []),
  );
});
addEventListener("afterprint", () => byId("paper").replaceChildren());

/** @type {(schedule: Schedule, name: string) => HTMLElement} */
function overview(schedule, name) {
  const limiting = limit(schedule);
  const remark = [
    `${counted(schedule.jobs.length, "order")}, ${schedule.late_jobs.length} late.`,
    `Finish: ${moment(schedule.makespan, schedule)}.`,
    limiting ? `Limited by ${limiting.figure}: ${limiting.remark}.` : "",
  ];
  return section(name, remark.join(" "), schedule.jobs, [
    ["No.", (_, index) => index + 1],
    ["Order", (job) => job.id],
    ...timeColumns(schedule),
    ["Late by", (job) => job.tardiness && duration(job.tardiness, schedule)],
    ["Family", (job) => job.family],
    ...jobColumns(schedule),
  ]);
}

/** @type {(schedule: Schedule, name: string) => HTMLElement[]} */
function lists(schedule, name) {
  const operations = (schedule.operations ?? []).toSorted((a, b) => a.start - b.start);
  const jobs = new Map(schedule.jobs.map((job) => [job.id, job]));
  /** @type {Column<Operation>[]} */
  const ofTheJob = jobColumns(schedule).map(([heading, cell]) => [
    heading,
    ({ job }, index) => cell(/** @type {Api<"JobSummary">} */ (jobs.get(job)), index),
  ]);
  /** @type {(title: string, own: Operation[], partner: Column<Operation>) => HTMLElement[]} */
  const list = (title, own, partner) => {
    if (!own.length) return [];
    return [
      section(title, `${name}: ${counted(own.length, "operation")}`, own, [
        ["No.", (_, index) => index + 1],
        ["Order", ({ job }) => job],
        ["Operation", ({ id }) => id],
        ["Batch", ({ batch }) => batch],
        ...timeColumns(schedule),
        partner,
        ["Changeover", ({ changeover_time: time }) => time && duration(time, schedule)],
        ["Family", ({ job, family }) => family ?? jobs.get(job)?.family],
        ...ofTheJob,
      ]),
    ];
  };
  const ofUnits = schedule.machines.flatMap(({ id: machine, units }) =>
    (units ?? []).flatMap(({ id }) => {
      const title = id.startsWith(machine) ? id : `${machine} · ${id}`;
      const own = operations.filter(({ unit }) => unit === id);
      return list(title, own, ["With", ({ resources }) => [...new Set(resources)].join(", ")]);
    }),
  );
  const ofResources = (schedule.resources ?? []).flatMap(({ id }) => {
    const own = operations.filter(({ resources }) => resources?.includes(id));
    return list(id, own, ["At", ({ unit }) => unit]);
  });
  return [...ofUnits, ...ofResources];
}

/** @type {(schedule: Schedule) => Column<{start: number, end: number}>[]} */
const timeColumns = (schedule) => [
  ["Start", ({ start }) => moment(start, schedule)],
  ["End", ({ end }) => moment(end, schedule)],
];

/** @type {(schedule: Schedule) => Column<Api<"JobSummary">>[]} */
function jobColumns(schedule) {
  const names = schedule.jobs.flatMap((job) => job.attributes?.map(({ name }) => name) ?? []);
  /** @type {(name: string) => Column<Api<"JobSummary">>} */
  const attribute = (name) => [
    name,
    (job) => job.attributes?.find((each) => each.name === name)?.value,
  ];
  return [["Due", (job) => dueText(job, schedule)], ...[...new Set(names)].map(attribute)];
}

/**
 * Columns that are empty are left out.
 * @template Row
 * @param {string} title
 * @param {string} remark
 * @param {Row[]} rows
 * @param {Column<Row>[]} columns
 */
function section(title, remark, rows, columns) {
  const kept = columns.filter(([, cell]) => rows.some(cell));
  const headings = kept.map(([heading]) => heading);
  const cells = rows.map((row, index) => kept.map(([, cell]) => String(cell(row, index) || "")));
  const list = table(headings, cells);
  fitToPage(list, [headings.map((heading) => heading.split(" ")[0]), ...cells]);
  // In the table's head, the title is repeated on every page.
  const head = element(
    "th",
    { colSpan: kept.length },
    element("h2", {}, title),
    element("p", {}, remark),
  );
  list.tHead.prepend(element("tr", {}, head));
  return element("section", {}, list);
}

/**
 * The type shrinks to keep each row on one line, as far as it stays readable. Then text wraps.
 * @type {(list: HTMLElement, rows: string[][]) => void}
 */
function fitToPage(list, rows) {
  const widths = rows[0].map((_, column) => Math.max(...rows.map((row) => row[column].length)));
  const letters = widths.reduce((sum, width) => sum + width + 1.5, 0);
  const size = PAGE_POINTS / (LETTER_WIDTH * letters);
  list.style.fontSize = `${Math.min(Math.max(size, SMALLEST_TYPE), LARGEST_TYPE)}pt`;
  list.classList.toggle("wraps", size < SMALLEST_TYPE);
}
