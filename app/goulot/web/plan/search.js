// Solve. A long search shows its best plan so far, and neither a change nor a reload loses that.

import { byId } from "../dom.js";
import { say, showError } from "../feedback.js";
import { openDoubts } from "../files/doubts.js";
import { number } from "../format.js";
import * as api from "../service/api.js";
import { plainMessage } from "../service/wording.js";
import { whileBusy } from "../state/busy.js";
import { adopt } from "../state/planning.js";
import { beforeChange, insteadOfUndo, onChange, versionOf, work } from "../state/store.js";
import { requestOf, showInstead, timed } from "../state/timing.js";
import { openTab } from "../tabs.js";
import { figureName, goalText } from "./goals.js";
import { solveRequest } from "./requests.js";
import { followed, KEY_OF_THE_NOTE, note, noted } from "./runs.js";

/**
 * @typedef {object} Search
 * @property {AbortController} control Aborting it only ends the page's part.
 * @property {string} version Of the work that it plans.
 * @property {number} seconds
 * @property {number} endsAt
 * @property {boolean} opensThePlan Whether its next plan is to bring the tab Plan to the front.
 * @property {string} [id] Of its run, if it is long enough to have one.
 * @property {Schedule} [best] The best plan so far, until that has become the work's plan.
 * @property {boolean} [isLastStep] The work has not changed since the planner started it.
 * @property {boolean} [isKeeping] The change that is being made is its own.
 */

const LONGEST_WITHOUT_RUN = 2;
export const WAIT_FOR_THE_SEARCH = "Wait for the search to end, or stop it.";
export const BEST_SO_FAR = "The best plan so far";

/** @type {Search | null} */
let search = null;
/** What is to be said of broken pins when the search ends. Its own status hides that till then. */
let remarkOnPins = "";

export const isSearching = () => Boolean(search);
export const chosenSeconds = () => Number(byId("effort").value);
const version = () => versionOf("problem", "goals", "plan", "pinned", "keep");

byId("plan-form").onsubmit = (/** @type {Event} */ event) => {
  event.preventDefault();
  showError(null);
  if (openDoubts().length) {
    say("Settle the doubts first.");
    openTab("file");
  } else {
    keepTheBest();
    if (timed.preview) showInstead(null);
    begin(chosenSeconds(), true).isLastStep = true;
  }
};

/** @type {(seconds: number, opensThePlan: boolean) => Search} */
function begin(seconds, opensThePlan) {
  abandon();
  const endsAt = Date.now() + 1000 * seconds;
  const own = { control: new AbortController(), version: version(), seconds, endsAt, opensThePlan };
  search = own;
  say("Solving…");
  whileBusy(ask(own).catch((error) => fail(own, error)));
  return own;
}

/** @param {Search} own */
async function ask(own) {
  const { signal } = own.control;
  const request = await solveRequest(own.seconds, work.keep);
  signal.throwIfAborted();
  if (own.seconds <= LONGEST_WITHOUT_RUN) return finish(own, await api.solve(request, signal));
  const { id } = await api.startRun(request);
  if (signal.aborted) return void api.stopRun(id);
  own.id = id;
  note({ id, version: own.version, endsAt: own.endsAt });
  follow(own, id);
}

/** @type {(own: Search, id: string) => Promise<void>} */
async function follow(own, id) {
  byId("stop").hidden = false;
  say("Waiting for the search…");
  const wasNoted = noted()?.id === id;
  try {
    const run = await followed(id, own.control.signal, {
      onBest: (best) => showBest(own, best),
      onSilence: () => say("The service does not answer. Waiting for it…"),
    });
    // Another tab has taken its plan, and may have changed the work since.
    if (search === own && wasNoted && noted()?.id !== id) return end("");
    if (run.schedule) finish(own, run.schedule);
    if (run.error) showError(new Error(plainMessage(run.error.message)));
    if (search === own) end(run.error ? "" : "The search was stopped before it began.");
  } catch (error) {
    fail(own, error);
  }
}

/** @type {(own: Search, best: Schedule) => void} */
function showBest(own, best) {
  own.best = best;
  const value = goalText(best.objective, best.objective_value, best);
  const goal = figureName(best.objective, requestOf().problem).toLowerCase();
  say(`Searching. Best so far: ${goal} ${value}, after ${number(best.solve_seconds)} s.`);
  // Its changes are against the plan that it began from, which need not be the floor's.
  const schedule = { ...best, changes: undefined };
  if (work.problem) showInstead({ name: BEST_SO_FAR, problem: work.problem, schedule });
  if (own.opensThePlan) openTab("plan");
  own.opensThePlan = false;
}

/** @type {(own: Search, schedule: Schedule) => void} */
function finish(own, schedule) {
  if (search !== own) return;
  const how = schedule.stop_reason === "stopped" ? "Stopped after" : "Solved in";
  // The plan is taken first, since the tab Plan closes as soon as it has nothing to show.
  Object.assign(own, { best: undefined, isKeeping: true });
  take(schedule, "Solve");
  end(`${how} ${number(schedule.solve_seconds)} s.`);
  if (own.opensThePlan) openTab("plan");
}

/** @type {(own: Search, error: unknown) => void} */
function fail(own, error) {
  if (search !== own) return;
  keepTheBest();
  end("");
  remarkOnPins = "";
  const { message } = /** @type {Error} */ (error);
  if (error instanceof api.Refusal && !timed.faults.every(api.mayPass))
    say("Mend what is listed first.");
  else if (timed.faults.some((fault) => fault.message === message)) say("Nothing was solved.");
  else showError(error);
}

/** @type {(schedule: Schedule, label: string) => void} */
function take(schedule, label) {
  // While nothing has been replanned, a free solve is just another draft.
  const isFresh = !work.plan || (work.keep === "nothing" && !work.baseline);
  remarkOnPins = adopt(schedule, { label, isFresh }) || remarkOnPins;
}

/** Makes the best plan so far the work's plan, as a step of its own. The search goes on. */
export function keepTheBest() {
  const own = search;
  if (!own?.best) return;
  const { best } = own;
  Object.assign(own, { best: undefined, isKeeping: true });
  take(best, "Keep the best plan so far");
  Object.assign(own, { version: version(), isKeeping: false });
  if (own.id) note({ id: own.id, version: own.version, endsAt: own.endsAt });
  if (timed.preview) showInstead(null);
}

/** @param {string} status */
function end(status) {
  if (search?.id && search.id === noted()?.id) note(null);
  leave();
  say(`${status} ${remarkOnPins}`.trim());
  if (status) remarkOnPins = "";
}

/** The run goes on, for whichever tab has the work that it plans. */
function leave() {
  search?.control.abort();
  search = null;
  if (document.activeElement === byId("stop")) byId("solve").focus();
  byId("stop").hidden = true;
  if (timed.preview?.name === BEST_SO_FAR) showInstead(null);
}

function abandon(status = "") {
  // If the service cannot be told, the run ends when its time is up.
  if (search?.id) api.stopRun(search.id).catch(() => {});
  end(status);
}

byId("stop").onclick = () => {
  if (!search?.id) return;
  say("Stopping…");
  api.stopRun(search.id).catch(() => {
    keepTheBest();
    end("Stopped with the best plan that had come.");
  });
};

/** Takes up the search that this work had before a reload, or has in another tab. */
function findAgain() {
  const found = noted();
  if (search || found?.version !== version()) return;
  const { id, endsAt } = found;
  const control = new AbortController();
  search = { control, version: found.version, seconds: Infinity, endsAt, opensThePlan: true, id };
  follow(search, id);
}

// A search that has no plan yet has changed nothing, so undo only ends it.
insteadOfUndo(() => {
  if (!search?.isLastStep || search.best) return false;
  abandon("The search was stopped.");
  return true;
});

beforeChange(keepTheBest);

onChange(({ cause, fields, replaces }) => {
  if (search && fields.length) search.isLastStep = false;
  if (search && !search.isKeeping && search.version !== version()) {
    if (cause !== "change" || replaces) remarkOnPins = "";
    if (cause === "restore") {
      leave();
      say("");
    } else if (cause === "change" && !replaces && work.problem) {
      const left = Math.ceil((search.endsAt - Date.now()) / 1000);
      const [seconds, opens] = [Math.min(search.seconds, Math.max(left, 1)), search.opensThePlan];
      begin(seconds, opens && !search.id);
    } else {
      abandon("The search was stopped.");
    }
  }
  if (cause === "restore") findAgain();
});

addEventListener("storage", ({ key }) => key === KEY_OF_THE_NOTE && findAgain());
