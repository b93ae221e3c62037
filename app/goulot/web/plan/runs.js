// Follows a search that runs in the service, and remembers it so that a reload finds it again.

import * as api from "../service/api.js";

/**
 * @typedef {object} Note
 * @property {string} id The run's.
 * @property {string} version Of the work that it plans.
 * @property {number} endsAt When its time is up, in milliseconds since 1970.
 */

export const KEY_OF_THE_NOTE = "goulot.search";
/** A large plan takes a while to draw, so the page does not show every improvement. */
const PAUSE_MILLISECONDS = 700;

/** @returns {Note | null} */
export function noted() {
  try {
    return JSON.parse(localStorage.getItem(KEY_OF_THE_NOTE) ?? "null");
  } catch {
    return null; // The browser allows no storage.
  }
}

/** @param {Note | null} search */
export function note(search) {
  try {
    if (search) localStorage.setItem(KEY_OF_THE_NOTE, JSON.stringify(search));
    else localStorage.removeItem(KEY_OF_THE_NOTE);
  } catch {
    // The search goes on, though a reload will not find it.
  }
}

const pause = () => new Promise((resolve) => setTimeout(resolve, PAUSE_MILLISECONDS));

/**
 * Returns the run once it has ended. It outlasts a restart of the service, and so does this.
 * @param {string} id
 * @param {AbortSignal} signal
 * @param {{onBest: (best: Schedule) => void, onSilence: () => void}} listeners
 * @returns {Promise<Api<"Run">>}
 */
export async function followed(id, signal, { onBest, onSilence }) {
  /** Events have only the figures, so the plan comes from the run itself. */
  async function look() {
    const run = await api.getRun(id, signal);
    signal.throwIfAborted();
    if (run.status !== "queued" && run.status !== "running") return run;
    if (run.schedule) onBest(run.schedule);
    return null;
  }

  for (;;) {
    try {
      let ended = await look();
      if (ended) return ended;
      for await (const _ of api.improvements(id, signal)) {
        ended = await look();
        if (ended) return ended;
        await pause();
      }
    } catch (error) {
      if (signal.aborted || (error instanceof api.Refusal && error.code === "not_found"))
        throw error;
      onSilence();
      await pause();
    }
  }
}
