// Which families meet on a machine.

/**
 * For each machine's id, the families of the work that it may still get. An order without a family
 * counts as one of its own, under its name.
 * @param {Problem} problem
 * @returns {Map<string, {families: Set<string>, bareOrders: Set<string>}>}
 */
export function familiesByMachine({ machines, jobs }) {
  const found = new Map(
    machines.map(({ id }) => [id, { families: new Set(), bareOrders: new Set() }]),
  );
  for (const job of jobs) {
    for (const operation of operationsOf(job, machines)) {
      if (operation.status === "done") continue;
      const family = operation.family ?? job.family;
      for (const { machine } of [operation, ...(operation.alternatives ?? [])]) {
        if (family) found.get(machine)?.families.add(family);
        else found.get(machine)?.bareOrders.add(job.id);
      }
    }
  }
  return found;
}

/**
 * A job's steps in order, whether it has a route of its own or passes along the line.
 * @type {(job: Job, machines: Machine[]) => Api<"Operation">[]}
 */
export function operationsOf(job, machines) {
  if (!job.processing_times) return job.operations ?? [];
  return machines
    .filter(({ id }) => !job.skips?.includes(id))
    .map(({ id }) => job.operations?.find(({ machine }) => machine === id) ?? { machine: id });
}

/** @param {Machine} machine */
export const listedFamilies = ({ changeovers }) =>
  new Set(changeovers?.flatMap((each) => [each.from_family, each.to_family]));

/** @param {Machine} machine */
export const initialFamilies = (machine) =>
  [machine, ...(machine.units ?? [])].flatMap(({ initial_family }) => initial_family ?? []);
