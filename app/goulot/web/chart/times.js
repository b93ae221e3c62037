// Between the schedule's numbers and the plant's clock: the axis's ticks, and typed dates.

import { wallAt } from "../clock.js";
import { dayText, duration, secondsPerUnit, wallIn } from "../format.js";

const DAY = 1440;
const ROUND_MINUTES = [1, 5, 15, 30, 60, 120, 240, 360, 720, DAY, 2 * DAY, 7 * DAY, 28 * DAY];

/**
 * The shortest round stretch of time that is at least so long.
 * @type {(least: number, schedule: Schedule) => number}
 */
export function roundLength(least, schedule) {
  const unit = secondsPerUnit(schedule);
  const seconds = least * unit;
  const minutes = ROUND_MINUTES.find((each) => 60 * each >= seconds);
  if (seconds < 10) return 10 ** Math.ceil(Math.log10(seconds)) / unit;
  const weeks = 2 ** Math.ceil(Math.log2(seconds / (60 * 7 * DAY)));
  return (60 * (minutes ?? weeks * 7 * DAY)) / unit;
}

/**
 * The schedule's time for a date-time with an offset, or for one on the plant's clock.
 * @type {(text: string, schedule: Schedule) => number}
 */
export function timeOf(text, schedule) {
  const written = text.replace(" ", "T");
  const hasOffset = /T.*(Z|[+-]\d\d:?\d\d)$/i.test(written);
  const asIfUtc = Date.parse(written.includes("T") ? `${written}Z` : written);
  const instant = hasOffset ? Date.parse(written) : instantOf(asIfUtc, schedule.time_zone);
  return (instant - Date.parse(schedule.start_at ?? "")) / 1000 / secondsPerUnit(schedule);
}

/**
 * The offset is looked up twice, since the first guess may lie beyond a change of the clocks.
 * @type {(asIfUtc: number, zone: string | null | undefined) => number}
 */
function instantOf(asIfUtc, zone) {
  if (Number.isNaN(asIfUtc)) return asIfUtc;
  /** @param {number} instant */
  const offsetAt = (instant) =>
    Date.parse(`${wallAt(instant, zone)}Z`) - Math.floor(instant / 60_000) * 60_000;
  return asIfUtc - offsetAt(asIfUtc - offsetAt(asIfUtc));
}

/**
 * Round times with their labels, at least `least` apart.
 * @param {Api<"Period">} view
 * @param {number} least
 * @param {Schedule} schedule
 * @returns {{time: number, label: string}[]}
 */
export function ticksIn({ start, end }, least, schedule) {
  const found = [];
  if (!schedule.start_at) {
    const step = roundLength(least, schedule);
    for (let count = Math.ceil(start / step); count * step <= end; count++) {
      found.push({ time: count * step, label: duration(count * step, schedule) });
    }
    return found;
  }
  const unit = 1000 * secondsPerUnit(schedule);
  const step = Math.max(Math.round(roundLength(least, schedule) * unit), 60_000);
  const [first, last] = [start, end].map((time) => Date.parse(`${wallIn(schedule, time)}Z`));
  const aMonday = Date.parse("1970-01-05");
  for (let wall = first - ((first - aMonday) % step); wall <= last; wall += step) {
    const [day, clock] = new Date(wall).toISOString().slice(0, 16).split("T");
    const label = clock === "00:00" ? dayText(day) : `${dayText(day).split(/[ ,]/)[0]} ${clock}`;
    found.push({ time: timeOf(`${day}T${clock}`, schedule), label });
  }
  return found;
}
