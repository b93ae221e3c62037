// Puts new orders on the line that the planner has already described.

import { secondsPerUnit } from "./format.js";

const DURATIONS = ["transfer_time", "max_wait", "default_changeover_time"];
// What a machine was doing last week says nothing of this one.
const PASSING = ["available_from", "available_from_at", "initial_family"];

const keyOf = ({ id }) => id.toLowerCase().replace(/\s/g, "");
const like = (machine, others) => others.find(({ id }) => id === machine.id) ?? others.find((other) => keyOf(other) === keyOf(machine));

export function sharesMachines({ machines }, { problem, idleMachines }) {
  const known = [...(problem?.machines ?? []), ...idleMachines];
  return 2 * machines.filter((machine) => like(machine, known)).length > machines.length;
}

/** What the file says of the line wins. Whatever it leaves out stays as it was, also whole machines. */
export function onLine(problem, earlier) {
  const { problem: { calendar, holidays, time_zone, overtaking, machines }, idleMachines } = structuredClone(earlier);
  const factor = secondsPerUnit(earlier.problem) / secondsPerUnit(problem);
  const spare = [...machines, ...idleMachines].map((machine) => lasting(machine, factor));
  const merged = problem.machines.map((machine) => {
    const kept = like(machine, spare);
    if (!kept) return machine;
    spare.splice(spare.indexOf(kept), 1);
    if (machine.count || machine.units) for (const key of ["count", "units"]) delete kept[key];
    return { ...kept, ...machine };
  });
  return JSON.parse(JSON.stringify({
    problem: { calendar, holidays, overtaking, time_zone, ...problem, machines: merged },
    idleMachines: spare,
  }));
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
