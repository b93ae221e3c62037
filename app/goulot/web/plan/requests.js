// Turns the planner's choices into the fields of a request to solve.

import { currentRequest, movesByHand } from "../state/planning.js";
import { work } from "../state/store.js";
import { currentSchedule, requestOf, retime, timed } from "../state/timing.js";

/** @typedef {Api<"SolveRequest"> & {problem: Problem}} SolveRequest */

/**
 * The plan on show is the baseline, so the answer is never worse than it.
 * @param {number} seconds With 0 there is no search.
 * @param {typeof work.keep} keep
 * @returns {Promise<SolveRequest>}
 */
export async function solveRequest(seconds, keep) {
  // If the service did not answer last time, the plan and its pins would otherwise be left out.
  if (work.plan && !(await currentSchedule())) retime();
  const current = await currentRequest();
  /** @type {Partial<SolveRequest>} */
  const effort = seconds ? { method: "optimize", time_limit_seconds: seconds } : {};
  if (!current?.baseline.length) return { ...requestOf(), ...effort, include_operations: true };
  const pinned = [...current.pinned, ...(keep === "nothing" ? [] : heldMoves(current.baseline))];
  const request = { ...current, pinned, ...effort, include_operations: true };
  if (keep === "most") return request;
  if (keep === "nothing") return { ...request, change_cost: 0 };
  // No move can save more than the whole of the first goal.
  const change_cost = Math.ceil(timed.schedule?.objective_value ?? 0) + 1;
  return seconds ? { ...request, change_cost } : { ...request, method: "repair" };
}

/**
 * The moves by hand as pins, but for those of operations that have gone since.
 * @param {Plan} baseline
 * @returns {Pin[]}
 */
function heldMoves(baseline) {
  return movesByHand()
    .filter(({ job, step }) => baseline.some((each) => each.job === job && each.step === step))
    .map(({ job, step }) => ({ job, step }));
}
