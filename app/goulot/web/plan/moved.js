// What moved: the service's changes against the floor's plan, order by order.

import { byId, element } from "../dom.js";
import { counted, duration, moment } from "../format.js";
import { handToTheFloor } from "../state/planning.js";
import { orderButton, showColumns } from "./tables.js";

/** @typedef {{job: Api<"JobSummary">, changes: Api<"Change">[], hasTurnedLate: boolean}} Row */

/** @param {Schedule | null} schedule */
export function showMoved(schedule) {
  const rows = schedule?.changes ? rowsOf(schedule) : [];
  byId("moved-card").hidden = !rows.length;
  if (!schedule || !rows.length) return;
  byId("moved-summary").textContent = summary(rows);
  showColumns(byId("moved"), rows, [
    ["Order", ({ job }) => orderButton(job.id)],
    ["Change", changeCell],
    ["Ended before", ({ job }) => oldEnd(job, schedule)],
    ["Ends now", ({ job }) => moment(job.end, schedule)],
    ["Difference", ({ job }) => difference(job, schedule)],
  ]);
}

/** @type {(row: Row, kind: string) => boolean} */
const has = ({ changes }, kind) => changes.some((change) => change.kind === kind);
/** @param {Row} row */
const isNew = (row) => has(row, "new") && row.job.old_end === undefined;

/**
 * Those that turned late come first, and those that only shifted last.
 * @param {Schedule} schedule
 * @returns {Row[]}
 */
function rowsOf({ jobs, changes = [] }) {
  /** @type {Map<string, Api<"Change">[]>} */
  const byJob = new Map(jobs.map(({ id }) => [id, []]));
  for (const change of changes) byJob.get(change.job)?.push(change);
  /** @param {Row} row */
  const rank = (row) => [row.hasTurnedLate, has(row, "new"), has(row, "moved"), true].indexOf(true);
  return jobs
    .map((job) => {
      const { due = Infinity, old_end = Infinity, end, tardiness } = job;
      const hasTurnedLate = tardiness > 0 && old_end <= due;
      const endsOtherwise = job.old_end !== undefined && old_end !== end;
      return { job, changes: byJob.get(job.id) ?? [], hasTurnedLate, endsOtherwise };
    })
    .filter((row) => row.changes.length || row.endsOtherwise)
    .sort((a, b) => rank(a) - rank(b));
}

/** @param {Row[]} rows */
function summary(rows) {
  const moved = rows.filter((row) => has(row, "moved")).length;
  const [added, late] = [rows.filter(isNew), rows.filter((row) => row.hasTurnedLate)];
  const parts = [
    `${counted(rows.length, "order")} changed`,
    `${moved || "none"} moved to another unit or place`,
    added.length && `${added.length} new`,
    late.length && `${late.length} turned late`,
  ].filter(Boolean);
  return `${parts[0]}: ${parts.slice(1).join(", ")}.`;
}

/** @param {Row} row */
function changeCell(row) {
  const late = row.hasTurnedLate && element("strong", { className: "bad" }, ", now late");
  return element("span", {}, changeText(row), late);
}

/** @param {Row} row */
function changeText(row) {
  if (isNew(row)) return "New";
  const moves = row.changes.filter(({ kind }) => kind === "moved");
  const places = moves.map(({ unit, old_unit }) => `${unit === old_unit ? "on" : "to"} ${unit}`);
  if (places.length > 2) return `Moved in ${places.length} steps`;
  if (places.length) return `Moved ${places.join(" and ")}`;
  if (has(row, "new")) return "New steps";
  return row.changes.length ? "Shifted" : "Ends at another time";
}

/** @type {(job: Api<"JobSummary">, schedule: Schedule) => string} */
function oldEnd({ old_end }, schedule) {
  if (old_end === undefined) return "";
  return old_end < 0 && !schedule.start_at ? "before now" : moment(old_end, schedule);
}

/** @type {(job: Api<"JobSummary">, schedule: Schedule) => string} */
function difference({ end, old_end = end }, schedule) {
  if (end === old_end) return "";
  return `${duration(Math.abs(end - old_end), schedule)} ${end > old_end ? "later" : "earlier"}`;
}

byId("hand-over").onclick = async () => {
  await handToTheFloor();
  byId("advance").focus();
};
