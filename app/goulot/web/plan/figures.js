// The figures above the chart.

import { byId, element } from "../dom.js";
import { counted, duration, moment, number, percent } from "../format.js";
import { limitText } from "../reasons.js";
import { whileBusy } from "../state/busy.js";
import { versionOf } from "../state/store.js";
import { timed, timedAsGiven } from "../state/timing.js";
import { figureName, goalText, lateness } from "./goals.js";

/** @typedef {{name: string, figure: string, remark?: string | false, tone?: string | false}} Tile */

/** @type {{version: string, schedule: Promise<Schedule | null>} | undefined} */
let given;

/** The orders in the order of their list. Moves and solves do not change that, so it is kept. */
export function asGiven() {
  const version = versionOf("problem", "goals");
  if (given?.version !== version) {
    given = { version, schedule: timedAsGiven(new AbortController().signal).catch(() => null) };
  }
  return given.schedule;
}

/** @type {Schedule | undefined} */
let drawn;
/** @type {Schedule | null} The last that came. It stands in until the next has, against flicker. */
let lastGiven = null;

/** @type {(schedule: Schedule, problem: Problem, isOfTheWork: boolean) => Promise<void>} */
export async function showFigures(schedule, problem, isOfTheWork) {
  drawn = schedule;
  draw(schedule, problem, isOfTheWork ? lastGiven : null);
  if (!isOfTheWork || !timed.isCurrent) return;
  const found = await whileBusy(asGiven());
  if (drawn !== schedule) return;
  lastGiven = found;
  draw(schedule, problem, found);
}

/** @type {(schedule: Schedule, problem: Problem, other: Schedule | null) => void} */
function draw(schedule, problem, other) {
  const isComparable = other?.objective === schedule.objective;
  const tiles = [
    lateOrders(schedule),
    finish(schedule),
    changeovers(schedule),
    limit(schedule),
    other && isComparable && saving(schedule, other, problem),
  ];
  byId("figures").replaceChildren(...tiles.flatMap((each) => (each ? tile(each) : [])));
}

/** @param {Tile} content */
function tile({ name, figure, remark, tone }) {
  const value = element("dd", { className: tone || "" }, figure, element("small", {}, remark));
  return element("div", {}, element("dt", {}, name), value);
}

/** @type {(schedule: Schedule) => Tile | false} */
function lateOrders(schedule) {
  const late = schedule.late_jobs.length;
  return (
    schedule.jobs.some((job) => job.due !== undefined) && {
      name: "Late orders",
      figure: `${number(late)} of ${number(schedule.jobs.length)}`,
      remark: late > 0 && `${duration(lateness(schedule), schedule)} late in all`,
      tone: late ? "bad" : "good",
    }
  );
}

/** @type {(schedule: Schedule) => Tile} */
function finish(schedule) {
  const span = duration(schedule.makespan, schedule);
  const remark = schedule.objective === "makespan" && quality(schedule);
  if (!schedule.start_at) return { name: "Finish after", figure: span, remark };
  const figure = moment(schedule.makespan, schedule);
  return { name: "Finish", figure, remark: remark || `after ${span}`, tone: "date" };
}

/**
 * A bound that is far off says more of itself than of the plan.
 * @param {Schedule} schedule
 */
function quality({ objective_value: value, lower_bound: bound, proven_optimal }) {
  if (proven_optimal) return "proven optimal";
  return (
    bound > 0 && value < 1.5 * bound && `within ${percent((value - bound) / bound)} of optimal`
  );
}

/** @type {(schedule: Schedule) => Tile | false} */
function changeovers(schedule) {
  const count = schedule.operations?.filter((each) => each.changeover_time).length ?? 0;
  return (
    schedule.changeover_time > 0 && {
      name: "Changeovers",
      figure: duration(schedule.changeover_time, schedule),
      remark: counted(count, "time"),
    }
  );
}

/** @type {(schedule: Schedule) => Tile | false} */
export function limit({ limiting }) {
  if (!limiting) return false;
  const { machine, resource } = limiting;
  const remark = resource ? `work waits for it, most at ${machine}` : limitText(limiting);
  return { name: "Limited by", figure: resource ?? machine, remark };
}

/** @type {(schedule: Schedule, other: Schedule, problem: Problem) => Tile} */
function saving(schedule, other, problem) {
  const { objective } = schedule;
  const saved = other.objective_value - schedule.objective_value;
  const share = other.objective_value ? `${percent(Math.abs(saved) / other.objective_value)} ` : "";
  return {
    name: `${figureName(objective, problem)} ${saved < 0 ? "added" : "saved"}`,
    figure: goalText(objective, Math.abs(saved), schedule),
    remark: `${share}against the order as given`,
    tone: saved < 0 ? "bad" : saved > 0 && "good",
  };
}
