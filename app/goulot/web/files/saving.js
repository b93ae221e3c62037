// The buttons that save the work, give the template, and start again.

import { byId, download } from "../dom.js";
import { say, showError } from "../feedback.js";
import * as api from "../service/api.js";
import { whileBusy } from "../state/busy.js";
import { knownPins, planOf } from "../state/references.js";
import { change, work } from "../state/store.js";
import { currentSchedule, goalsOf, shown } from "../state/timing.js";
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

async function saveWorkbook() {
  await currentSchedule();
  const onShow = shown();
  const problem = onShow?.problem ?? work.problem;
  if (!problem) return;
  const plan = onShow && planOf(onShow.schedule);
  const planning = {
    goals: goalsOf(),
    ...(plan && { plan, pinned: knownPins(work.pinned, plan) }),
  };
  const { idleMachines, familyColumn } = work;
  const whole = packed({ problem, idleMachines, familyColumn });
  let told = plan ? "Saved with the plan, the goals and the pins." : "Saved.";
  const file = await api.exportProblem({ ...whole, ...planning }).catch((error) => {
    // An idle machine may need what this week lacks, such as dates for its shifts.
    if (!(error instanceof api.Refusal && idleMachines.length)) throw error;
    told = `Saved, but without the machines that are not in use: ${error.message}`;
    const used = packed({ problem, idleMachines: [], familyColumn });
    return api.exportProblem({ ...used, ...planning });
  });
  download(file, NAME);
  say(told);
}
