// Numbers and times as a planner reads them.

const SECONDS_PER = { seconds: 1, minutes: 60, hours: 3600 };
const SHORT_UNITS = { seconds: "s", minutes: "min", hours: "h" };
const numbers = new Intl.NumberFormat(undefined, { maximumFractionDigits: 3 });
const shares = new Intl.NumberFormat(undefined, { style: "percent", maximumFractionDigits: 1 });

export const OBJECTIVES = {
  makespan: "Makespan",
  total_flow_time: "Total flow time",
  total_tardiness: "Total tardiness",
};

export const number = (value) => numbers.format(value);
export const percent = (share) => shares.format(share);
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const secondsPerUnit = (schedule) => SECONDS_PER[schedule.time_unit ?? "minutes"];
export const duration = (value, schedule) =>
  `${number(value)} ${SHORT_UNITS[schedule.time_unit ?? "minutes"]}`;

/** A function that writes a time of the schedule: on the plant's clock, if it has one. */
export function clockOf(schedule, parts = { weekday: "short", day: "numeric", month: "short" }) {
  if (!schedule.start_at) return number;
  const format = new Intl.DateTimeFormat(undefined, {
    ...parts,
    hour: "2-digit",
    minute: "2-digit",
    hourCycle: "h23",
    timeZone: schedule.time_zone ?? "UTC",
  });
  const shift = schedule.time_zone ? 0 : wallClockOfStart(schedule) - Date.parse(schedule.start_at);
  const start = Date.parse(schedule.start_at) + shift;
  return (time) => format.format(start + Math.round(time * 1000 * secondsPerUnit(schedule)));
}

/** In milliseconds, as if the plant's clock showed UTC. */
export function wallClockOfStart(schedule) {
  return Date.parse(schedule.start_at.replace(/(Z|[+-]\d\d:\d\d)$/, "Z"));
}
