// Which of an import's doubts are still open. Some are settled by describing the line.

import { work } from "../state/store.js";
import { ownersIn, same } from "./line.js";

/** Those that must be settled before solving. */
export function openDoubts() {
  const { doubts, problem, reading } = work;
  return doubts.filter((doubt) => !problem || !isSettledBy(doubt, problem, reading?.asRead));
}

/**
 * The crew or the tool whose count was guessed, if the doubt is about one.
 * @param {Api<"Doubt">} doubt
 */
export const guessedResource = ({ option, choices }) =>
  option === "resources" ? choices?.[0]?.values[0].replace(/=[^=]*$/, "") : undefined;

/**
 * @param {Api<"Doubt">} doubt
 * @param {Problem} problem As it stands.
 * @param {Problem} [asRead]
 */
export function isSettledBy(doubt, problem, asRead) {
  if (doubt.option === "start") return true;
  if (doubt.option === "shifts") {
    const calendarsOf = (/** @type {Problem} */ each) =>
      ownersIn({ ...each, resources: [] }).flatMap(({ calendar }) => calendar ?? []);
    return calendarsOf(problem).length > (asRead ? calendarsOf(asRead).length : 0);
  }
  const name = guessedResource(doubt);
  const [now, before] = [problem, asRead].map((p) => p?.resources?.find(({ id }) => id === name));
  return Boolean(before) && !same(now, before);
}
