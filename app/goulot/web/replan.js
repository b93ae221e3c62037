// What happens during the week: time moves on, a rush order comes, a machine breaks down.

import * as api from "./api.js";
import { wallAt, wallFrom, wallOf } from "./clock.js";
import { ask, byId, element, hint, labelled, select } from "./dom.js";
import { say, showError } from "./feedback.js";
import { typedDuration, unitOf, wallIn } from "./format.js";
import { asRequest, planOf } from "./plans.js";
import { freeName, named, nameUnits, setTime, unitsOf } from "./problem.js";
import { timed } from "./timing.js";
import { change, work } from "./work.js";

const form = (...content) => element("div", { className: "form" }, ...content);
const box = (properties) => element("input", { required: true, ...properties });

function replan(edit, advice) {
  change(() => {
    edit();
    Object.assign(work, { keep: work.keep === "order" ? "order" : "most", moved: null });
  });
  say(advice);
}

/** An input for a time of the plan, and a function that gives it as a field or as its dated twin. */
function timeInput(wall) {
  const { problem } = work;
  const input = problem.start ? box({ type: "datetime-local", value: wall }) : box({ placeholder: unitOf(problem) });
  return [input, (field) => (problem.start ? { [`${field}_at`]: input.value } : { [field]: amountIn(input) })];
}

function amountIn(input) {
  const amount = typedDuration(input.value.trim(), work.problem);
  if (typeof amount !== "number" || amount < 0) throw new Error(`“${input.value}” is not a time.`);
  return amount;
}

const startOfPlan = () => work.problem.start && wallOf(work.problem.start, work.problem.time_zone);

byId("advance").onclick = () => {
  const { problem } = work;
  const [input, fields] = timeInput(problem.start && [wallAt(Date.now(), problem.time_zone), startOfPlan()].sort()[1]);
  if (problem.start) input.min = startOfPlan();
  ask("Move to now", [form(labelled("It is now", input)),
    hint("What the plan had done by then is marked as done or running. Correct that under Orders, and solve.")], "Move on", () => {
    const { sequence } = timed.schedule;
    api.advance({ problem, ...asRequest(timed.schedule), ...fields("to") }).then((advanced) => replan(() => {
      work.problem = named(advanced.problem);
      work.plan = planOf({ sequence, ...advanced });
    }, "Moved on. Correct the progress under Orders if needed."), showError);
  });
};

byId("rush").onclick = () => {
  const { problem } = work;
  const { jobs, machines } = problem;
  const name = box({ value: freeName("Rush ", jobs.map(({ id }) => id)), maxLength: 200 });
  const family = box({ required: false, maxLength: 200 });
  const due = problem.start ? box({ type: "date", value: startOfPlan().slice(0, 10) }) : box({ placeholder: unitOf(problem) });
  const dueTime = element("input", { type: "time" });
  const weight = box({ type: "number", min: 0, step: "any", value: 10 });
  const times = machines.map(() => box({ required: false, placeholder: "skips", className: "duration" }));
  const like = select([["", "None"], ...jobs.map(({ id }) => [id, id])], "", {
    onchange() {
      const model = jobs.find(({ id }) => id === like.value);
      family.value = model?.family ?? "";
      times.forEach((time, k) => (time.value = !model || model.skips?.includes(machines[k].id) ? "" : model.processing_times[k]));
    },
  });
  ask("Add a rush order", [
    form(labelled("Order", name), labelled("Copy from", like), labelled("Family", family)),
    form(labelled("Due", due), problem.start && labelled("By, if not the end of the day", dueTime), labelled("Counts as this many orders", weight)),
    form(machines.map(({ id }, k) => labelled(`${id} (${unitOf(problem)})`, times[k]))),
  ], "Add", () => {
    const job = { id: name.value.trim(), processing_times: [], weight: weight.valueAsNumber };
    if (jobs.some(({ id }) => id === job.id)) throw new Error(`There is already an order ${job.id}.`);
    if (times.every(({ value }) => !value.trim())) throw new Error("Give it a time on at least one machine.");
    times.forEach((time, k) => setTime(job, k, time.value.trim() && amountIn(time), problem));
    if (family.value.trim()) job.family = family.value.trim();
    Object.assign(job, problem.start ? { due_at: wallFrom(due.value, dueTime.value, true) } : { due: amountIn(due) });
    replan(() => jobs.push(job), "Added. Solve to fit it in.");
  });
};

byId("breakdown").onclick = () => {
  const { problem } = work;
  const owners = problem.machines.flatMap((machine) => [[machine], ...(unitsOf(machine).length > 1 ? unitsOf(machine).map((unit) => [machine, unit]) : [])]);
  const which = select(owners.map(([machine, unit], index) => [String(index), unit ?? machine.id]), "0");
  const [from, start] = timeInput(startOfPlan());
  const [until, end] = timeInput(problem.start && wallIn(timed.schedule, typedDuration("4h", problem)));
  ask("Add a breakdown", form(labelled("Machine or unit", which), labelled("From", from), labelled("Until", until)), "Add", () => {
    const downtime = { ...start("start"), ...end("end") };
    if ((downtime.end_at ?? downtime.end) <= (downtime.start_at ?? downtime.start)) throw new Error("It must end after it starts.");
    const [machine, unit] = owners[which.value];
    replan(() => {
      const owner = unit ? nameUnits(machine).find(({ id }) => id === unit) : machine;
      (owner.downtimes ??= []).push(downtime);
    }, "Added. Solve to plan around it.");
  });
};
