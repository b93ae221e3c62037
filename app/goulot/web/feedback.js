// Tells the planner what is going on, and what went wrong.

import { byId } from "./dom.js";

export function say(text) {
  byId("status").textContent = text;
}

export function showError(error) {
  if (error?.name === "AbortError") return;
  const box = byId("error");
  box.hidden = !error;
  box.textContent = error ? error.message[0].toUpperCase() + error.message.slice(1) : "";
  if (error) box.scrollIntoView({ block: "nearest" });
}

/** Runs one kind of task. A new one aborts the last, so that a late answer never overwrites it. */
export class Latest {
  #controller = new AbortController();

  cancel() {
    this.#controller.abort();
  }

  async run(task) {
    this.cancel();
    this.#controller = new AbortController();
    await task(this.#controller.signal).catch(showError);
  }
}
