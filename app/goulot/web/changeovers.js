// The form for a machine's changeovers: from each family to each other one.

import { element, hint, table } from "./dom.js";
import { input } from "./fields.js";
import { unitOf } from "./format.js";
import { familyAt, put } from "./problem.js";
import { work } from "./work.js";

const MOST_FAMILIES = 25;

export function changeoversForm(machine, at) {
  const { problem } = work;
  const used = new Set(problem.jobs.flatMap((job) => familyAt(job, machine.id) ?? []));
  // A changeover that is under way has a made-up family, from which alone there are times.
  const listed = new Set(machine.changeovers?.map(({ to_family }) => to_family));
  const families = [...new Set([...(machine.changeovers?.map(({ from_family }) => from_family).filter((each) => listed.has(each)) ?? []), ...listed, ...used])];
  if (families.length < 2) return hint("Changeovers are between families. Give the orders theirs first.");
  if (families.length > MOST_FAMILIES) return hint(`There are ${families.length} families. Save the workbook, and edit its sheet Changeovers.`);

  const place = (from, to) => machine.changeovers?.findIndex((each) => each.from_family === from && each.to_family === to) ?? -1;
  const cell = (from, to) => input("duration", `Changeover on ${machine.id} from ${from} to ${to}`, `${at}/changeovers/${place(from, to)}`,
    machine.changeovers?.[place(from, to)]?.time, (time) => {
      const [list, found] = [machine.changeovers ?? [], place(from, to)];
      const entries = time === "" ? [] : [{ from_family: from, to_family: to, time }];
      put(machine, "changeovers", found < 0 ? [...list, ...entries] : list.toSpliced(found, 1, ...entries));
      for (const [pair, box] of boxes) box.dataset.at = `${at}/changeovers/${place(...pair)}`;
    }, { placeholder: from === to ? "0" : String(machine.default_changeover_time ?? 0) });
  const boxes = families.flatMap((from) => families.map((to) => [[from, to], cell(from, to)]));
  const rows = families.map((from, row) => [from, ...boxes.slice(row * families.length, (row + 1) * families.length).map(([, box]) => box)]);
  return element("div", { className: "scroll tall" }, table([`From ↓ to → (${unitOf(problem)})`, ...families], rows, "grid matrix"));
}

/** Changeovers that no order can meet are likely to be between other names. */
export function unmatchedChangeovers(problem) {
  return problem.machines
    .filter(({ id, changeovers }) => {
      const listed = new Set(changeovers?.map(({ to_family }) => to_family));
      return listed.size > 0 && !problem.jobs.some((job) => listed.has(familyAt(job, id) ?? job.id));
    })
    .map(({ id }) => `No order has a family that the changeovers of ${id} list, so they have no effect.`);
}
