// Numbers and times as a planner reads and types them.

import { dayAndTime, wallAt, wallOf } from "./clock.js";

const SECONDS_PER = { seconds: 1, minutes: 60, hours: 3600 };
const SHORT_UNITS = { seconds: "s", minutes: "min", hours: "h" };
const PARTS = [["d", 86400], ["h", 3600], ["min", 60], ["s", 1]];
const numbers = new Intl.NumberFormat(undefined, { maximumFractionDigits: 3 });
const shares = new Intl.NumberFormat(undefined, { style: "percent", maximumFractionDigits: 1 });
const days = new Intl.DateTimeFormat(undefined, { weekday: "short", day: "numeric", month: "short", timeZone: "UTC" });

export const number = (value) => numbers.format(value);
export const percent = (share) => shares.format(share);
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const capitalised = (text) => text[0].toUpperCase() + text.slice(1);

/** These take a problem or a schedule. */
export const secondsPerUnit = ({ time_unit }) => SECONDS_PER[time_unit ?? "minutes"];
export const unitOf = ({ time_unit }) => SHORT_UNITS[time_unit ?? "minutes"];

/** In its two largest parts, such as "1 d 3 h". A day has 24 hours. */
export function duration(value, schedule) {
  const seconds = value * secondsPerUnit(schedule);
  if (seconds < 60) return seconds ? `${number(seconds)} s` : "0";
  const first = PARTS.findIndex(([, size]) => size <= seconds);
  const [[large, size], [small, step]] = PARTS.slice(first);
  const rounded = Math.round(seconds / step) * step;
  const rest = (rounded % size) / step;
  return `${number(Math.floor(rounded / size))} ${large}${rest ? ` ${rest} ${small}` : ""}`;
}

export const dayText = (day) => days.format(Date.parse(day));
export const wallText = (wall) => `${dayText(wall.slice(0, 10))}, ${wall.slice(11)}`;

export function wallIn(schedule, time) {
  return wallAt(Date.parse(schedule.start_at) + Math.round(time * 1000 * secondsPerUnit(schedule)), schedule.time_zone);
}

/** A time of the schedule: on the plant's clock, if it has one. */
export const moment = (time, schedule) => (schedule.start_at ? wallText(wallIn(schedule, time)) : duration(time, schedule));

/** The end of a day shows as that day, as it was typed. */
export function dueText(job, schedule) {
  if (job.due === undefined) return "";
  if (!job.due_at) return duration(Math.max(job.due, 0), schedule);
  const [day, time] = dayAndTime(wallOf(job.due_at, schedule.time_zone), true);
  return time ? `${dayText(day)}, ${time}` : dayText(day);
}

/** Text that is no clear number stays text, which the service then refuses at its cell. */
export function typedNumber(text) {
  const isClear = /^-?(\d+([.,]\d+)?|[.,]\d+)$/.test(text) && !/^-?[1-9]\d{0,2},\d{3}$/.test(text);
  return isClear ? Number(text.replace(",", ".")) : text;
}

/** Also "1h30", "1:30" or "90 min". */
export function typedDuration(text, problem) {
  const spelled = text.toLowerCase().replace(/^(\d+)\s*[:h]\s*([0-5]\d)$/, "$1h $2min");
  const parts = [...spelled.matchAll(/([\d.,]+)\s*(h|min|m|s)\s*/g)];
  if (parts.map(([whole]) => whole).join("") !== spelled) return typedNumber(text);
  const seconds = parts.reduce((sum, [, amount, unit]) => sum + typedNumber(amount) * ({ h: 3600, s: 1 }[unit] ?? 60), 0);
  return Number.isFinite(seconds) ? Number((seconds / secondsPerUnit(problem)).toFixed(6)) : text;
}
