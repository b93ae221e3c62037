// The tab Plan.

import { showChart } from "../chart/view.js";
import { byId } from "../dom.js";
import { say, showError } from "../feedback.js";
import * as api from "../service/api.js";
import { adopt } from "../state/planning.js";
import { onChange, work } from "../state/store.js";
import { requestOf, shown } from "../state/timing.js";
import { openTab } from "../tabs.js";

export const hasPlan = () => Boolean(work.plan || work.order || shown());

export function showPlan() {
  byId("result")?.toggleAttribute("hidden", !shown());
  showChart();
}

onChange(() => byId("solve")?.toggleAttribute("disabled", !work.problem));

byId("plan-form")?.addEventListener("submit", async (/** @type {Event} */ event) => {
  event.preventDefault();
  try {
    const schedule = await api.solve({ ...requestOf(), include_operations: true });
    adopt(schedule, { label: "Solve", isFresh: true });
    say(`Solved in ${schedule.solve_seconds} s.`);
    openTab("plan");
  } catch (error) {
    showError(error);
  }
});
