// The form for a rush order or an enquiry: a copy of an order with its parts, or one that is typed.

import { button, element, hint, labelled, select } from "../dom.js";
import { counted, unitOf } from "../format.js";
import { copyWithParts } from "../forms/orders/copying.js";
import { freeName, put } from "../problem.js";
import { amountIn, box, form } from "./inputs.js";

/** @typedef {{node: HTMLElement, writeTo: (job: Job) => void}} Work */

const DATES = /** @type {const} */ (["release", "due", "deadline"]);

/**
 * `read` gives the order and then its parts, none of them with a date. It throws what is wrong.
 * @param {Problem} problem
 * @param {string} stem Of the name that it suggests.
 * @returns {{nodes: HTMLElement[], read: () => Job[]}}
 */
export function orderForm(problem, stem) {
  const ids = problem.jobs.map(({ id }) => id);
  const name = box({ value: freeName(`${stem} `, ids), maxLength: 200 });
  const family = box({ required: false, maxLength: 200 });
  const like = select([["", "None"], ...ids.map((id) => [id, id])], "");
  const place = element("div");
  let work = workOf(undefined, problem);
  place.append(work.node);

  like.onchange = () => {
    const model = problem.jobs.find(({ id }) => id === like.value);
    const parts = model ? copyWithParts(problem, model.id, "").length - 1 : 0;
    family.value = model?.family ?? "";
    work = workOf(model, problem);
    place.replaceChildren(work.node, parts ? hint(`It comes with ${counted(parts, "part")}.`) : "");
  };

  function read() {
    const id = name.value.trim();
    if (!id) throw new Error("Give the order a name.");
    if (ids.includes(id)) throw new Error(`There is already an order ${id}.`);
    const jobs = like.value ? copyWithParts(problem, like.value, id) : [{ id }];
    work.writeTo(jobs[0]);
    put(jobs[0], "family", family.value.trim());
    for (const job of jobs) removeDates(job);
    return jobs;
  }

  const head = form(
    labelled("Order", name),
    labelled("Copy from", like),
    labelled("Family", family),
  );
  return { nodes: [head, place], read };
}

/**
 * The dates of the order that was copied say nothing of the new one.
 * @param {Job} job
 */
function removeDates(job) {
  for (const owner of [job, ...(job.operations ?? [])]) {
    for (const key of DATES.flatMap((date) => [date, `${date}_at`])) put(owner, key, undefined);
  }
}

/** @type {(model: Job | undefined, problem: Problem) => Work} */
function workOf(model, problem) {
  const hasTimes = (model ? [model] : problem.jobs).every((job) => job.processing_times);
  if (hasTimes) return timeForEachMachine(model, problem);
  return model ? copiedRoute(model, problem) : typedRoute(problem);
}

/** @type {(model: Job | undefined, problem: Problem) => Work} */
function timeForEachMachine(model, problem) {
  const machines = problem.machines.map(({ id }) => id);
  const times = machines.map((id, place) => {
    const value = model?.skips?.includes(id) ? "" : (model?.processing_times?.[place] ?? "");
    return box({ required: false, placeholder: "skips", className: "duration", value });
  });
  return {
    node: form(machines.map((id, place) => labelled(`${id} (${unitOf(problem)})`, times[place]))),
    writeTo(job) {
      const skips = machines.filter((_, place) => !times[place].value.trim());
      if (skips.length === machines.length)
        throw new Error("Give it a time on at least one machine.");
      job.processing_times = times.map((time) => (time.value.trim() ? amountIn(time, problem) : 0));
      put(job, "skips", skips);
      put(
        job,
        "operations",
        job.operations?.filter(({ machine }) => !skips.includes(machine)),
      );
    },
  };
}

/**
 * Only the times can be changed here, so that the copy keeps its alternatives, needs and links.
 * @type {(model: Job, problem: Problem) => Work}
 */
function copiedRoute({ operations }, problem) {
  const route = operations ?? [];
  const times = route.map(({ time }) => box({ className: "duration", value: time ?? "" }));
  const labels = route.map(({ machine }, place) => `${place + 1}. ${machine} (${unitOf(problem)})`);
  return {
    node: form(times.map((time, place) => labelled(labels[place], time))),
    writeTo(job) {
      for (const [place, operation] of job.operations?.entries() ?? []) {
        operation.time = amountIn(times[place], problem);
      }
    },
  };
}

/** @type {(problem: Problem) => Work} */
function typedRoute(problem) {
  const machines = problem.machines.map(({ id }) => [id, id]);
  /** @type {{machine: HTMLSelectElement, time: HTMLInputElement}[]} */
  const steps = [];
  const list = element("div", { className: "rows" });
  const more = button("Add a step", () => addStep().machine.focus());

  function addStep() {
    const [id] = machines[Math.min(steps.length, machines.length - 1)];
    const step = { machine: select(machines, id), time: box({ className: "duration" }) };
    steps.push(step);
    draw();
    return step;
  }

  function draw() {
    const rows = steps.map(({ machine, time }, place) => {
      machine.ariaLabel = `Machine of step ${place + 1}`;
      time.ariaLabel = `Time of step ${place + 1}`;
      const remove = () => {
        steps.splice(place, 1);
        draw();
        more.focus();
      };
      const removal = { ariaLabel: `Remove step ${place + 1}`, className: "quiet" };
      const cells = [
        `${place + 1}.`,
        machine,
        time,
        unitOf(problem),
        steps.length > 1 && button("×", remove, removal),
      ];
      return element("div", { className: "group" }, cells);
    });
    list.replaceChildren(...rows, element("div", {}, more));
  }

  addStep();
  return {
    node: element("fieldset", {}, element("legend", {}, "Route"), list),
    writeTo(job) {
      job.operations = steps.map(({ machine, time }) => ({
        machine: machine.value,
        time: amountIn(time, problem),
      }));
    },
  };
}
