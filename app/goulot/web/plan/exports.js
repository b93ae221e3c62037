// The buttons Print, Excel, CSV and SVG. Each gives the plan that is on show.

import { byId, download } from "../dom.js";
import { showError } from "../feedback.js";
import * as api from "../service/api.js";
import { whileBusy } from "../state/busy.js";
import { currentSchedule, shown } from "../state/timing.js";
import "./paper.js";

/** These say how the page had its plan timed again, and not how the plan was made. */
const NO_METHODS = ["given", "repair"];

/** @param {string} format */
async function save(format) {
  await currentSchedule();
  const now = shown();
  if (!now) return;
  const { schedule, isPreview, name } = now;
  const file = await api.exportPlan(
    {
      ...schedule,
      method: NO_METHODS.includes(schedule.method) ? "" : schedule.method,
      changes: schedule.changes?.length ? schedule.changes : undefined,
      warnings: [
        ...(isPreview ? [`${name}. This is not the current plan.`] : []),
        ...schedule.warnings,
      ],
    },
    format,
  );
  download(file, `${isPreview ? "draft" : "plan"}.${format}`);
}

byId("print").onclick = () => print();

for (const button of byId("plan-panel").querySelectorAll("[data-format]")) {
  button.onclick = () => whileBusy(save(button.dataset.format)).catch(showError);
}
