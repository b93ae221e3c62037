// The plan on show: its chart, the chosen order, and the planner's own moves.

import { showAnalysis } from "./analysis.js";
import * as api from "./api.js";
import { unmatchedChangeovers } from "./changeovers.js";
import { byId, download, element, labelled, redraw, select, showList } from "./dom.js";
import { showError } from "./feedback.js";
import { dueText, duration, moment } from "./format.js";
import { Gantt } from "./gantt.js";
import { canDo, fitted, planOf, withJobAt, withJobOn } from "./plans.js";
import { operationOf, put, unitsOf } from "./problem.js";
import { whyLate } from "./reasons.js";
import { requestKey, timed } from "./timing.js";
import { showFigures, showMoved, showSequence } from "./views.js";
import { change, work } from "./work.js";

export const gantt = new Gantt(byId("chart"), byId("tip"), { onSelect: pick, onMove: move, onDrop: drop, accepts });

/** What the last search said of the problem as it then was: its `key`, `bound` and `warnings`. */
export const lastSolve = {};

export function showPlan() {
  const { schedule, given } = timed;
  byId("result").hidden = !schedule;
  byId("no-plan").hidden = Boolean(schedule);
  byId("no-plan").textContent = timed.faults.length ? "This plan cannot be timed. Mend what is listed above, undo, or solve again." : "Timing the plan…";
  if (!schedule) return;
  const isAsSolved = lastSolve.key === requestKey();
  const planned = new Set(work.plan?.sequence ?? schedule.sequence);
  const added = schedule.sequence.filter((id) => !planned.has(id));
  showChart(schedule);
  showFigures(schedule, given, Math.max(schedule.lower_bound, isAsSolved ? lastSolve.bound : 0));
  showSequence(schedule, (job) => {
    pick(job, { reveal: true });
    byId("chart").scrollIntoView({ block: "nearest" });
  });
  showMoved(work.moved, schedule);
  showList(byId("warnings"), [...new Set([
    ...(added.length && timed.isCurrent ? [`Not planned yet, and shown last: ${added.slice(0, 10).join(", ")}. Solve to fit them in.`] : []),
    ...unmatchedChangeovers(work.problem), ...schedule.warnings, ...(isAsSolved ? lastSolve.warnings : []),
  ])]);
  byId("order-names").replaceChildren(...schedule.sequence.map((job) => new Option(job)));
  showChosen();
  showAnalysis();
}

export function showChart(schedule) {
  const hasFamilies = schedule.jobs.some((job) => job.family);
  byId("colour").parentElement.hidden = !hasFamilies;
  gantt.show(schedule, {
    order: work.problem.jobs.map(({ id }) => id),
    byFamily: hasFamilies && byId("colour").value === "family",
    marked: new Set(work.moved?.map(({ id }) => id)),
  });
  byId("families").replaceChildren(...[...gantt.legend].slice(0, 20).map(([family, colour]) => {
    const item = element("li", { className: "is-family" }, family);
    item.style.setProperty("--colour", colour);
    return item;
  }));
}

function pick(job, options) {
  gantt.select(job, options);
  byId("find").value = job ?? "";
  showChosen();
}

function showChosen() {
  const { schedule } = timed;
  const job = schedule?.jobs.find(({ id }) => id === gantt.selected);
  byId("chosen").hidden = !job;
  if (!job && document.activeElement !== byId("find")) byId("find").value = "";
  if (!job) return;
  const facts = [job.family, ...(job.attributes ?? []).map(({ name, value }) => `${name}: ${value}`),
    `Ends ${moment(job.end, schedule)}`, job.due !== undefined && `Due ${dueText(job, schedule)}`];
  byId("chosen-title").textContent = job.id;
  byId("chosen-facts").textContent = facts.filter(Boolean).join(" · ");
  byId("why").textContent = job.tardiness ? `Late by ${duration(job.tardiness, schedule)}. ${whyLate(job, schedule, 4)}` : "";
  Object.assign(byId("position"), { max: schedule.sequence.length, value: schedule.sequence.indexOf(job.id) + 1 });
  redraw(byId("unit-choices"), schedule.operations.filter((each) => each.job === job.id).map(({ machine, unit, start }) => {
    const units = unitsOf(work.problem.machines.find(({ id }) => id === machine) ?? {}).filter((each) => accepts(job.id, machine, each));
    const onchange = ({ target }) => {
      const earlier = schedule.operations.filter((each) => each.unit === target.value && each.start <= start);
      drop(job.id, target.value, earlier.sort((a, b) => a.start - b.start).at(-1)?.job);
    };
    return units.length > 1 && labelled(`${machine} on`, select(units.map((each) => [each, each]), unit, { onchange }));
  }));
}

function accepts(id, machine, unit) {
  const job = work.problem.jobs.find((each) => each.id === id);
  return Boolean(job) && canDo(unit, operationOf(job, machine));
}

/** What is on show, unless a move is still being timed. */
const current = () => (timed.isCurrent && timed.schedule ? planOf(timed.schedule) : fitted(work.plan, work.problem));

function adopt(plan, job) {
  if (gantt.schedule !== timed.schedule || !work.plan) return showError(new Error("Only the current plan can be changed by hand."));
  if (work.problem.frozen?.includes(job) && plan.sequence.indexOf(job) !== current().sequence.indexOf(job)) {
    return showError(new Error(`${job} is locked, so it cannot move.`));
  }
  showError(null);
  gantt.selected = job;
  return change(() => Object.assign(work, { plan, keep: "order", moved: null }), { typed: true });
}

function move(job, wanted) {
  const plan = current();
  const position = Math.min(Math.max(wanted, work.problem.frozen?.length ?? 0), plan.sequence.length - 1);
  if (plan.sequence[position] !== job) adopt(withJobAt(plan, job, position), job);
}

/** On its own unit the whole order moves. On another, only this operation does, if orders may overtake. */
function drop(job, unit, behind) {
  const plan = current();
  const position = plan.sequence.filter((id) => id !== job).indexOf(behind) + 1;
  const queue = plan.queues?.find((each) => each.unit === unit);
  if (!queue) return move(job, position);
  const isOwn = queue.jobs.includes(job);
  const whole = isOwn || work.problem.overtaking === false ? withJobAt(plan, job, position) : plan;
  return adopt(withJobOn(whole, job, unit, behind), job);
}

const placeOfChosen = () => current().sequence.indexOf(gantt.selected);
byId("earlier").onclick = () => move(gantt.selected, placeOfChosen() - 1);
byId("later").onclick = () => move(gantt.selected, placeOfChosen() + 1);
byId("move").onsubmit = (event) => {
  event.preventDefault();
  move(gantt.selected, byId("position").valueAsNumber - 1);
};
byId("lock-up-to").onclick = () => change(() => put(work.problem, "frozen", current().sequence.slice(0, placeOfChosen() + 1)));
byId("find").oninput = ({ target }) => {
  const wanted = target.value.trim().toLowerCase();
  const { sequence } = gantt.schedule;
  const job = wanted && (sequence.find((id) => id.toLowerCase() === wanted) ?? sequence.find((id) => id.toLowerCase().includes(wanted)));
  gantt.select(job || null, { reveal: true });
  showChosen();
};
byId("colour").onchange = () => showChart(gantt.schedule);
byId("zoom-in").onclick = () => gantt.zoomBy(2);
byId("zoom-out").onclick = () => gantt.zoomBy(0.5);
byId("zoom-fit").onclick = () => gantt.fit();
for (const button of document.querySelectorAll("[data-format]")) {
  const { format } = button.dataset;
  button.onclick = () => api.exportPlan(timed.schedule, format).then((file) => download(file, `plan.${format}`), showError);
}
