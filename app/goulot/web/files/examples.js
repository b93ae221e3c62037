// The examples, with a made-up machine shop that builds pumps and gearboxes from its own parts.

import { EXAMPLES } from "../examples.js";

const WEEKDAYS = /** @type {Api<"Weekday">[]} */ (["mon", "tue", "wed", "thu", "fri"]);
const EARLY = { days: WEEKDAYS, start: "06:00", end: "14:00" };
const LATE = { days: WEEKDAYS, start: "14:00", end: "22:00" };
const OPERATOR = [{ resource: "Operators" }];

/** Each has its name, its size against the usual, its customer and its due date. */
const ASSEMBLIES = /** @type {const} */ ([
  ["Pump 1", 1, "Acme", "2027-03-02T16:00"],
  ["Gearbox 2", 1.4, "Dupont", "2027-03-02T12:00"],
  ["Pump 3", 0.8, "Brandt", "2027-03-03T00:00"],
  ["Gearbox 4", 1.2, "Acme", "2027-03-02T10:00"],
]);

/** @type {(number: number, size: number) => Job[]} */
function partsOf(number, size) {
  const housing = [
    { machine: "Saw", time: 30 },
    { machine: "Mill", time: 200 * size },
    { machine: "Oven", time: 180, family: "Anneal", size: 2 },
    { machine: "Grinder", time: 40 * size },
  ];
  const shaft = [
    { machine: "Saw", time: 20 },
    { machine: "Lathe", time: 120 * size, alternatives: [{ machine: "Mill", time: 180 * size }] },
    { machine: "Oven", time: 240, family: "Harden" },
    { machine: "Grinder", time: 60 * size },
  ];
  return [
    { id: `Housing ${number}`, family: "Cast iron", operations: housing },
    { id: `Shaft ${number}`, family: "Steel", operations: shaft },
  ];
}

/** @returns {Problem} */
function machineShop() {
  const assemblies = ASSEMBLIES.flatMap(([id, size, customer, due_at], place) => {
    const parts = partsOf(place + 1, size);
    const assembly = {
      id,
      due_at,
      after_jobs: parts.map((part) => part.id),
      attributes: [{ name: "Customer", value: customer }],
      operations: [{ machine: "Assembly", time: 150 * size }],
    };
    return [...parts, assembly];
  });
  const spare = {
    id: "Spare flange",
    family: "Steel",
    due_at: "2027-03-01T14:00",
    attributes: [{ name: "Customer", value: "Brandt" }],
    operations: [
      { machine: "Lathe", time: 90 },
      { machine: "Mill", time: 60 },
      { machine: "Lathe", time: 30 },
    ],
  };
  const shifts = [
    { ...EARLY, count: 3 },
    { ...LATE, count: 2 },
  ];
  return {
    start: "2027-03-01T06:00",
    time_zone: "Europe/Paris",
    calendar: { shifts: [EARLY, LATE] },
    resources: [{ id: "Operators", calendar: { shifts } }],
    machines: [
      { id: "Saw", needs: OPERATOR },
      { id: "Lathe", needs: OPERATOR },
      { id: "Mill", count: 2, default_changeover_time: 30, needs: OPERATOR },
      { id: "Oven", capacity: 4, on_break: "continue" },
      { id: "Grinder", needs: OPERATOR },
      { id: "Assembly", needs: [{ resource: "Operators", amount: 2 }] },
    ],
    jobs: [...assemblies, spare],
  };
}

/** @type {Record<string, () => string | Promise<string>>} Each gives the text of a file. */
export const ALL_EXAMPLES = { ...EXAMPLES, "Machine shop": () => JSON.stringify(machineShop()) };
