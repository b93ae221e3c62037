// Made-up order books to try.

/** The same times on every visit, from a small linear congruential generator. */
function table(machines, jobs, seed) {
  const time = () => 5 + ((seed = (seed * 16807) % 2147483647) % 90);
  const rows = Array.from({ length: jobs }, (_, job) => [`WO-${101 + job}`, ...machines.map(time)]);
  return [["Order", ...machines], ...rows].map((row) => row.join(",")).join("\n");
}

export const EXAMPLES = {
  Workshop: () => table(["Saw", "Lathe", "Mill", "Paint", "Pack"], 12, 2027),
  "Shifts and due dates": async () => (await fetch("web/template.json")).text(),
  "Large line": () => table(Array.from({ length: 20 }, (_, k) => `Station ${k + 1}`), 500, 1990),
};
