// Puts new orders on the line that the planner has already described.

import { secondsPerUnit } from "./format.js";

const DURATIONS = ["transfer_time", "max_wait", "default_changeover_time"];
// What a machine was doing last week says nothing of this one.
const PASSING = ["available_from", "available_from_at", "initial_family"];

export function sharesMachines(problem, earlier) {
  const known = new Set(earlier?.machines.map(({ id }) => id));
  return 2 * problem.machines.filter(({ id }) => known.has(id)).length > problem.machines.length;
}

/** What the file says of the line wins. Whatever it leaves out stays as it was. */
export function onLine(problem, earlier) {
  const { calendar, holidays, time_zone, overtaking, machines } = structuredClone(earlier);
  const factor = secondsPerUnit(earlier) / secondsPerUnit(problem);
  const merged = problem.machines.map((machine) => {
    const kept = machines.find(({ id }) => id === machine.id);
    if (!kept) return machine;
    if (machine.count || machine.units) for (const key of ["count", "units"]) delete kept[key];
    return { ...lasting(kept, factor), ...machine };
  });
  return JSON.parse(JSON.stringify({ calendar, holidays, overtaking, time_zone, ...problem, machines: merged }));
}

function lasting(machine, factor) {
  const scaled = (time) => (typeof time === "number" ? Number((time * factor).toFixed(6)) : time);
  for (const owner of [machine, ...(machine.units ?? [])]) {
    for (const key of PASSING) delete owner[key];
    owner.downtimes = owner.downtimes?.filter(({ start_at }) => start_at);
  }
  for (const key of DURATIONS) machine[key] = scaled(machine[key]);
  for (const changeover of machine.changeovers ?? []) changeover.time = scaled(changeover.time);
  return machine;
}
