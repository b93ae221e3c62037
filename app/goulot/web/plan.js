// The plan on show: its chart, the planner's moves, and the downloads.

import * as api from "./api.js";
import { byId, download } from "./dom.js";
import { Latest, showError } from "./feedback.js";
import { OBJECTIVES, duration } from "./format.js";
import { Gantt } from "./gantt.js";
import { showFigures, showSequence } from "./views.js";

const moving = new Latest();
const gantt = new Gantt(byId("chart"), byId("tip"), { onSelect: select, onMove: move });

/** The request, its schedule as `solved`, the order as `given`, and the `order` now wanted. */
let plan = null;

export function showPlan(request, solved, given) {
  moving.cancel();
  if (plan?.request !== request) {
    gantt.fit();
    gantt.selected = null;
  }
  plan = { request, solved, given, order: solved.sequence, details: { include_operations: Boolean(solved.operations) } };
  byId("result").hidden = false;
  show(solved);
}

export function hidePlan() {
  moving.cancel();
  byId("result").hidden = true;
  for (const id of ["methods", "ranking"]) byId(id).replaceChildren();
}

function show(schedule) {
  const { solved, given } = plan;
  gantt.show(schedule, solved.sequence);
  showFigures(schedule, given, solved.lower_bound);
  showSequence(schedule);
  byId("job").replaceChildren(...schedule.sequence.map((job) => new Option(job, job)));
  byId("position").max = schedule.sequence.length;
  showChoice(gantt.selected ?? schedule.sequence[0]);

  const change = schedule.objective_value - solved.objective_value;
  const verdict = change ? `${duration(Math.abs(change), schedule)} ${change > 0 ? "more" : "less"} than` : "the same as";
  byId("undo").hidden = schedule === solved;
  byId("moved").className = change > 0 ? "bad" : "good";
  byId("moved").value = schedule === solved ? ""
    : `${OBJECTIVES[schedule.objective]} ${duration(schedule.objective_value, schedule)}, ${verdict} solved${solved.queues ? ", with all units chosen again" : ""}`;
}

function showChoice(job) {
  byId("job").value = job;
  byId("position").value = plan.order.indexOf(job) + 1;
}

function select(job, options) {
  gantt.select(job, options);
  showChoice(job);
}

function move(job, wanted) {
  const frozen = plan.request.problem.frozen ?? [];
  if (frozen.includes(job)) return showError(new Error(`${job} is frozen, so it cannot move.`));
  const position = Math.min(Math.max(wanted, frozen.length), plan.order.length - 1);
  if (plan.order[position] === job) return;
  plan.order = plan.order.filter((id) => id !== job).toSpliced(position, 0, job);
  gantt.selected = job;
  moving.run(async (signal) => {
    const isAsSolved = plan.order.every((id, index) => id === plan.solved.sequence[index]);
    show(isAsSolved ? plan.solved : await api.evaluate({ ...plan.request, ...plan.details, sequence: plan.order }, signal));
    showError(null);
  });
}

const chosen = () => byId("job").value;
byId("job").onchange = () => select(chosen(), { reveal: true });
byId("earlier").onclick = () => move(chosen(), plan.order.indexOf(chosen()) - 1);
byId("later").onclick = () => move(chosen(), plan.order.indexOf(chosen()) + 1);
byId("move").onsubmit = (event) => {
  event.preventDefault();
  move(chosen(), byId("position").valueAsNumber - 1);
};
byId("undo").onclick = () => {
  showPlan(plan.request, plan.solved, plan.given);
  byId("job").focus();
};
byId("zoom-in").onclick = () => gantt.zoomBy(2);
byId("zoom-out").onclick = () => gantt.zoomBy(0.5);
byId("zoom-fit").onclick = () => gantt.fit();
for (const button of document.querySelectorAll("[data-format]")) {
  const { format } = button.dataset;
  button.onclick = () =>
    api.exportPlan(gantt.schedule, format).then((file) => download(file, `plan.${format}`), showError);
}
