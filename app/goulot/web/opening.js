// A file, pasted cells or an example becomes the problem.

import * as api from "./api.js";
import { showCheck } from "./check.js";
import { nextShift, ownZone } from "./clock.js";
import { byId, button } from "./dom.js";
import { withEdits } from "./edits.js";
import { EXAMPLES } from "./examples.js";
import { Latest, say, showError } from "./feedback.js";
import { onLine, sharesMachines } from "./keep-line.js";
import { named } from "./problem.js";
import { openTab } from "./tabs.js";
import { change, onChange, work } from "./work.js";

const REPEATABLE = ["column", "sheet_role", "skip_rows", "skip_status", "units", "shifts", "changeovers_on", "no_time", "fixed_when", "resources"];
const FOR_ONE_FILE = ["skip_rows", "start", "instance", "sheet", "sheet_role"];
const reading = new Latest();

/** The files in hand, their options, the work from before them, and the last `answer` or refusal. */
let source = null;
/** The source of each `work.reading`, so that undo brings it back too. */
const sources = new Map();
let shown = null;

onChange(() => {
  if (work.reading !== shown) source = copyOf(sources.get((shown = work.reading)));
});

const copyOf = (one) => (one ? { ...one, options: structuredClone(one.options) } : null);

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
  const { problem, familyColumn, goals, idleMachines, answers } = structuredClone(work);
  source = { files, options: {}, earlier: { problem, familyColumn, goals, idleMachines, answers }, keepsLine, answer: null };
  read({ isNew: true });
}

function read({ isNew = false } = {}) {
  reading.run(async (signal) => {
    showError(null);
    say("Reading…");
    try {
      const repeats = isNew && (await takeEarlierAnswers(signal));
      source.answer = await imported(signal);
      const keptEdits = adopt(source.answer);
      say([
        repeats && "Read with your answers for the last such file.",
        !keptEdits && "Your edits did not fit this reading; Undo brings them back.",
        work.doubts.length ? "Settle the doubts, then solve." : "Check the orders, then solve.",
      ].filter(Boolean).join(" "));
    } catch (error) {
      if (signal.aborted) return;
      source.answer = { refusal: error.message, doubts: error.doubts ?? [], columns: error.columns ?? [], notes: [] };
      say("");
    }
    const isClear = !source.answer.refusal && !work.doubts.length;
    openTab(isNew && isClear ? "orders" : "file");
  });
}

const headingsOf = (columns) => JSON.stringify(columns.map(({ heading }) => heading));

/** Next week's export has the same headings, and means the same by them. Returns whether it took any. */
async function takeEarlierAnswers(signal) {
  const { headings, options } = source.earlier.answers ?? {};
  const lasting = Object.entries(options ?? {}).filter(([name, values]) => values.length && !FOR_ONE_FILE.includes(name));
  if (lasting.every(([name]) => name === "time_zone")) return false;
  const { columns = [] } = await api.importFiles(source.files, Object.fromEntries(lasting), signal).catch((error) => error);
  if (!columns.length || headingsOf(columns) !== headings) return false;
  source.options = Object.fromEntries(lasting);
  return true;
}

async function imported(signal) {
  const { files, options, earlier } = source;
  const send = () => api.importFiles(files, options, signal);
  let answer = await send();
  const problem = named(structuredClone(answer.problem));
  source.sharesLine = sharesMachines(problem, earlier);
  // A saved workbook or a JSON problem describes its whole line.
  source.keepsLine ??= source.sharesLine && answer.columns.length > 0 && !answer.written_by_goulot;
  const isKept = source.sharesLine && source.keepsLine;

  const before = JSON.stringify(options);
  if (answer.assumed_time_zone) {
    options.time_zone = [(isKept && earlier.problem.time_zone) || ownZone()];
  }
  // The line's changeovers are between the values of the column that held the families before.
  const column = isKept && !options.column && answer.columns.find(({ heading }) => heading === earlier.familyColumn);
  if (column && column.role !== "family") options.column = [`family=${column.heading}`];
  if (JSON.stringify(options) !== before) answer = await send();
  return answer;
}

/** Returns whether any edits since the last reading of these files could be kept. */
function adopt({ problem: read, doubts, columns }) {
  const { files, options, earlier, keepsLine, sharesLine, adopted } = source;
  const isKept = keepsLine && sharesLine;
  const { problem, idleMachines } = isKept ? onLine(named(read), earlier) : { problem: named(read), idleMachines: [] };
  const owners = [problem, ...problem.machines.flatMap((machine) => [machine, ...(machine.units ?? [])])];
  const hasDates = problem.holidays || owners.some((owner) => owner.calendar || owner.downtimes?.some((each) => each.start_at));
  if (doubts.some(({ option }) => option === "start") || (hasDates && !problem.start)) problem.start = nextShift(problem);
  const isOpen = ({ option }) => option !== "start" && !(option === "shifts" && isKept && problem.calendar);
  const edited = adopted ? withEdits(adopted, work.problem, problem) : problem;
  source.adopted = structuredClone(problem);
  sources.set((shown = Math.random()), copyOf(source));
  change(() => Object.assign(work, {
    name: files.map(({ name }) => name).join(", "),
    problem: edited ?? problem,
    idleMachines,
    answers: { headings: headingsOf(columns), options: structuredClone(options) },
    reading: shown,
    goals: adopted ? work.goals : isKept ? earlier.goals : null,
    plan: null,
    baseline: null,
    pinned: [],
    order: null,
    keep: "nothing",
    doubts: doubts.filter(isOpen),
    familyColumn: columns.find(({ role }) => role === "family")?.heading ?? null,
  }));
  return Boolean(edited);
}
