// Why a line is slow and an order is late, in words.

import { duration, moment } from "./format.js";

const LIMITS = {
  load: "it has too much work",
  changeovers: "it loses time in changeovers",
  working_hours: "its hours are too short",
  blocking: "its finished orders cannot leave",
};
const DELAYS = {
  load: (machine) => `behind other work at ${machine}`,
  changeovers: (machine) => `for its changeover at ${machine}`,
  working_hours: (machine) => `for working hours at ${machine}`,
  blocking: (machine) => `unable to leave ${machine}`,
  transfer: (machine) => `on its way from ${machine}`,
  max_wait: (machine) => `put off at ${machine}, to keep a waiting limit`,
};

export const limitText = ({ cause }) => LIMITS[cause] ?? cause;

export function whyLate(job, schedule, most = Infinity) {
  if (!job.tardiness) return "";
  const delays = job.delays.slice(0, most).map(({ cause, machine, time }) => `${duration(time, schedule)} ${DELAYS[cause](machine)}`);
  const hopeless = job.earliest_end > job.due && `Late in any plan: even alone it would end ${schedule.start_at ? "" : "after "}${moment(job.earliest_end, schedule)}.`;
  return [hopeless, delays.length > 0 && `It waits ${delays.join("; ")}.`].filter(Boolean).join(" ");
}
