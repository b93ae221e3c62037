// Which machine to improve, and how the methods compare. Each is worked out only while it is open.

import { byId, element, hint, metered } from "../dom.js";
import { Latest } from "../feedback.js";
import { capitalised, duration, percent } from "../format.js";
import * as api from "../service/api.js";
import { plainMessage } from "../service/wording.js";
import { planOf } from "../state/references.js";
import { work } from "../state/store.js";
import { goalsOf, shown, timed } from "../state/timing.js";
import { asGiven } from "./figures.js";
import { figureName, goalText } from "./goals.js";
import { BEST_SO_FAR } from "./search.js";
import { showColumns } from "./tables.js";

/** @typedef {(schedule: Schedule, problem: Problem, signal: AbortSignal) => Promise<Node[]>} Analysis */

/** @type {(id: string, analyse: Analysis) => () => void} */
function panel(id, analyse) {
  const [box, latest] = [byId(id), new Latest()];
  const details = box.closest("details");

  function fill() {
    const now = shown();
    const isSearching = now?.name === BEST_SO_FAR;
    latest.cancel();
    box.replaceChildren(hint(isSearching ? "This follows when the search has ended." : "Working…"));
    if (!details.open || !now || !timed.isCurrent || isSearching) return;
    latest.run(async (/** @type {AbortSignal} */ signal) => {
      const content = await analyse(now.schedule, now.problem, signal).catch((error) => [
        hint(capitalised(error.message)),
      ]);
      if (!signal.aborted) box.replaceChildren(...content);
    });
  }

  details.ontoggle = fill;
  return fill;
}

const panels = [panel("ranking", ranking), panel("methods", methods)];

export function showAnalyses() {
  for (const fill of panels) fill();
}

/** @type {Analysis} */
async function ranking(schedule, problem, signal) {
  const request = { problem, goals: goalsOf(), plan: planOf(schedule) };
  const report = await api.bottlenecks(request, signal);
  const { machines, resources, objective, saved_by_resequencing_alone: anyway } = report;
  /** @param {number | undefined} value */
  const text = (value) =>
    value === undefined ? "" : goalText(objective, Math.max(value, 0), schedule);
  /** @param {Api<"MachineAnalysis">} machine */
  const saving = ({ saved_resequenced: saved, saved_same_sequence }) =>
    saved === undefined ? saved_same_sequence : saved - anyway;
  const most = Math.max(...machines.map(saving));
  const [ofMachines, ofResources] = [element("div"), element("div")];
  showColumns(ofMachines, machines, [
    ["Machine", ({ rank, id }) => `${rank}. ${id}`],
    ["Busy", ({ utilization }) => percent(utilization)],
    [
      `If ${report.speedup_percent} % faster`,
      (each) => metered(text(saving(each)), saving(each) / most),
    ],
    machines.some((each) => each.saved_without_breaks !== undefined) && [
      "If always open",
      (each) => text(each.saved_without_breaks),
    ],
  ]);
  if (resources?.length) {
    showColumns(ofResources, resources, [
      ["Crew or tool", ({ rank, id }) => `${rank}. ${id}`],
      ["Busy", ({ utilization }) => percent(utilization)],
      ["Waited for", ({ waited_for }) => duration(waited_for, schedule)],
      ["With one more", ({ saved_with_extra_unit: saved }) => text(saved && saved - anyway)],
    ]);
  }
  const title = hint(`${figureName(objective, problem)} that would be saved:`);
  return [
    title,
    ofMachines,
    ofResources,
    ...report.warnings.map((text) => capitalised(plainMessage(text))).map(hint),
  ];
}

/** @type {Analysis} */
async function methods(schedule, problem, signal) {
  const request = { problem, goals: goalsOf(), include_gantt: false };
  const portfolio = await fittingHeuristics(schedule, signal);
  // The heuristics for a flow line do not plan other shops, which have dispatching rules instead.
  const { candidates } = await api.solve({ ...request, portfolio }, signal).catch((error) => {
    if (error instanceof api.Refusal) return api.solve(request, signal);
    throw error;
  });
  const given = problem === work.problem && (await asGiven());
  const rows = [
    { ...schedule, method: "this plan" },
    ...candidates,
    ...(given ? [{ ...given, method: "as given" }] : []),
  ].sort((a, b) => a.objective_value - b.objective_value);
  const [least, most] = [rows[0].objective_value, rows[rows.length - 1].objective_value];
  /** @param {number} value */
  const text = (value) => goalText(schedule.objective, value, schedule);
  /** @param {number} above */
  const excess = (above) =>
    metered(least ? percent(above / least) : text(above), above / (most - least));
  const list = element("div");
  showColumns(list, rows, [
    ["Method", ({ method }) => method],
    [figureName(schedule.objective, problem), (row) => text(row.objective_value)],
    ["Above the best", (row) => excess(row.objective_value - least)],
  ]);
  return [list];
}

/** @type {(schedule: Schedule, signal: AbortSignal) => Promise<Api<"HeuristicName">[]>} */
async function fittingHeuristics({ jobs, machines }, signal) {
  /** @type {Api<"MethodInfo">[]} */
  const all = await api.methods(signal);
  const names = all
    .filter(({ max_jobs }) => jobs.length <= (max_jobs ?? Infinity))
    .filter(({ max_machines }) => machines.length <= (max_machines ?? Infinity))
    .map(({ name }) => name)
    .filter((name) => !["best_of", "optimize", "repair"].includes(name));
  return /** @type {Api<"HeuristicName">[]} */ (names);
}
