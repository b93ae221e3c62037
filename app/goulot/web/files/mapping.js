// The mapping's text, to read, edit, apply and download.

import { button, download, element, hint } from "../dom.js";
import { readAgain } from "./reading.js";

/** What has been typed and not yet applied, and the text that it began as. */
let draft = { of: "", text: "" };

/** @param {import("./types").Reading | import("./types").Refused} inHand */
export function mappingPanel({ findings, options }) {
  const text = findings.mapping ?? options.mapping?.[0] ?? "";
  const box = element("textarea", {
    id: "mapping",
    ariaLabel: "Text of the mapping",
    value: draft.of === text ? draft.text : text,
    wrap: "off",
    spellcheck: false,
    placeholder: "Paste a mapping that you have kept.",
  });
  box.dataset.scrolls = "mapping";
  box.oninput = () => {
    draft = { of: text, text: box.value };
  };
  // The text holds all answers so far, so it takes their place.
  const apply = () => {
    draft = { of: "", text: "" };
    readAgain("Apply the mapping", (attempt) => {
      const mapping = box.value.trim() ? [box.value] : [];
      attempt.options = { mapping, replace_cell: attempt.options.replace_cell ?? [] };
    });
  };
  const save = () => download(new Blob([box.value], { type: "application/toml" }), "mapping.toml");
  return element(
    "div",
    { className: "mapping" },
    box,
    element(
      "div",
      { className: "bar move" },
      button("Apply the mapping", apply),
      button("Download it", save),
    ),
    hint("It says how the whole file is read. The next file that fits it is read in the same way."),
  );
}
