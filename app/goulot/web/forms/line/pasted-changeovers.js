// Reads changeovers from cells that were copied in a spreadsheet.

import { typedDuration } from "../../format.js";
import { shop } from "./controls.js";

/** @type {(text: string, from: string, to: string) => number | ""} */
export function readTime(text, from, to) {
  if (/^[-–—]?$/.test(text)) return "";
  const time = typedDuration(text, shop());
  if (typeof time === "number" && time >= 0) return time;
  throw new Error(`Nothing was pasted, since “${text}” from ${from} to ${to} is not a time.`);
}

/**
 * The cells may be times alone, a matrix with its families, or rows of from, to and time.
 * @param {string[][]} cells
 * @param {(down: number, right: number) => (string | undefined)[]} pairAt The families of the cell
 *   that lies so far from the one into which they were pasted.
 * @returns {string[][]} For each time: from, to and its text.
 */
export function pastedTimes(cells, pairAt) {
  /** @param {string | undefined} text */
  const isName = (text) =>
    Boolean(text && !/^[-–—]$/.test(text)) && typeof typedDuration(text, shop()) !== "number";
  const [first, ...rest] = cells;
  const sides = rest.map(([name]) => name);
  const tops = first.slice(1);
  // Families may be numbers, so a matrix is also known by having the same names on both edges.
  const isSquare = tops.length > 1 && tops.every((name) => name && sides.includes(name));
  const hasCorner = !first[0] || isName(first[0]);
  const isListed = (/** @type {string[]} */ row) => row.length === 3 && isName(row[1]) && row[0];
  if (!(isSquare && hasCorner) && cells.every(isListed))
    return isName(first[2]) && rest.length ? rest : cells;
  if (rest.length && hasCorner && (isSquare || (tops.length && tops.every(isName)))) {
    return rest.flatMap(([from, ...times]) =>
      tops.flatMap((to, at) => (from && to ? [[from, to, times[at] ?? ""]] : [])),
    );
  }
  return cells.flatMap((times, down) =>
    times.map((text, right) => {
      const [from, to] = pairAt(down, right);
      if (from && to) return [from, to, text];
      throw new Error(
        "Nothing was pasted, since the cells go beyond the table. Copy them with their families.",
      );
    }),
  );
}
