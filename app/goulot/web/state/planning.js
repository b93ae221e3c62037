// What the planner does to the plan. Each is one request to the service, and one step to undo.

import { say } from "../feedback.js";
import * as api from "../service/api.js";
import { whileBusy } from "./busy.js";
import { knownPins, planOf } from "./references.js";
import { change, versionOf, work } from "./store.js";
import { currentSchedule, expect, requestOf, timed } from "./timing.js";

/** The work as a request that mends or replaces its plan, or null if there is no plan to show. */
export async function currentRequest() {
  const schedule = await currentSchedule();
  if (!schedule) return null;
  const baseline = planOf(schedule);
  return { ...requestOf(), baseline, pinned: knownPins(work.pinned, baseline) };
}

/**
 * A pin holds the time that the plan has. So a step that takes up the plan on show gives each
 * broken pin a new time. This is what to tell the planner of that, and it is asked before the step.
 * @param {Pin[]} pinned The pins that there are after the step.
 */
export function remarkOnPins(pinned) {
  const { length } = (timed.schedule?.violations ?? []).filter(
    ({ rule, job, step }) =>
      rule === "pinned" && pinned.some((pin) => pin.job === job && (pin.step ?? step) === step),
  );
  if (length > 1)
    return `${length} pinned steps could not keep their times, and are now pinned at their new ones.`;
  return length ? "1 pinned step could not keep its time, and is now pinned at its new one." : "";
}

/**
 * Makes a schedule the plan. The floor keeps the plan that it had, so what moved can be listed.
 * It says and returns the remark on pins, which a caller that says more must repeat.
 * @param {Schedule} schedule It must have its `operations`.
 * @param {object} options
 * @param {string} options.label
 * @param {boolean} [options.isFresh] The floor has no other plan, as after a first or a free solve.
 * @param {() => unknown} [options.edit] What else changes in the same step, such as the problem.
 */
export function adopt(schedule, { label, isFresh = false, edit }) {
  const remark = remarkOnPins(work.pinned);
  const floor = isFresh ? null : (work.baseline ?? work.plan);
  const jobs = schedule.jobs.map((job) => ({ ...job, old_end: undefined, old_end_at: undefined }));
  expect(floor ? schedule : { ...schedule, changes: undefined, jobs }, !floor);
  change(
    () => {
      edit?.();
      Object.assign(work, { plan: planOf(schedule), baseline: floor, order: null });
      if (isFresh) work.dragged = [];
    },
    { label, typed: !edit },
  );
  if (remark) say(remark);
  return remark;
}

/** @type {(plan: Plan, which: {job: string, step?: number | null}) => Plan[number] | undefined} */
const recordIn = (plan, { job, step }) =>
  plan.find((record) => record.job === job && (!step || record.step === step));

/** The operations that are still where the planner dropped them. A search holds them like pins. */
export function movesByHand() {
  const mended = timed.schedule?.operations ?? [];
  return work.dragged.filter((each) => {
    const now = recordIn(mended, each);
    const isDisplaced = each.givesWay && (now?.start !== each.start || now?.unit !== each.unit);
    return !isDisplaced && recordIn(work.plan ?? [], each)?.start === each.start;
  });
}

/** Moves take turns, since each begins where the last has left the plan. */
let moving = Promise.resolve();

/**
 * A drag. It throws the service's refusal if a rule forbids the move.
 * @param {{job: string, step?: number, unit?: string, start: number}} wish
 */
export function move(wish) {
  const done = moving.then(async () => {
    if (timed.preview) throw new Error("Only the current plan can be changed by hand.");
    const request = await currentRequest();
    if (!request) return;
    const version = versionOf("problem", "plan", "pinned");
    const schedule = await api.move({ ...request, ...wish, include_operations: true });
    if (version !== versionOf("problem", "plan", "pinned")) return;
    // A free solve would throw the planner's own move away.
    const keep = work.keep === "nothing" ? "most" : work.keep;
    const plan = planOf(schedule);
    const dragged = [
      ...new Set([...movesByHand(), wish].flatMap((each) => recordIn(plan, each) ?? [])),
    ];
    adopt(schedule, {
      label: `Move ${wish.job}`,
      edit: () => Object.assign(work, { keep, dragged }),
    });
  });
  moving = done.catch(() => {});
  return whileBusy(done);
}

/**
 * Pins hold the times that are on show, so the plan is first brought up to date. Nothing moves.
 * @param {Pin[]} pinned All the pins that there are to be.
 * @param {string} label
 */
export async function setPins(pinned, label) {
  const schedule = await whileBusy(moving.then(currentSchedule));
  if (!schedule) return;
  const isAsKept = !work.baseline && work.plan && !schedule.changes?.length;
  const baseline = isAsKept ? null : (work.baseline ?? work.plan);
  const plan = isAsKept ? work.plan : planOf(schedule);
  const remark = remarkOnPins(pinned);
  change(() => Object.assign(work, { plan, baseline, pinned, order: null }), { label });
  if (remark) say(remark);
}

/** The floor has the plan that is on show now, so later changes are listed against it. */
export async function handToTheFloor() {
  const schedule = await whileBusy(currentSchedule());
  if (schedule) adopt(schedule, { label: "Hand the plan to the floor", isFresh: true });
}
