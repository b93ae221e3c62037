// The tables and figures around the chart.

import { button, byId, element, metered, showTable } from "./dom.js";
import { counted, dueText, duration, moment, number, percent } from "./format.js";
import { figureName, goalText, lateness } from "./goals.js";
import { limitText, whyLate } from "./reasons.js";

const hasDues = (schedule) => schedule.jobs.some((job) => job.due !== undefined);

export function showFigures(schedule, given, bound) {
  const { objective, objective_value: value, late_jobs: late } = schedule;
  const saved = given?.objective_value - value;
  const quality = value <= bound ? "proven optimal" : bound > 0 && value < 1.5 * bound && `within ${percent((value - bound) / bound)} of optimal`;
  const remark = (goal, otherwise) => (goal === objective && quality) || otherwise;
  const span = duration(schedule.makespan, schedule);
  const share = given?.objective_value ? `${percent(Math.abs(saved) / given.objective_value)} ` : "";
  const tiles = [
    hasDues(schedule) && ["Late orders", `${number(late.length)} of ${number(schedule.jobs.length)}`,
      late.length > 0 && `${duration(lateness(schedule), schedule)} late in all`, late.length ? "bad" : "good"],
    schedule.start_at ? ["Finish", moment(schedule.makespan, schedule), remark("makespan", `after ${span}`)] : ["Finish after", span, remark("makespan")],
    schedule.changeover_time > 0 && ["Changeovers", duration(schedule.changeover_time, schedule),
      counted(schedule.operations.filter((each) => each.changeover_time).length, "time")],
    ["Limited by", schedule.limiting.machine, limitText(schedule.limiting)],
    given && [`${figureName(objective)} ${saved < 0 ? "added" : "saved"}`, goalText(objective, Math.abs(saved), schedule),
      `${share}against the order as given`, saved < 0 ? "bad" : saved > 0 && "good"],
  ];
  byId("figures").replaceChildren(...tiles.filter(Boolean).map(([name, figure, small, tone]) =>
    element("div", {}, element("dt", {}, name),
      element("dd", { className: tone || "" }, figure, element("small", {}, small || "")))));
}

export function showSequence(schedule, onPick) {
  const columns = [
    ["Order", (job, index) => button(`${index + 1}. ${job.id}`, () => onPick(job.id), { className: "quiet" })],
    schedule.jobs.some((job) => job.family) && ["Family", (job) => job.family],
    ["Start", (job) => moment(job.start, schedule)],
    ["End", (job) => moment(job.end, schedule)],
    hasDues(schedule) && ["Due", (job) => dueText(job, schedule)],
    schedule.late_jobs.length > 0 && ["Late by", (job) => job.tardiness > 0 && element("span", { className: "bad" }, duration(job.tardiness, schedule))],
    schedule.late_jobs.length > 0 && ["Why", (job) => element("span", { className: "prose" }, whyLate(job, schedule, 1))],
  ].filter(Boolean);
  showTable(byId("sequence"), columns.map(([heading]) => heading), schedule.jobs, (job, index) => columns.map(([, cell]) => cell(job, index)));
}

export function showMoved(moved, schedule) {
  byId("moved-card").hidden = byId("moved-key").hidden = !moved;
  if (!moved) return;
  const jobs = new Map(schedule.jobs.map((job) => [job.id, job]));
  const count = moved.filter(({ what }) => what === "Moved").length;
  byId("moved-title").textContent = `The last solve moved ${count ? counted(count, "order") : "no order"}`;
  byId("moved").hidden = !moved.length;
  showTable(byId("moved"), ["Order", "Change", "Ended before", "Ends now"], moved.filter(({ id }) => jobs.has(id)), ({ id, what, end }) =>
    [id, what, end ?? "", moment(jobs.get(id).end, schedule)]);
}

export function showMethods(candidates, schedule) {
  const rows = candidates.toSorted((a, b) => a.objective_value - b.objective_value);
  const [least, most] = [rows[0].objective_value, rows.at(-1).objective_value];
  const text = (value) => goalText(schedule.objective, value, schedule);
  showTable(byId("methods"), ["Method", figureName(schedule.objective), "Above the best"], rows, (row) => {
    const above = row.objective_value - least;
    return [row.method, text(row.objective_value), metered(least ? percent(above / least) : text(above), above / (most - least))];
  });
}

export function showRanking({ machines, speedup_percent, objective, saved_by_resequencing_alone: anyway }, schedule) {
  const saving = (machine) => (machine.saved_resequenced === undefined ? machine.saved_same_sequence : machine.saved_resequenced - anyway);
  const text = (value) => (value === undefined ? "" : goalText(objective, Math.max(value, 0), schedule));
  const most = Math.max(...machines.map(saving));
  const columns = [
    ["Machine", (machine) => `${machine.rank}. ${machine.id}`],
    ["Busy", (machine) => percent(machine.utilization)],
    [`Saved if ${speedup_percent} % faster`, (machine) => metered(text(saving(machine)), saving(machine) / most)],
    machines.some((each) => each.saved_without_breaks !== undefined) && ["If always open", (machine) => text(machine.saved_without_breaks)],
  ].filter(Boolean);
  showTable(byId("ranking"), columns.map(([heading]) => heading), machines, (machine) => columns.map(([, cell]) => cell(machine)));
}
