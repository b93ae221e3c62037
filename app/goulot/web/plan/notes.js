// The rules that the plan could not keep, and the service's warnings.

import { byId, element } from "../dom.js";
import { capitalised, counted, duration } from "../format.js";
import { unmatchedChangeovers } from "../forms/line/unmatched.js";
import { plainMessage } from "../service/wording.js";

const MOST_LISTED = 8;
/** @type {[RegExp, string][]} Warnings that name the service's methods, in the page's words. */
const REWORDED = [
  [
    /^repair starts nothing .* could then end sooner/,
    "If you close the gaps, these late orders can end sooner",
  ],
  [
    /^the starting heuristics were cut short.*/,
    "The search had no time to try all its starting plans. A longer one may find a better plan.",
  ],
];

/** @param {string} warning */
const reworded = (warning) =>
  plainMessage(REWORDED.reduce((text, [old, plain]) => text.replace(old, plain), warning));

/** @type {(schedule: Schedule, problem: Problem) => void} */
export function showNotes(schedule, problem) {
  const broken = (schedule.violations ?? []).map((each) => violationText(each, schedule));
  const more = broken.length - MOST_LISTED;
  if (more > 1) broken.splice(MOST_LISTED, more, `${more} more rules cannot be kept.`);
  const warnings = new Set([...unmatchedChangeovers(problem), ...schedule.warnings.map(reworded)]);
  byId("warnings").replaceChildren(
    ...broken.map((text) => element("li", { className: "bad" }, text)),
    ...[...warnings].map((text) => element("li", {}, capitalised(text))),
  );
}

/** @type {(violation: Api<"Violation">, schedule: Schedule) => string} */
export function violationText({ rule, job, step, machine, amount }, schedule) {
  const time = duration(amount, schedule);
  switch (rule) {
    case "deadline":
      return `${job} misses its deadline by ${time}.`;
    case "pinned":
      return `Step ${step} of ${job} starts ${time} after its pinned time.`;
    case "max_wait":
      return `${job} waits ${time} too long after ${machine}.`;
    case "buffer":
      return `With ${job}, the buffer after ${machine} has ${counted(amount, "order")} too many.`;
    default:
      return `${job} breaks the rule ${rule}.`;
  }
}
