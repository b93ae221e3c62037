// Warns of families whose changeovers would be free or wrong in silence.

import { familiesByMachine, initialFamilies, listedFamilies } from "./families.js";

const MOST_NAMED = 5;

/**
 * Whole sentences, each of which names the families and the machines.
 * @param {Problem} problem
 * @returns {string[]}
 */
export function unmatchedChangeovers(problem) {
  const machines = problem.machines.filter(
    (machine) => machine.changeovers?.length || machine.default_changeover_time,
  );
  if (!machines.length) return [];
  const met = familiesByMachine(problem);
  /** @type {Map<string, string[]>} */
  const machinesByWarning = new Map();
  for (const machine of machines) {
    const { families = [], bareOrders = [] } = met.get(machine.id) ?? {};
    for (const warning of warningsOf(machine, [...families], [...bareOrders])) {
      machinesByWarning.set(warning, [...(machinesByWarning.get(warning) ?? []), machine.id]);
    }
  }
  return [...machinesByWarning].map(([warning, ids]) => `On ${some(ids)}, ${warning}`);
}

/** @type {(machine: Machine, families: string[], bareOrders: string[]) => string[]} */
function warningsOf(machine, families, bareOrders) {
  const listed = listedFamilies(machine);
  const used = [...new Set([...families, ...initialFamilies(machine)])];
  const twins = spellingsOf([...used, ...listed]).filter(
    (names) => names.length > 1 && names.some((name) => used.includes(name)),
  );
  const warnings = twins.map(
    (names) =>
      `${some(names.map(quoted))} count as different families, each with its own changeovers. ` +
      "If they are one, spell them alike.",
  );
  // With a usual changeover, the table only needs to list the exceptions.
  if (machine.default_changeover_time) return warnings;

  const misspelt = new Set(twins.filter((names) => names.some((name) => listed.has(name))).flat());
  const lacking = used.filter((family) => !listed.has(family) && !misspelt.has(family));
  if (lacking.length) {
    const [noun, them] = lacking.length > 1 ? ["families", "them"] : ["family", "it"];
    warnings.push(
      `the changeovers lack the ${noun} ${some(lacking.map(quoted))}, ` +
        `so changing to or from ${them} takes no time.`,
    );
  }
  const bare = bareOrders.filter((id) => !listed.has(id));
  if (bare.length) {
    const have = bare.length > 1 ? "have" : "has";
    warnings.push(`${some(bare)} ${have} no family, and so no changeovers.`);
  }
  return warnings;
}

/**
 * Groups the names that differ only in case, accents, spaces or dashes.
 * @param {string[]} names
 */
function spellingsOf(names) {
  /** @type {Map<string, string[]>} */
  const groups = new Map();
  for (const name of new Set(names)) {
    const key = name
      .normalize("NFD")
      .toLowerCase()
      .replace(/[\s_-]|\p{M}/gu, "");
    groups.set(key, [...(groups.get(key) ?? []), name]);
  }
  return [...groups.values()];
}

/** @param {string} name */
const quoted = (name) => `“${name}”`;

/** @param {string[]} names */
function some(names) {
  const more = names.length - MOST_NAMED;
  const named = more > 1 ? [...names.slice(0, MOST_NAMED), `${more} more`] : names;
  return new Intl.ListFormat("en-GB").format(named);
}
