// Wires the views to the work, and solves.

import * as api from "./api.js";
import { button, byId, download, element } from "./dom.js";
import { Latest, say, showError } from "./feedback.js";
import { inputAt, setFaults } from "./fields.js";
import { capitalised, moment } from "./format.js";
import { goalsToSolve, showGoals } from "./goals.js";
import { revealMachine, showLine } from "./line.js";
import { forgetFile, hasFile, showSource, watchForFiles } from "./opening.js";
import { revealOrder, showOrders } from "./orders.js";
import "./paper.js";
import { gantt, lastSolve, showPlan } from "./plan.js";
import { asGiven, fitted, movedJobs, planOf } from "./plans.js";
import "./replan.js";
import { solved } from "./solving.js";
import { addTab, currentTab, openTab, showTabs } from "./tabs.js";
import { onTimed, requestKey, retime, timed } from "./timing.js";
import { showTrials } from "./trial.js";
import { canRedo, canUndo, change, clear, onChange, redo, restore, storage, undo, work } from "./work.js";

const solving = new Latest();
let isSearching = false;

function drawPlan() {
  showPlan();
  showTrials();
}

addTab("file", showSource, () => hasFile() || work.doubts.length > 0);
addTab("orders", showOrders, () => Boolean(work.problem));
addTab("line", showLine, () => Boolean(work.problem));
addTab("plan", drawPlan, () => Boolean(work.plan) || isSearching);

onChange((mustRedraw) => {
  solving.cancel();
  if (isSearching) say("The search was stopped by your change.");
  isSearching = false;
  showTabs(mustRedraw && currentTab() !== "plan");
  showGoals();
  byId("undo").disabled = !canUndo();
  byId("redo").disabled = !canRedo();
  byId("solve").disabled = !work.problem;
  byId("keeping").hidden = !work.problem;
  byId("kept").className = storage.works ? "hint" : "fault";
  byId("kept").textContent = storage.works
    ? "Your work is kept in this browser, on this computer. Save a workbook to share it or to keep a copy."
    : "This browser cannot keep your work. Save a workbook before you leave.";
  retime();
});

onTimed(() => {
  setFaults(timed.faults);
  byId("faults").hidden = !timed.faults.length;
  byId("faults").replaceChildren(...timed.faults.slice(0, 5).map(({ pointer, message }) =>
    element("li", {}, capitalised(message), " ", pointer.startsWith("/problem/") && button("Show", () => reveal(pointer)))));
  if (currentTab() === "plan") drawPlan();
});

function reveal(pointer) {
  const [, , part, index] = pointer.split("/");
  if (part === "jobs") revealOrder(Number(index ?? 0));
  if (part === "machines") revealMachine(Number(index ?? 0));
  openTab(["jobs", "frozen"].includes(part) ? "orders" : "line");
  inputAt(pointer)?.focus();
}

async function solve(signal) {
  const { problem, plan } = work;
  const before = plan && fitted(plan, problem, { withNewJobs: false });
  const ends = new Map(timed.schedule?.jobs.map(({ id, end }) => [id, moment(end, timed.schedule)]));
  const schedule = await solved({ problem, goals: goalsToSolve(work) }, before ?? asGiven(problem), signal, async (step) => {
    const isFirst = !isSearching;
    isSearching = true;
    await retime(planOf(step));
    if (isFirst) openTab("plan");
  });
  const known = new Set(before?.sequence);
  const moved = before && [
    ...schedule.sequence.filter((id) => !known.has(id)).map((id) => ({ id, what: "New" })),
    ...movedJobs(before, schedule).map((id) => ({ id, what: "Moved", end: ends.get(id) })),
  ];
  const isOnFirstGoal = schedule.objective !== "moved_jobs";
  Object.assign(lastSolve, { key: requestKey(), bound: isOnFirstGoal ? schedule.lower_bound : 0, warnings: schedule.warnings });
  if (!plan) gantt.fit();
  isSearching = false;
  change(() => Object.assign(work, { plan: planOf(schedule), moved: work.keep === "nothing" ? null : moved }));
  openTab("plan");
}

byId("plan-form").onsubmit = (event) => {
  event.preventDefault();
  showError(null);
  if (work.doubts.length) {
    say("Settle the doubts first.");
    openTab("file");
  } else {
    solving.run(solve);
  }
};

byId("undo").onclick = undo;
byId("redo").onclick = redo;
document.onkeydown = (event) => {
  const isTyping = event.target.matches("input:not([type=checkbox]), textarea") || document.querySelector("dialog[open]");
  const action = { z: event.shiftKey ? redo : undo, y: redo }[event.key?.toLowerCase()];
  if (action && (event.ctrlKey || event.metaKey) && !isTyping) action();
};
byId("save").onclick = () => {
  // In the order of the plan, which the workbook then has as its order as given.
  const places = new Map(work.plan?.sequence.map((id, place) => [id, place]));
  const jobs = work.problem.jobs.toSorted((a, b) => (places.get(a.id) ?? places.size) - (places.get(b.id) ?? places.size));
  api.exportProblem({ ...work.problem, jobs }).then((file) => download(file, "plant.xlsx"), showError);
};
byId("template").onclick = async () =>
  api.exportProblem(await (await fetch("web/template.json")).json()).then((file) => download(file, "plant.xlsx"), showError);
byId("clear").onclick = () => {
  forgetFile();
  clear();
  say("");
};

watchForFiles();
restore();
if (work.plan) openTab("plan");
else if (work.doubts.length) openTab("file");
