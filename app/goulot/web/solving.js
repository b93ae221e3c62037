// Asks the service for a plan, and follows a long search.

import * as api from "./api.js";
import { byId } from "./dom.js";
import { say, showError } from "./feedback.js";
import { number } from "./format.js";
import { goalText } from "./goals.js";
import { asInitial } from "./plans.js";

const LONGEST_WITHOUT_RUN = 2;

/** A search never ends worse than the `initial` plan. `onStep` gets a long one's improvements. */
export async function solved({ problem, goals }, initial, signal, onStep) {
  const seconds = Number(byId("effort").value);
  const start = initial.sequence.length && (seconds || goals.includes("moved_jobs")) ? asInitial(initial) : {};
  const request = {
    problem,
    goals: Object.keys(start).length ? goals : goals.filter((goal) => goal !== "moved_jobs"),
    include_gantt: false,
    ...start,
    ...(seconds && { method: "optimize", time_limit_seconds: seconds }),
  };
  say("Solving…");
  try {
    const schedule = await (seconds > LONGEST_WITHOUT_RUN ? followRun(request, signal, onStep) : api.solve(request, signal));
    say(`${schedule.stop_reason === "stopped" ? "Stopped after" : "Solved in"} ${number(schedule.solve_seconds)} s.`);
    return schedule;
  } catch (error) {
    if (!signal.aborted) say("");
    // Edits may have left queues that no longer agree with each other.
    if (error.pointer?.startsWith("/initial_queues")) return solved({ problem, goals }, { sequence: initial.sequence }, signal, onStep);
    throw error;
  }
}

async function followRun(request, signal, onStep) {
  const { id } = await api.startRun(request);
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
        const { name, value } = step.goals.find((goal) => goal.name !== "moved_jobs");
        say(`Searching. Best so far: ${goalText(name, value, request.problem)}, after ${number(step.seconds)} s.`);
        await onStep?.(step);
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
