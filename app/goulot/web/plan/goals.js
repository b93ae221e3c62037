// The form "Plan": what a solve aims for, and how much of the current plan it keeps.

import { byId, labelled, redraw, select } from "../dom.js";
import { counted, duration, number } from "../format.js";
import { hasChangeovers, hasDues } from "../problem.js";
import { movesByHand } from "../state/planning.js";
import { change, onChange, work } from "../state/store.js";
import { goalsOf, onTimed } from "../state/timing.js";

const AIMS = {
  total_tardiness: "On time",
  late_jobs: "Few late orders",
  max_tardiness: "No order very late",
  changeover_time: "Few changeovers",
  makespan: "An early finish",
  total_flow_time: "Short lead times",
};
/** @type {Record<string, string>} */
const FIGURES = {
  total_tardiness: "Total lateness",
  late_jobs: "Late orders, by weight",
  max_tardiness: "Worst lateness",
  changeover_time: "Changeover time",
  makespan: "Time to finish",
  total_flow_time: "Total lead time",
};
const PLACES = ["Aim for", "Then", "And then"];

/**
 * The service's total counts each order by its weight, and so is no time on the clock.
 * @param {Schedule} schedule
 */
export const lateness = ({ jobs }) => jobs.reduce((sum, { tardiness }) => sum + tardiness, 0);

/** @type {(goal: string, problem: Problem) => string} */
export function figureName(goal, { jobs }) {
  const isWeighted = goal.startsWith("total_") && jobs.some(({ weight }) => (weight ?? 1) !== 1);
  const name = FIGURES[goal] ?? goal;
  return isWeighted ? name.replace("Total", "Weighted") : name;
}

/** @type {(goal: string, value: number, schedule: Schedule) => string} */
export const goalText = (goal, value, schedule) =>
  goal === "late_jobs" ? number(value) : duration(value, schedule);

function showGoals() {
  const { problem } = work;
  const goals = goalsOf();
  const hasChoice = problem && (goals.length > 1 || hasDues(problem) || hasChangeovers(problem));
  const places = [...goals, ...(hasChoice && goals.length < PLACES.length ? [""] : [])];
  redraw(byId("goals"), places.map(goalChoice));
}

/** @type {(goal: string, place: number) => HTMLElement} */
function goalChoice(goal, place) {
  const choices = [...(place ? [["", "Nothing more"]] : []), ...Object.entries(AIMS)];
  const box = select(choices, goal, { disabled: !work.problem });
  box.onchange = () => {
    // A goal that stood elsewhere trades places with this one.
    const goals = [...goalsOf(), ""]
      .map((each, at) => (at === place ? box.value : each === box.value ? goal : each))
      .filter(Boolean);
    change(() => Object.assign(work, { goals }), { label: "Change the goals", typed: true });
  };
  return labelled(PLACES[place] ?? "And then", box);
}

function showKeep() {
  byId("keep").value = work.keep;
  byId("keep").parentElement.hidden = !work.plan && !work.order;
  const moves = work.keep === "nothing" ? 0 : movesByHand().length;
  const pins = new Set(work.pinned.map(({ job }) => job)).size;
  const held = [
    pins && counted(pins, "pinned order"),
    moves && `${counted(moves, "move")} by hand`,
  ];
  const text = held.filter(Boolean).join(" and ");
  byId("held").textContent = text && `A solve keeps ${text}.`;
}

byId("keep").onchange = () => {
  const keep = byId("keep").value;
  change(() => Object.assign(work, { keep }), { label: "Change what a solve keeps", typed: true });
};

onTimed(showKeep);

onChange(() => {
  showGoals();
  showKeep();
  byId("solve").disabled = !work.problem;
});
