// The card "Try a change". A trial is of one plan, and goes when that or the problem changes.

import { button, byId, element, hint, labelled, redraw, select } from "../dom.js";
import { Latest } from "../feedback.js";
import { capitalised } from "../format.js";
import { whileBusy } from "../state/busy.js";
import { adopt } from "../state/planning.js";
import { onChange, versionOf, work } from "../state/store.js";
import { requestOf, showInstead, timed } from "../state/timing.js";
import { comparison, plannedBothWays } from "./comparing.js";
import { lookAt } from "./previews.js";
import { isSearching, WAIT_FOR_THE_SEARCH } from "./search.js";
import { changesToMachine, changesToResource } from "./trial-changes.js";

/** @typedef {import("../state/timing.js").Preview} Preview */

const trying = new Latest();
const version = () => versionOf("problem", "goals", "plan", "pinned");
const inChart = element("input", { type: "checkbox" });

/** @type {Preview | null} */
let trial = null;
let triedVersion = "";
let offeredVersion = "";
/** The machine or the resource that the planner chose. Until then it is the limiting one. */
let chosen = "";

onChange(() => {
  if (version() !== triedVersion) drop();
});

function drop() {
  trying.cancel();
  if (trial && timed.preview === trial) showInstead(null);
  trial = null;
  byId("trial").replaceChildren();
}

export function showTrials() {
  inChart.checked = Boolean(trial) && timed.preview === trial;
  const limiting = (timed.schedule ?? timed.preview?.schedule)?.limiting;
  if (offeredVersion === version()) return;
  offeredVersion = timed.isCurrent ? version() : "";
  const { problem } = requestOf();
  const owners = [
    ...problem.machines.map(({ id }, place) => ({
      id,
      changes: () => changesToMachine(requestOf().problem, place),
    })),
    ...(problem.resources ?? []).map(({ id }, place) => ({
      id,
      changes: () => changesToResource(requestOf().problem, place),
    })),
  ];
  const wanted = [chosen, limiting?.resource, limiting?.machine].find((id) =>
    owners.some((owner) => owner.id === id),
  );
  const which = select(
    owners.map(({ id }) => [id, id]),
    wanted,
  );
  const buttons = element("span", { className: "group" });
  const offer = () => {
    const choices = owners[which.selectedIndex].changes();
    buttons.replaceChildren(
      ...choices.map(({ text, choose, isPossible }) =>
        button(text, () => choose(attempt), { disabled: !isPossible }),
      ),
    );
  };
  which.onchange = () => {
    chosen = which.value;
    offer();
  };
  offer();
  redraw(byId("trial-choices"), labelled("At", which), buttons);
}

/** @type {import("./trial-changes.js").Attempt} */
function attempt(name, edit) {
  drop();
  triedVersion = version();
  byId("trial").append(
    hint(isSearching() ? WAIT_FOR_THE_SEARCH : `Planning with and without ${name}…`),
  );
  if (isSearching()) return;
  const task = async (/** @type {AbortSignal} */ signal) => {
    try {
      await compare(name, edit, signal);
    } catch (error) {
      const { message } = /** @type {Error} */ (error);
      if (!signal.aborted)
        byId("trial").replaceChildren(element("p", { className: "fault" }, capitalised(message)));
    }
  };
  whileBusy(trying.run(task));
}

/** @type {(name: string, edit: (problem: Problem) => void, signal: AbortSignal) => Promise<void>} */
async function compare(name, edit, signal) {
  const { problem, schedule, without } = await plannedBothWays(edit, signal);
  signal.throwIfAborted();
  const own = { name: `Trial with ${name}`, problem, schedule };
  trial = own;
  inChart.checked = false;
  inChart.onchange = () => (inChart.checked ? lookAt(own) : showInstead(null));
  /** @param {() => void} action */
  const ending = (action) => () => {
    action();
    byId("trial-choices").querySelector("select").focus();
  };
  const keepIt = () =>
    adopt(schedule, { label: `Plan with ${name}`, edit: () => Object.assign(work, { problem }) });
  byId("trial").replaceChildren(
    element("h3", {}, `With ${name}`),
    ...comparison(without, schedule, problem),
    element(
      "div",
      { className: "group" },
      button("Keep it", ending(keepIt), { className: "primary" }),
      button("Drop it", ending(drop)),
      element("label", { className: "check" }, inChart, "Show it in the chart"),
    ),
  );
}
