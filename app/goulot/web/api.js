// The service's public API.

import { byId } from "./dom.js";

export class Refusal extends Error {
  constructor({ code, errors: faults, doubts, columns }) {
    super(faults.slice(0, 5).map((fault) => fault.message).join("\n"));
    Object.assign(this, { code, faults, doubts, columns, pointer: faults[0].pointer });
  }
}

let askingForKey = null;

function askForKey() {
  const dialog = byId("key-dialog");
  return (askingForKey ??= new Promise((resolve) => {
    dialog.returnValue = "";
    dialog.onclose = () => {
      askingForKey = null;
      if (dialog.returnValue) sessionStorage.setItem("key", byId("key").value.trim());
      byId("key").value = "";
      resolve(Boolean(dialog.returnValue));
    };
    dialog.showModal();
  }));
}

async function send(path, { headers, ...request } = {}) {
  const key = sessionStorage.getItem("key");
  let response;
  try {
    response = await fetch(`v1/${path}`, { ...request, headers: { ...headers, ...(key && { "X-API-Key": key }) } });
  } catch (error) {
    throw error.name === "AbortError" ? error : new Error("The service does not answer.");
  }
  if (response.ok) return response;
  if (response.status === 401 && (await askForKey())) return send(path, { headers, ...request });
  const details = await response.json().catch(() => null);
  throw details?.errors ? new Refusal(details) : new Error(`The service answered ${response.status}.`);
}

function post(path, body, signal) {
  const headers = { "Content-Type": "application/json" };
  return send(path, { method: "POST", headers, body: JSON.stringify(body), signal });
}

const json = async (response) => (await response).json();

export const methods = (signal) => json(send("methods", { signal }));
export const solve = (request, signal) => json(post("solve", request, signal));
export const evaluate = (request, signal) => json(post("evaluate", request, signal));
export const bottlenecks = (request, signal) => json(post("bottlenecks", request, signal));
export const exportPlan = async (schedule, format) => (await post(`export?format=${format}`, schedule)).blob();
export const exportProblem = async (problem) => (await post("export/problem", { problem })).blob();
export const advance = (request) => json(post("advance", request));
export const startRun = (request) => json(post("runs", request));
export const getRun = (id, signal) => json(send(`runs/${id}`, { signal }));
export const stopRun = (id) => send(`runs/${id}/stop`, { method: "POST", keepalive: true });

export function importFiles(files, options, signal) {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  for (const [name, values] of Object.entries(options)) values.forEach((value) => body.append(name, value));
  return json(send("import", { method: "POST", body, signal }));
}

/** A run's improvements, until it ends. EventSource is not used because it cannot send a key. */
export async function* improvements(id, signal) {
  const { body } = await send(`runs/${id}/events`, { signal });
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const events = (pending + chunk.value).split("\n\n");
    pending = events.pop();
    const latest = events.findLast((event) => event.startsWith("event: improvement"));
    if (latest) yield JSON.parse(latest.slice(latest.indexOf("data: ") + 6));
  }
}
