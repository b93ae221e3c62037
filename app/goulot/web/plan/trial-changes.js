// The changes to the shop that can be tried. Each edits a copy of the problem.

import { WEEK } from "../clock.js";
import { ask, element, labelled } from "../dom.js";
import { capitalised } from "../format.js";
import { shiftAfter, USUAL_SHIFT } from "../forms/line/shifts.js";
import { freeName, unitsOf } from "../problem.js";
import { box, form } from "./inputs.js";

/**
 * @typedef {(name: string, edit: (problem: Problem) => void) => void} Attempt
 * @typedef {object} Choice
 * @property {string} text Of its button.
 * @property {boolean} isPossible
 * @property {(attempt: Attempt) => void} choose
 */

/** @type {(problem: Problem, place: number) => Choice[]} */
export function changesToMachine(problem, place) {
  const machine = problem.machines[place];
  const { id, buffer } = machine;
  const shifts =
    (machine.calendar ?? problem.calendar)?.shifts ?? machine.units?.[0].calendar?.shifts;
  return [
    {
      text: "One more unit",
      isPossible: !machine.unlimited,
      choose: (attempt) =>
        attempt(`${unitsOf(machine).length + 1} units of ${id}`, (copy) =>
          addUnit(copy.machines[place], copy),
        ),
    },
    {
      text: "An extra shift",
      isPossible: Boolean(shifts),
      choose: (attempt) =>
        askForShift(id, shifts ?? [], attempt, (copy, shift) => {
          const own = copy.machines[place];
          if (copy.calendar) own.calendar ??= structuredClone(copy.calendar);
          for (const owner of [own, ...(own.units ?? [])])
            owner.calendar?.shifts?.push({ ...shift });
        }),
    },
    {
      text: "One more buffer place",
      isPossible: typeof buffer === "number",
      choose: (attempt) =>
        attempt(`one more place after ${id}`, (copy) => {
          copy.machines[place].buffer = (buffer ?? 0) + 1;
        }),
    },
  ];
}

/** @type {(problem: Problem, place: number) => Choice[]} */
export function changesToResource(problem, place) {
  /** @param {Problem} whole */
  const resourceIn = (whole) => /** @type {Api<"Resource">[]} */ (whole.resources)[place];
  const { id, calendar } = resourceIn(problem);
  return [
    {
      text: calendar ? "One more person" : "One more of it",
      isPossible: true,
      choose: (attempt) => attempt(`one more of ${id}`, (copy) => addOne(resourceIn(copy))),
    },
    {
      text: "An extra shift",
      isPossible: Boolean(calendar?.shifts),
      choose: (attempt) =>
        askForShift(id, calendar?.shifts ?? [], attempt, (copy, shift) => {
          // As many work in it as in the shift before.
          const shifts = resourceIn(copy).calendar?.shifts ?? [];
          shifts.push({ ...shift, count: shifts.at(-1)?.count });
        }),
    },
  ];
}

/** @type {(machine: Machine, problem: Problem) => void} */
function addUnit(machine, problem) {
  /** @type {string[]} */
  const before = unitsOf(machine);
  if (machine.units) {
    const { calendar, time_factor } = structuredClone(machine.units[machine.units.length - 1]);
    const id = freeName(`${machine.id}/`, problem.machines.flatMap(unitsOf), before.length + 1);
    machine.units.push({ id, calendar, time_factor });
  } else {
    machine.count = before.length + 1;
  }
  if (before.length > 1) return;
  // The only unit gets a number, and work that has begun must now say where it is.
  const [first] = unitsOf(machine);
  /** @param {string} unit */
  const renamed = (unit) => (unit === before[0] ? first : unit);
  for (const operation of problem.jobs.flatMap((job) => job.operations ?? [])) {
    const hasBegun = operation.status === "running" || operation.setup_done;
    if (hasBegun && operation.machine === machine.id) operation.unit ??= first;
    operation.unit &&= renamed(operation.unit);
    operation.eligible_units &&= operation.eligible_units.map(renamed);
    for (const time of operation.unit_times ?? []) time.unit = renamed(time.unit);
  }
}

/**
 * There is one more in each shift in which there are any.
 * @param {Api<"Resource">} resource
 */
function addOne(resource) {
  const { shifts, extra_hours } = resource.calendar ?? {};
  resource.count = (resource.count ?? 1) + 1;
  for (const period of [...(shifts ?? []), ...(extra_hours ?? [])]) {
    if (period.count) period.count++;
  }
}

/**
 * @param {string} owner
 * @param {Api<"Shift">[]} shifts Those that it has.
 * @param {Attempt} attempt
 * @param {(problem: Problem, shift: Api<"Shift">) => void} add
 */
function askForShift(owner, shifts, attempt, add) {
  const next = shiftAfter(shifts.at(-1) ?? USUAL_SHIFT);
  /** @type {Api<"Weekday">[]} */
  const week = WEEK;
  const ticks = week.map((day) =>
    element("input", { type: "checkbox", checked: next.days.includes(day) }),
  );
  const [start, end] = [next.start, next.end].map((value) => box({ type: "time", value }));
  const days = week.map((day, place) =>
    element("label", { className: "day" }, ticks[place], capitalised(day)),
  );
  const content = [
    element("div", { className: "group" }, days),
    form(labelled("From", start), labelled("To", end)),
  ];
  ask(`An extra shift for ${owner}`, content, "Try it", () => {
    const shift = {
      days: week.filter((_, place) => ticks[place].checked),
      start: start.value,
      end: end.value,
    };
    if (!shift.days.length) throw new Error("Tick at least one day.");
    attempt(`a shift from ${shift.start} to ${shift.end} for ${owner}`, (problem) =>
      add(problem, shift),
    );
  });
}
