// Draws the visible part of a Gantt chart. A canvas stays quick with tens of thousands of bars.

import { dayText, duration, secondsPerUnit, wallIn } from "./format.js";

export const LABELS = 112;
export const AXIS = 26;

const INK = "#1d2733";
const CLOCK_STEPS = [1, 5, 15, 30, 60, 120, 240, 360, 720, 1440, 2880, 10080, 40320, 161280, 645120].map((minutes) => 60 * minutes);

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
  if (view.dropAt) {
    const { x, row, targets } = view.dropAt;
    for (const target of targets) fill("#14535c18", LABELS, top(rows.indexOf(target)), width, rowHeight);
    fill("#14535c", x - 1, top(rows.indexOf(row)), 3, rowHeight);
  }
  pen.restore();
}

function paintBar(pen, view, bar, top, fill) {
  const left = Math.max(view.x(bar.start), LABELS - 4);
  const length = Math.min(view.x(bar.end), view.width + 4) - left;
  if (length < 0) return;
  const width = Math.max(length - (length > 4 ? 1 : 0), 0.6);
  const height = Math.round(view.rowHeight * (view.rowHeight > 50 ? 0.84 : 0.7));
  const y = top + Math.round((view.rowHeight - height) / 2);
  const edge = view.rowHeight > 24 ? 3 : 2;
  const chosen = bar.job === view.selected;

  if (bar.kind !== "processing") {
    fill(bar.kind === "blocked" ? "#e8832a" : "#66717f", left, y + height / 4, width, height / 2);
  } else {
    if (width > 3) fill("#1d273380", left, y, width, height);
    const inset = width > 3 ? 0.6 : 0;
    fill(chosen ? "#14535c" : view.colours.get(bar.job), left + inset, y + inset, width - 2 * inset, height - 2 * inset);
    if (view.late.has(bar.job)) fill("#c0262d", left, y, width, edge);
    if (view.marked.has(bar.job)) fill("#6a3fb5", left, y + height - edge, width, edge);
    pen.fillStyle = chosen ? "white" : INK;
    if (width > 7 && height > 10) paintLabel(pen, bar.job, left + width / 2, y + height / 2 + 1, width - 2, height - 6);
  }
  if (bar.critical) fill(INK, left, y + height, Math.max(length, 0.6), edge);
}

/** Upright where it fits, or else turned. An id's end tells more than its beginning. */
function paintLabel(pen, text, x, y, width, height) {
  if (pen.measureText(text).width < width) return pen.fillText(text, x, y);
  pen.save();
  pen.font = `${Math.min(width + 2, 11)}px system-ui, sans-serif`;
  pen.translate(x, y);
  if (height > width) pen.rotate(-Math.PI / 2);
  const fits = (each) => pen.measureText(each).width <= Math.max(width, height);
  const shown = [text.length < 7 && text, text.match(/\d{3,}$/)?.[0], text, `…${text.slice(-5)}`].find((each) => each && fits(each));
  if (shown) pen.fillText(shown, 0, 0.5);
  return pen.restore();
}

function fitted(pen, text, room) {
  let shown = text;
  while (shown.length > 2 && pen.measureText(shown).width > room) shown = `${shown.slice(0, -2)}…`;
  return shown;
}

/** Round hours or days, of the plant's clock if it has one, about a label's width apart. */
function* ticks(view) {
  const { schedule } = view;
  const unit = secondsPerUnit(schedule);
  const [from, until] = [view.time(LABELS), view.time(view.width)];
  const least = (view.time(LABELS + 80) - from) * unit;
  const seconds = least < 30 || least > CLOCK_STEPS.at(-1) ? 10 ** Math.ceil(Math.log10(least)) : CLOCK_STEPS.find((each) => each >= least);
  const step = seconds / unit;
  const wall = (time) => Date.parse(`${wallIn(schedule, time)}Z`) / 1000 / unit;
  const origin = schedule.start_at ? -(wall(0) % step) : 0;
  for (let count = Math.ceil((from - origin) / step); origin + count * step <= until; count++) {
    let time = origin + count * step;
    if (!schedule.start_at) {
      yield [time, duration(time, schedule)];
      continue;
    }
    if (seconds > 3600) time -= Math.round(((wall(time) - wall(0) - time) * unit) / 900) * 900 / unit; // The clocks have changed.
    const [day, clock] = wallIn(schedule, time).split("T");
    yield [time, clock === "00:00" ? dayText(day) : `${dayText(day).split(/[ ,]/)[0]} ${clock}`];
  }
}
