// The forms for times that happen once: downtimes, absences and overtime.

import { addDays, nextShift, wallOf } from "../../clock.js";
import { element } from "../../dom.js";
import { field, when } from "../../fields.js";
import { capitalised, secondsPerUnit, unitOf, wallText } from "../../format.js";
import { put } from "../../problem.js";
import { action, removal, row, rows, shop } from "./controls.js";

/**
 * @typedef {Api<"Downtime">} Period
 * @typedef {{downtimes?: Period[] | null, extra_hours?: Period[] | null, shifts?: unknown[] | null}} Owner
 */

const SECONDS_A_DAY = 86_400;
const SATURDAY = 6;

/** @returns {string} */
const firstWall = () => wallOf(shop().start ?? nextShift(shop()), shop().time_zone);
export const firstDay = () => firstWall().slice(0, 10);

/**
 * @param {Owner} owner
 * @param {string} at
 * @param {string} name
 * @param {Api<"Resource">} [resource] The owner again, if its downtimes are absences with counts.
 */
export function downtimesForm(owner, at, name, resource) {
  const add = () => {
    const fresh = shop().start
      ? { start_at: `${firstDay()}T08:00`, end_at: `${firstDay()}T12:00` }
      : { start: 0, end: 0 };
    owner.downtimes = [...(owner.downtimes ?? []), fresh];
  };
  return rows(
    periodRows(owner, "downtimes", at, name, resource),
    row(action(resource ? "Add an absence" : "Add a downtime", name, add)),
  );
}

/**
 * A Saturday morning: the first of the plan, or the first after the calendar's last overtime.
 * @param {Api<"Calendar">} calendar
 */
export function newOvertime({ extra_hours }) {
  const last = extra_hours?.at(-1)?.start_at;
  const from = last ? addDays(last.slice(0, 10), 1) : firstDay();
  const day = addDays(from, SATURDAY - new Date(from).getUTCDay());
  return { start_at: `${day}T06:00`, end_at: `${day}T14:00` };
}

/**
 * @param {Owner} owner
 * @param {"downtimes" | "extra_hours"} key
 * @param {string} at
 * @param {string} name
 * @param {Api<"Resource">} [resource]
 */
export function periodRows(owner, key, at, name, resource) {
  const periods = owner[key] ?? [];
  const isOvertime = key === "extra_hours";
  const noun = isOvertime ? "overtime" : resource ? "absence" : "downtime";
  return periods.map((period, place) => {
    const [label, here] = [`${noun} ${place + 1} of ${name}`, `${at}/${key}/${place}`];
    const isCounted = !shop().start || period.start != null || period.end != null;
    const remove = () => {
      put(owner, key, periods.toSpliced(place, 1));
      if (!owner[key]) put(owner, "shifts", owner.shifts);
    };
    const countLabel = `How many ${isOvertime ? "work" : "are away in"} ${label}`;
    /** @type {(side: "start" | "end") => HTMLElement} */
    const box = (side) =>
      isCounted
        ? field("duration", `${capitalised(side)} of ${label}`, here, period, side)
        : when(`${capitalised(side)} of ${label}`, here, period, side, { endsDay: side === "end" });
    return row(
      isOvertime ? "Overtime from" : "From",
      box("start"),
      "to",
      box("end"),
      isCounted && element("strong", {}, `${unitOf(shop())} after the plan starts`),
      resource && [
        isOvertime ? "with" : "for",
        field("number", countLabel, here, period, "count", { placeholder: "all" }),
      ],
      removal(label, remove),
    );
  });
}

/**
 * On a plan without dates, 8:00 is eight hours after the start. Once the plan has dates, that is
 * another time of day, so the planner is asked which was meant.
 * @returns {HTMLElement[]}
 */
export function questionsOnCountedDowntimes() {
  const problem = shop();
  if (!problem.start || firstWall().endsWith("T00:00")) return [];
  const machines = problem.machines.flatMap((machine) => [machine, ...(machine.units ?? [])]);
  return [...machines, ...(problem.resources ?? [])].flatMap(({ id, downtimes }) =>
    (downtimes ?? []).flatMap((period, place) =>
      question(period, `downtime ${place + 1} of ${id}`),
    ),
  );
}

/** @type {(period: Period, name: string) => HTMLElement[]} */
function question(period, name) {
  if (typeof period.start !== "number" || typeof period.end !== "number") return [];
  const seconds = [period.start, period.end].map((time) => time * secondsPerUnit(shop()));
  if (seconds[0] < 0 || seconds[0] >= seconds[1] || seconds[1] > SECONDS_A_DAY) return [];
  /** @param {string} origin */
  const after = (origin) =>
    seconds.map((each) =>
      new Date(Date.parse(`${origin}Z`) + each * 1000).toISOString().slice(0, 16),
    );
  const [counted, onTheClock] = [after(firstWall()), after(`${firstDay()}T00:00`)];
  /** @param {string[]} walls */
  const text = (walls) => walls.map((wall) => wall.slice(11)).join(" to ");
  /** @type {(verb: string, walls: string[]) => HTMLElement} */
  const answer = (verb, walls) =>
    action(`${verb} ${text(walls)}`, name, () => {
      delete period.start;
      delete period.end;
      [period.start_at, period.end_at] = walls;
    });
  const message =
    `${capitalised(name)} counts from the start of the plan, which is ${wallText(firstWall())}. ` +
    `So it lasts from ${text(counted)}.`;
  return [element("li", {}, message, row(answer("Make it", onTheClock), answer("Keep", counted)))];
}
