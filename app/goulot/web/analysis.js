// Which machine to improve, and how the methods compare. Both are worked out only when asked for.

import * as api from "./api.js";
import { byId } from "./dom.js";
import { Latest } from "./feedback.js";
import { asRequest } from "./plans.js";
import { requestOf, timed } from "./timing.js";
import { showMethods, showRanking } from "./views.js";

const PANELS = { ranking: [new Latest(), rank], methods: [new Latest(), compare] };

export function showAnalysis() {
  for (const name of Object.keys(PANELS)) fill(name);
}

function fill(name) {
  const [latest, work] = PANELS[name];
  latest.cancel();
  byId(name).textContent = "Working…";
  if (byId(name).closest("details").open && timed.schedule) latest.run((signal) => work(timed.schedule, signal));
}

async function rank(schedule, signal) {
  showRanking(await api.bottlenecks({ ...requestOf(), ...asRequest(schedule) }, signal), schedule);
}

async function compare(schedule, signal) {
  const [jobs, machines] = [schedule.jobs.length, schedule.machines.length];
  const portfolio = (await api.methods(signal))
    .filter((method) => jobs <= (method.max_jobs ?? jobs) && machines <= (method.max_machines ?? machines))
    .map(({ name }) => name)
    .filter((name) => name !== "best_of" && name !== "optimize");
  const { candidates } = await api.solve({ ...requestOf(), portfolio, include_gantt: false }, signal);
  const given = timed.given ? [{ ...timed.given, method: "as given" }] : [];
  showMethods([{ ...schedule, method: "this plan" }, ...candidates, ...given], schedule);
}

for (const name of Object.keys(PANELS)) byId(name).closest("details").ontoggle = () => fill(name);
