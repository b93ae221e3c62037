// What is printed: all orders, and then a list for each unit on pages of its own.

import { byId, element, table } from "./dom.js";
import { counted, dueText, duration, moment } from "./format.js";
import { limitText } from "./reasons.js";
import { timed } from "./timing.js";
import { work } from "./work.js";

const [PAGE_POINTS, LETTER_WIDTH, SMALLEST_TYPE] = [525, 0.6, 6.5];

addEventListener("beforeprint", () => {
  const { schedule } = timed;
  byId("paper").replaceChildren(...(schedule ? [overview(schedule), ...lists(schedule)] : []));
});
addEventListener("afterprint", () => byId("paper").replaceChildren());
byId("print").onclick = () => print();

/** `columns` are pairs of a heading and a function of a row. Empty ones are left out. */
function section(title, remark, columns, items) {
  const cells = items.map((item, index) => columns.map(([, cell]) => cell(item, index) || ""));
  const kept = columns.map((_, column) => cells.some((row) => row[column]));
  const filled = (row) => row.filter((_, column) => kept[column]);
  const list = table(filled(columns.map(([heading]) => heading)), cells.map(filled));
  fitToPage(list, [filled(columns.map(([heading]) => heading.split(" ")[0])), ...cells.map(filled)]);
  // In the table's head, the title is repeated on every page.
  list.tHead.prepend(element("tr", {}, element("th", { colSpan: filled(kept).length }, element("h2", {}, title), element("p", {}, remark))));
  return element("section", {}, list);
}

/** The type shrinks to keep each row on one line, as far as it stays readable. Then text wraps. */
function fitToPage(list, rows) {
  const letters = rows[0].reduce((sum, _, column) => sum + 1.5 + Math.max(...rows.map((row) => String(row[column]).length)), 0);
  const size = PAGE_POINTS / (LETTER_WIDTH * letters);
  list.style.fontSize = `${Math.min(Math.max(size, SMALLEST_TYPE), 9)}pt`;
  list.classList.toggle("wraps", size < SMALLEST_TYPE);
}

function jobColumns(schedule, jobOf) {
  const names = [...new Set(schedule.jobs.flatMap((job) => job.attributes?.map(({ name }) => name) ?? []))];
  return [
    ["Due", (row) => dueText(jobOf(row), schedule)],
    ...names.map((name) => [name, (row) => jobOf(row).attributes?.find((each) => each.name === name)?.value]),
  ];
}

const times = (schedule) => ["start", "end"].map((edge) =>
  [edge === "start" ? "Start" : "End", (row) => moment(row[edge], schedule)]);

function overview(schedule) {
  const { limiting, late_jobs: late } = schedule;
  const remark = `${counted(schedule.jobs.length, "order")}, ${late.length} late. Finish: ${moment(schedule.makespan, schedule)}. Limited by ${limiting.machine}: ${limitText(limiting)}.`;
  return section(work.name, remark, [
    ["No.", (_, index) => index + 1], ["Order", (job) => job.id], ...times(schedule),
    ["Late by", (job) => job.tardiness && duration(job.tardiness, schedule)], ["Family", (job) => job.family],
    ...jobColumns(schedule, (job) => job),
  ], schedule.jobs);
}

function lists(schedule) {
  const jobs = new Map(schedule.jobs.map((job) => [job.id, job]));
  const byUnit = new Map(schedule.machines.flatMap(({ units }) => units.map(({ id }) => [id, []])));
  for (const operation of schedule.operations) byUnit.get(operation.unit).push(operation);
  return [...byUnit].filter(([, own]) => own.length).map(([unit, own]) =>
    section(unit.startsWith(own[0].machine) ? unit : `${own[0].machine} · ${unit}`, `${work.name}: ${counted(own.length, "order")}`, [
      ["No.", (_, index) => index + 1], ["Order", ({ job }) => job], ["Operation", ({ id }) => id], ...times(schedule),
      ["Changeover", ({ changeover_time: time }) => time && duration(time, schedule)],
      ["Family", ({ job, family }) => family ?? jobs.get(job).family],
      ...jobColumns(schedule, ({ job }) => jobs.get(job)),
    ], own.sort((a, b) => a.start - b.start)));
}
