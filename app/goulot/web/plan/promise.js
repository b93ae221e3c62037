// "When can we deliver?": three offers for a new order, each with the orders that it delays.

import { ask, button, byId, element, hint } from "../dom.js";
import { Latest, say } from "../feedback.js";
import { capitalised, counted, duration, moment } from "../format.js";
import * as api from "../service/api.js";
import { plainMessage } from "../service/wording.js";
import { whileBusy } from "../state/busy.js";
import { adopt, currentRequest } from "../state/planning.js";
import { planOf } from "../state/references.js";
import { onChange, versionOf, work } from "../state/store.js";
import { goalsOf, onTimed, requestOf, showInstead, timed } from "../state/timing.js";
import { violationText } from "./notes.js";
import { orderForm } from "./order-form.js";
import { lookAt } from "./previews.js";
import { chosenSeconds, isSearching, WAIT_FOR_THE_SEARCH } from "./search.js";
import { showColumns } from "./tables.js";

/** @typedef {import("../state/timing.js").Preview} Preview */

/** @type {Record<string, string>} */
const POLICIES = {
  nothing_moves: "Nothing moves",
  nobody_late: "Nobody turns late",
  rush: "As a rush",
};
const [FEWEST_SECONDS, MOST_SECONDS] = [1, 10];
const quoting = new Latest();
const version = () => versionOf("problem", "goals", "plan", "pinned");

/**
 * The form is kept for as long as it fits the problem, so that an enquiry can be changed.
 * @type {{form: ReturnType<typeof orderForm>, version: string} | undefined}
 */
let entered;
let quotedVersion = "";
/** @type {Map<Preview, HTMLInputElement>} The offers, each with its box "Show it in the chart". */
const previews = new Map();

function askForOrder() {
  if (entered?.version !== versionOf("problem")) {
    entered = { form: orderForm(requestOf().problem, "Enquiry"), version: versionOf("problem") };
  }
  const { nodes, read } = entered.form;
  ask("When can we deliver?", nodes, "Find dates", () => {
    if (isSearching()) throw new Error(WAIT_FOR_THE_SEARCH);
    const jobs = read();
    whileBusy(quoting.run((/** @type {AbortSignal} */ signal) => quote(jobs, signal)));
  });
}

function clear() {
  if (timed.preview && previews.has(timed.preview)) showInstead(null);
  previews.clear();
  byId("offers").replaceChildren();
}

function close() {
  quoting.cancel();
  clear();
  if (byId("offers-card").contains(document.activeElement)) byId("promise").focus();
  byId("offers-card").hidden = true;
}

/** @type {(jobs: Job[], signal: AbortSignal) => Promise<void>} */
async function quote(jobs, signal) {
  clear();
  quotedVersion = version();
  byId("offers-card").hidden = false;
  byId("offers-title").textContent = `When can we deliver ${jobs[0].id}?`;
  byId("offers-remark").textContent = "Looking for dates…";
  try {
    const request = await currentRequest();
    if (!request) throw new Error("There is no plan to fit it into.");
    const time_limit_seconds = Math.min(Math.max(chosenSeconds(), FEWEST_SECONDS), MOST_SECONDS);
    const { offers, warnings = [] } = await api.promise(
      { ...request, jobs, time_limit_seconds },
      signal,
    );
    const planned = await Promise.all(
      offers.map((offer) => previewOf(offer, jobs, request, signal)),
    );
    signal.throwIfAborted();
    const terms = "Accepting an offer adds the order, with that date as its due date.";
    byId("offers-remark").textContent = [
      terms,
      ...warnings.map((text) => capitalised(plainMessage(text))),
    ].join(" ");
    byId("offers").replaceChildren(
      ...offers.map((offer, place) => card(offer, planned[place], jobs[0].id)),
    );
  } catch (error) {
    if (signal.aborted) return;
    const { message } = /** @type {Error} */ (error);
    byId("offers-remark").replaceChildren(
      element("span", { className: "fault" }, capitalised(message)),
    );
  }
  byId("offers-card").scrollIntoView({ block: "nearest" });
}

/**
 * The work as it is once the offer has been accepted.
 * @param {Api<"Offer">} offer
 * @param {Job[]} jobs
 * @param {{problem: Problem, baseline: Plan}} current
 * @param {AbortSignal} signal
 * @returns {Promise<Preview>}
 */
async function previewOf(offer, [order, ...parts], current, signal) {
  // Without a due date, the next solve would be free to break the promise.
  const promised = { ...order, ...(offer.end_at ? { due_at: offer.end_at } : { due: offer.end }) };
  const problem = { ...current.problem, jobs: [...current.problem.jobs, promised, ...parts] };
  const request = { problem, goals: goalsOf({ ...work, problem }), baseline: current.baseline };
  const options = { include_operations: true, allow_violations: true };
  const schedule = await api.evaluate({ ...request, plan: planOf(offer), ...options }, signal);
  const name = `Offer for ${order.id}: ${POLICIES[offer.policy].toLowerCase()}`;
  return { name, problem, schedule };
}

/** @type {(offer: Api<"Offer">, preview: Preview, job: string) => HTMLElement} */
function card(offer, preview, job) {
  const { problem, schedule } = preview;
  const title = POLICIES[offer.policy];
  const date = moment(offer.end, schedule);
  const inChart = element("input", {
    type: "checkbox",
    ariaLabel: `Show it in the chart: ${title}`,
  });
  inChart.onchange = () => (inChart.checked ? lookAt(preview) : showInstead(null));
  previews.set(preview, inChart);
  const accept = () => {
    const keep = work.keep === "nothing" ? "most" : work.keep;
    const edit = () => Object.assign(work, { problem, keep });
    const remark = adopt(schedule, { label: `Accept ${job}`, edit });
    say(
      `${job} is accepted, and is due ${schedule.start_at ? "" : "after "}${date}. ${remark}`.trim(),
    );
  };
  return element(
    "div",
    { className: "offer", role: "group", ariaLabel: title },
    element("h3", {}, title),
    element("p", { className: "date" }, schedule.start_at ? date : `After ${date}`),
    delays(offer, schedule),
    offer.violations
      .slice(0, 3)
      .map((each) => element("p", { className: "fault" }, violationText(each, schedule))),
    element(
      "div",
      { className: "group" },
      button("Accept", accept, { className: "primary", ariaLabel: `Accept: ${title}` }),
      element("label", { className: "check" }, inChart, "Show it in the chart"),
    ),
  );
}

/** @type {(offer: Api<"Offer">, schedule: Schedule) => HTMLElement[]} */
function delays({ delayed_jobs: delayed, policy }, schedule) {
  if (!delayed.length) return [hint("It delays no order.")];
  const dues = new Map(schedule.jobs.map(({ id, due }) => [id, due ?? Infinity]));
  const turning = delayed.filter(
    ({ job, late, old_end }) => late && old_end <= Number(dues.get(job)),
  );
  /** @param {Api<"DelayedJob">} each */
  const fate = (each) => {
    if (turning.includes(each)) return element("span", { className: "bad" }, "turns late");
    return each.late ? "was late" : "";
  };
  const name = `Orders that are delayed: ${POLICIES[policy]}`;
  const list = element("div", { className: "scroll", tabIndex: 0, role: "group", ariaLabel: name });
  showColumns(
    list,
    [...new Set([...turning, ...delayed])],
    [
      ["Order", ({ job }) => job],
      ["Later by", ({ end, old_end }) => duration(end - old_end, schedule)],
      delayed.some(({ late }) => late) && ["Due date", fate],
    ],
  );
  const harm = turning.length ? `makes ${turning.length} late` : "makes none late";
  return [hint(`It delays ${counted(delayed.length, "order")}, and ${harm}.`), list];
}

byId("promise").onclick = askForOrder;
byId("offers-change").onclick = askForOrder;
byId("offers-close").onclick = close;

onChange(() => {
  if (version() !== quotedVersion) close();
});

onTimed(() => {
  for (const [preview, inChart] of previews) inChart.checked = timed.preview === preview;
});
