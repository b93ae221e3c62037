// The colour of each job's bars.

const COLOURS = ["#a9c7e8", "#f3c98b", "#a8d5ba", "#d7b8e0", "#f2b5a7", "#9fd3d8", "#d9d59a", "#c3c2ea", "#e8b6cd", "#bcd79b"];
// A family called Red must not be drawn in blue. These are light enough for dark labels.
const NAMED = new Map(Object.entries({
  white: "#fbfaf4", grey: "#c5cad0", gray: "#c5cad0", black: "#8d96a1", red: "#f2a39b", blue: "#a9c7e8",
  green: "#a8d5ba", yellow: "#f2e291", orange: "#f3c98b", brown: "#cfb199", purple: "#d7b8e0", pink: "#f3c2d8",
}));
const NO_FAMILY = "#dfe3d6";

/** `colours` by job, and the `legend` by family. */
export function coloursOf(schedule, order, byFamily) {
  if (!byFamily) return { colours: new Map(order.map((job, index) => [job, COLOURS[index % COLOURS.length]])), legend: new Map() };
  const families = [...new Set(schedule.jobs.flatMap(({ family }) => family ?? []))].sort();
  const named = (family) => NAMED.get(family.toLowerCase());
  const isOfColours = families.every(named);
  const legend = new Map(families.map((family, index) => [family, isOfColours ? named(family) : COLOURS[index % COLOURS.length]]));
  return { colours: new Map(schedule.jobs.map(({ id, family }) => [id, legend.get(family) ?? NO_FAMILY])), legend };
}
