// Step 2: solve the problem, and compare.

import * as api from "./api.js";
import { byId, showList } from "./dom.js";
import { Latest, say, showError } from "./feedback.js";
import { number } from "./format.js";
import { watchOrders } from "./orders.js";
import { hidePlan, showPlan } from "./plan.js";
import { jobsOf, machinesOf, showMethods, showRanking } from "./views.js";

const LONGEST_WITHOUT_RUN = 2;
const solving = new Latest();
let problem = null;

watchOrders((read) => {
  problem = read;
  solving.cancel();
  hidePlan();
  byId("solve").disabled = !problem;
});

byId("plan-form").onsubmit = (event) => {
  event.preventDefault();
  solving.run((signal) => solve(signal).catch((error) => {
    if (!signal.aborted) say("");
    throw error;
  }));
};

const planOf = ({ sequence, queues }) => (queues ? { queues } : { sequence });

async function solve(signal) {
  const request = { problem, objective: byId("objective").value };
  const seconds = Number(byId("effort").value);
  showError(null);
  say("Solving…");
  const asGiven = [...new Set([...(problem.frozen ?? []), ...jobsOf(problem).map(({ id }) => id)])];
  const given = await api.evaluate({ ...request, sequence: asGiven, include_gantt: false }, signal).catch((error) => {
    if (error.code !== "infeasible") throw error; // Another order may still be possible.
  });

  function show(schedule) {
    byId("parsed").open = false;
    byId("methods").textContent = byId("ranking").textContent = "Working…";
    showPlan(request, schedule, given);
    showList(byId("warnings"), schedule.warnings);
  }

  const search = seconds ? { method: "optimize", time_limit_seconds: seconds, initial_sequence: asGiven } : {};
  search.include_operations = jobsOf(problem).some((job) => job.operations?.some(({ id }) => id));
  const schedule = seconds > LONGEST_WITHOUT_RUN
    ? await followRun(request, search, show, signal)
    : await api.solve({ ...request, ...search }, signal);
  show(schedule);
  say(`${schedule.stop_reason === "stopped" ? "Stopped after" : "Solved in"} ${number(schedule.solve_seconds)} s.`);

  const ranking = api.bottlenecks({ ...request, ...planOf(schedule) }, signal).then(showRanking);
  await Promise.all([ranking, compare(request, schedule, given, signal)]);
}

async function followRun(request, search, show, signal) {
  const { id } = await api.startRun({ ...request, ...search });
  const stop = () => api.stopRun(id).catch(showError);
  const finished = new AbortController();
  for (const [source, event] of [[signal, "abort"], [window, "pagehide"], [byId("stop"), "click"]]) {
    source.addEventListener(event, stop, { signal: finished.signal });
  }
  if (signal.aborted) stop();
  byId("stop").hidden = false;
  say("Waiting for a worker…");
  try {
    let run;
    do { // The stream also ends when the service restarts, while the run goes on.
      for await (const step of api.improvements(id, signal)) {
        say(`Searching. Best so far: ${number(step.value)}, after ${number(step.seconds)} s.`);
        show(await api.evaluate({ ...request, ...planOf(step) }, signal));
      }
      run = await api.getRun(id, signal);
    } while (run.status === "queued" || run.status === "running");
    if (!run.schedule) throw new Error(run.error?.message ?? "The search was stopped before it began.");
    return run.schedule;
  } finally {
    finished.abort();
    byId("stop").hidden = true;
  }
}

async function compare(request, schedule, given, signal) {
  const [jobs, machines] = [schedule.jobs.length, machinesOf(request.problem).length];
  const portfolio = (await api.methods(signal))
    .filter((method) => jobs <= (method.max_jobs ?? jobs) && machines <= (method.max_machines ?? machines))
    .map(({ name }) => name)
    .filter((name) => name !== "best_of" && name !== "optimize");
  const { candidates } = await api.solve({ ...request, portfolio, include_gantt: false }, signal);
  const searched = schedule.candidates.filter(({ method }) => method === "optimize");
  showMethods([...searched, ...candidates, ...(given ? [{ ...given, method: "as given" }] : [])], request.objective);
}
