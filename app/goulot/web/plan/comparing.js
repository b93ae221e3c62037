// Compares the shop with and without a change. Both get the same search from the same baseline, so
// that what the search alone gains is not credited to the change.

import { element, hint, table } from "../dom.js";
import { duration, moment, number } from "../format.js";
import * as api from "../service/api.js";
import { knownRecords, planOf } from "../state/references.js";
import { work } from "../state/store.js";
import { timed } from "../state/timing.js";
import { limit } from "./figures.js";
import { figureName, goalText, lateness } from "./goals.js";
import { solveRequest } from "./requests.js";
import { chosenSeconds } from "./search.js";

const MOST_SECONDS = 10;

/**
 * @param {(problem: Problem) => void} edit Makes the change in a copy of the problem.
 * @param {AbortSignal} signal
 */
export async function plannedBothWays(edit, signal) {
  // If nothing could move, no work would go to a new unit.
  const keep = work.keep === "order" ? "most" : work.keep;
  const request = await solveRequest(Math.min(chosenSeconds(), MOST_SECONDS), keep);
  const problem = structuredClone(request.problem);
  edit(problem);
  const changed = {
    ...request,
    problem,
    baseline: request.baseline && knownRecords(request.baseline, problem),
  };
  // The searches take turns, so that each has all the cores.
  const one = await api.solve(changed, signal);
  const other = await api.solve(request, signal);
  const [schedule, without] = await Promise.all([
    betterOf(one, other, changed, signal),
    betterOf(other, one, request, signal),
  ]);
  return { problem, schedule, without };
}

/**
 * One search may be luckier than the other, so each side may also take the other's plan.
 * @param {Schedule} own
 * @param {Schedule} borrowed
 * @param {import("./requests.js").SolveRequest} request That of `own`.
 * @param {AbortSignal} signal
 * @returns {Promise<Schedule>}
 */
async function betterOf(own, borrowed, { problem, goals, pinned }, signal) {
  const baseline = knownRecords(planOf(borrowed), problem);
  const mended = await api
    .solve({ problem, goals, pinned, baseline, method: "repair", include_operations: true }, signal)
    .catch((error) => {
      if (error instanceof api.Refusal) return own;
      throw error;
    });
  const isBetter = mended.objective_value < own.objective_value && !mended.violations?.length;
  return isBetter ? { ...mended, changes: undefined } : own;
}

/** @type {(without: Schedule, changed: Schedule, problem: Problem) => HTMLElement[]} */
export function comparison(without, changed, problem) {
  const { objective } = without;
  /** @param {number} value */
  const span = (value) => duration(value, without);
  /** @type {(name: string, of: (each: Schedule) => number, amount?: typeof span, text?: typeof span) => unknown[]} */
  const row = (name, of, amount = span, text = amount) => {
    const gain = of(without) - of(changed);
    const difference = gain ? `${gain > 0 ? "−" : "+"}${amount(Math.abs(gain))}` : "none";
    const tone = gain > 0 ? "good" : gain < 0 ? "bad" : "";
    return [
      name,
      text(of(without)),
      text(of(changed)),
      element("span", { className: tone }, difference),
    ];
  };
  const goal = figureName(objective, problem);
  const hasItsRow =
    ["makespan", "changeover_time"].includes(objective) || goal === "Total lateness";
  const rows = [
    !hasItsRow &&
      row(
        goal,
        (each) => each.objective_value,
        (value) => goalText(objective, value, without),
      ),
    without.jobs.some((job) => job.due !== undefined) &&
      row("Late orders", (each) => each.late_jobs.length, number),
    lateness(without) + lateness(changed) > 0 && row("Total lateness", lateness),
    without.changeover_time + changed.changeover_time > 0 &&
      row("Changeovers", (each) => each.changeover_time),
    row(
      "Finish",
      (each) => each.makespan,
      span,
      (value) => moment(value, without),
    ),
    ["Limited by", ...[without, changed].map(limit).map((tile) => (tile ? tile.figure : "")), ""],
  ];
  const gainsAnyway = without.objective_value < (timed.schedule?.objective_value ?? 0);
  const remark = [
    "Both plans had the same search.",
    gainsAnyway && "That alone improves on the current plan, so “Without” is better than it.",
    !(without.proven_optimal && changed.proven_optimal) && "A small difference may be luck.",
  ];
  return [
    table(["Figure", "Without", "With", "Change"], rows.filter(Boolean)),
    hint(remark.filter(Boolean).join(" ")),
  ];
}
