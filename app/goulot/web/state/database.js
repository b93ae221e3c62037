// Keeps the history in the browser's IndexedDB. This is format 2 of the page's work.
//
// The store `texts` has each JSON text under its id. The store `head` has one record, which lists
// the steps. A tab may only replace the record that it last read or wrote, so that two tabs never
// overwrite each other unnoticed.

import { History } from "./history.js";

/**
 * @typedef {object} Head
 * @property {string} revision It is new with each writing.
 * @property {import("./history.js").Step[]} steps
 * @property {number} at
 * @property {string | null} migrated The text of format 1 that has been taken over.
 */

const [NAME, VERSION, HEAD] = ["goulot", 2, "work"];

/** @type {Promise<IDBDatabase> | undefined} */
let opening;

function database() {
  opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open(NAME, VERSION);
    request.onupgradeneeded = () => {
      for (const name of ["head", "texts"]) request.result.createObjectStore(name);
    };
    request.onsuccess = () => {
      // A later release must be able to upgrade it while this tab is still open.
      request.result.onversionchange = () => request.result.close();
      resolve(request.result);
    };
    request.onerror = () => reject(request.error);
  });
  return opening;
}

/** @type {(transaction: IDBTransaction) => Promise<void>} */
const finished = (transaction) =>
  new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve();
    transaction.onabort = () => reject(transaction.error);
  });

/** @returns {Promise<{history: History, head: Head | undefined}>} */
export async function load() {
  const transaction = (await database()).transaction(["head", "texts"]);
  const head = transaction.objectStore("head").get(HEAD);
  const ids = transaction.objectStore("texts").getAllKeys();
  const texts = transaction.objectStore("texts").getAll();
  await finished(transaction);
  const byId = new Map(ids.result.map((id, place) => [String(id), texts.result[place]]));
  return { history: new History(head.result?.steps, head.result?.at, byId), head: head.result };
}

/**
 * Returns false, and writes nothing, if another tab has written since `expected`.
 * @param {Head} head
 * @param {Map<string, string>} texts
 * @param {string | undefined} expected The revision that is to be replaced.
 */
export async function save(head, texts, expected) {
  const transaction = (await database()).transaction(["head", "texts"], "readwrite");
  const [heads, stored] = ["head", "texts"].map((name) => transaction.objectStore(name));
  const [before, ids] = [heads.get(HEAD), stored.getAllKeys()];
  let isWritten = false;
  ids.onsuccess = () => {
    if (before.result && before.result.revision !== expected) return;
    const known = new Set(ids.result.map(String));
    for (const [id, text] of texts) if (!known.has(id)) stored.put(text, id);
    for (const id of known) if (!texts.has(id)) stored.delete(id);
    heads.put(head, HEAD);
    transaction.commit();
    isWritten = true;
  };
  await finished(transaction);
  return isWritten;
}
