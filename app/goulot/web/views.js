// The tables and figures around the chart.

import { byId, element, metered, showList, showTable } from "./dom.js";
import { OBJECTIVES, clockOf, counted, duration, number, percent } from "./format.js";

export function jobsOf(problem) {
  return problem.jobs ?? problem.processing_times.map((times, j) => ({ id: `J${j + 1}`, processing_times: times }));
}

export function machinesOf(problem) {
  return problem.machines?.map(({ id }) => id) ?? jobsOf(problem)[0].processing_times.map((_, k) => `M${k + 1}`);
}

export function showParsed(name, { problem, notes }) {
  const [jobs, machines] = [jobsOf(problem), machinesOf(problem)];
  const fields = {
    Family: (job) => job.family,
    Release: (job) => job.release_at?.slice(0, 16).replace("T", " ") ?? job.release,
    Due: (job) => job.due_at?.slice(0, 16).replace("T", " ") ?? job.due,
    Weight: (job) => job.weight,
  };
  const extras = Object.keys(fields).filter((key) => jobs.some((job) => fields[key](job) !== undefined));
  byId("parsed-title").textContent = `${name}: ${counted(jobs.length, "job")} on ${counted(machines.length, "machine")}`;
  showList(byId("notes"), notes);
  showTable(byId("parsed-table"), ["Job", ...machines, ...extras], jobs, (job) => [
    job.id,
    ...job.processing_times.map((time, k) => (job.skips?.includes(machines[k]) ? "skips" : number(time))),
    ...extras.map((key) => String(fields[key](job) ?? "")),
  ]);
}

export function showFigures(schedule, given, bound) {
  const value = schedule.objective_value;
  const saved = given?.objective_value - value;
  const { machine, cause } = schedule.limiting;
  const quality = value <= bound ? "proven optimal" : bound > 0 && `within ${percent((value - bound) / bound)} of optimal`;
  const isMakespan = schedule.objective === "makespan";
  const ending = schedule.start_at && `ends ${clockOf(schedule)(schedule.makespan)}`;
  const late = schedule.late_jobs.length;
  const share = given?.objective_value ? `${percent(Math.abs(saved) / given.objective_value)} ` : "";
  const tiles = [
    ["Makespan", duration(schedule.makespan, schedule), ending || (isMakespan && quality)],
    !isMakespan && [OBJECTIVES[schedule.objective], duration(value, schedule), quality],
    given && [saved < 0 ? "Lost" : "Saved", duration(Math.abs(saved), schedule), `${share}against the order as given`, saved < 0 ? "bad" : saved > 0 && "good"],
    ["Limited by", machine, `through its ${cause.replace("_", " ")}`],
    schedule.jobs.some((job) => job.due !== undefined) && ["Late jobs", number(late), `of ${number(schedule.jobs.length)}`, late > 0 && "bad"],
  ];
  byId("figures").replaceChildren(...tiles.filter(Boolean).map(([name, figure, remark, tone]) =>
    element("div", {}, element("dt", {}, name),
      element("dd", { className: tone || "" }, figure, element("small", {}, remark || "")))));
}

export function showSequence(schedule) {
  const clock = clockOf(schedule);
  const hasDue = schedule.jobs.some((job) => job.due !== undefined);
  const headings = ["Job", "Start", "End", "Waiting", ...(hasDue ? ["Due", "Late by"] : [])];
  showTable(byId("sequence"), headings, schedule.jobs, (job, index) => [
    `${index + 1}. ${job.id}`,
    clock(job.start),
    clock(job.end),
    number(job.waiting),
    job.due === undefined ? "" : clock(job.due),
    element("span", { className: "bad" }, job.tardiness ? duration(job.tardiness, schedule) : ""),
  ].slice(0, headings.length));
}

export function showMethods(candidates, objective) {
  const rows = candidates.toSorted((a, b) => a.objective_value - b.objective_value);
  const [least, most] = [rows[0].objective_value, rows.at(-1).objective_value];
  showTable(byId("methods"), ["Method", OBJECTIVES[objective], "Above the best"], rows, (row) => {
    const above = row.objective_value - least;
    return [row.method, number(row.objective_value), metered(least ? percent(above / least) : number(above), above / (most - least))];
  });
}

export function showRanking({ machines, speedup_percent, saved_by_resequencing_alone: anyway }) {
  const saving = (machine) => (machine.saved_resequenced === undefined ? machine.saved_same_sequence : machine.saved_resequenced - anyway);
  const most = Math.max(...machines.map(saving));
  const hasBreaks = machines.some((machine) => machine.saved_without_breaks !== undefined);
  const headings = ["Machine", "Busy", "Critical", `Saved if ${speedup_percent} % faster`, ...(hasBreaks ? ["If always open"] : [])];
  showTable(byId("ranking"), headings, machines, (machine) => [
    `${machine.rank}. ${machine.id}`,
    percent(machine.utilization),
    percent(machine.critical_path_share),
    metered(number(saving(machine)), saving(machine) / most),
    machine.saved_without_breaks === undefined ? "" : number(machine.saved_without_breaks),
  ].slice(0, headings.length));
}
