// Tries a change to the line beside the current plan.

import { USUAL_SHIFT, shiftAfter } from "./calendars.js";
import { WEEK } from "./clock.js";
import { ask, button, byId, element, hint, labelled, redraw, select, table } from "./dom.js";
import { Latest, showError } from "./feedback.js";
import { capitalised, duration, moment, number } from "./format.js";
import { lateness } from "./goals.js";
import { showChart } from "./plan.js";
import { planOf, withSpareUnits } from "./plans.js";
import { setUnitCount, unitsOf } from "./problem.js";
import { solved } from "./solving.js";
import { evaluated, requestOf, timed } from "./timing.js";
import { change, work } from "./work.js";

const trying = new Latest();

/** A trial is of one plan, so it goes when that changes. */
export function showTrials() {
  trying.cancel();
  byId("trial").replaceChildren();
  if (!timed.schedule) return;
  const { machines, calendar } = work.problem;
  const place = machines.findIndex(({ id }) => id === timed.schedule.limiting.machine);
  const which = select(machines.map(({ id }, k) => [String(k), id]), String(place), { onchange: offer });
  const buttons = element("span", { className: "group" });

  function offer() {
    const k = Number(which.value);
    const machine = machines[k];
    const shifts = (machine.calendar ?? calendar)?.shifts ?? machine.units?.[0].calendar?.shifts;
    buttons.replaceChildren(
      button("One more unit", () => attempt(`${unitsOf(machine).length + 1} units of ${machine.id}`, (problem) =>
        setUnitCount(problem.machines[k], unitsOf(machine).length + 1, problem))),
      button("An extra shift", () => askForShift(k, shifts), { disabled: !shifts }),
      button("One more buffer place", () => attempt(`${machine.buffer + 1} places after ${machine.id}`, (problem) => problem.machines[k].buffer++),
        { disabled: machine.buffer === undefined }));
  }

  offer();
  redraw(byId("trial-choices"), labelled("At", which), buttons);
}

function askForShift(k, shifts) {
  const next = shiftAfter(shifts.at(-1) ?? USUAL_SHIFT);
  const days = WEEK.map((day) => element("input", { type: "checkbox", checked: next.days.includes(day) }));
  const [start, end] = [next.start, next.end].map((value) => element("input", { type: "time", value, required: true }));
  const { id } = work.problem.machines[k];
  ask(`An extra shift at ${id}`, [
    element("div", { className: "group" }, WEEK.map((day, n) => element("label", { className: "day" }, days[n], capitalised(day)))),
    element("div", { className: "form" }, labelled("From", start), labelled("To", end)),
  ], "Try it", () => {
    const shift = { days: WEEK.filter((_, n) => days[n].checked), start: start.value, end: end.value };
    if (!shift.days.length) throw new Error("Tick at least one day.");
    attempt(`${shift.start} to ${shift.end} at ${id}`, (problem) => {
      const machine = problem.machines[k];
      if (problem.calendar) machine.calendar ??= structuredClone(problem.calendar);
      for (const owner of [machine, ...(machine.units ?? [])]) owner.calendar?.shifts?.push(shift);
    });
  });
}

function attempt(name, edit) {
  trying.run(async (signal) => {
    const request = structuredClone(requestOf());
    edit(request.problem);
    showError(null);
    byId("trial").replaceChildren(hint(`Planning with ${name}…`));
    try {
      const plan = planOf(await solved(request, withSpareUnits(timed.schedule, request.problem), signal));
      showComparison(name, request.problem, await evaluated(request, plan, signal));
    } catch (error) {
      if (!signal.aborted) byId("trial").replaceChildren();
      throw error;
    }
  });
}

function showComparison(name, problem, trial) {
  const now = timed.schedule;
  const span = (value) => duration(value, now);
  const rows = [
    now.jobs.some((job) => job.due !== undefined) && ["Late orders", (each) => each.late_jobs.length, number, number],
    lateness(now) + lateness(trial) > 0 && ["Total lateness", lateness, span, span],
    now.changeover_time + trial.changeover_time > 0 && ["Changeover time", (each) => each.changeover_time, span, span],
    ["Finish", (each) => each.makespan, (value) => moment(value, now), span],
  ].filter(Boolean).map(([label, valueOf, text, amount]) => {
    const gain = valueOf(now) - valueOf(trial);
    const verdict = element("span", { className: gain > 0 ? "good" : "bad" }, gain ? `${gain > 0 ? "−" : "+"}${amount(Math.abs(gain))}` : "");
    return [label, text(valueOf(now)), text(valueOf(trial)), verdict];
  });
  const inChart = element("input", { type: "checkbox", onchange: () => showChart(inChart.checked ? trial : now) });
  const keep = () => change(() => Object.assign(work, { problem, plan: planOf(trial), moved: null }));
  const drop = () => {
    showChart(now);
    byId("trial").replaceChildren();
    byId("trial-choices").querySelector("select").focus();
  };
  byId("trial").replaceChildren(
    table(["Figure", "Now", `With ${name}`, "Change"], [...rows, ["Limited by", now.limiting.machine, trial.limiting.machine, ""]]),
    element("div", { className: "group" }, button("Keep it", keep, { className: "primary" }), button("Drop it", drop),
      element("label", { className: "check" }, inChart, "Show it in the chart")));
}
