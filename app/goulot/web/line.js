// The line in forms: its calendar, and each machine's units and rules.

import { daysForm, downtimesForm, shiftsForm } from "./calendars.js";
import { changeoversForm } from "./changeovers.js";
import { button, byId, element, hint, labelled, redraw, table } from "./dom.js";
import { choice, dated, field, input, markFaults, when } from "./fields.js";
import { unitOf } from "./format.js";
import { editUnits, nameUnits, put, setUnitCount, unitsOf, useDates } from "./problem.js";
import { change, work } from "./work.js";

const ON_BREAK = [["", "Pauses"], ["avoid", "May not pause"], ["continue", "Runs on unattended"]];
const OVERTAKING = [["", "If there are parallel units"], ["true", "Yes"], ["false", "No"]];
let chosen = 0;

export const revealMachine = (index) => (chosen = index);

const card = (title, ...content) => element("section", { className: "card" }, element("h2", {}, title), ...content);
const part = (title, ...content) => element("section", {}, element("h3", {}, title), ...content);

export function showLine() {
  const { problem } = work;
  chosen = Math.min(chosen, problem.machines.length - 1);
  redraw(byId("line-panel"), machinesCard(problem), machineCard(problem.machines[chosen], `/machines/${chosen}`, problem), calendarCard(problem));
  markFaults();
}

function calendarCard(problem) {
  const setStart = (wall) => put(problem, "start", wall || problem.start);
  const zones = [...new Set([problem.time_zone, ...Intl.supportedValuesOf("timeZone"), "UTC"])].map((zone) => [zone, zone]);
  return card("The whole line",
    element("div", { className: "form" },
      problem.start ? [
        labelled("The plan starts", dated("The plan starts", "/start", problem.start, setStart)),
        labelled("Time zone", choice("Time zone", "/time_zone", zones, problem.time_zone, (zone) => (problem.time_zone = zone))),
      ] : button("Plan with dates", () => change(() => useDates(problem))),
      labelled("Orders may overtake", choice("Orders may overtake", "/overtaking", OVERTAKING, String(problem.overtaking ?? ""), (value) =>
        put(problem, "overtaking", value && value === "true")))),
    part("Usual shifts", shiftsForm(problem, "", "the line")),
    part("Holidays", daysForm(problem, "holidays", "", "holiday")));
}

function machinesCard(problem) {
  const unit = unitOf(problem);
  const headings = ["Machine", "Units", "At a break", "Buffer places after it", `Longest wait after it (${unit})`, `Transfer (${unit})`, `Usual changeover (${unit})`, "More"];
  const rows = problem.machines.map((machine, k) => {
    const [at, { id }] = [`/machines/${k}`, machine];
    const open = () => {
      chosen = k;
      showLine();
      byId("machine-title").scrollIntoView({ block: "nearest" });
    };
    return [
      id,
      input("number", `Units of ${id}`, `${at}/count`, machine.count ?? unitsOf(machine).length, (count) => setUnitCount(machine, count || 1, problem), { redraws: Boolean(machine.units) }),
      choice(`${id} at a break`, `${at}/on_break`, ON_BREAK, machine.on_break?.replace("pause", ""), (rule) => put(machine, "on_break", rule)),
      field("number", `Buffer after ${id}`, at, machine, "buffer", { placeholder: "any" }),
      field("duration", `Longest wait after ${id}`, at, machine, "max_wait", { placeholder: "any" }),
      field("duration", `Transfer after ${id}`, at, machine, "transfer_time", { placeholder: "0" }),
      field("duration", `Usual changeover on ${id}`, at, machine, "default_changeover_time", { placeholder: "0" }),
      button(summaryOf(machine), open, { className: "quiet", ariaPressed: String(k === chosen), ariaLabel: `${summaryOf(machine)}: more of ${id}` }),
    ];
  });
  return card("Machines", element("div", { className: "scroll tall" }, table(headings, rows, "grid machines")));
}

function summaryOf({ calendar, downtimes, changeovers }) {
  return [calendar && "Own shifts", downtimes && "Downtimes", changeovers && "Changeovers"].filter(Boolean).join(", ") || "Open";
}

function machineCard(machine, at, problem) {
  const section = card(machine.id,
    part("Shifts", shiftsForm(machine, at, machine.id, problem.calendar)),
    part("Downtimes", downtimesForm(machine, at, machine.id)),
    part("Changeovers", changeoversForm(machine, at)),
    part("At the start of the plan", stateForm(machine, at)),
    part("Units", machine.units ? machine.units.map((unit, u) => unitForm(unit, `${at}/units/${u}`, machine, problem)) : [
      hint("Its units are all alike."),
      button("Let its units differ", () => change(() => nameUnits(machine))),
    ]));
  section.firstChild.id = "machine-title";
  return section;
}

function stateForm(owner, at) {
  return element("div", { className: "form" },
    labelled("Set up for the family", field("text", `Family that ${owner.id} is set up for`, at, owner, "initial_family")),
    labelled("Busy until", when(`${owner.id} is busy until`, at, owner, "available_from")));
}

function unitForm(unit, at, machine, problem) {
  const rename = (id) => editUnits(machine, problem, () => (unit.id = id));
  return element("fieldset", {}, element("legend", {}, unit.id),
    element("div", { className: "form" },
      labelled("Name", input("text", `Name of unit ${unit.id}`, `${at}/id`, unit.id, rename)),
      labelled("Takes this many times as long", field("number", `Time factor of ${unit.id}`, at, unit, "time_factor", { placeholder: "1" })),
      [...stateForm(unit, at).children]),
    shiftsForm(unit, at, `unit ${unit.id}`, machine.calendar ?? problem.calendar),
    downtimesForm(unit, at, `unit ${unit.id}`));
}
