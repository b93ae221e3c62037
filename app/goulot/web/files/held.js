// The files in hand. They are part of the work, so they can be read again after a reload.

import { newId } from "../state/history.js";
import { work } from "../state/store.js";

/** @typedef {import("./types").HeldFile} HeldFile */

/** Every edit compares the whole work with the last, so larger files would slow down typing. */
const MOST_BYTES = 2_000_000;

/** @type {Map<string, {file: File, held: HeldFile}>} All that were opened since the page loaded. */
const opened = new Map();

/**
 * Returns their ids. Each is copied, since a browser cannot read a file again once it has changed.
 * @param {File[]} files
 */
export async function hold(files) {
  const isSmall = files.reduce((sum, { size }) => sum + size, 0) <= MOST_BYTES;
  const ids = [];
  for (const file of files) {
    const { name } = file;
    const bytes = await file.arrayBuffer().catch(() => {
      throw new Error(`${name} cannot be opened. Choose a file, and not a folder.`);
    });
    const held = { id: newId(), name, content: isSmall ? base64Of(new Uint8Array(bytes)) : null };
    opened.set(held.id, { file: new File([bytes], name), held });
    ids.push(held.id);
  }
  return ids;
}

/** @param {string[]} ids */
export const areInHand = (ids) =>
  ids.every((id) => opened.has(id) || typeof heldAs(id)?.content === "string");

/** @param {string[]} ids */
export function filesOf(ids) {
  if (!areInHand(ids)) throw new Error("This file was too large to keep. Open it again.");
  return ids.map((id) => {
    const { name = "", content } = heldAs(id) ?? {};
    const decoded = () => Uint8Array.from(atob(content ?? ""), (letter) => letter.charCodeAt(0));
    return opened.get(id)?.file ?? new File([decoded()], name);
  });
}

/** Call it inside a change, once `work.reading` and `work.refused` are set. */
export function keepFiles() {
  const ids = new Set([work.reading, work.refused].flatMap((attempt) => attempt?.fileIds ?? []));
  work.files = [...ids].flatMap((id) => heldAs(id) ?? []);
}

/** @param {string} id */
const heldAs = (id) => opened.get(id)?.held ?? work.files.find((held) => held.id === id);

/** @param {Uint8Array} bytes */
function base64Of(bytes) {
  const [parts, step] = [/** @type {string[]} */ ([]), 8192];
  for (let at = 0; at < bytes.length; at += step) {
    parts.push(String.fromCharCode(...bytes.subarray(at, at + step)));
  }
  return btoa(parts.join(""));
}
