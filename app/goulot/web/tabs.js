// The four views. Only the one on show is drawn.

import { byId } from "./dom.js";
import { markFaults } from "./fields.js";

const views = new Map();
let current = null;

export const currentTab = () => current;

/** `isOffered()` says whether the view has anything to show. */
export function addTab(name, draw, isOffered) {
  views.set(name, { draw, isOffered });
  byId(`${name}-tab`).onclick = () => openTab(name);
}

export function openTab(name) {
  current = name;
  showTabs(true);
}

export function showTabs(mustRedraw) {
  const offered = [...views.keys()].filter((name) => views.get(name).isOffered());
  const isLost = !offered.includes(current);
  if (isLost) current = offered.includes("orders") ? "orders" : offered[0];
  for (const name of views.keys()) {
    const isOpen = name === current;
    Object.assign(byId(`${name}-tab`), { hidden: !offered.includes(name), ariaSelected: String(isOpen), tabIndex: isOpen ? 0 : -1 });
    byId(`${name}-panel`).hidden = !isOpen;
  }
  byId("welcome").hidden = offered.length > 0;
  byId("top").hidden = offered.length === 0;
  if (current && (mustRedraw || isLost)) {
    views.get(current).draw();
    markFaults();
  }
}

byId("tabs").onkeydown = (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const tabs = [...byId("tabs").children].filter((tab) => !tab.hidden);
  const next = step && tabs.at((tabs.indexOf(event.target) + step) % tabs.length);
  next?.click?.();
  next?.focus?.();
};
