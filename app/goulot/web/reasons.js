// Why a line is slow and an order is late, in words.

import { duration, moment } from "./format.js";

const LIMITS = {
  load: "it has too much work",
  changeovers: "it loses time in changeovers",
  working_hours: "its hours are too short",
  downtime: "it is down while work waits",
  release: "it waits for orders that are released late",
  blocking: "its finished orders cannot leave",
};
const DELAYS = {
  load: (machine, ahead) => `behind other work at ${machine}${ahead ? `, longest behind ${ahead}` : ""}`,
  changeovers: (machine) => `for its changeover at ${machine}`,
  working_hours: (machine) => `for working hours at ${machine}`,
  downtime: (machine) => `for a downtime at ${machine}`,
  blocking: (machine) => `unable to leave ${machine}`,
  transfer: (machine) => `on its way from ${machine}`,
  max_wait: (machine) => `put off at ${machine}, to keep a waiting limit`,
  plan: (machine) => `for its planned start at ${machine}`,
  part: (machine, part) => `for ${part ?? "a part"} at ${machine}`,
  release: (machine) => `for its release at ${machine}`,
  resource: (machine, _, resource) => `for ${resource ?? "a crew or a tool"} at ${machine}`,
  batch: (machine) => `for the rest of its batch at ${machine}`,
};

export const limitText = ({ cause }) => LIMITS[cause] ?? cause;

export function whyLate(job, schedule, most = Infinity) {
  if (!job.tardiness) return "";
  const delays = job.delays.slice(0, most).map(({ cause, machine, time, job: ahead, resource }) => `${duration(time, schedule)} ${DELAYS[cause](machine, ahead, resource)}`);
  const hopeless = job.earliest_end > job.due && `Late in any plan: even alone it would end ${schedule.start_at ? "" : "after "}${moment(job.earliest_end, schedule)}.`;
  return [hopeless, delays.length > 0 && `It waits ${delays.join("; ")}.`].filter(Boolean).join(" ");
}
