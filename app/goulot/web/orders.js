// The orders, edited in place.

import { wallOf } from "./clock.js";
import { button, byId, element, redraw, table } from "./dom.js";
import { field, input, markFaults, tick, when } from "./fields.js";
import { counted, unitOf } from "./format.js";
import { editDetails, progressText } from "./order-details.js";
import { freeName, hasChangeovers, hasDues, put, setTime } from "./problem.js";
import { change, work } from "./work.js";

const CELLS_ON_A_PAGE = 1000;
const view = { page: 0, showsAll: false };

const pageSize = () => Math.max(Math.min(Math.floor(CELLS_ON_A_PAGE / (work.problem.machines.length + 5)), 100), 2);

export function showOrders() {
  const { problem } = work;
  const wanted = byId("order-search").value.trim().toLowerCase();
  const matches = (job) => [job.id, job.family, ...(job.attributes ?? []).map(({ value }) => value)].some((text) => text?.toLowerCase().includes(wanted));
  const found = [...problem.jobs.entries()].filter(([, job]) => !wanted || matches(job));
  const size = pageSize();
  view.page = Math.max(Math.min(view.page, Math.ceil(found.length / size) - 1), 0);
  const shown = found.slice(view.page * size, (view.page + 1) * size);
  const columns = columnsOf(problem);

  byId("orders-title").textContent = `${work.name}: ${counted(problem.jobs.length, "order")} on ${counted(problem.machines.length, "machine")}`;
  byId("all-fields").checked = view.showsAll;
  const hasTime = (moment) => moment && !wallOf(moment, problem.time_zone).endsWith("T00:00");
  byId("orders").classList.toggle("days-only", !view.showsAll && !shown.some(([, job]) => hasTime(job.due_at) || hasTime(job.release_at)));
  redraw(byId("orders"), table(columns.map(([heading]) => heading), shown.map(([j, job]) => columns.map(([, cell]) => cell(job, `/jobs/${j}`))), "grid"));
  redraw(byId("pages"), found.length > size && [
    button("Previous", () => turnTo(view.page - 1), { disabled: view.page === 0 }),
    element("span", {}, `${view.page * size + 1} to ${view.page * size + shown.length} of ${found.length}`),
    button("Next", () => turnTo(view.page + 1), { disabled: (view.page + 1) * size >= found.length }),
  ]);
  markFaults();
}

/** So that the order with this index is on the page that is drawn next. */
export function revealOrder(index) {
  byId("order-search").value = "";
  view.page = Math.floor(index / pageSize());
}

function turnTo(page) {
  view.page = page;
  showOrders();
}

/** Pairs of a heading and a function that makes an order's cell. A plain table has only its times. */
function columnsOf(problem) {
  const { jobs, machines } = problem;
  const has = (...keys) => view.showsAll || jobs.some((job) => keys.some((key) => job[key] !== undefined));
  const isPlanned = view.showsAll || Boolean(problem.start || work.plan || problem.frozen) || has("operations");
  const attributes = [...new Set(jobs.flatMap((job) => job.attributes?.map(({ name }) => name) ?? []))];
  const counting = problem.start ? "" : ` (${unitOf(problem)})`;
  return [
    ["Order", (job, at) => input("text", `Name of ${job.id}`, `${at}/id`, job.id, (id) => rename(job, id))],
    (has("family") || hasChangeovers(problem)) && ["Family", (job, at) => field("text", `Family of ${job.id}`, at, job, "family")],
    has("release", "release_at") && [`Not before${counting}`, (job, at) => when(`Earliest start of ${job.id}`, at, job, "release")],
    (view.showsAll || hasDues(problem)) && [`Due${counting}`, (job, at) => when(`Due date of ${job.id}`, at, job, "due", { endsDay: true })],
    has("weight") && ["Weight", (job, at) => field("number", `Weight of ${job.id}`, at, job, "weight", { placeholder: "1" })],
    ...machines.map(({ id }, k) => [`${id} (${unitOf(problem)})`, (job, at) =>
      input("duration", `${job.id} on ${id}`, `${at}/processing_times/${k}`, job.skips?.includes(id) ? "" : job.processing_times[k],
        (time) => setTime(job, k, time, problem), { placeholder: "skips" })]),
    isPlanned && ["Progress", (job, at) => details(job, at)],
    isPlanned && ["Lock", (job) => tick(`Lock ${job.id}`, problem.frozen?.includes(job.id) ?? false, (locks) => lock(job.id, locks))],
    ...attributes.map((name) => [name, (job, at) =>
      input("text", `${name} of ${job.id}`, `${at}/attributes`, job.attributes?.find((each) => each.name === name)?.value, (value) =>
        put(job, "attributes", [...(job.attributes ?? []).filter((each) => each.name !== name), ...(value ? [{ name, value }] : [])]))]),
    [element("span", { className: "unseen" }, "Remove"), (job) =>
      button("×", () => remove(job), { ariaLabel: `Remove ${job.id}`, className: "quiet", disabled: jobs.length === 1 })],
  ].filter(Boolean);
}

function details(job, at) {
  const text = progressText(job);
  const opener = button(text, () => editDetails(job, at), { className: "quiet", ariaLabel: `${text}: details of ${job.id}` });
  opener.dataset.at = `${at}/operations`;
  return opener;
}

function rename(job, id) {
  const { problem, plan } = work;
  const isShared = (name) => problem.jobs.some((other) => other !== job && other.id === name);
  const lists = [problem.frozen, plan?.sequence, ...(plan?.queues ?? []).map(({ jobs }) => jobs)];
  for (const list of isShared(id) || isShared(job.id) ? [] : lists) {
    if (list?.includes(job.id)) list[list.indexOf(job.id)] = id;
  }
  if (isShared(id)) put(problem, "frozen", problem.frozen?.filter((each) => each !== job.id));
  job.id = id;
}

/** Locked orders go first, in the order that the plan has them. */
function lock(id, locks) {
  const { problem, plan } = work;
  const frozen = [...(problem.frozen ?? []).filter((each) => each !== id), ...(locks ? [id] : [])];
  const place = (each) => (plan?.sequence.includes(each) ? plan.sequence.indexOf(each) : problem.jobs.length);
  put(problem, "frozen", frozen.sort((a, b) => place(a) - place(b)));
}

function remove(job) {
  change(() => {
    work.problem.jobs.splice(work.problem.jobs.indexOf(job), 1);
    lock(job.id, false);
  });
}

byId("order-search").oninput = () => turnTo(0);
byId("all-fields").onchange = ({ target }) => {
  view.showsAll = target.checked;
  showOrders();
};
byId("add-order").onclick = () => {
  const { jobs, machines } = work.problem;
  const id = freeName("New ", jobs.map((job) => job.id));
  revealOrder(jobs.length);
  change(() => jobs.push({ id, processing_times: machines.map(() => 0), skips: machines.map((machine) => machine.id) }));
  byId("orders").querySelector("tbody tr:last-child input").focus();
  document.activeElement.select();
};

// As in a spreadsheet, Enter and the arrows go up and down a column.
byId("orders").onkeydown = (event) => {
  const step = { Enter: event.shiftKey ? -1 : 1, ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (!step || event.target.type !== "text") return;
  event.preventDefault();
  const cell = event.target.closest("td");
  const next = cell.closest("tbody").rows[cell.parentElement.sectionRowIndex + step]?.cells[cell.cellIndex].querySelector("input");
  next?.focus();
  next?.select();
  if (!next && event.key === "Enter") event.target.onchange();
};
