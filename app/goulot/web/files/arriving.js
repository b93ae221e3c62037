// The ways in which orders arrive: a chosen or dropped file, pasted cells, and the examples.

import { button, byId } from "../dom.js";
import { say } from "../feedback.js";
import { ALL_EXAMPLES } from "./examples.js";
import { open } from "./reading.js";

const PASTED = "Pasted cells";
/** A spreadsheet copies a cell that has several lines in quotes. */
const ONE_QUOTED_CELL = /^"(?:[^"]|"")*"$/;

const chooser = /** @type {HTMLInputElement} */ (byId("file"));
chooser.onchange = () => {
  if (chooser.files?.length) open([...chooser.files]);
  chooser.value = ""; // The same file can then be chosen again, once it has been corrected.
};

byId("read-cells").onclick = () => {
  const text = byId("cells").value;
  if (text.trim()) open([new File([text], PASTED)]);
  else say("Paste a table's cells into the box first.");
};

for (const [name, textOf] of Object.entries(ALL_EXAMPLES)) {
  const files = async () => [new File([await textOf()], name)];
  byId("examples").append(button(name, () => open(files(), true)));
}

document.addEventListener("paste", (event) => {
  const isInField = /** @type {Element} */ (event.target).matches?.("input, textarea");
  if (isInField || event.defaultPrevented || document.querySelector("dialog[open]")) return;
  const text = event.clipboardData?.getData("text/plain") ?? "";
  if (isATable(text.trim())) open([new File([text], PASTED)]);
  else if (text.trim()) say("Nothing was pasted. Click a field first, or copy a whole table.");
});

/** @param {string} text */
function isATable(text) {
  const rows = text.split("\n").filter((row) => /\S\s*[\t,;| ]\s*\S/.test(row));
  return rows.length > 1 && !ONE_QUOTED_CELL.test(text);
}

/** @param {DragEvent} event */
const hasFiles = (event) => Boolean(event.dataTransfer?.types.includes("Files"));

document.addEventListener("dragover", (event) => {
  if (!hasFiles(event)) return;
  event.preventDefault();
  document.body.classList.add("dragging");
});
document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
document.addEventListener("drop", (event) => {
  document.body.classList.remove("dragging");
  if (!event.dataTransfer?.files.length) return;
  event.preventDefault();
  open([...event.dataTransfer.files]);
});
