// A problem has no place for the heading of the families' column, nor for machines that are not in
// use. So in a workbook those machines go last among the others, and its remarks tell the rest.

const FAMILY_COLUMN = "Families come from the column";
const FIRST_IDLE = "Machines not in use begin with";

/**
 * @typedef {object} Whole
 * @property {Problem} problem
 * @property {Machine[]} idleMachines
 * @property {string | null} familyColumn
 */

/** @type {(whole: Whole) => {problem: Problem, remarks: Api<"Attribute">[]}} */
export function packed(whole) {
  const { problem, idleMachines, familyColumn } = structuredClone(whole);
  const idle = idleMachines.filter(({ id }) => !problem.machines.some((each) => each.id === id));
  problem.machines.push(...idle);
  for (const job of idle.length ? problem.jobs : []) {
    if (!job.processing_times) continue;
    job.processing_times.push(...idle.map(() => 0));
    job.skips = [...(job.skips ?? []), ...idle.map(({ id }) => id)];
  }
  const remarks = [
    ...(familyColumn && familyColumn !== "Family"
      ? [{ name: FAMILY_COLUMN, value: familyColumn }]
      : []),
    ...idle.slice(0, 1).map(({ id }) => ({ name: FIRST_IDLE, value: id })),
  ];
  return { problem, remarks };
}

/**
 * It changes the problem. A machine that has been given work since stays in it.
 * @type {(problem: Problem, remarks?: Api<"Attribute">[]) => Whole}
 */
export function unpacked(problem, remarks = []) {
  const [familyColumn, firstIdle] = [FAMILY_COLUMN, FIRST_IDLE].map(
    (name) => remarks.find((each) => each.name === name)?.value ?? null,
  );
  const from = problem.machines.findIndex(({ id }) => id === firstIdle);
  const idleMachines = problem.machines.filter(
    ({ id }, place) => from > 0 && place >= from && !problem.jobs.some((job) => visits(job, id)),
  );
  const ids = new Set(idleMachines.map(({ id }) => id));
  for (const job of ids.size ? problem.jobs : []) {
    if (!job.processing_times) continue;
    job.processing_times = job.processing_times.filter((_, k) => !ids.has(problem.machines[k].id));
    job.skips = job.skips?.filter((id) => !ids.has(id));
    if (!job.skips?.length) delete job.skips;
  }
  problem.machines = problem.machines.filter(({ id }) => !ids.has(id));
  return { problem, idleMachines, familyColumn };
}

/** @type {(job: Job, machine: string) => boolean} */
function visits({ processing_times, skips, operations }, machine) {
  if (processing_times) return !skips?.includes(machine);
  const options = (operations ?? []).flatMap((each) => [each, ...(each.alternatives ?? [])]);
  return options.some((option) => option.machine === machine);
}
