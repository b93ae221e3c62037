// Draws the visible part of a Gantt chart. A canvas stays quick with tens of thousands of bars.

import { clockOf, number, secondsPerUnit, wallClockOfStart } from "./format.js";

export const LABELS = 112;
export const AXIS = 26;

const COLOURS = ["#a9c7e8", "#f3c98b", "#a8d5ba", "#d7b8e0", "#f2b5a7", "#9fd3d8", "#d9d59a", "#c3c2ea", "#e8b6cd", "#bcd79b"];
const INK = "#1d2733";
const CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 240, 360, 720, 1440, 2880, 10080, 40320, 161280, 645120];

/** `view` has the schedule's rows and the geometry: see `Gantt`. */
export function paint(pen, view) {
  const { schedule, rows, rowHeight, width, height } = view;
  pen.clearRect(0, 0, width, height);
  pen.font = "12px system-ui, sans-serif";
  pen.textBaseline = "middle";
  const top = (row) => AXIS + row * rowHeight;
  const fill = (colour, ...box) => {
    pen.fillStyle = colour;
    pen.fillRect(...box);
  };

  rows.forEach(({ machine, unit }, row) => {
    const isLimiting = machine.id === schedule.limiting.machine;
    if (isLimiting) fill("#fff1cf", 0, top(row), width, rowHeight);
    const startsMachine = row > 0 && machine !== rows[row - 1].machine;
    if (startsMachine && rows.length > schedule.machines.length) fill("#aab2bc", 0, top(row), width, 1);
    pen.save();
    pen.font = `${isLimiting ? 700 : 500} ${Math.min(13, rowHeight - 2)}px system-ui, sans-serif`;
    pen.fillStyle = INK;
    pen.fillText(fitted(pen, unit.id.startsWith(machine.id) ? unit.id : `${machine.id} · ${unit.id}`, LABELS - 14), 6, top(row) + rowHeight / 2);
    pen.restore();
  });

  pen.save();
  pen.beginPath();
  pen.rect(LABELS, 0, width, height);
  pen.clip();
  rows.forEach(({ unit }, row) => {
    for (const { start, end } of unit.closed ?? []) {
      fill("#e3e6ea", view.x(start), top(row) + 1, view.x(end) - view.x(start), rowHeight - 2);
    }
  });
  for (const [time, label] of ticks(view)) {
    fill("#1d27331f", Math.round(view.x(time)), 6, 1, height);
    pen.fillStyle = "#5a6675";
    if (view.x(time) + pen.measureText(label).width < width - 5) pen.fillText(label, view.x(time) + 5, 13);
  }
  pen.textAlign = "center";
  rows.forEach(({ bars }, row) => bars.forEach((bar) => paintBar(pen, view, bar, top(row), fill)));
  if (view.dropAt !== null) fill("#14535c", view.dropAt - 1, AXIS, 3, height);
  pen.restore();
}

function paintBar(pen, view, bar, top, fill) {
  const left = Math.max(view.x(bar.start), LABELS - 4);
  const length = Math.min(view.x(bar.end), view.width + 4) - left;
  if (length < 0) return;
  const width = Math.max(length - (length > 4 ? 1 : 0), 0.6);
  const height = Math.round(view.rowHeight * 0.66);
  const y = top + Math.round((view.rowHeight - height) / 2);
  const edge = view.rowHeight > 24 ? 3 : 2;
  const chosen = bar.job === view.selected;

  if (bar.kind !== "processing") {
    fill(bar.kind === "blocked" ? "#e8832a" : "#66717f", left, y + height / 4, width, height / 2);
  } else {
    fill(chosen ? "#14535c" : COLOURS[view.colours.get(bar.job) % COLOURS.length], left, y, width, height);
    if (view.late.has(bar.job)) fill("#c0262d", left, y, width, edge);
    if (width > 16 && height > 11 && pen.measureText(bar.job).width < width - 2) {
      pen.fillStyle = chosen ? "white" : INK;
      pen.fillText(bar.job, left + width / 2, y + height / 2 + 1);
    }
  }
  if (bar.critical) fill(INK, left, y + height, Math.max(length, 0.6), edge);
}

function fitted(pen, text, room) {
  let shown = text;
  while (shown.length > 2 && pen.measureText(shown).width > room) shown = `${shown.slice(0, -2)}…`;
  return shown;
}

/** Round times, or round hours of the plant's clock, about a label's width apart. */
function* ticks(view) {
  const { schedule } = view;
  const [from, until] = [view.time(LABELS), view.time(view.width)];
  const least = view.time(LABELS + (schedule.start_at ? 90 : 70)) - from;
  const power = 10 ** Math.floor(Math.log10(least));
  let step = [1, 2, 5, 10].map((factor) => factor * power).find((each) => each >= least);
  let [origin, label] = [0, number];
  if (schedule.start_at) {
    const unit = secondsPerUnit(schedule);
    step = CLOCK_STEPS.map((minutes) => (60 * minutes) / unit).find((each) => each >= least) ?? step;
    origin = -((wallClockOfStart(schedule) / 1000 / unit) % step);
    const long = schedule.makespan * unit > 6 * 86400;
    label = clockOf(schedule, long ? { day: "numeric", month: "short" } : { weekday: "short" });
  }
  for (let count = Math.ceil((from - origin) / step); origin + count * step <= until; count++) {
    yield [origin + count * step, label(origin + count * step)];
  }
}
