// The buttons that save the work, give the template, and start again.

import { byId, download } from "../dom.js";
import { say, showError } from "../feedback.js";
import * as api from "../service/api.js";
import { whileBusy } from "../state/busy.js";
import { knownPins, knownRecords, planOf } from "../state/references.js";
import { change, work } from "../state/store.js";
import { currentSchedule, goalsOf, retime, timed } from "../state/timing.js";
import { emptyWork } from "../state/work.js";
import { packed } from "./packing.js";
import { stopReading } from "./reading.js";

const NAME = "plant.xlsx";

byId("save").onclick = () => attempt(saveWorkbook);
byId("template").onclick = () => attempt(saveTemplate);
byId("clear").onclick = () => {
  stopReading();
  showError(null);
  change(() => Object.assign(work, emptyWork()), { label: "Start again", replaces: true });
  byId("notice").querySelector("button")?.focus();
};

/** @param {() => Promise<void>} task */
function attempt(task) {
  showError(null);
  whileBusy(task().catch((error) => showError(new Error(`Nothing was saved. ${error.message}`))));
}

async function saveTemplate() {
  const problem = await (await fetch("web/template.json")).json();
  download(await api.exportProblem({ problem }), NAME);
}

/** It saves the work itself, also while a trial, an offer or a search's plan is on show. */
async function saveWorkbook() {
  // The service may not have answered when the plan was last to be timed.
  if ((work.plan || work.order) && !(await currentSchedule())) retime();
  const schedule = await currentSchedule();
  const { problem, idleMachines, familyColumn } = work;
  if (!problem) return;
  const plan = schedule ? planOf(schedule) : knownRecords(work.plan ?? [], problem);
  const planning = {
    goals: goalsOf(),
    ...(plan.length > 0 && { plan, pinned: knownPins(work.pinned, plan) }),
  };
  const told = [
    whatIsSaved(plan, Boolean(schedule)),
    timed.preview && `${timed.preview.name} is only on show, and is not in the workbook.`,
  ];
  const whole = packed({ problem, idleMachines, familyColumn });
  const file = await api.exportProblem({ ...whole, ...planning }).catch((error) => {
    // An idle machine may need what this week lacks, such as dates for its shifts.
    if (!(error instanceof api.Refusal && idleMachines.length)) throw error;
    told.push(`It is without the machines that are not in use: ${error.message}`);
    const used = packed({ problem, idleMachines: [], familyColumn });
    return api.exportProblem({ ...used, ...planning });
  });
  download(file, NAME);
  say(told.filter(Boolean).join(" "));
}

/** @type {(plan: Plan, isTimed: boolean) => string} */
function whatIsSaved(plan, isTimed) {
  if (!plan.length) return "Saved with the goals, and with no plan.";
  if (isTimed) return "Saved with the plan, the goals and the pins.";
  return "Saved with the goals, the pins and the plan as it last stood. It could not be timed again.";
}
