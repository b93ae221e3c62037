// Tries a change to the shop. The plans with and without it get the same search from the same
// baseline, so that what the search alone gains is not credited to the change.

import { button, byId, element, hint, labelled, redraw, select, table } from "../dom.js";
import { Latest } from "../feedback.js";
import { capitalised, duration, moment, number } from "../format.js";
import * as api from "../service/api.js";
import { whileBusy } from "../state/busy.js";
import { adopt } from "../state/planning.js";
import { knownRecords } from "../state/references.js";
import { onChange, versionOf, work } from "../state/store.js";
import { requestOf, showInstead, timed } from "../state/timing.js";
import { limit } from "./figures.js";
import { lateness } from "./goals.js";
import { lookAt } from "./previews.js";
import { solveRequest } from "./requests.js";
import { chosenSeconds, isSearching, WAIT_FOR_THE_SEARCH } from "./search.js";
import { changesToMachine, changesToResource } from "./trial-changes.js";

/** @typedef {import("../state/timing.js").Preview} Preview */

const MOST_SECONDS = 10;
const trying = new Latest();
const version = () => versionOf("problem", "goals", "plan", "pinned");
const inChart = element("input", { type: "checkbox" });

/** @type {Preview | null} */
let trial = null;
let triedVersion = "";
let offeredVersion = "";
/** The machine or the resource that the planner chose. Until then it is the limiting one. */
let chosen = "";

onChange(() => {
  if (version() !== triedVersion) drop();
});

function drop() {
  trying.cancel();
  if (trial && timed.preview === trial) showInstead(null);
  trial = null;
  byId("trial").replaceChildren();
}

export function showTrials() {
  inChart.checked = Boolean(trial) && timed.preview === trial;
  const limiting = (timed.schedule ?? timed.preview?.schedule)?.limiting;
  if (offeredVersion === version()) return;
  offeredVersion = timed.isCurrent ? version() : "";
  const { problem } = requestOf();
  const owners = [
    ...problem.machines.map(({ id }, place) => ({
      id,
      changes: () => changesToMachine(requestOf().problem, place),
    })),
    ...(problem.resources ?? []).map(({ id }, place) => ({
      id,
      changes: () => changesToResource(requestOf().problem, place),
    })),
  ];
  const wanted = [chosen, limiting?.resource, limiting?.machine].find((id) =>
    owners.some((owner) => owner.id === id),
  );
  const which = select(
    owners.map(({ id }) => [id, id]),
    wanted,
  );
  const buttons = element("span", { className: "group" });
  const offer = () => {
    const choices = owners[which.selectedIndex].changes();
    buttons.replaceChildren(
      ...choices.map(({ text, choose, isPossible }) =>
        button(text, () => choose(attempt), { disabled: !isPossible }),
      ),
    );
  };
  which.onchange = () => {
    chosen = which.value;
    offer();
  };
  offer();
  redraw(byId("trial-choices"), labelled("At", which), buttons);
}

/** @type {import("./trial-changes.js").Attempt} */
function attempt(name, edit) {
  drop();
  triedVersion = version();
  byId("trial").append(
    hint(isSearching() ? WAIT_FOR_THE_SEARCH : `Planning with and without ${name}…`),
  );
  if (isSearching()) return;
  const task = async (/** @type {AbortSignal} */ signal) => {
    try {
      await compare(name, edit, signal);
    } catch (error) {
      const { message } = /** @type {Error} */ (error);
      if (!signal.aborted)
        byId("trial").replaceChildren(element("p", { className: "fault" }, capitalised(message)));
    }
  };
  whileBusy(trying.run(task));
}

/** @type {(name: string, edit: (problem: Problem) => void, signal: AbortSignal) => Promise<void>} */
async function compare(name, edit, signal) {
  // If nothing could move, no work would go to a new unit.
  const keep = work.keep === "order" ? "most" : work.keep;
  const request = await solveRequest(Math.min(chosenSeconds(), MOST_SECONDS), keep);
  const problem = structuredClone(request.problem);
  edit(problem);
  const baseline = request.baseline && knownRecords(request.baseline, problem);
  // They take turns, so that each has the whole of the service's machine.
  const schedule = await api.solve({ ...request, problem, baseline }, signal);
  const without = await api.solve({ ...request, include_gantt: false }, signal);
  signal.throwIfAborted();
  const own = { name: `Trial with ${name}`, problem, schedule };
  trial = own;
  inChart.checked = false;
  inChart.onchange = () => (inChart.checked ? lookAt(own) : showInstead(null));
  /** @param {() => void} action */
  const ending = (action) => () => {
    action();
    byId("trial-choices").querySelector("select").focus();
  };
  const keepIt = () =>
    adopt(schedule, { label: `Plan with ${name}`, edit: () => Object.assign(work, { problem }) });
  byId("trial").replaceChildren(
    element("h3", {}, `With ${name}`),
    comparison(without, schedule),
    hint(remarkOn(without)),
    element(
      "div",
      { className: "group" },
      button("Keep it", ending(keepIt), { className: "primary" }),
      button("Drop it", ending(drop)),
      element("label", { className: "check" }, inChart, "Show it in the chart"),
    ),
  );
}

/** @param {Schedule} without */
function remarkOn(without) {
  const same = "Both plans had the same search.";
  return without.changes?.length
    ? `${same} That alone improves on the current plan, so “Without” differs from it.`
    : same;
}

/** @type {(without: Schedule, changed: Schedule) => HTMLElement} */
function comparison(without, changed) {
  /** @param {number} value */
  const span = (value) => duration(value, without);
  /** @type {(name: string, of: (each: Schedule) => number, amount?: typeof span, text?: typeof span) => unknown[]} */
  const row = (name, of, amount = span, text = amount) => {
    const gain = of(without) - of(changed);
    const difference = gain ? `${gain > 0 ? "−" : "+"}${amount(Math.abs(gain))}` : "none";
    const verdict = element(
      "span",
      { className: gain > 0 ? "good" : gain < 0 ? "bad" : "" },
      difference,
    );
    return [name, text(of(without)), text(of(changed)), verdict];
  };
  const limits = [without, changed].map(limit).map((tile) => (tile ? tile.figure : ""));
  const rows = [
    without.jobs.some((job) => job.due !== undefined) &&
      row("Late orders", (each) => each.late_jobs.length, number),
    lateness(without) + lateness(changed) > 0 && row("Total lateness", lateness),
    without.changeover_time + changed.changeover_time > 0 &&
      row("Changeovers", (each) => each.changeover_time),
    without.objective === "total_flow_time" && row("Lead times", (each) => each.total_flow_time),
    row(
      "Finish",
      (each) => each.makespan,
      span,
      (value) => moment(value, without),
    ),
    ["Limited by", ...limits, ""],
  ];
  return table(["Figure", "Without", "With", "Change"], rows.filter(Boolean));
}
