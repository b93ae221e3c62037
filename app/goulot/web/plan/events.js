// What befalls a plan during the week: a rush order, or a breakdown.

import { wallFrom } from "../clock.js";
import { ask, byId, element, hint, labelled, select } from "../dom.js";
import { say } from "../feedback.js";
import { typedDuration, unitOf, wallIn } from "../format.js";
import { nameUnits, unitsOf } from "../problem.js";
import { change, work } from "../state/store.js";
import { requestOf, shown } from "../state/timing.js";
import { amountIn, box, form, startOf, timeInput } from "./inputs.js";
import { orderForm } from "./order-form.js";
import { isSearching } from "./search.js";

const WEIGHT_OF_A_RUSH = 10;

/**
 * From here on the floor has a plan. Solves move little, and what moves is listed against it.
 * @type {(label: string, advice: string, edit: (problem: Problem) => void) => void}
 */
function replan(label, advice, edit) {
  change(
    () => {
      edit(requestOf().problem);
      work.baseline ??= structuredClone(work.plan);
      if (work.keep === "nothing") work.keep = "most";
    },
    { label },
  );
  if (!isSearching()) say(advice);
}

byId("rush").onclick = () => {
  const { problem } = requestOf();
  const order = orderForm(problem, "Rush");
  const day = startOf(problem).slice(0, 10);
  const due = box(problem.start ? { type: "date", value: day, max: "9000-12-31" } : {});
  const dueTime = element("input", { type: "time" });
  const weight = box({ type: "number", min: 0, step: "any", value: WEIGHT_OF_A_RUSH });
  const urgency = form(
    labelled(problem.start ? "Due" : `Due (${unitOf(problem)} after the start)`, due),
    problem.start && labelled("By, if not the end of the day", dueTime),
    labelled("Counts as this many orders", weight),
  );
  ask("Add a rush order", [...order.nodes, urgency], "Add", () => {
    const [job, ...parts] = order.read();
    job.weight = weight.valueAsNumber;
    if (problem.start) job.due_at = wallFrom(due.value, dueTime.value, true);
    else job.due = amountIn(due, problem);
    const advice = "Added and fitted in. Solve to look for a better place.";
    replan(`Add ${job.id}`, advice, ({ jobs }) => jobs.push(job, ...parts));
  });
};

/**
 * @typedef {object} Victim What can break down or be away.
 * @property {string} name
 * @property {(problem: Problem) => {downtimes?: Api<"Downtime">[] | null} | undefined} findIn
 * @property {boolean} [isCrew] Whether some of it can be away while the rest works.
 */

/** @type {(problem: Problem) => Victim[]} */
function victimsIn({ machines, resources }) {
  /** @type {(id: string) => (problem: Problem) => Machine | undefined} */
  const machineCalled = (id) => (problem) => problem.machines.find((each) => each.id === id);
  /** @type {(machine: Machine) => Victim[]} */
  const ofMachine = (machine) => {
    const findIn = machineCalled(machine.id);
    /** @type {string[]} */
    const units = unitsOf(machine).length > 1 ? unitsOf(machine) : [];
    const ofUnits = units.map((name, place) => ({
      name,
      findIn: (/** @type {Problem} */ problem) => nameUnits(findIn(problem))[place],
    }));
    return [{ name: machine.id, findIn }, ...ofUnits];
  };
  /** @type {(resource: Api<"Resource">) => Victim} */
  const ofResource = ({ id, count, calendar }) => ({
    name: id,
    findIn: (problem) => problem.resources?.find((each) => each.id === id),
    isCrew: [count, ...(calendar?.shifts ?? []).map((shift) => shift.count)].some(
      (each) => (each ?? 1) > 1,
    ),
  });
  return [...machines.flatMap(ofMachine), ...(resources ?? []).map(ofResource)];
}

byId("breakdown").onclick = () => {
  const { problem } = requestOf();
  const victims = victimsIn(problem);
  const which = select(
    victims.map(({ name }, place) => [String(place), name]),
    "0",
  );
  const away = box({ type: "number", min: 1, value: 1 });
  const howMany = labelled("How many are away", away);
  which.onchange = () => {
    howMany.hidden = away.disabled = !victims[which.value].isCrew;
  };
  which.onchange();
  const usual = typedDuration("4h", problem);
  const from = timeInput("From", problem, { wall: startOf(problem), amount: 0 });
  const later = problem.start ? wallIn(shown()?.schedule, usual) : "";
  const until = timeInput("Until", problem, { wall: later, amount: usual });
  const what = labelled(
    problem.resources?.length ? "Machine, unit or crew" : "Machine or unit",
    which,
  );
  const remark =
    !problem.start && hint("This plan has no dates, so 8:00 means eight hours after its start.");
  ask("Add a breakdown", [form(what, howMany), form(from.node, until.node), remark], "Add", () => {
    const { name, findIn, isCrew } = victims[which.value];
    const times = { ...from.read("start"), ...until.read("end") };
    const [start, end] = Object.values(times);
    if (end <= start) throw new Error("It must end after it starts.");
    if (end <= (startOf(problem) || 0)) throw new Error("It ends before the plan starts.");
    const downtime = { ...times, ...(isCrew && { count: away.valueAsNumber }) };
    replan(`Add a breakdown of ${name}`, "Added. Solve to plan around it.", (present) => {
      const owner = findIn(present);
      if (!owner) throw new Error(`There is no ${name} any more.`);
      owner.downtimes = [...(owner.downtimes ?? []), downtime];
      // Unlike pins, moves by hand must not hold work on a unit that is down.
      work.dragged = work.dragged.map((each) => ({ ...each, givesWay: true }));
    });
  });
};
