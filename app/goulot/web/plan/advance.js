// Moves the plan on to now, and closes the gaps that shorter times have left in it.

import { wallAt } from "../clock.js";
import { ask, byId, hint } from "../dom.js";
import { say, showError } from "../feedback.js";
import { secondsPerUnit } from "../format.js";
import { named } from "../problem.js";
import * as api from "../service/api.js";
import { whileBusy } from "../state/busy.js";
import { adopt, remarkOnPins } from "../state/planning.js";
import { knownPins, planOf } from "../state/references.js";
import { change, versionOf, work } from "../state/store.js";
import { currentSchedule, requestOf } from "../state/timing.js";
import { form, startOf, timeInput } from "./inputs.js";
import { solveRequest } from "./requests.js";
import { isSearching, keepTheBest } from "./search.js";

const ADVICE =
  "What the plan had done by then is marked as done or running. Correct that under Orders, and solve.";

byId("advance").onclick = () => {
  const { problem } = requestOf();
  const [, wall] = [wallAt(Date.now(), problem.time_zone), startOf(problem)].sort();
  const now = timeInput("It is now", problem, { wall });
  now.input.min = startOf(problem);
  ask("Move to now", [form(now.node), hint(ADVICE)], "Move on", () => {
    showError(null);
    whileBusy(advance(now.read("to"))).catch(showError);
  });
};

/** @param {{to?: number, to_at?: string}} time */
async function advance(time) {
  keepTheBest();
  const before = await currentSchedule();
  if (!before) return;
  const [request, version] = [requestOf(), versionOf("problem", "plan")];
  const { problem, plan } = await api.advance({ ...request, plan: planOf(before), ...time });
  if (!plan?.length) throw new Error("By then every order is done, so nothing is left to plan.");
  // The advanced plan has only starts. What moves later on is also listed by its old end.
  const options = { include_operations: true, include_gantt: false, allow_violations: true };
  const after = await api.evaluate({ ...request, problem, plan, ...options });
  if (version !== versionOf("problem", "plan"))
    throw new Error("The work has changed meanwhile. Move to now again.");
  const floor = work.baseline ?? (before.changes?.length ? work.plan : null);
  const seconds = (Date.parse(after.start_at ?? "") - Date.parse(before.start_at ?? "")) / 1000;
  const passed = time.to ?? seconds / secondsPerUnit(problem);
  const advanced = {
    problem: named(problem),
    plan: planOf(after),
    baseline: floor && countedFrom(passed, floor),
    pinned: knownPins(work.pinned, plan),
    dragged: [],
    keep: work.keep === "nothing" ? "most" : work.keep,
    order: null,
  };
  const remark = remarkOnPins(advanced.pinned);
  change(() => Object.assign(work, advanced), { label: "Move to now" });
  if (!isSearching())
    say(`Moved on. Correct the progress under Orders if needed. ${remark}`.trim());
}

/**
 * The same plan, with its numbers counted from a later time 0.
 * @type {(origin: number, plan: Plan) => Plan}
 */
function countedFrom(origin, plan) {
  /** @param {number | undefined} time */
  const counted = (time) => (typeof time === "number" ? Number((time - origin).toFixed(6)) : time);
  return plan.map((record) => ({
    ...record,
    start: counted(record.start),
    end: counted(record.end),
  }));
}

byId("close-gaps").onclick = () => {
  showError(null);
  whileBusy(closeGaps()).catch(showError);
};

/** The shortest search in which no move pays only brings starts forward, where a goal gains. */
async function closeGaps() {
  keepTheBest();
  const { time_limit_seconds: _, ...request } = await solveRequest(1, "order");
  const version = versionOf("problem", "plan", "pinned");
  const schedule = await api.solve({ ...request, max_iterations: 1 });
  if (version !== versionOf("problem", "plan", "pinned")) return;
  const told = schedule.changes?.length
    ? `The gaps are closed. ${adopt(schedule, { label: "Close the gaps" })}`
    : "No goal gains from an earlier start.";
  if (!isSearching()) say(told.trim());
}
