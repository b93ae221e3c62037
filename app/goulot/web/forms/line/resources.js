// The crews and tools that the machines share: their table, and the details of one.

import { ask, button, element, hint, table } from "../../dom.js";
import { field } from "../../fields.js";
import { counted } from "../../format.js";
import { freeName } from "../../problem.js";
import { acceptPastedRows } from "../pasting.js";
import {
  attempt,
  card,
  chosen,
  focusAt,
  guarded,
  icon,
  live,
  opener,
  part,
  row,
  shop,
  unseen,
} from "./controls.js";
import { pasteResources } from "./pasted.js";
import { downtimesForm } from "./periods.js";
import {
  addResource,
  prepareResourceName,
  removeResource,
  resourceIds,
  usersOf,
} from "./resource-edits.js";
import { shiftsForm } from "./shifts.js";

const MOST_NAMED = 3;

export function resourcesCard() {
  const resources = shop().resources ?? [];
  const headings = ["Crew or tool", "How many", "Needed by", "More", unseen("Remove")];
  const grid = table(headings, resources.map(cellsOf), "grid resources");
  acceptPastedRows(grid, pasteResources);
  const open = resources[chosen.resource];
  return card(
    "Crews and tools",
    resources.length > 0 && element("div", { className: "scroll tall", id: "resources" }, grid),
    row(
      button("Add a crew", () => add("Crew", shop().calendar)),
      button("Add a tool", () => add("Tool")),
      hint(
        resources.length
          ? "Say what needs them in a machine's details, or in an order's route."
          : "For people or tools that the machines have to share.",
      ),
    ),
    open && details(open, `/resources/${chosen.resource}`),
  );
}

/** @type {(noun: string, calendar?: Api<"Calendar"> | null) => void} */
function add(noun, calendar) {
  chosen.resource = resourceIds().length;
  const id = freeName(`${noun} `, resourceIds());
  attempt(`Add a ${noun.toLowerCase()}`, () =>
    addResource(calendar ? { id, calendar: structuredClone(calendar) } : { id }),
  );
  focusAt(`/resources/${chosen.resource}/id`);
}

/** @type {(resource: Api<"Resource">, place: number) => unknown[]} */
function cellsOf(resource, place) {
  const [at, { id }] = [`/resources/${place}`, resource];
  const count = field("number", `How many of ${id}`, at, resource, "count");
  return [
    guarded("text", `Name of crew or tool ${id}`, `${at}/id`, id, (name) =>
      prepareResourceName(resource, name),
    ),
    live(count, () => {
      const shifts = resource.calendar?.shifts;
      const isByShift = shifts?.length && shifts.every((shift) => shift.count != null);
      count.placeholder = isByShift ? "by shift" : "1";
    }),
    usersText(id) || "Nothing yet",
    opener("resource", place, id, () => [
      resource.calendar?.shifts?.length && counted(resource.calendar.shifts.length, "shift"),
      resource.calendar?.extra_hours?.length && "Overtime",
      resource.downtimes?.length && "Absences",
    ]),
    icon("×", `Remove crew or tool ${id}`, () => remove(id)),
  ];
}

/** @param {string} id */
function usersText(id) {
  const { machines, jobs } = usersOf(id);
  const named =
    machines.length > MOST_NAMED
      ? [counted(machines.length, "machine")]
      : machines.map(({ id }) => id);
  return [...named, ...(jobs.length ? [counted(jobs.length, "order")] : [])].join(", ");
}

/** @param {string} id */
function remove(id) {
  const [label, users] = [`Remove ${id}`, usersText(id)];
  const edit = () => {
    chosen.resource = -1;
    removeResource(id);
  };
  if (!users) {
    attempt(label, edit);
    return;
  }
  const text = `It is needed by ${users}. A substitute takes its place, or else the need goes too.`;
  ask(`${label}?`, element("p", {}, text), "Remove it", () => attempt(label, edit));
}

/** @type {(resource: Api<"Resource">, at: string) => HTMLElement} */
function details(resource, at) {
  const { id } = resource;
  return element(
    "fieldset",
    { id: "resource-details" },
    element("legend", {}, id),
    part("Shifts", shiftsForm(resource, at, id, { resource })),
    part("Absences", downtimesForm(resource, at, id, resource)),
  );
}
