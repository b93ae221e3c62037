// The tab Line.

import { revealMachine } from "../../line.js";
import { openTab } from "../../tabs.js";

export { showLine } from "../../line.js";

/** @param {string} pointer */
export function revealInLine(pointer) {
  const [, , part, index] = pointer.split("/");
  if (part === "machines") revealMachine(Number(index ?? 0));
  openTab("line");
}
