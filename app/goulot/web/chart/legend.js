// The legend. It lists only the marks that the chart has, so a simple plan has a short one.

import { byId, element } from "../dom.js";
import { dueOfPicked, withFormerPlaces } from "./overlays.js";
import { scene } from "./scene.js";

const MOST_FAMILIES = 20;

/** @param {Map<string, string>} colours By family. */
export function showFamilies(colours) {
  const items = [...colours].slice(0, MOST_FAMILIES).map(([family, colour]) => {
    const item = element("li", {}, family);
    item.style.setProperty("--colour", colour);
    return item;
  });
  byId("families").replaceChildren(...items);
}

/** @param {import("./layout.js").Layout} layout */
export function showMarks(layout) {
  const { rows, schedule, moved } = layout;
  const bars = schedule.gantt ?? [];
  const tasks = rows.flatMap((row) => row.tasks);
  const hasTanks = rows.some(({ machine }) => machine?.tank);
  const hasResources = rows.some(({ usage }) => usage);
  /** @type {[string, string, unknown][]} */
  const marks = [
    ["limiting", "Limits the line", rows.some(({ isLimiting }) => isLimiting)],
    ["critical", "Critical path", bars.some(({ critical }) => critical)],
    ["changeover", "Changeover", bars.some(({ kind }) => kind === "changeover")],
    [
      "blocked",
      hasTanks ? "Filled or blocked" : "Blocked",
      bars.some(({ kind }) => kind === "blocked"),
    ],
    ["closed", "Closed", rows.some(({ closed }) => closed.length)],
    ["down", "Down", rows.some(({ downtimes }) => downtimes.length)],
    ["late", "Late", schedule.late_jobs.length],
    ["due", "Due", dueOfPicked(layout)],
    ["batch", "Batch", tasks.some(({ members }) => members.length > 1)],
    ["pinned", "Pinned", tasks.some(({ isPinned }) => isPinned)],
    ["moved", "Moved or new", moved.length],
    ["former", "Where it was", withFormerPlaces(layout).length],
    ["part", "Linked order", scene.linked.size > 1],
    ["used", "Partly in use", hasResources],
    ["full", "All in use", hasResources],
  ];
  const present = marks.filter(([, , isPresent]) => isPresent);
  byId("marks").replaceChildren(
    ...present.map(([name, text]) => element("li", { className: `is-${name}` }, text)),
  );
}
