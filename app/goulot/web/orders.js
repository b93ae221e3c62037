// Step 1: a file, pasted cells or an example becomes a problem.

import * as api from "./api.js";
import { byId, element } from "./dom.js";
import { EXAMPLES } from "./examples.js";
import { Latest, say, showError } from "./feedback.js";
import { showParsed } from "./views.js";

const form = byId("options");
const reading = new Latest();
let file = null;

/** `onProblem` gets each problem that is read, and null while there is none. */
export function watchOrders(onProblem) {
  const read = () => reading.run((signal) => readFile(onProblem, signal));
  const open = (chosen) => {
    file = chosen;
    form.reset();
    offer("sheet", []);
    offer("instance", []);
    read();
  };
  const openText = (text, name) => open(new File([text], name));

  byId("file").onchange = ({ target }) => {
    if (target.files[0]) open(target.files[0]);
    target.value = ""; // So that the same file, corrected, can be chosen again.
  };
  byId("read-cells").onclick = () => openText(byId("cells").value, "Pasted cells");
  byId("examples").append(...Object.entries(EXAMPLES).map(([name, text]) =>
    element("button", { type: "button", onclick: () => openText(text(), name) }, name)));
  form.onchange = () => file && read();
  form.onsubmit = (event) => event.preventDefault();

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
    if (event.dataTransfer.files[0]) open(event.dataTransfer.files[0]);
  };
}

async function readFile(onProblem, signal) {
  onProblem(null);
  showError(null);
  byId("parsed").hidden = true;
  say("Reading…");
  try {
    let imported = await api.importFile(file, options(), signal);
    // Only a file with dates needs a zone, and the planner's own is the likeliest.
    if (imported.notes.some((note) => note.includes("the option time_zone"))) {
      imported = await api.importFile(file, options({ withZone: true }), signal);
    }
    offer("sheet", imported.sheets ?? []);
    offer("instance", imported.instances ?? []);
    showParsed(file.name, imported);
    Object.assign(byId("parsed"), { hidden: false, open: true });
    byId("welcome").hidden = true;
    onProblem(imported.problem);
    say("Check the table, then solve.");
  } catch (error) {
    if (!signal.aborted) say("");
    if (/the option/.test(error.message)) byId("options-panel").open = true;
    form.elements[error.pointer?.slice(1)]?.focus();
    throw error;
  }
}

function options({ withZone = false } = {}) {
  const query = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    for (const line of value.split("\n")) if (line.trim()) query.append(name, line.trim());
  }
  if (withZone || query.has("start")) query.set("time_zone", Intl.DateTimeFormat().resolvedOptions().timeZone);
  return query;
}

function offer(name, choices) {
  const input = form.elements[name];
  byId(`${name}-choices`).replaceChildren(...choices.map((choice) => new Option(choice)));
  if (choices.length && !input.value) byId("options-panel").open = true;
}
