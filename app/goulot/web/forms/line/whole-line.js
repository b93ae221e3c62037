// What holds for the whole line: its start, its usual shifts and its rules.

import { labelled } from "../../dom.js";
import { choice, dated } from "../../fields.js";
import { put, useDates } from "../../problem.js";
import { action, card, form, live, part, shop } from "./controls.js";
import { holidaysForm, shiftsForm } from "./shifts.js";

const OVERTAKING = [
  ["", "If there are parallel units or routes"],
  ["true", "Yes"],
  ["false", "No"],
];
const CHANGEOVER_TIMING = [
  ["", "As soon as the machine is free"],
  ["late", "Right before the work"],
];

export function wholeLineCard() {
  const problem = shop();
  const overtaking = choice(
    "Orders may overtake",
    "/overtaking",
    OVERTAKING,
    String(problem.overtaking ?? ""),
    (/** @type {string} */ value) => put(problem, "overtaking", value && value === "true"),
  );
  return card(
    "The whole line",
    form(
      problem.start ? dateFields(problem) : action("Plan with dates", "", () => useDates(problem)),
      labelled("Orders may overtake", overtaking),
      timingField(problem),
    ),
    part("Usual shifts", shiftsForm(problem, "", "the line")),
    part("Holidays", holidaysForm()),
  );
}

/** @param {Problem} problem */
function dateFields(problem) {
  const zones = new Set([problem.time_zone ?? "UTC", ...Intl.supportedValuesOf("timeZone"), "UTC"]);
  const start = dated("The plan starts", "/start", problem.start, (/** @type {string} */ wall) =>
    put(problem, "start", wall || problem.start),
  );
  const zone = choice(
    "Time zone",
    "/time_zone",
    [...zones].map((each) => [each, each]),
    problem.time_zone,
    (/** @type {string} */ each) => put(problem, "time_zone", each),
  );
  return [labelled("The plan starts", start), labelled("Time zone", zone)];
}

/** It shows once there are changeovers or setups. @param {Problem} problem */
function timingField(problem) {
  const box = choice(
    "Changeovers happen",
    "/changeover_timing",
    CHANGEOVER_TIMING,
    problem.changeover_timing?.replace("early", ""),
    (/** @type {string} */ timing) => put(problem, "changeover_timing", timing),
  );
  const label = labelled("Changeovers happen", box);
  const hasSetups = problem.jobs.some((job) => job.operations?.some((each) => each.setup_time));
  const isUsed = Boolean(problem.changeover_timing) || hasSetups;
  return live(label, () => {
    const { machines } = problem;
    label.hidden =
      !isUsed && !machines.some((each) => each.changeovers || each.default_changeover_time);
  });
}
