// Arranges a schedule in rows and lanes. It is done once for each schedule, and not for each frame.

import { timeOf } from "./times.js";

/** @typedef {Api<"Period">} Period */

/**
 * An operation as the chart has it.
 * @typedef {Api<"TimedOperation"> & Placing} Task
 * @typedef {object} Placing
 * @property {number} step
 * @property {number} begin When it takes the unit, which is before its changeover.
 * @property {Api<"Bar">[]} bars
 * @property {Row} row
 * @property {number} lane Work that runs at once on one unit shares the row's height.
 * @property {number} lanes
 * @property {Task[]} members Of its batch, or else only itself.
 * @property {boolean} isPinned
 * @property {Api<"Change">} [change]
 */

/**
 * A unit, or with `usage` a crew or a tool.
 * @typedef {object} Row
 * @property {string} id
 * @property {string} label
 * @property {number} top In pixels, from the first row.
 * @property {number} height
 * @property {boolean} opensGroup Whether a line parts it from the row above.
 * @property {boolean} isLimiting
 * @property {number} utilization
 * @property {Task[]} tasks By their start.
 * @property {Period[]} closed
 * @property {Period[]} downtimes
 * @property {Machine} [machine]
 * @property {Api<"Usage">[]} [usage]
 */

/** @typedef {{summary: Api<"JobSummary">, given?: Job, tasks: Task[]}} Order */
/** @typedef {ReturnType<typeof layOut>} Layout */

const ROOM_FOR_ROWS = 480;
const [LOWEST_ROW, HIGHEST_ROW, RESOURCE_ROW] = [20, 66, 32];
const [LANE, HIGHEST_WITH_LANES] = [15, 140];

/**
 * @param {{problem: Problem, schedule: Schedule, isPreview: boolean}} plan
 * @param {Pin[]} pinned
 */
export function layOut({ problem, schedule, isPreview }, pinned) {
  const units = unitRows(problem, schedule);
  const given = new Map(problem.jobs.map((job) => [job.id, job]));
  /** @type {Map<string, Order>} */
  const orders = new Map(
    schedule.jobs.map((summary) => [
      summary.id,
      { summary, given: given.get(summary.id), tasks: [] },
    ]),
  );
  for (const operation of schedule.operations ?? []) {
    const row = units.get(operation.unit);
    if (!row) continue;
    const task = taskOf(operation, row);
    row.tasks.push(task);
    orders.get(task.job)?.tasks.push(task);
  }

  /** @type {(job: string, step?: number | null) => Task | undefined} */
  const find = (job, step) => orders.get(job)?.tasks.find((task) => task.step === step);
  for (const bar of schedule.gantt ?? []) find(bar.job, bar.step)?.bars.push(bar);
  const changed = (schedule.changes ?? []).flatMap((change) => {
    const task = find(change.job, change.step);
    return task ? [Object.assign(task, { change })] : [];
  });
  for (const pin of pinned) {
    for (const task of orders.get(pin.job)?.tasks ?? []) task.isPinned ||= holds(pin, task);
  }

  const rows = [...units.values(), ...resourceRows(schedule)];
  const height = stack(rows);
  const moved = changed.filter(({ change }) => change.kind !== "shifted");
  return { problem, schedule, isPreview, rows, units, orders, moved, height, find };
}

/** @type {(pin: Pin, task: Task) => boolean} */
const holds = (pin, task) => (pin.id ? pin.id === task.id : !pin.step || pin.step === task.step);

/** @type {(operation: Api<"TimedOperation">, row: Row) => Task} */
function taskOf(operation, row) {
  /** @type {Task} */
  const task = {
    ...operation,
    step: operation.step ?? 1,
    begin: operation.changeover_start ?? operation.start,
    bars: [],
    row,
    lane: 0,
    lanes: 1,
    members: [],
    isPinned: false,
  };
  task.members.push(task);
  return task;
}

const blankRow = () => ({ top: 0, height: 0, tasks: [], closed: [], downtimes: [] });

/** @type {(problem: Problem, schedule: Schedule) => Map<string, Row>} */
function unitRows(problem, schedule) {
  const hasGroups = schedule.machines.some(({ units }) => (units?.length ?? 1) > 1);
  const rows = schedule.machines.flatMap((summary, place) => {
    const machine = problem.machines.find(({ id }) => id === summary.id);
    return (summary.units ?? [summary]).map(({ id, closed, utilization }, number) => {
      const owners = [machine, machine?.units?.find((unit) => unit.id === id)];
      const downtimes = owners.flatMap((owner) => owner?.downtimes ?? []);
      return {
        ...blankRow(),
        id,
        label: id.startsWith(summary.id) ? id : `${summary.id} · ${id}`,
        opensGroup: hasGroups && place > 0 && number === 0,
        isLimiting: schedule.limiting?.machine === summary.id && !schedule.limiting.resource,
        utilization,
        closed: closed ?? [],
        downtimes: downtimes.map((downtime) => periodOf(downtime, schedule)),
        machine,
      };
    });
  });
  return new Map(rows.map((row) => [row.id, row]));
}

/** @type {(downtime: Api<"Downtime">, schedule: Schedule) => Period} */
const periodOf = ({ start, end, start_at, end_at }, schedule) => ({
  start: start_at ? timeOf(start_at, schedule) : (start ?? 0),
  end: end_at ? timeOf(end_at, schedule) : (end ?? 0),
});

/** @type {(schedule: Schedule) => Row[]} */
function resourceRows({ resources, limiting }) {
  return (resources ?? []).map(({ id, usage, utilization }) => ({
    ...blankRow(),
    id,
    label: id,
    opensGroup: true,
    isLimiting: limiting?.resource === id,
    utilization,
    usage,
  }));
}

/**
 * Gives each row its place, and returns the height of them all.
 * @param {Row[]} rows
 */
function stack(rows) {
  const usual = Math.round(
    Math.min(Math.max(ROOM_FOR_ROWS / rows.length, LOWEST_ROW), HIGHEST_ROW),
  );
  let top = 0;
  for (const row of rows) {
    row.tasks.sort((a, b) => a.start - b.start || a.end - b.end);
    const lanes = row.machine?.unlimited ? spreadOverLanes(row.tasks) : gatherBatches(row.tasks);
    const withLanes = Math.max(usual, Math.min(lanes * LANE + 6, HIGHEST_WITH_LANES));
    Object.assign(row, { top, height: row.usage ? RESOURCE_ROW : lanes > 1 ? withLanes : usual });
    top += row.height;
  }
  return top;
}

/**
 * Each takes the first lane that is free. Like the next, this returns the number of lanes.
 * @param {Task[]} tasks
 */
function spreadOverLanes(tasks) {
  /** @type {number[]} */
  const ends = [];
  for (const task of tasks) {
    const free = ends.findIndex((end) => end <= task.begin);
    task.lane = free < 0 ? ends.length : free;
    ends[task.lane] = task.leaves;
  }
  for (const task of tasks) task.lanes = ends.length;
  return ends.length;
}

/** @param {Task[]} tasks */
function gatherBatches(tasks) {
  /** @type {Map<number, Task[]>} */
  const batches = new Map();
  for (const task of tasks) {
    if (typeof task.batch !== "number") continue;
    task.members = batches.get(task.batch) ?? [];
    task.lane = task.members.push(task) - 1;
    batches.set(task.batch, task.members);
  }
  for (const task of tasks) task.lanes = task.members.length;
  return tasks.reduce((most, { lanes }) => Math.max(most, lanes), 1);
}

/**
 * Its working time, without the breaks that split it.
 * @param {Task} task
 */
export function lengthOf({ bars }) {
  return bars.reduce((sum, bar) => sum + (bar.kind === "processing" ? bar.end - bar.start : 0), 0);
}
