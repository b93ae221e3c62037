// Forms for shifts, days off and downtimes.

import { WEEK, addDays, nextShift, wallOf } from "./clock.js";
import { button, element, hint } from "./dom.js";
import { input, tick, when } from "./fields.js";
import { capitalised } from "./format.js";
import { put, useDates } from "./problem.js";
import { change, work } from "./work.js";

export const USUAL_SHIFT = { days: WEEK.slice(0, 5), start: "06:00", end: "14:00" };

const row = (...content) => element("div", { className: "group" }, ...content);
const removal = (label, remove) => button("×", () => change(remove), { ariaLabel: `Remove ${label}`, className: "quiet" });
const addition = (text, name, add) => button(text, () => change(add), { ariaLabel: `${text}: ${name}` });
const today = () => wallOf(work.problem.start ?? nextShift(work.problem), work.problem.time_zone).slice(0, 10);

/** Of the problem, a machine or a unit. Without its own, the owner has `inherited`. */
export function shiftsForm(owner, at, name, inherited) {
  const shifts = owner.calendar?.shifts ?? [];
  const rows = shifts.map((shift, number) => {
    const [label, here] = [`shift ${number + 1} of ${name}`, `${at}/calendar/shifts/${number}`];
    const clock = (key, text) => input("time", `${text} of ${label}`, `${here}/${key}`, shift[key].padStart(5, "0").replace(/^24/, "00"), (time) => (shift[key] = time));
    return row(
      WEEK.map((day) => element("label", { className: "day" },
        tick(`${capitalised(day)} in ${label}`, shift.days.includes(day), (works) => {
          shift.days = WEEK.filter((each) => (each === day ? works : shift.days.includes(each)));
        }), capitalised(day))),
      clock("start", "Start"), "to", clock("end", "End"),
      removal(label, () => {
        put(owner.calendar, "shifts", shifts.toSpliced(number, 1));
        if (!Object.keys(owner.calendar).length) delete owner.calendar;
      }));
  });
  const add = () => {
    const last = shifts.at(-1);
    const copied = owner.calendar ? null : structuredClone(inherited);
    owner.calendar = copied ?? { ...owner.calendar, shifts: [...shifts, last ? shiftAfter(last) : structuredClone(USUAL_SHIFT)] };
    useDates(work.problem);
  };
  const isInherited = !owner.calendar && inherited;
  return element("div", { className: "rows" },
    !rows.length && hint(isInherited ? "It works the usual shifts." : "It works round the clock."), rows,
    row(addition(isInherited ? "Give it its own shifts" : "Add a shift", name, add),
      isInherited && addition("Round the clock", name, () => (owner.calendar = {})),
      owner.calendar && inherited && addition("Back to the usual shifts", name, () => delete owner.calendar)),
    owner.calendar?.closed_dates && daysForm(owner.calendar, "closed_dates", `${at}/calendar`, `closed day of ${name}`));
}

/** Eight hours, from the end of this one. */
export function shiftAfter({ days, end }) {
  const [hour, minute] = end.split(":");
  const clock = (hours) => `${String(hours % 24).padStart(2, "0")}:${minute}`;
  return { days: [...days], start: clock(Number(hour)), end: clock(Number(hour) + 8) };
}

export function daysForm(owner, key, at, noun) {
  const days = owner[key] ?? [];
  const boxes = days.map((day, number) => element("span", { className: "pair" },
    input("date", capitalised(`${noun} ${number + 1}`), `${at}/${key}/${number}`, day, (typed) => (days[number] = typed), { max: "9000-12-31" }),
    removal(`${noun} ${number + 1}`, () => put(owner, key, days.toSpliced(number, 1)))));
  return row(boxes, button(`Add a ${noun}`, () => change(() => {
    useDates(work.problem);
    owner[key] = [...days, addDays(days.findLast(Boolean) ?? today(), 1)];
  })));
}

export function downtimesForm(owner, at, name) {
  const downtimes = owner.downtimes ?? [];
  const rows = downtimes.map((downtime, number) => {
    const [label, here] = [`downtime ${number + 1} of ${name}`, `${at}/downtimes/${number}`];
    return row(
      when(`Start of ${label}`, here, downtime, "start"), "to", when(`End of ${label}`, here, downtime, "end", { endsDay: true }),
      removal(label, () => put(owner, "downtimes", downtimes.toSpliced(number, 1))));
  });
  const fresh = () => (work.problem.start ? { start_at: `${today()}T08:00`, end_at: `${today()}T12:00` } : { start: 0, end: 0 });
  return element("div", { className: "rows" }, rows, row(addition("Add a downtime", name, () => (owner.downtimes = [...downtimes, fresh()]))));
}
