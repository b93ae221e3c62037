// A file, pasted cells or an example becomes the problem.

import * as api from "./api.js";
import { showCheck } from "./check.js";
import { nextShift, ownZone } from "./clock.js";
import { byId, button } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { Latest, say, showError } from "./feedback.js";
import { onLine, sharesMachines } from "./keep-line.js";
import { named } from "./problem.js";
import { openTab } from "./tabs.js";
import { change, work } from "./work.js";

const REPEATABLE = ["column", "sheet_role", "skip_rows", "units", "shifts", "changeovers_on"];
const reading = new Latest();

/** The files in hand, their options, the work from before them, and the last `answer` or refusal. */
let source = null;

export function watchForFiles() {
  const openText = (text, name, keepsLine) => open([new File([text], name)], keepsLine);
  byId("file").onchange = ({ target }) => {
    if (target.files.length) open([...target.files]);
    target.value = ""; // So that the same file, corrected, can be chosen again.
  };
  byId("read-cells").onclick = () => openText(byId("cells").value, "Pasted cells");
  byId("examples").append(...Object.entries(EXAMPLES).map(([name, text]) =>
    button(name, async () => openText(await text(), name, false))));

  document.onpaste = (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (text.includes("\n") && !event.target.matches("input, textarea")) openText(text, "Pasted cells");
  };
  document.ondragover = (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  };
  document.ondragleave = () => document.body.classList.remove("dragging");
  document.ondrop = (event) => {
    event.preventDefault();
    document.body.classList.remove("dragging");
    if (event.dataTransfer.files.length) open([...event.dataTransfer.files]);
  };
}

export const hasFile = () => Boolean(source);
export const forgetFile = () => (source = null);

export function showSource() {
  showCheck(source, {
    setOption(name, values, { adds = false } = {}) {
      const kept = adds && REPEATABLE.includes(name) ? source.options[name] ?? [] : [];
      source.options[name] = [...new Set([...kept.filter((each) => !values.includes(each)), ...values])];
      read();
    },
    keepLine(keeps) {
      source.keepsLine = keeps;
      read();
    },
  });
}

function open(files, keepsLine) {
  const { problem, familyColumn, goals } = structuredClone(work);
  source = { files, options: {}, earlier: { problem, familyColumn, goals }, keepsLine, answer: null };
  read({ isNew: true });
}

function read({ isNew = false } = {}) {
  reading.run(async (signal) => {
    showError(null);
    say("Reading…");
    try {
      source.answer = await imported(signal);
      adopt(source.answer);
      say(work.doubts.length ? "Settle the doubts, then solve." : "Check the orders, then solve.");
    } catch (error) {
      if (signal.aborted) return;
      source.answer = { refusal: error.message, doubts: error.doubts ?? [], columns: error.columns ?? [], notes: [] };
      say("");
    }
    const isClear = !source.answer.refusal && !work.doubts.length;
    openTab(isNew && isClear ? "orders" : "file");
  });
}

async function imported(signal) {
  const { files, options, earlier } = source;
  const send = () => api.importFiles(files, options, signal);
  let answer = await send();
  const problem = named(structuredClone(answer.problem));
  source.sharesLine = sharesMachines(problem, earlier.problem);
  // A saved workbook or a JSON problem describes its whole line.
  source.keepsLine ??= source.sharesLine && answer.columns.length > 0 && !answer.sheets?.includes("Settings");
  const isKept = source.sharesLine && source.keepsLine;

  const before = JSON.stringify(options);
  if (answer.notes.some((note) => note.includes("the option time_zone"))) {
    options.time_zone = [(isKept && earlier.problem.time_zone) || ownZone()];
  }
  // The line's changeovers are between the values of the column that held the families before.
  const column = isKept && !options.column && answer.columns.find(({ heading }) => heading === earlier.familyColumn);
  if (column && column.role !== "family") options.column = [`family=${column.heading}`];
  if (JSON.stringify(options) !== before) answer = await send();
  return answer;
}

function adopt({ problem: read, doubts, columns }) {
  const { files, earlier, keepsLine, sharesLine } = source;
  const isKept = keepsLine && sharesLine;
  const problem = isKept ? onLine(named(read), earlier.problem) : named(read);
  const owners = [problem, ...problem.machines.flatMap((machine) => [machine, ...(machine.units ?? [])])];
  const hasDates = problem.holidays || owners.some((owner) => owner.calendar || owner.downtimes?.some((each) => each.start_at));
  if (doubts.some(({ option }) => option === "start") || (hasDates && !problem.start)) problem.start = nextShift(problem);
  const isOpen = ({ option }) => option !== "start" && !(option === "shifts" && isKept && problem.calendar);
  change(() => Object.assign(work, {
    name: files.map(({ name }) => name).join(", "),
    problem,
    goals: isKept ? earlier.goals : null,
    plan: null,
    keep: "nothing",
    moved: null,
    doubts: doubts.filter(isOpen),
    familyColumn: columns.find(({ role }) => role === "family")?.heading ?? null,
  }));
}
