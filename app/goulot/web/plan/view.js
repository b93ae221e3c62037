// The tab Plan.

import { showChart } from "../chart/view.js";
import { byId } from "../dom.js";
import { mayPass } from "../service/api.js";
import { nextFrame, whileBusy } from "../state/busy.js";
import { work } from "../state/store.js";
import { shown, timed } from "../state/timing.js";
import { showAnalyses } from "./analysis.js";
import "./advance.js";
import "./events.js";
import "./exports.js";
import "./promise.js";
import { showFigures } from "./figures.js";
import { showMoved } from "./moved.js";
import { showNotes } from "./notes.js";
import { showPreviewBanner } from "./previews.js";
import { showTrials } from "./trial.js";
import "./search.js";
import { showSequence } from "./sequence.js";

export const hasPlan = () => Boolean(work.plan || work.order || timed.preview);

/** @type {Schedule | undefined} */
let drawn;

export function showPlan() {
  const now = shown();
  byId("result").hidden = !now;
  byId("no-plan").hidden = Boolean(now);
  byId("no-plan").textContent = whyNoPlan();
  if (!now) return;
  const { schedule, problem, isPreview } = now;
  showPreviewBanner();
  showChart();
  showTrials();
  if (schedule === drawn) return;
  drawn = timed.isCurrent ? schedule : undefined;
  showFigures(schedule, problem, problem === work.problem);
  showNotes(schedule, problem);
  whileBusy(showLists(schedule, isPreview));
}

function whyNoPlan() {
  if (!timed.faults.length) return "Timing the plan…";
  if (timed.faults.every(mayPass)) return "The plan is kept, but cannot be timed just now.";
  return "The plan is kept, but cannot be timed. Mend what is listed, or undo.";
}

/**
 * They are long and lie below the chart, which is drawn first.
 * @type {(schedule: Schedule, isPreview: boolean) => Promise<void>}
 */
async function showLists(schedule, isPreview) {
  await nextFrame();
  if (shown()?.schedule !== schedule) return;
  showMoved(isPreview ? null : schedule);
  showSequence(schedule);
  showAnalyses();
}
