// The tab File: the doubts, the file's cells with their roles, the mapping and the options.

import { button, byId, element, hint, redraw } from "../dom.js";
import { counted } from "../format.js";
import { work } from "../state/store.js";
import "./arriving.js";
import { openDoubts } from "./doubts.js";
import { areInHand } from "./held.js";
import { mappingPanel } from "./mapping.js";
import { optionsCard } from "./options.js";
import { doubtsCard, refusalCard } from "./questions.js";
import { inHand, readAgain } from "./reading.js";
import "./saving.js";
import { sheetViews } from "./sheets.js";

export { openDoubts };
export const hasFile = () => Boolean(inHand());

const panel = /** @type {HTMLElement} */ (byId("file-panel"));
let showsMapping = false;

export function showSource() {
  const { refused } = work;
  const file = inHand();
  const canRead = Boolean(file && areInHand(file.fileIds));
  const doubts = refused ? (refused.findings.doubts ?? []) : openDoubts();
  const reading =
    file &&
    element(
      "fieldset",
      { className: "reading", disabled: !canRead },
      fileCard(file, canRead),
      optionsCard(file),
    );
  redrawInPlace([
    refused && refusalCard(refused),
    doubts.length > 0 && doubtsCard(doubts, canRead),
    reading,
  ]);
}

/** @type {(file: import("./types").Reading | import("./types").Refused, canRead: boolean) => HTMLElement} */
function fileCard(file, canRead) {
  const toggle = () => {
    showsMapping = !showsMapping;
    showSource();
  };
  const sheets = sheetViews(file);
  const heading = element(
    "div",
    { className: "bar" },
    element("h2", {}, titleOf(file)),
    button("Mapping as text", toggle, { ariaExpanded: String(showsMapping) }),
  );
  const advice = sheets.length
    ? "Change what a column holds, or correct a cell, and the file is read again. Your edits stay."
    : "A change on this tab reads the file again.";
  return element(
    "section",
    { className: "card" },
    heading,
    "earlier" in file && file.earlier && keepingLine(Boolean(file.keepsLine)),
    element(
      "div",
      { className: "beside" },
      sheets.length > 0 && element("div", { className: "sheets" }, sheets),
      showsMapping && mappingPanel(file),
    ),
    hint(
      canRead ? advice : "This file was too large to keep. To read it otherwise, open it again.",
    ),
  );
}

/** @param {import("./types").Attempt} file */
function titleOf({ name }) {
  if (work.refused || !work.problem) return name;
  const { jobs, machines } = work.problem;
  return `${name}: ${counted(jobs.length, "order")} on ${counted(machines.length, "machine")}`;
}

/** @param {boolean} checked */
function keepingLine(checked) {
  const box = element("input", { type: "checkbox", checked });
  box.onchange = () =>
    readAgain(box.checked ? "Keep my line" : "Take the file's line", (attempt) => {
      attempt.keepsLine = box.checked;
    });
  const text = "Keep my line's shifts, units, crews and rules, unless the file has news of them";
  return element("label", { className: "check keeping-line" }, box, text);
}

/**
 * An answer may arrive while the planner is at the next cell, so what is typed there stays.
 * @param {unknown[]} cards
 */
function redrawInPlace(cards) {
  const scrolling = () =>
    /** @type {HTMLElement[]} */ ([...panel.querySelectorAll("[data-scrolls]")]);
  const places = new Map(
    scrolling().map((box) => [box.dataset.scrolls, [box.scrollLeft, box.scrollTop]]),
  );
  const active = /** @type {HTMLInputElement} */ (document.activeElement);
  const isTyping = active?.matches(".cells input") && active.value !== active.defaultValue;
  const badBefore = panel.querySelector("[aria-invalid]")?.ariaLabel;

  panel.toggleAttribute("data-is-redrawn", true);
  redraw(panel, cards);
  panel.toggleAttribute("data-is-redrawn", false);

  for (const box of scrolling()) {
    const [left, top] = places.get(box.dataset.scrolls) ?? [0, 0];
    box.scrollTo(left, top);
  }
  const now = /** @type {HTMLInputElement} */ (document.activeElement);
  if (isTyping && now.ariaLabel === active.ariaLabel) now.value = active.value;
  const bad = /** @type {HTMLElement | null} */ (panel.querySelector("[aria-invalid]"));
  if (bad && bad.ariaLabel !== badBefore && !active?.matches("input, textarea")) bad.focus();
  else if (bad && bad.ariaLabel !== badBefore)
    bad.scrollIntoView({ block: "nearest", inline: "center" });
}
