// The tab Orders.

import { revealOrder } from "../../orders.js";
import { openTab } from "../../tabs.js";

export { showOrders } from "../../orders.js";

/** @param {string} pointer */
export function revealInOrders(pointer) {
  revealOrder(Number(pointer.split("/")[3] ?? 0));
  openTab("orders");
}
