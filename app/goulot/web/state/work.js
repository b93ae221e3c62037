// What the planner works on, and how the work that earlier releases kept becomes that.

/**
 * Each field is plain JSON, and is kept and undone as a whole.
 * @typedef {object} Work
 * @property {string} name Of the file or the example that it began as.
 * @property {Problem | null} problem
 * @property {Goal[] | null} goals Null is the default for the problem.
 * @property {Plan | null} plan As it was last solved or moved. The problem may have been edited
 *   since, and the schedule on show is then the service's repair of it.
 * @property {Plan | null} baseline The floor's plan, against which changes are listed. Null means
 *   that the floor has `plan`.
 * @property {Pin[]} pinned These keep the unit and the start that they have in `plan`.
 * @property {(Api<"PlannedOperation"> & {givesWay?: boolean})[]} dragged The operations that were
 *   moved by hand, as they were dropped. Each counts for as long as `plan` has it at that start.
 *   After a breakdown it gives way, which means that the mended plan must have it there too.
 * @property {"nothing" | "most" | "order"} keep How much of the plan the next solve keeps.
 * @property {{sequence: string[], queues?: Api<"Queue">[]} | null} order A plan of format 1, which
 *   had no times. It stands in for `plan` until that is first set.
 * @property {Api<"Doubt">[]} doubts Of the import, and not yet settled.
 * @property {string | null} familyColumn
 * @property {Machine[]} idleMachines Those of the line that this week's orders do not visit.
 * @property {import("../files/types").Answers | null} answers How the last file was read, for the
 *   next of its kind.
 * @property {import("../files/types").Reading | null} reading The one that the problem began as.
 * @property {import("../files/types").Refused | null} refused A file that could not be read yet.
 * @property {import("../files/types").HeldFile[]} files Those of `reading` and `refused`.
 */

/** @returns {Work} */
export const emptyWork = () => ({
  name: "",
  problem: null,
  goals: null,
  plan: null,
  baseline: null,
  pinned: [],
  dragged: [],
  keep: "nothing",
  order: null,
  doubts: [],
  familyColumn: null,
  idleMachines: [],
  answers: null,
  reading: null,
  refused: null,
  files: [],
});

/** Format 1 was one text in `localStorage`, under this key. It is read, and never removed. */
export const KEY_OF_FORMAT_1 = "goulot.work";

/**
 * @param {string} text
 * @returns {Work}
 */
export function fromFormat1(text) {
  const { format: _format, moved: _moved, plan, ...same } = JSON.parse(text);
  return { ...emptyWork(), ...same, order: plan ?? null, reading: null };
}
