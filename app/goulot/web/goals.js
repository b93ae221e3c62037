// What a plan aims for, most important first.

import { byId, labelled, redraw, select } from "./dom.js";
import { duration, number } from "./format.js";
import { hasChangeovers, hasDues } from "./problem.js";
import { change, work } from "./work.js";

const AIMS = {
  total_tardiness: "On time",
  late_jobs: "Few late orders",
  max_tardiness: "No order very late",
  changeover_time: "Few changeovers",
  makespan: "An early finish",
  total_flow_time: "Short lead times",
};
const FIGURES = {
  total_tardiness: "Total lateness",
  late_jobs: "Late orders, by weight",
  max_tardiness: "Worst lateness",
  changeover_time: "Changeover time",
  makespan: "Time to finish",
  total_flow_time: "Total lead time",
};
const MOST_GOALS = 3;

/** The service's total counts each order by its weight, and so is no time on the clock. */
export const lateness = ({ jobs }) => jobs.reduce((sum, { tardiness }) => sum + tardiness, 0);

export function figureName(goal) {
  const isWeighted = goal.startsWith("total_") && work.problem.jobs.some(({ weight }) => (weight ?? 1) !== 1);
  return isWeighted ? FIGURES[goal].replace("Total", "Weighted") : FIGURES[goal];
}

export const goalText = (name, value, schedule) => (name === "late_jobs" ? number(value) : duration(value, schedule));

export function goalsOf({ goals, problem }) {
  return goals ?? (problem && hasDues(problem) ? ["total_tardiness", "changeover_time", "makespan"] : ["makespan"]);
}

/** With what the planner wants to keep of the current plan. */
export function goalsToSolve({ keep, plan, ...rest }) {
  const [first, ...later] = goalsOf(rest);
  if (!plan || keep === "nothing") return [first, ...later];
  return keep === "order" ? ["moved_jobs", first, ...later] : [first, "moved_jobs", ...later];
}

export function showGoals() {
  const { problem } = work;
  const goals = goalsOf(work);
  const offersMore = problem && goals.length < MOST_GOALS && (goals.length > 1 || hasDues(problem) || hasChangeovers(problem));
  redraw(byId("goals"), [...goals, ...(offersMore ? [""] : [])].map((goal, place) => {
    const choices = [...(place ? [["", "Nothing more"]] : []), ...Object.entries(AIMS)];
    const onchange = ({ target: { value } }) => change(() => {
      // A goal that stood elsewhere trades places with this one.
      work.goals = [...goals, ""].map((each, at) => (at === place ? value : each === value ? goal : each)).filter(Boolean);
    }, { typed: true });
    return labelled(["Aim for", "Then", "And then"][place], select(choices, goal, { onchange, disabled: !problem }));
  }));
  byId("keep").value = work.keep;
  byId("keep").parentElement.hidden = !work.plan;
}

byId("keep").onchange = ({ target }) => change(() => (work.keep = target.value), { typed: true });
