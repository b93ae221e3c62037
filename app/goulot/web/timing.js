// Keeps the schedule on show in step with the work: the service checks and times each change.

import * as api from "./api.js";
import { Latest } from "./feedback.js";
import { goalsOf } from "./goals.js";
import { asGiven, asRequest, fitted } from "./plans.js";
import { work } from "./work.js";

/** The plan's `schedule`, that of the orders as `given`, and the `faults` that prevent them. */
export const timed = { schedule: null, given: null, faults: [], isCurrent: true };

const timing = new Latest();
const listeners = [];
let checked = null;

const UNTIMEABLE = ["infeasible", "no_plan_found"];

export const onTimed = (listener) => listeners.push(listener);
export const requestOf = () => ({ problem: work.problem, goals: goalsOf(work) });
export const requestKey = () => JSON.stringify(requestOf());

export async function evaluated(request, plan, signal) {
  const send = (each) => api.evaluate({ ...request, ...asRequest(each), include_operations: true }, signal);
  return send(plan).catch((error) => {
    if (!error.pointer?.startsWith("/queues") || UNTIMEABLE.includes(error.code)) throw error;
    return send({ sequence: plan.sequence });
  });
}

/** `plan` stands in for the work's own, while a search is still improving it. */
export function retime(plan = work.plan) {
  timed.isCurrent = false;
  document.querySelector("main").ariaBusy = "true";
  return timing.run(async (signal) => {
    const [request, key] = [requestOf(), requestKey()];
    try {
      if (work.problem && key !== checked) timed.given = await asGivenTimed(request, signal);
      checked = key;
      const schedule = work.problem && plan && (await evaluated(request, fitted(plan, work.problem), signal));
      Object.assign(timed, { schedule, faults: [] });
    } catch (error) {
      if (!error.faults) throw error;
      Object.assign(timed, { schedule: null, faults: error.faults });
    }
    timed.isCurrent = true;
    for (const listener of listeners) listener();
    document.querySelector("main").ariaBusy = "false";
  });
}

function asGivenTimed(request, signal) {
  return api.evaluate({ ...request, ...asGiven(request.problem), include_gantt: false }, signal).catch((error) => {
    if (!UNTIMEABLE.includes(error.code)) throw error; // Another order may still be possible.
  });
}
