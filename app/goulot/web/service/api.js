// The service's public API. The page uses nothing that an integrator could not.

import { byId } from "../dom.js";
import { plainMessage } from "./wording.js";

/** An answer in which the service says why it does not do what was asked. */
export class Refusal extends Error {
  /** @param {{code: string, errors: Fault[], doubts?: Api<"Doubt">[], columns?: Api<"ColumnReading">[], excerpts?: Api<"Excerpt">[]}} details */
  constructor(details) {
    const messages = details.errors.slice(0, 5).map((fault) => fault.message);
    super(messages.join("\n"));
    this.details = details;
    this.code = details.code;
    this.faults = details.errors;
    this.doubts = details.doubts;
    this.columns = details.columns;
    this.excerpts = details.excerpts;
    this.pointer = details.errors[0].pointer;
  }
}

/** @type {Promise<boolean> | null} */
let askingForKey = null;

/** Requests that are turned away at the same time share one dialog. */
function askForKey() {
  const dialog = /** @type {HTMLDialogElement} */ (byId("key-dialog"));
  const box = /** @type {HTMLInputElement} */ (byId("key"));
  askingForKey ??= new Promise((resolve) => {
    dialog.returnValue = "";
    dialog.onclose = () => {
      askingForKey = null;
      if (dialog.returnValue) sessionStorage.setItem("key", box.value.trim());
      box.value = "";
      resolve(Boolean(dialog.returnValue));
    };
    dialog.showModal();
  });
  return askingForKey;
}

/**
 * @param {string} path
 * @param {RequestInit} [request]
 * @returns {Promise<Response>}
 */
async function send(path, request = {}) {
  const key = sessionStorage.getItem("key");
  const headers = { ...request.headers, ...(key && { "X-API-Key": key }) };
  const response = await fetch(`v1/${path}`, { ...request, headers }).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("The service does not answer.");
  });
  if (response.ok) return response;
  if (response.status === 401 && (await askForKey())) return send(path, request);
  const details = await response.json().catch(() => null);
  if (!details?.errors) throw new Error(`The service answered ${response.status}.`);
  const isLasting = [400, 413, 422].includes(response.status);
  const errors = details.errors.map((/** @type {Fault} */ fault) => ({ ...fault, isLasting }));
  throw new Refusal({ ...details, errors });
}

/**
 * Whether the same request may succeed later, as when the service was busy or did not answer.
 * @param {Fault & {isLasting?: boolean}} fault
 */
export const mayPass = (fault) => !fault.isLasting;

/**
 * A refusal is put into a planner's words here, so that no view shows the name of a JSON field.
 * @type {(path: string, body: object, signal?: AbortSignal) => Promise<Response>}
 */
async function post(path, body, signal) {
  const headers = { "Content-Type": "application/json" };
  try {
    return await send(path, { method: "POST", headers, body: JSON.stringify(body), signal });
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    const { problem } = /** @type {{problem?: Problem}} */ (body);
    const errors = error.faults.map((fault) => ({
      ...fault,
      message: plainMessage(fault.message, problem),
    }));
    throw new Refusal({ ...error.details, errors });
  }
}

/** @param {Promise<Response>} response */
const json = async (response) => (await response).json();

/**
 * @template Request, Answer
 * @typedef {(request: Request, signal?: AbortSignal) => Promise<Answer>} Call
 */

/** @type {Call<Api<"SolveRequest">, Schedule>} */
export const solve = (request, signal) => json(post("solve", request, signal));
/** @type {Call<Api<"EvaluateRequest">, Schedule>} */
export const evaluate = (request, signal) => json(post("evaluate", request, signal));
/** @type {Call<Api<"MoveRequest">, Schedule>} */
export const move = (request, signal) => json(post("move", request, signal));
/** @type {Call<Api<"PromiseRequest">, {offers: Api<"Offer">[], warnings?: string[]}>} */
export const promise = (request, signal) => json(post("promise", request, signal));
/** @type {Call<Api<"AdvanceRequest">, Api<"Advanced">>} */
export const advance = (request, signal) => json(post("advance", request, signal));
/** @type {Call<Api<"BottlenecksRequest">, Api<"BottleneckReport">>} */
export const bottlenecks = (request, signal) => json(post("bottlenecks", request, signal));
/** @param {AbortSignal} [signal] */
export const methods = (signal) => json(send("methods", { signal }));

/** @type {(schedule: Schedule, format: string) => Promise<Blob>} */
export const exportPlan = async (schedule, format) =>
  (await post(`export?format=${format}`, schedule)).blob();
/** @type {(request: Api<"ProblemExport">) => Promise<Blob>} */
export const exportProblem = async (request) => (await post("export/problem", request)).blob();

/** @type {(files: File[], options: Record<string, string[]>, signal?: AbortSignal) => Promise<Api<"Imported">>} */
export function importFiles(files, options, signal) {
  const body = new FormData();
  for (const file of files) body.append("file", file);
  for (const [name, values] of Object.entries(options)) {
    for (const value of values) body.append(name, value);
  }
  return json(send("import", { method: "POST", body, signal }));
}

/** @type {Call<Api<"RunRequest">, Api<"Run">>} */
export const startRun = (request) => json(post("runs", request));
/** @type {Call<string, Api<"Run">>} */
export const getRun = (id, signal) => json(send(`runs/${id}`, { signal }));
/** @param {string} id */
export const stopRun = (id) => send(`runs/${id}/stop`, { method: "POST", keepalive: true });

/**
 * A run's improvements, until it ends. EventSource is not used because it cannot send a key.
 * @param {string} id
 * @param {AbortSignal} signal
 * @returns {AsyncGenerator<Api<"Progress">>}
 */
export async function* improvements(id, signal) {
  const { body } = await send(`runs/${id}/events`, { signal });
  if (!body) return;
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const events = (pending + chunk.value).split("\n\n");
    pending = events.pop() ?? "";
    const latest = events.findLast((event) => event.startsWith("event: improvement"));
    if (latest) yield JSON.parse(latest.slice(latest.indexOf("data: ") + 6));
  }
}
