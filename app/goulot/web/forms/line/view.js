// The tab Line.

import { byId, element, redraw } from "../../dom.js";
import { markFaults } from "../../fields.js";
import { onChange } from "../../state/store.js";
import { currentTab, openTab } from "../../tabs.js";
import { chosen, live, refreshLive, shop } from "./controls.js";
import { startEmptyShop } from "./empty-shop.js";
import { machineCard } from "./machine.js";
import { machinesCard } from "./machines.js";
import { questionsOnCountedDowntimes } from "./periods.js";
import { resourcesCard } from "./resources.js";
import { unmatchedChangeovers } from "./unmatched.js";
import { wholeLineCard } from "./whole-line.js";

const MOST_WARNINGS = 6;
const SCROLLING = ["machines", "resources", "changeovers"];

export function showLine() {
  const { machines } = shop();
  chosen.machine = Math.min(chosen.machine, machines.length - 1);
  const scrolled = SCROLLING.map((id) => byId(id)?.scrollTop ?? 0);
  redraw(
    byId("line-panel"),
    warningsCard(),
    machinesCard(),
    machineCard(machines[chosen.machine], `/machines/${chosen.machine}`),
    resourcesCard(),
    wholeLineCard(),
  );
  for (const [place, id] of SCROLLING.entries()) byId(id)?.scrollTo({ top: scrolled[place] });
  markFaults();
}

function warningsCard() {
  const list = element("ul", { id: "line-warnings", className: "card attention notes" });
  return live(list, () => {
    const unmatched = unmatchedChangeovers(shop()).map((text) => element("li", {}, text));
    const all = [...questionsOnCountedDowntimes(), ...unmatched];
    const more = all.length - MOST_WARNINGS;
    const items =
      more > 1 ? [...all.slice(0, MOST_WARNINGS), element("li", {}, `${more} more`)] : all;
    // Leaving it alone keeps a click on one of its buttons, which ends the typing in a field.
    const text = items.map((item) => item.textContent).join("");
    if (text !== list.textContent) list.replaceChildren(...items);
  });
}

/** @param {string} pointer */
export function revealInLine(pointer) {
  const [, , list, place] = pointer.split("/");
  if (list === "machines") chosen.machine = Number(place ?? 0);
  if (list === "resources") chosen.resource = Number(place ?? 0);
  openTab("line");
}

onChange(({ typed }) => typed && currentTab() === "line" && refreshLive());

byId("empty-shop").onclick = startEmptyShop;
