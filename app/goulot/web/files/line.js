// Puts a new file's orders on the line that the planner has already described.
//
// Each setting has three values: the one that earlier files gave, the one on the planner's line,
// and the one in the new file. The file's counts only if it is news.

import { secondsPerUnit } from "../format.js";

/**
 * @typedef {import("./types").Line} Line
 * @typedef {Record<string, any>} Settings Those of a problem, a machine or a resource.
 * @typedef {(before: any, own: any, given: any) => any} Choose
 */

const OF_THE_LINE = ["calendar", "holidays", "overtaking", "changeover_timing", "time_zone"];
const DURATIONS = ["transfer_time", "max_wait", "default_changeover_time"];
/** What a machine was doing last week says nothing of this one. */
const PASSING = ["available_from", "available_from_at", "initial_family"];

/** @type {Record<string, (entry: any) => unknown>} These lists are merged entry by entry. */
const ENTRY_KEYS = {
  changeovers: (each) => [each.from_family, each.to_family],
  needs: (each) => [each.resource, each.during],
  downtimes: (each) => each,
  holidays: (each) => each,
};

/** @param {unknown} value Its fields may be in any order. */
const textOf = (value) =>
  JSON.stringify(value, (_, each) =>
    each?.constructor === Object ? Object.fromEntries(Object.entries(each).sort()) : each,
  );
/** @type {(one: unknown, other: unknown) => boolean} */
export const same = (one, other) => textOf(one) === textOf(other);

/** @type {<T extends {id: string}>(one: {id: string}, others?: T[] | null) => T | undefined} */
function like({ id }, others) {
  const keyOf = (/** @type {string} */ name) => name.toLowerCase().replace(/\s/g, "");
  return others?.find((each) => each.id === id) ?? others?.find((e) => keyOf(e.id) === keyOf(id));
}

/** @type {(problem: Problem) => Problem} */
export const withoutOrders = (problem) =>
  structuredClone({ ...problem, jobs: [], frozen: undefined });

/** @type {(problem: Problem, line: Line) => boolean} */
export function sharesMachines({ machines }, { problem, idleMachines }) {
  const known = [...problem.machines, ...idleMachines];
  return 2 * machines.filter((machine) => like(machine, known)).length > machines.length;
}

const MOST_NAMED = 5;

/**
 * Names the machines that a new file takes off the line and puts on it. One that the planner had
 * renamed is among both, and the file's has none of its settings.
 * @type {(problem: Problem, line: Line) => string[]}
 */
export function remarksOnMachines({ machines }, line) {
  /** @type {(verb: string, all: Machine[], others: Machine[]) => string[]} */
  function remark(verb, all, others) {
    const names = all.filter((machine) => !like(machine, others)).map(({ id }) => id);
    const more = names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "";
    return names.length ? [`${verb}: ${names.slice(0, MOST_NAMED).join(", ")}${more}.`] : [];
  }
  const known = [...line.problem.machines, ...line.idleMachines];
  return [
    ...remark("Left the line", line.problem.machines, machines),
    ...remark("New on the line, with none of your settings", machines, known),
  ];
}

/**
 * @param {Problem} read
 * @param {Omit<Line, "familyColumn">} line
 * @param {boolean} [isRepeated] Whether the file is of the last one's kind. If nothing tells what
 *   that one said of the line, this one is then taken to bring no news.
 */
export function onLine(read, line, isRepeated = false) {
  const machines = [...line.problem.machines, ...line.idleMachines];
  const own = lasting({ ...line.problem, machines }, read);
  const before = line.described && lasting(line.described, read);
  /** @type {Choose} */
  const choose = (old, typed, given) => {
    if (given === undefined || same(given, old)) return typed;
    return isRepeated && !before ? (typed ?? given) : given;
  };

  // A file that has changeovers says which machines have them.
  const unsaid = read.machines.some((each) => each.changeovers) ? { changeovers: [] } : {};
  const given = read.machines.map((machine) => ({ ...unsaid, ...machine }));
  const onMachines = paired(before?.machines, own.machines, given, choose);
  const onResources = paired(before?.resources, own.resources ?? [], read.resources ?? [], choose);
  const resources = [...onResources.used, ...onResources.spare];
  const problem = {
    ...read,
    ...merged(OF_THE_LINE, before ?? {}, own, read, choose),
    machines: onMachines.used.map((machine) => withKnownNeeds(machine, resources)),
    resources: resources.length ? resources : undefined,
  };
  const result = { problem, idleMachines: onMachines.spare };
  return /** @type {{problem: Problem, idleMachines: Machine[]}} */ (
    JSON.parse(JSON.stringify(result))
  );
}

/**
 * The line as files have described it, once this one has been read too.
 * @type {(read: Problem, described?: Problem | null) => Problem}
 */
export function describedAfter(read, described) {
  if (!described) return withoutOrders(read);
  const line = { problem: described, idleMachines: [], described };
  const { problem, idleMachines } = onLine(withoutOrders(read), line);
  return { ...problem, machines: [...problem.machines, ...idleMachines] };
}

/**
 * Merges each of the file's machines or resources with the line's of that name.
 * @param {{id: string}[] | null | undefined} before
 * @param {{id: string}[]} own
 * @param {{id: string}[]} given
 * @param {Choose} choose
 * @returns {{used: Settings[], spare: Settings[]}}
 */
function paired(before, own, given, choose) {
  const spare = [...own];
  const used = given.map((each) => {
    const kept = like(each, spare);
    if (!kept) return merged(Object.keys(each), {}, {}, each, choose);
    spare.splice(spare.indexOf(kept), 1);
    const all = [like(each, before) ?? {}, kept, each];
    const names = Object.keys({ ...kept, ...each });
    const settings = merged(names, all[0], kept, each, choose);
    // A machine has either a count or named units, so the two are one setting.
    const [oldUnits, ownUnits, givenUnits] = all.map(unitsIn);
    const units = { count: undefined, units: undefined, ...choose(oldUnits, ownUnits, givenUnits) };
    return { ...settings, ...units, id: each.id };
  });
  return { used, spare };
}

/** @param {Settings} settings */
const unitsIn = ({ count, units }) => (count || units ? { count, units } : undefined);

/** @type {(names: string[], before: Settings, own: Settings, given: Settings, choose: Choose) => Settings} */
function merged(names, before, own, given, choose) {
  const chosen = names.map((name) => {
    const values = [before[name], own[name], given[name]];
    const isList = name in ENTRY_KEYS && given[name];
    return [
      name,
      isList ? mergedList(values, name, choose) : choose(values[0], values[1], values[2]),
    ];
  });
  return Object.fromEntries(chosen);
}

/**
 * An entry that the file no longer has is dropped, unless the planner has changed it.
 * @type {(lists: (unknown[] | undefined)[], name: string, choose: Choose) => unknown[] | undefined}
 */
function mergedList(lists, name, choose) {
  const [before, own, given] = lists.map(
    (list) => new Map(list?.map((entry) => [textOf(ENTRY_KEYS[name](entry)), entry])),
  );
  const entries = [...new Set([...own.keys(), ...given.keys()])]
    .filter((key) => given.has(key) || !same(before.get(key), own.get(key)))
    .flatMap((key) => choose(before.get(key), own.get(key), given.get(key)) ?? []);
  return entries.length ? entries : undefined;
}

/**
 * A crew may have been removed while the machine was idle.
 * @type {(machine: Settings, resources: Settings[]) => Settings}
 */
function withKnownNeeds(machine, resources) {
  const known = (/** @type {string} */ id) => like({ id }, /** @type {any} */ (resources))?.id;
  const needs = /** @type {Api<"Need">[]} */ (machine.needs ?? []).flatMap((need) => {
    const [resource, ...others] = [need.resource, ...(need.substitutes ?? [])].flatMap(
      (id) => known(id) ?? [],
    );
    return resource ? [{ ...need, resource, substitutes: others.length ? others : undefined }] : [];
  });
  return { ...machine, needs: needs.length ? needs : undefined };
}

/**
 * What still holds in another week, in that week's unit of time.
 * @type {(line: Problem, week: Problem) => Problem}
 */
function lasting(line, week) {
  const copy = structuredClone(line);
  const factor = secondsPerUnit(line) / secondsPerUnit(week);
  const scaled = (/** @type {unknown} */ time) =>
    typeof time === "number" ? Number((time * factor).toFixed(6)) : time;
  /** @param {Settings[]} [spans] Those without dates count from another time 0. */
  const dated = (spans) => {
    const kept = spans?.filter(({ start_at }) => start_at);
    return kept?.length ? kept : undefined;
  };
  for (const owner of ownersIn(copy)) {
    for (const name of PASSING) delete owner[name];
    owner.downtimes = dated(owner.downtimes);
    if (owner.calendar?.shifts) owner.calendar.extra_hours = dated(owner.calendar.extra_hours);
    for (const name of DURATIONS) owner[name] = scaled(owner[name]);
    for (const changeover of owner.changeovers ?? []) changeover.time = scaled(changeover.time);
  }
  return JSON.parse(JSON.stringify(copy));
}

/**
 * All that can have a calendar.
 * @type {(problem: Problem) => Settings[]}
 */
export function ownersIn(problem) {
  const units = problem.machines.flatMap((machine) => machine.units ?? []);
  return [problem, ...problem.machines, ...units, ...(problem.resources ?? [])];
}
