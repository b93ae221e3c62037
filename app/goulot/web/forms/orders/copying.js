// Copies of orders, for a repeat order, a rush order or an enquiry.

/** The fields of an operation that say how far it has come. */
export const PROGRESS = /** @type {const} */ ([
  "status",
  "unit",
  "remaining_time",
  "percent_done",
  "setup_done",
  "resources",
  "start",
  "start_at",
  "end",
  "end_at",
  "leaves",
  "leaves_at",
]);

/**
 * It has all that the order has, but has not begun. It waits for the same parts.
 * @param {Job} job
 * @param {string} newId
 * @returns {Job}
 */
export function copyOfOrder(job, newId) {
  const copy = { ...structuredClone(job), id: newId };
  for (const operation of copy.operations ?? []) {
    for (const fact of PROGRESS) delete operation[fact];
  }
  dropEmptyDetails(copy);
  return copy;
}

/**
 * Copies of an order and of all that it waits for, which are linked only to each other. The
 * order's own copy comes first. A part's copy is called like "Rush 1/Frame".
 * @param {Problem} problem
 * @param {string} id
 * @param {string} newId
 * @returns {Job[]}
 */
export function copyWithParts(problem, id, newId) {
  const jobs = new Map(problem.jobs.map((job) => [job.id, job]));
  const taken = new Set([...jobs.keys(), newId]);
  const names = new Map([[id, newId]]);
  /** @param {string} part */
  const nameOf = (part) => {
    const name = names.get(part) ?? unusedName(`${newId}/${part}`, taken);
    names.set(part, name);
    taken.add(name);
    return name;
  };
  const copies = [];
  // The loop also reaches the parts that `nameOf` adds on the way.
  for (const [original, name] of names) {
    const job = jobs.get(original);
    if (!job) continue;
    const copy = copyOfOrder(job, name);
    for (const owner of [copy, ...(copy.operations ?? [])]) {
      owner.after_jobs &&= owner.after_jobs.filter((part) => jobs.has(part)).map(nameOf);
      if (!owner.after_jobs?.length) delete owner.after_jobs;
    }
    copies.push(copy);
  }
  return copies;
}

const LONGEST_STEM = 190;

/**
 * The name itself if it is free, and else the name with a number.
 * @param {string} name
 * @param {Set<string>} taken
 */
export function unusedName(name, taken) {
  const stem = name.slice(0, LONGEST_STEM);
  let free = stem;
  for (let number = 2; taken.has(free); number++) free = `${stem} ${number}`;
  return free;
}

/**
 * A job with `processing_times` lists only the visits of which there is more to say.
 * @param {Job} job
 */
export function dropEmptyDetails(job) {
  if (!job.processing_times) return;
  job.operations = job.operations?.filter((operation) => Object.keys(operation).length > 1);
  if (!job.operations?.length) delete job.operations;
}
