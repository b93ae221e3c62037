// The forms for shifts, overtime and days off.

import { addDays, WEEK } from "../../clock.js";
import { element, hint } from "../../dom.js";
import { field, input, tick } from "../../fields.js";
import { capitalised } from "../../format.js";
import { put, useDates } from "../../problem.js";
import { work } from "../../state/store.js";
import { action, removal, row, rows, shop } from "./controls.js";
import { firstDay, newOvertime, periodRows } from "./periods.js";

/** @typedef {{calendar?: Api<"Calendar"> | null}} Owner */

/** @type {Api<"Shift">} */
export const USUAL_SHIFT = { days: WEEK.slice(0, 5), start: "06:00", end: "14:00" };

/**
 * Eight hours, from the end of this one.
 * @param {Api<"Shift">} shift
 * @returns {Api<"Shift">}
 */
export function shiftAfter({ days, end }) {
  const [hour, minute] = (end || "14:00").split(":");
  /** @param {number} hours */
  const clock = (hours) => `${String(hours % 24).padStart(2, "0")}:${minute}`;
  return { days: [...days], start: clock(Number(hour)), end: clock(Number(hour) + 8) };
}

/**
 * @param {Owner} owner The problem, a machine, a unit or a resource.
 * @param {string} at
 * @param {string} name
 * @param {object} [options]
 * @param {Api<"Calendar"> | null} [options.inherited] What it has without a calendar of its own.
 * @param {Api<"Resource">} [options.resource] The owner again, if its shifts have counts.
 */
export function shiftsForm(owner, at, name, { inherited, resource } = {}) {
  const { calendar } = owner;
  const shifts = calendar?.shifts ?? [];
  const isInherited = Boolean(!calendar && inherited);
  const usual = resource && !calendar && shop().calendar;
  const here = `${at}/calendar`;

  /** @type {(text: string, edit: () => Api<"Calendar"> | undefined) => HTMLElement} */
  const offer = (text, edit) =>
    action(text, name, () => {
      put(owner, "calendar", structuredClone(edit()));
      useDates(shop());
      // Whoever types the machines' hours has answered whether they work day and night.
      if (!resource) work.doubts = work.doubts.filter(({ option }) => option !== "shifts");
    });
  const inForce = calendar ?? inherited ?? {};
  const last = shifts.at(-1);
  const hasBreaks = Boolean(inForce.shifts || inForce.closed_dates?.length);

  return rows(
    !shifts.length && hint(withoutShifts(owner, isInherited, Boolean(resource))),
    shifts.map((_, place) => shiftRow(owner, place, here, name, resource)),
    calendar && periodRows(calendar, "extra_hours", here, name, resource),
    Boolean(calendar?.closed_dates?.length) &&
      row("Closed on", dayBoxes(calendar ?? {}, "closed_dates", here, `closed day of ${name}`)),
    row(
      isInherited
        ? offer("Give it its own shifts", () => inForce)
        : offer("Add a shift", () => ({
            ...calendar,
            shifts: [...shifts, last ? shiftAfter(last) : USUAL_SHIFT],
          })),
      usual && offer("Give it the usual shifts", () => usual),
      (isInherited || (resource && !calendar)) && offer("Round the clock", () => ({})),
      hasBreaks &&
        offer("Add overtime", () => ({
          ...inForce,
          extra_hours: [...(inForce.extra_hours ?? []), newOvertime(inForce)],
        })),
      calendar &&
        at &&
        offer("Add a closed day", () => ({
          ...calendar,
          closed_dates: withNextDay(calendar.closed_dates),
        })),
      calendar && inherited && offer("Back to the usual shifts", () => undefined),
      calendar && resource && offer("Make it a tool", () => undefined),
    ),
  );
}

/** @type {(owner: Owner, isInherited: boolean, isResource: boolean) => string} */
function withoutShifts({ calendar }, isInherited, isResource) {
  if (isInherited) return "It works the usual shifts.";
  if (calendar?.shifts) return "It works only in its overtime.";
  if (calendar || !isResource) return "It works round the clock.";
  return "Without shifts it is a tool: always there, and it stays in the machine during a break.";
}

/**
 * @param {Owner} owner
 * @param {number} place
 * @param {string} at The calendar's pointer.
 * @param {string} name
 * @param {Api<"Resource">} [resource]
 */
function shiftRow(owner, place, at, name, resource) {
  const calendar = owner.calendar ?? {};
  const shifts = calendar.shifts ?? [];
  const shift = shifts[place];
  const [label, here] = [`shift ${place + 1} of ${name}`, `${at}/shifts/${place}`];
  /** @type {(key: "start" | "end") => HTMLElement} */
  const clock = (key) => {
    const shown = shift[key].replace(/^\d:/, "0$&").replace(/^24/, "00");
    return input(
      "time",
      `${capitalised(key)} of ${label}`,
      `${here}/${key}`,
      shown,
      (/** @type {string} */ time) => {
        shift[key] = time;
      },
    );
  };
  /** @type {Api<"Weekday">[]} */
  const week = WEEK;
  const days = week.map((day) => {
    /** @param {boolean} works */
    const set = (works) => {
      shift.days = week.filter((each) => (each === day ? works : shift.days.includes(each)));
    };
    const box = tick(`${capitalised(day)} in ${label}`, shift.days.includes(day), set);
    return element("label", { className: "day" }, box, capitalised(day));
  });
  const count = resource && [
    "with",
    field("number", `How many work ${label}`, here, shift, "count", { placeholder: "all" }),
  ];
  const remove = () => {
    shifts.splice(place, 1);
    // An empty list, unlike none, means that it works in its overtime alone.
    if (!shifts.length && !calendar.extra_hours?.length) delete calendar.shifts;
    if (!Object.keys(calendar).length) delete owner.calendar;
  };
  return row(days, clock("start"), "to", clock("end"), count, removal(label, remove));
}

export function holidaysForm() {
  const problem = shop();
  const add = () => {
    useDates(problem);
    problem.holidays = withNextDay(problem.holidays);
  };
  return row(dayBoxes(problem, "holidays", "", "holiday"), action("Add a holiday", "", add));
}

/** @param {string[] | null | undefined} days */
const withNextDay = (days) => [...(days ?? []), addDays(days?.findLast(Boolean) ?? firstDay(), 1)];

/**
 * @param {{holidays?: string[] | null, closed_dates?: string[] | null}} owner
 * @param {"holidays" | "closed_dates"} key
 * @param {string} at
 * @param {string} noun
 */
function dayBoxes(owner, key, at, noun) {
  const days = owner[key] ?? [];
  return days.map((day, place) => {
    const label = `${noun} ${place + 1}`;
    /** @param {string} typed */
    const set = (typed) => {
      days[place] = typed;
    };
    return element(
      "span",
      { className: "pair" },
      input("date", capitalised(label), `${at}/${key}/${place}`, day, set, { max: "9000-12-31" }),
      removal(label, () => put(owner, key, days.toSpliced(place, 1))),
    );
  });
}
