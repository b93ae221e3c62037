// The plant's clock. A "wall" time is text such as 2027-03-01T06:00, with no offset.

export const WEEK = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
export const ownZone = () => Intl.DateTimeFormat().resolvedOptions().timeZone;

const formats = new Map();

export function wallAt(milliseconds, zone) {
  if (!formats.has(zone)) {
    // Swedish writes dates as ISO does.
    formats.set(zone, new Intl.DateTimeFormat("sv-SE", { timeZone: zone ?? "UTC", dateStyle: "short", timeStyle: "short" }));
  }
  return formats.get(zone).format(milliseconds).replace(" ", "T");
}

/** Of a date-time from the service, with or without an offset. */
export const wallOf = (moment, zone) =>
  /(Z|[+-]\d\d:\d\d)$/.test(moment) ? wallAt(Date.parse(moment), zone) : moment.slice(0, 16).replace(" ", "T");

export const addDays = (day, count) => new Date(Date.parse(day) + count * 86_400_000).toISOString().slice(0, 10);

/** A day and a time of day. A day alone stands for its start, or for a due date its end. */
export function dayAndTime(wall, endsDay) {
  const [day, time] = wall.split("T");
  return time === "00:00" ? [endsDay ? addDays(day, -1) : day, ""] : [day, time];
}

export const wallFrom = (day, time, endsDay) => `${time || !endsDay ? day : addDays(day, 1)}T${time || "00:00"}`;

const LOOK_AHEAD_DAYS = 60;

/** The next start of any shift, or without shifts the next quarter of an hour. */
export function nextShift(problem) {
  const now = wallAt(Date.now(), problem.time_zone);
  const owners = problem.machines.flatMap((machine) => [machine, ...(machine.units ?? [])]);
  const calendars = [problem, ...owners].flatMap(({ calendar }) => calendar ?? []);
  for (let ahead = 0; ahead < LOOK_AHEAD_DAYS; ahead++) {
    const day = addDays(now.slice(0, 10), ahead);
    const weekday = WEEK.at(new Date(day).getUTCDay() - 1);
    const starts = calendars
      .filter(({ closed_dates }) => !closed_dates?.includes(day) && !problem.holidays?.includes(day))
      .flatMap(({ shifts }) => shifts ?? [])
      .filter(({ days, start }) => days.includes(weekday) && !start.startsWith("24"))
      .map(({ start }) => `${day}T${start.padStart(5, "0").slice(0, 5)}`);
    const [next] = starts.filter((start) => start >= now).sort();
    if (next) return next;
  }
  return wallAt(Math.ceil(Date.now() / 900_000) * 900_000, problem.time_zone);
}
