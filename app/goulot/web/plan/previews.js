// Says which plan is on show while it is not the current one.

import { byId } from "../dom.js";
import { showInstead, timed } from "../state/timing.js";
import { BEST_SO_FAR } from "./search.js";

export function showPreviewBanner() {
  const name = timed.preview?.name;
  const isOfASearch = name === BEST_SO_FAR;
  const remark = isOfASearch
    ? "It becomes the current plan when the search ends or you change something."
    : "All that you see, print or download is this plan.";
  byId("preview").hidden = !name;
  byId("preview-name").textContent = name ? `${name}.` : "";
  byId("preview-remark").textContent = remark;
  byId("preview-end").hidden = isOfASearch;
}

/** @param {import("../state/timing.js").Preview} preview */
export function lookAt(preview) {
  showInstead(preview);
  byId("figures").scrollIntoView({ block: "end" });
}

byId("preview-end").onclick = () => {
  showInstead(null);
  byId("chart").focus({ preventScroll: true });
};
