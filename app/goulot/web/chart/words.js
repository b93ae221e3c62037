// What the tooltip and the panel say of an order, a step and a row.

import { counted, dueText, duration, moment, number, percent } from "../format.js";
import { lengthOf } from "./layout.js";

/** @typedef {import("./layout.js").Layout} Layout */
/** @typedef {import("./layout.js").Task} Task */
/** @typedef {import("./layout.js").Row} Row */

const MOST_NAMED = 5;

/** @type {(facts: unknown[]) => string[]} */
const known = (facts) => facts.filter(Boolean).map(String);

/** @param {Task} task */
export const nameOf = (task) => `${task.job} on ${task.unit}`;

/** @type {(period: Api<"Period">, schedule: Schedule) => string} */
function periodText({ start, end }, schedule) {
  const [from, until] = [start, end].map((time) => moment(Math.max(time, 0), schedule));
  const isOneDay = schedule.start_at && from.slice(0, -5) === until.slice(0, -5);
  return `${from} to ${isOneDay ? until.slice(-5) : until}`;
}

/** @type {(layout: Layout, job: Api<"JobSummary">) => string[]} */
export function orderFacts({ schedule, problem }, job) {
  const oldEnd = job.old_end ?? job.end;
  return known([
    job.family,
    ...(job.attributes ?? []).map(({ name, value }) => `${name}: ${value}`),
    `Ends ${moment(job.end, schedule)}`,
    oldEnd !== job.end &&
      `${duration(Math.abs(job.end - oldEnd), schedule)} ${job.end > oldEnd ? "later" : "earlier"} than before`,
    job.due !== undefined && `Due ${dueText(job, schedule)}`,
    typeof job.deadline === "number" && `Deadline ${moment(Math.max(job.deadline, 0), schedule)}`,
    problem.frozen?.includes(job.id) && "Locked to go first",
  ]);
}

/** @type {(layout: Layout, task: Task) => string[]} */
export function stepFacts({ schedule }, task) {
  const mates = task.members.filter((each) => each !== task).map(({ job }) => job);
  const more = mates.length > MOST_NAMED ? ` and ${mates.length - MOST_NAMED} more` : "";
  return known([
    `${periodText(task, schedule)} (${duration(lengthOf(task), schedule)})`,
    task.changeover_time > 0 && `Changeover ${duration(task.changeover_time, schedule)}`,
    task.resources?.length && `With ${[...new Set(task.resources)].join(", ")}`,
    mates.length && `In a batch with ${mates.slice(0, MOST_NAMED).join(", ")}${more}`,
    task.isPinned && "Pinned",
    task.change && changeText(task.change, schedule),
    task.bars.some(({ critical }) => critical) && "On the critical path",
  ]);
}

/** @type {(change: Api<"Change">, schedule: Schedule) => string} */
function changeText({ kind, unit, old_unit, old_start }, schedule) {
  if (kind === "new") return "New";
  const start = old_start ?? 0;
  const when =
    start < 0 && !schedule.start_at ? "for an earlier time" : `for ${moment(start, schedule)}`;
  return `Was planned ${old_unit === unit ? "" : `on ${old_unit} `}${when}`;
}

/** @type {(layout: Layout, task: Task, bar: Api<"Bar">) => string[]} */
export function barTip(layout, task, bar) {
  const { schedule } = layout;
  if (bar.kind !== "processing") {
    const stays = task.row.machine?.tank ? "Filled with" : "Blocked by";
    const what = bar.kind === "blocked" ? stays : "Changeover for";
    return known([
      `${what} ${nameOf(task)}`,
      `${periodText(bar, schedule)} (${duration(bar.end - bar.start, schedule)})`,
      bar.kind === "changeover" && task.from_family && `From ${task.from_family} to ${task.family}`,
      bar.resources?.length && `With ${bar.resources.join(", ")}`,
    ]);
  }
  const job = layout.orders.get(task.job)?.summary;
  return known([
    `${nameOf(task)}, step ${task.step}`,
    ...stepFacts(layout, task),
    job?.family && `Family ${job.family}`,
    job?.due !== undefined && `Due ${dueText(job, schedule)}`,
    job?.tardiness && `Late by ${duration(job.tardiness, schedule)}`,
  ]);
}

/** @param {Row} row */
export function rowFacts({ label, utilization, usage, tasks, machine }) {
  /** @param {"used" | "available"} field */
  const most = (field) => number(usage?.reduce((sofar, each) => Math.max(sofar, each[field]), 0));
  return known([
    label,
    usage
      ? `Up to ${most("used")} of ${most("available")} in use`
      : counted(tasks.length, "operation"),
    `Busy ${percent(utilization)} of its time`,
    machine?.unlimited && "Does any number at once",
    machine?.capacity && `Runs batches of up to ${number(machine.capacity)}`,
  ]);
}

/**
 * Of a place in a row that has no bar.
 * @type {(layout: Layout, row: Row, time: number) => string[]}
 */
export function groundTip({ schedule }, row, time) {
  /** @param {Api<"Period">} period */
  const isThen = ({ start, end }) => start <= time && time < end;
  const [use, downtime] = [row.usage?.find(isThen), row.downtimes.find(isThen)];
  if (downtime) return [`${row.id} is down`, periodText(downtime, schedule)];
  if (!use) return [];
  return [
    `${row.id}: ${number(use.used)} of ${number(use.available)} in use`,
    periodText(use, schedule),
  ];
}

/** @type {(layout: Layout, wish: import("./scene.js").Wish) => string[]} */
export function dragTip({ schedule, units }, { job, step, unit, start }) {
  const row = units.get(unit);
  const queue = row?.machine?.unlimited ? [] : (row?.tasks ?? []);
  const others = queue.filter((task) => task.job !== job || task.step !== step);
  const [before, after] = [
    others.findLast(({ end }) => end <= start),
    others.find(({ end }) => end > start),
  ];
  const mayJoin = row?.machine?.capacity && after?.start === start;
  return known([
    `${job} to ${unit}`,
    `Starts ${moment(start, schedule)}`,
    before && `After ${before.job}`,
    after && `${mayJoin ? "With or before" : "Before"} ${after.job}`,
  ]);
}
