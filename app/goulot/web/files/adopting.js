// Makes what was read the work, and keeps as much of the earlier work as still holds.

import { nextShift, ownZone } from "../clock.js";
import { withEdits } from "../edits.js";
import { secondsPerUnit } from "../format.js";
import { named } from "../problem.js";
import { knownPins, knownRecords, planOf } from "../state/references.js";
import { change, work } from "../state/store.js";
import { goalsOf } from "../state/timing.js";
import { headingsOf, isAnExport } from "./asking.js";
import { guessedResource, isSettledBy, openDoubts } from "./doubts.js";
import { ALL_EXAMPLES } from "./examples.js";
import { keepFiles } from "./held.js";
import {
  describedAfter,
  onLine,
  ownersIn,
  remarksOnMachines,
  same,
  sharesMachines,
  withoutOrders,
} from "./line.js";
import { unpacked } from "./packing.js";

/**
 * @typedef {import("./types").Attempt} Attempt
 * @typedef {import("./types").Line} Line
 * @typedef {Api<"Imported">} Answer
 * @typedef {Pick<typeof work, "goals" | "plan" | "baseline" | "pinned" | "keep">} Planning
 */

const NO_PLAN = /** @type {const} */ ({ plan: null, baseline: null, keep: "nothing" });

/**
 * Whether the problem began as these very files.
 * @param {Attempt} attempt
 */
export const isInWork = ({ fileIds }) => same(fileIds, work.reading?.fileIds);

/**
 * The line that the files' orders may go onto. An example's line is nobody's.
 * @type {(attempt: Attempt) => Line | null}
 */
export function lineBefore(attempt) {
  if (isInWork(attempt)) return work.reading?.earlier ?? null;
  const isOfAnExample = work.reading?.isExample ?? Object.hasOwn(ALL_EXAMPLES, work.name);
  return attempt.isExample || isOfAnExample ? null : presentLine();
}

/** @returns {Line | null} */
function presentLine() {
  const { problem, idleMachines, familyColumn, answers } = work;
  const described = answers?.described ?? null;
  const rest = structuredClone({ idleMachines, familyColumn, described });
  return problem && { problem: withoutOrders(problem), ...rest };
}

/**
 * Returns what the planner should be told.
 * @param {Attempt} attempt
 * @param {Answer} answer
 * @param {Schedule | null} schedule The one that was on show before new files came.
 * @param {string} label
 */
export function adopt(attempt, answer, schedule, label) {
  const last = isInWork(attempt) ? work.reading : null;
  const { problem: read, ...saved } = unpacked(
    named(structuredClone(answer.problem)),
    answer.remarks,
  );
  const before = lineBefore(attempt);
  const earlier = before && sharesMachines(read, before) ? before : null;
  const keepsLine = earlier ? (attempt.keepsLine ?? isAnExport(answer)) : undefined;
  const kept = keepsLine ? earlier : null;

  const fresh = kept
    ? onLine(withoutGuesses(read, answer, kept), kept, attempt.isRemembered)
    : { problem: structuredClone(read), idleMachines: saved.idleMachines };
  setStart(fresh.problem, answer, last?.asRead);
  const { problem, idleMachines, hasLostEdits } = last
    ? edited(last.asRead, fresh, read, answer)
    : { ...fresh, hasLostEdits: false };

  const planning = last
    ? planAfterAnAnswer(problem, answer)
    : savedPlanning(problem, answer, kept && carriedPlanning(problem, schedule));
  const { columns = [], excerpts, mapping, sheets, instances, notes, doubts = [] } = answer;
  const findings = { columns, excerpts, mapping, sheets, instances, notes };
  const hasFamilies = !answer.written_by_goulot || read.jobs.some(({ family }) => family);
  const familyColumn =
    columns.find(({ role }) => hasFamilies && role === "family")?.heading ?? null;
  const next = {
    ...planning,
    name: attempt.name,
    problem,
    idleMachines: idleMachines.filter(({ id }) => !problem.machines.some((m) => m.id === id)),
    order: null,
    dragged: planning.plan && planning.plan !== answer.plan ? work.dragged : [],
    doubts: doubts.filter((doubt) => !isSettledBy(doubt, problem, read) && !isKnown(doubt, kept)),
    familyColumn: saved.familyColumn ?? familyColumn,
    answers: answersAfter(attempt, answer, describedAfter(read, kept?.described), Boolean(earlier)),
    reading: { ...attempt, keepsLine, earlier, findings, asRead: fresh.problem },
    refused: null,
  };
  const hasLostPlan = Boolean(last && work.plan && !next.plan);
  const replaces = last ? hasLostEdits || Boolean(work.plan) : Boolean(work.problem);
  const write = () => {
    Object.assign(work, JSON.parse(JSON.stringify(next)));
    keepFiles();
  };
  change(write, { label, replaces });

  if (!last && answer.plan && !next.doubts.length) return ["Opened with its plan."];
  return [
    !last && attempt.isRemembered && "Read as last time, with your answers.",
    !last && kept && (next.plan ? "Your line and your plan are kept." : "Your line is kept."),
    ...(!last && before ? remarksOnMachines(problem, before) : []),
    hasLostEdits && "Your edits to the orders did not fit this reading; Undo brings them back.",
    hasLostPlan && "The plan did not fit this reading; Undo brings it back.",
    next.doubts.length ? "Settle the doubts, then solve." : "Check the orders, then solve.",
  ].filter(Boolean);
}

/**
 * Whether the doubt is about the size of a crew that the line has already.
 * @type {(doubt: Api<"Doubt">, line: Line | null) => boolean}
 */
const isKnown = (doubt, line) =>
  Boolean(line?.problem.resources?.some(({ id }) => id === guessedResource(doubt)));

/** @type {(read: Problem, answer: Answer, line: Line) => Problem} */
function withoutGuesses(read, { doubts = [] }, line) {
  const guessed = doubts.filter((doubt) => isKnown(doubt, line)).map(guessedResource);
  const resources = read.resources?.map((each) =>
    guessed.includes(each.id) ? { ...each, count: undefined } : each,
  );
  return { ...read, resources };
}

/**
 * A plan with dates starts at the next shift, unless the file says otherwise.
 * @type {(problem: Problem, answer: Answer, last?: Problem) => void}
 */
function setStart(problem, { doubts = [], notes }, last) {
  // With a mapping, a guessed start is a note and no doubt.
  const isGuessed =
    doubts.some(({ option }) => option === "start") ||
    notes.some((note) => note.endsWith("set the option start."));
  const hasDates = ownersIn(problem).some(
    ({ calendar, holidays, downtimes }) =>
      calendar || holidays || downtimes?.some((/** @type {any} */ each) => each.start_at),
  );
  if (!isGuessed && (problem.start || !hasDates)) return;
  problem.time_zone ??= ownZone();
  const hoursOf = (/** @type {Problem} */ each) => ownersIn(each).flatMap((o) => o.calendar ?? []);
  const isAsBefore = last?.start && same(hoursOf(last), hoursOf(problem));
  problem.start = isAsBefore ? last.start : `${nextShift(problem)}:00`;
}

/**
 * Another reading of the same files, with the planner's edits. If the machines or the unit of time
 * are others now, only those to the line can be kept.
 * @param {Problem} asRead The last reading.
 * @param {{problem: Problem, idleMachines: Machine[]}} fresh This one, on the earlier line.
 * @param {Problem} read This one alone.
 * @param {Answer} answer
 */
function edited(asRead, fresh, read, answer) {
  /** @type {Problem | null} */
  const whole = canMerge(asRead, fresh.problem)
    ? withEdits(asRead, work.problem, fresh.problem)
    : null;
  const line = presentLine();
  if (whole || !line) return { ...fresh, problem: whole ?? fresh.problem, hasLostEdits: false };
  const described = line.described ?? withoutOrders(asRead);
  const { problem, idleMachines } = onLine(read, { ...line, described });
  setStart(problem, answer, line.problem);
  if (line.problem.start && line.problem.start !== asRead.start) problem.start = line.problem.start;
  const ordersOf = (/** @type {Problem | null} */ each) => [each?.jobs, each?.frozen];
  return { problem, idleMachines, hasLostEdits: !same(ordersOf(asRead), ordersOf(work.problem)) };
}

/**
 * The file's times and steps go by its own machines. Once the planner has moved, renamed or added
 * one, new ones would land on the wrong machines.
 * @type {(asRead: Problem, reread: Problem) => boolean}
 */
function canMerge(asRead, reread) {
  const idsOf = (/** @type {Problem | null} */ problem) => problem?.machines.map(({ id }) => id);
  if (same(idsOf(asRead), idsOf(work.problem))) return true;
  const workOf = (/** @type {Job} */ job) => [job.processing_times, job.skips, job.operations];
  const before = new Map(asRead.jobs.map((job) => [job.id, workOf(job)]));
  return reread.jobs.every((job) => same(workOf(job), before.get(job.id)));
}

/** @type {(problem: Problem, answer: Answer) => Planning} */
function planAfterAnAnswer(problem, answer) {
  const { goals, plan, baseline, pinned, keep } = work;
  const hasSameUnit = work.problem && secondsPerUnit(work.problem) === secondsPerUnit(problem);
  const fits = plan && hasSameUnit && knownRecords(plan, problem).length;
  if (fits) return { goals, plan, baseline, pinned, keep };
  return { ...savedPlanning(problem, answer, null), goals };
}

/**
 * The plan stays for the orders that the new file has too, and the others are fitted in.
 * @type {(problem: Problem, schedule: Schedule | null) => Planning}
 */
function carriedPlanning(problem, schedule) {
  const factor = secondsPerUnit(work.problem) / secondsPerUnit(problem);
  const scaled = (/** @type {number | undefined} */ time) => time && time * factor;
  const plan = knownRecords(schedule ? planOf(schedule) : (work.plan ?? []), problem).map(
    (record) => ({
      ...record,
      start: scaled(record.start),
      end: scaled(record.end),
      ...(!problem.start && { start_at: undefined, end_at: undefined }),
    }),
  );
  if (!plan.length) return { ...NO_PLAN, pinned: [], goals: work.goals };
  const keep = work.keep === "nothing" ? "most" : work.keep;
  return { goals: work.goals, plan, baseline: null, pinned: knownPins(work.pinned, plan), keep };
}

/** @type {(problem: Problem, answer: Answer, otherwise: Planning | null) => Planning} */
function savedPlanning(problem, { plan, goals, pinned }, otherwise) {
  const isUsual = same(goals, goalsOf({ ...work, problem, goals: null }));
  const own = goals && !isUsual ? goals : null;
  if (plan?.length) return { goals: own, plan, baseline: null, pinned: pinned ?? [], keep: "most" };
  return { ...NO_PLAN, pinned: [], ...otherwise, goals: own ?? otherwise?.goals ?? null };
}

/**
 * A saved workbook of the same line leaves the answers for the next export as they are.
 * @type {(attempt: Attempt, answer: Answer, described: Problem, isSameLine: boolean) => import("./types").Answers | null}
 */
function answersAfter({ isExample, options }, answer, described, isSameLine) {
  if (isExample) return null;
  if (isAnExport(answer)) {
    return { headings: headingsOf(answer.columns), options, mapping: answer.mapping, described };
  }
  if (!isSameLine || !work.answers) return null;
  const mapping = openDoubts().length ? null : work.answers.mapping;
  return { ...work.answers, mapping, described: null };
}
