// All that can be said of one step beyond its machine and its time.

import { button, element, labelled } from "../../dom.js";
import { choice, field, input, tick } from "../../fields.js";
import { counted } from "../../format.js";
import { put } from "../../problem.js";
import { change } from "../../state/store.js";
import { needsForm } from "../needs.js";
import { focusOn, momentField, nameInput, quietButton, timeHeading } from "./controls.js";
import { partsForm } from "./parts.js";
import { factsForm } from "./progress.js";
import { editMachines, nameStep } from "./routing.js";
import {
  allAwaitedBy,
  awaitedBy,
  machinesFor,
  routeOf,
  setAwaited,
  timeOf,
  unitsFor,
} from "./steps.js";

/** @typedef {import("./steps.js").Step} Step */

/**
 * What the details hold, in a few words.
 * @param {Step} step
 */
export function detailsText({ problem, job, operation, place }) {
  const { alternatives, eligible_units, after_jobs, needs, family, size } = operation;
  const awaited =
    operation.after && awaitedBy(routeOf(problem, job), place).map((each) => each + 1);
  const words = [
    alternatives?.map(({ machine }) => `or ${machine}`).join(" "),
    eligible_units && `only ${eligible_units.join(", ")}`,
    operation.unit_times?.length && "times by unit",
    awaited && (awaited.length ? `after step ${awaited.join(", ")}` : "waits for no step"),
    after_jobs?.length && `after ${counted(after_jobs.length, "part")}`,
    needs?.length && `needs ${needs.map(({ resource }) => resource).join(", ")}`,
    family && `family ${family}`,
    size && `size ${size}`,
    operation.transfer_batches && `passed on in ${operation.transfer_batches}`,
    ("release" in operation || "release_at" in operation) && "earliest start",
    "transfer_time" in operation && "transfer",
    "max_wait" in operation && "longest wait",
  ];
  return words.filter(Boolean).join(" · ");
}

/** @param {Step} step */
export function detailsForm(step) {
  const { problem, job, operation, at, name } = step;
  const sections = {
    Progress: factsForm(step),
    Alternatives: alternativesForm(step),
    Units: unitsForm(step),
    "After steps": awaitedForm(step),
    "After parts": partsForm({ problem, job, at }, operation, name),
    Needs: needsForm(operation, at, name),
    Rules: rulesForm(step),
  };
  const rows = Object.entries(sections).flatMap(([title, content]) =>
    content ? [element("h4", {}, title), content] : [],
  );
  return element("div", { className: "step-details" }, rows);
}

/**
 * A machine can do a step in one way only, so those that the step has are left out, but for `own`.
 * @type {(step: Step, own?: string) => string[][]}
 */
export function machineChoices({ problem, operation }, own) {
  const taken = machinesFor(operation);
  const ids = new Set([...problem.machines.map(({ id }) => id), ...(own ? [own] : [])]);
  return [...ids].filter((id) => id === own || !taken.includes(id)).map((id) => [id, id]);
}

/** @param {Step} step */
function alternativesForm(step) {
  const { problem, job, operation, name } = step;
  const alternatives = operation.alternatives ?? [];
  /** @type {(list: Api<"Alternative">[], label: string) => void} */
  const replace = (list, label) =>
    change(() => editMachines(step, () => put(operation, "alternatives", list)), { label });
  const rows = alternatives.map((alternative, index) => {
    const [at, label] = [`${step.at}/alternatives/${index}`, `alternative ${index + 1} of ${name}`];
    const set = (/** @type {string} */ id) =>
      editMachines(step, () => put(alternative, "machine", id));
    const choices = machineChoices(step, alternative.machine);
    return element(
      "span",
      { className: "pair" },
      choice(`Machine of ${label}`, `${at}/machine`, choices, alternative.machine, set, {
        redraws: true,
      }),
      field("duration", `Time of ${label}`, at, alternative, "time"),
      quietButton("×", `Remove ${label}`, () =>
        replace(alternatives.toSpliced(index, 1), `Remove ${label}`),
      ),
    );
  });
  const [machine] = machineChoices(step)[0] ?? [];
  function add() {
    const time = timeOf(problem, job, operation);
    replace([...alternatives, { machine, time }], `Add an alternative to ${name}`);
    focusOn(`Machine of alternative ${alternatives.length + 1} of ${name}`);
  }
  const adder = button("Add an alternative", add, { disabled: !machine });
  return element("div", { className: "group" }, rows, adder);
}

/** @param {Step} step */
function unitsForm({ problem, operation, at, name }) {
  const units = unitsFor(problem, operation);
  const isPlain = units.length === machinesFor(operation).length;
  if (isPlain && !operation.eligible_units && !operation.unit_times) return null;
  const eligible = units.filter((unit) => operation.eligible_units?.includes(unit) ?? true);
  /** @type {(unit: string, time: number | string) => void} */
  function setTime(unit, time) {
    const others = operation.unit_times?.filter((each) => each.unit !== unit) ?? [];
    put(operation, "unit_times", time === "" ? others : [...others, { unit, time }]);
  }
  const cells = units.map((unit) => {
    const isEligible = eligible.includes(unit);
    /** @param {boolean} can */
    function setEligible(can) {
      const able = units.filter((each) => (each === unit ? can : eligible.includes(each)));
      put(operation, "eligible_units", able.length < units.length ? able : "");
      if (!can) setTime(unit, "");
    }
    const can = tick(`${unit} can do ${name}`, isEligible, setEligible, { redraws: true });
    can.disabled = isEligible && eligible.length === 1;
    can.dataset.at = `${at}/eligible_units`;
    const time = operation.unit_times?.find((each) => each.unit === unit)?.time;
    const set = (/** @type {number | string} */ typed) => setTime(unit, typed);
    const box = input("duration", `Time of ${name} on ${unit}`, `${at}/unit_times`, time, set, {
      placeholder: "usual",
      disabled: !isEligible && time === undefined,
    });
    return element(
      "span",
      { className: "pair" },
      element("label", { className: "pair" }, can, unit),
      box,
    );
  });
  return element("div", { className: "group spaced" }, cells);
}

/** @param {Step} step */
function awaitedForm({ problem, job, place, at, name }) {
  const route = routeOf(problem, job);
  if (route.length < 2) return null;
  const awaited = awaitedBy(route, place);
  const ticks = route.map(({ machine }, other) => {
    if (other === place) return null;
    /** @param {boolean} waits */
    function set(waits) {
      const isAwaited = (/** @type {number} */ each) =>
        each === other ? waits : awaited.includes(each);
      setAwaited(routeOf(problem, job), place, [...route.keys()].filter(isAwaited));
    }
    const label = `${name} waits for step ${other + 1}`;
    const box = tick(label, awaited.includes(other), set, { redraws: true });
    box.dataset.at = `${at}/after`;
    // To wait for a step that waits for this one would close a circle.
    box.disabled = !box.checked && allAwaitedBy(route, other).has(place);
    return element("label", { className: "check" }, box, `${other + 1}. ${machine}`);
  });
  return element("div", { className: "group" }, ticks);
}

/** @param {Step} step */
function rulesForm(step) {
  const { problem, job, operation, at, name } = step;
  /** @type {(kind: string, text: string, key: string, placeholder: string, title: string) => HTMLElement} */
  const rule = (kind, text, key, placeholder, title) =>
    labelled(
      kind === "duration" ? timeHeading(text, problem) : text,
      field(kind, `${text} of ${name}`, at, operation, key, { placeholder, title }),
    );
  const own = [
    rule("text", "Family", "family", job.family ?? "", "In place of the order's."),
    labelled(
      problem.start ? "Not before" : timeHeading("Not before", problem),
      momentField(problem, `Earliest start of ${name}`, at, operation, "release"),
    ),
    labelled("Step's name", stepNameInput(step)),
  ];
  const ofTheLot = [
    rule("number", "Size", "size", "1", "What it takes of a machine that runs batches."),
    rule("number", "Transfer batches", "transfer_batches", "1", "It is passed on in equal parts."),
    rule("duration", "Transfer", "transfer_time", "usual", "In place of the machine's."),
    rule("duration", "Longest wait", "max_wait", "usual", "Until the next step must start."),
  ];
  const rows = [own, ofTheLot].map((fields) => element("div", { className: "form" }, fields));
  return element("div", { className: "rows" }, rows);
}

/** @param {Step} step */
function stepNameInput(step) {
  const { problem, job, operation, at, name } = step;
  return nameInput({
    label: `Name of ${name}`,
    at: `${at}/id`,
    get: () => operation.id ?? "",
    set: (id) => nameStep(step, id),
    faultOf(id) {
      const route = routeOf(problem, job);
      if (id) return route.some((each) => each.id === id) ? `Another step is called ${id}.` : "";
      const isAwaited = route.some(({ after }) => after?.includes(operation.id ?? ""));
      return isAwaited ? "Another step waits for this one, so it needs a name." : "";
    },
  });
}
