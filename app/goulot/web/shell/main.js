// Starts the page: it puts the views on their tabs, and keeps them in step with the work.

import { byId } from "../dom.js";
import { hasFile, openDoubts, showSource } from "../files/view.js";
import { showLine } from "../forms/line/view.js";
import { showOrders } from "../forms/orders/view.js";
import { hasPlan, showPlan } from "../plan/view.js";
import { onChange, restore, work } from "../state/store.js";
import { onTimed } from "../state/timing.js";
import { addTab, currentTab, openTab, showTabs } from "../tabs.js";
import "./dialogs.js";
import "./faults.js";
import "./undoing.js";

addTab("file", showSource, () => hasFile() || work.doubts.length > 0);
addTab("orders", showOrders, () => Boolean(work.problem));
addTab("line", showLine, () => Boolean(work.problem));
addTab("plan", showPlan, hasPlan);

onChange(({ typed }) => {
  showTabs(!typed && currentTab() !== "plan");
  byId("keeping")?.toggleAttribute("hidden", !work.problem);
});

onTimed(() => showTabs(currentTab() === "plan"));

await restore();
if (hasPlan()) openTab("plan");
else if (work.refused || openDoubts().length) openTab("file");
