// A dialog is about the work as it was when it opened. So a change in another tab closes it.

import { byId } from "../dom.js";
import { showError } from "../feedback.js";
import { onChange, versionOf, work } from "../state/store.js";

const FIELDS = /** @type {(keyof typeof work)[]} */ (Object.keys(work));

let seen = "";

onChange(({ cause }) => {
  const dialog = /** @type {HTMLDialogElement} */ (byId("dialog"));
  // An edit that was refused restores the work too, but leaves it as it was.
  const isNews = seen !== versionOf(...FIELDS);
  seen = versionOf(...FIELDS);
  if (cause !== "restore" || !isNews || !dialog.open) return;
  dialog.close();
  const title = byId("dialog-title").textContent;
  const message = `“${title}” was closed, because the work changed in another tab. Open it again.`;
  // This waits for the other listeners, since each change ends the error that is on show.
  queueMicrotask(() => showError(new Error(message)));
});
