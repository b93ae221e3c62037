// The schedule on show. The page times nothing itself: after each change, the service checks the
// problem, mends the plan to fit it, and lists what differs from the floor's plan.

import { Latest } from "../feedback.js";
import { hasDues } from "../problem.js";
import * as api from "../service/api.js";
import { nextFrame, whileBusy } from "./busy.js";
import { fittedOrders } from "./format1.js";
import { knownPins, knownRecords, planOf } from "./references.js";
import { onChange, versionOf, work } from "./store.js";

/**
 * Another plan that is on show in place of the work's own: a trial, an offer, or a search's best.
 * @typedef {{name: string, problem: Problem, schedule: Schedule}} Preview
 */

export const timed = {
  /** @type {Schedule | null} The work's plan, for the problem as it stands. */
  schedule: null,
  /** @type {Fault[]} What keeps the problem from being planned. */
  faults: [],
  /** False while the schedule is still that of an earlier state of the work. */
  isCurrent: true,
  /** @type {Preview | null} Any change to the plan or the problem ends it. */
  preview: null,
};

/** The fields of the work that a schedule depends on. */
const TIMED = /** @type {const} */ (["problem", "goals", "plan", "baseline", "pinned", "order"]);
const WHOLE = { include_operations: true };
const MOST_REFUSED_JOBS = 20;

const timing = new Latest();
/** @type {(() => void)[]} */
const listeners = [];
/** @type {string | undefined} */
let timedVersion;
/** @type {{schedule: Schedule, isComplete: boolean} | null} */
let expected = null;
let settling = Promise.resolve();

/** @param {() => void} listener It is called whenever `timed` has changed. */
export const onTimed = (listener) => listeners.push(listener);

/** The one plan that the chart, the lists and the exports all show. */
export function shown() {
  const { preview, schedule } = timed;
  if (preview) return { ...preview, isPreview: true };
  return (
    schedule && work.problem && { name: "", problem: work.problem, schedule, isPreview: false }
  );
}

/** @param {Preview | null} preview */
export function showInstead(preview) {
  timed.preview = preview;
  tell();
}

/** @returns {Goal[]} */
export function goalsOf({ goals, problem } = work) {
  if (goals) return goals;
  return problem && hasDues(problem)
    ? ["total_tardiness", "changeover_time", "makespan"]
    : ["makespan"];
}

/** What every request about the work begins with. There must be a problem. */
export function requestOf() {
  return { problem: /** @type {Problem} */ (work.problem), goals: goalsOf() };
}

/** The work's schedule, once the service has caught up with the last change. */
export async function currentSchedule() {
  let awaited;
  do {
    awaited = settling;
    await awaited;
  } while (awaited !== settling);
  return timed.isCurrent ? timed.schedule : null;
}

/**
 * The next change makes this schedule the plan, so it is shown without asking the service again.
 * @param {Schedule} schedule
 * @param {boolean} isComplete Whether its `changes` are against the floor's plan already.
 */
export function expect(schedule, isComplete) {
  expected = schedule.gantt && schedule.operations ? { schedule, isComplete } : null;
}

/** Asks the service again, as after it did not answer. */
export function retime() {
  const known = expected;
  [expected, timedVersion] = [null, versionOf(...TIMED)];
  Object.assign(timed, { isCurrent: false, preview: null });
  settling = whileBusy(
    timing.run(async (/** @type {AbortSignal} */ signal) => {
      try {
        if (known) publish({ schedule: known.schedule, faults: [] });
        if (known?.isComplete) return;
        await nextFrame(); // A large request takes a while to write, and the change shows first.
        if (signal.aborted) return;
        const schedule = await (known ? compared(known.schedule, signal) : scheduleOfWork(signal));
        if (!signal.aborted) publish({ schedule, faults: [] });
      } catch (error) {
        if (signal.aborted) return;
        timedVersion = error instanceof api.Refusal ? timedVersion : undefined;
        const { message } = /** @type {Error} */ (error);
        const faults = error instanceof api.Refusal ? error.faults : [{ pointer: "", message }];
        publish({ schedule: null, faults });
      }
    }),
  );
}

onChange(() => {
  if (versionOf(...TIMED) !== timedVersion) retime();
  expected = null;
});

/** @param {Partial<typeof timed>} news */
function publish(news) {
  Object.assign(timed, news, { isCurrent: true });
  tell();
}

function tell() {
  for (const listener of listeners) listener();
}

/** @param {AbortSignal} signal */
async function scheduleOfWork(signal) {
  if (!work.problem) return null;
  const plan = work.plan ?? (work.order && (await planOfFormat1(work.order, signal)));
  if (plan) return compared(await repaired(plan, signal), signal);
  await timedAsGiven(signal);
  return null;
}

/**
 * A record that contradicts an edited route is refused. Its job is then fitted in anew.
 * @template T
 * @param {Plan} plan
 * @param {(baseline: Plan) => Promise<T>} ask
 */
async function withBaseline(plan, ask) {
  let baseline = knownRecords(plan, requestOf().problem);
  for (let tries = 1; ; tries++) {
    try {
      return await ask(baseline);
    } catch (error) {
      const faults = error instanceof api.Refusal && tries < MOST_REFUSED_JOBS ? error.faults : [];
      const places = faults.map(({ pointer }) => /^\/baseline(?:\/(\d+))?/.exec(pointer));
      if (!places.length || !places.every(Boolean) || !baseline.length) throw error;
      /** @type {Set<string | undefined>} */
      const jobs = new Set(places.map((place) => baseline[Number(place?.[1])]?.job));
      baseline = jobs.has(undefined) ? [] : baseline.filter(({ job }) => !jobs.has(job));
    }
  }
}

/** @type {(plan: Plan, signal: AbortSignal) => Promise<Schedule>} */
function repaired(plan, signal) {
  return withBaseline(plan, (baseline) => {
    const pinned = knownPins(work.pinned, baseline);
    const mending = baseline.length
      ? { method: /** @type {const} */ ("repair"), baseline, pinned }
      : {};
    return api.solve({ ...requestOf(), ...WHOLE, ...mending }, signal);
  });
}

/**
 * With its changes against the floor's plan. A repair has them against `work.plan` already.
 * @type {(schedule: Schedule, signal: AbortSignal) => Promise<Schedule>}
 */
async function compared(schedule, signal) {
  if (!work.baseline) return schedule;
  const request = { ...requestOf(), plan: planOf(schedule), include_gantt: false };
  const { changes, jobs } = await withBaseline(work.baseline, (baseline) => {
    const against = baseline.length ? { baseline } : {};
    return api.evaluate({ ...request, ...against, allow_violations: true }, signal);
  });
  const ends = new Map(jobs.map(({ id, old_end, old_end_at }) => [id, { old_end, old_end_at }]));
  return {
    ...schedule,
    changes,
    jobs: schedule.jobs.map((job) => ({ ...job, ...ends.get(job.id) })),
  };
}

/**
 * The orders in the order of their list, if they can run so. It also checks the problem.
 * @param {AbortSignal} signal
 */
export async function timedAsGiven(signal) {
  const { problem, goals } = requestOf();
  const sequence = [...new Set([...(problem.frozen ?? []), ...problem.jobs.map(({ id }) => id)])];
  return api.evaluate({ problem, goals, sequence, include_gantt: false }, signal).catch((error) => {
    const isOfTheOrder = ["infeasible", "no_plan_found"].includes(error.code);
    if (isOfTheOrder || error.pointer?.startsWith("/sequence")) return null;
    throw error;
  });
}

/** @type {(order: NonNullable<typeof work.order>, signal: AbortSignal) => Promise<Plan>} */
async function planOfFormat1(order, signal) {
  const request = { ...requestOf(), ...WHOLE, include_gantt: false };
  for (const fitted of fittedOrders(order, request.problem)) {
    const schedule = await api.evaluate({ ...request, ...fitted }, signal).catch((error) => {
      if (!(error instanceof api.Refusal)) throw error;
    });
    if (schedule) return planOf(schedule);
  }
  return planOf(await api.solve(request, signal));
}
