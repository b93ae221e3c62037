// The Gantt chart's geometry, and what the pointer and the keyboard do in it.

import { coloursOf } from "./colours.js";
import { dueText, duration, moment } from "./format.js";
import { AXIS, LABELS, paint } from "./paint.js";

const MARGIN = 8;
const MOST_ZOOM = 2000;

export class Gantt {
  schedule = null;
  selected = null;
  dropAt = null;
  #zoom = 1;
  #drag = null;
  #frame = 0;

  /**
   * `onSelect(job)`, `onMove(job, position)` and `onDrop(job, unit, behind)` tell of the planner's
   * wishes. `accepts(job, machine, unit)` says where a bar may be dropped.
   */
  constructor(box, tip, handlers) {
    Object.assign(this, { box, tip, ...handlers, canvas: box.querySelector("canvas") });
    new ResizeObserver(() => this.redraw()).observe(box);
    box.addEventListener("scroll", () => this.redraw());
    box.addEventListener("keydown", (event) => this.#onKey(event));
    this.canvas.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    this.canvas.addEventListener("pointerdown", (event) => this.#onPress(event));
    this.canvas.addEventListener("pointermove", (event) => this.#onHover(event));
    this.canvas.addEventListener("pointerup", (event) => this.#onRelease(event));
    this.canvas.addEventListener("pointercancel", () => this.#endDrag());
    this.canvas.addEventListener("pointerleave", () => (tip.hidden = true));
  }

  /** Colours go by the jobs' `order` in the problem, so that a move changes none. */
  show(schedule, { order, byFamily, marked }) {
    const rows = new Map(schedule.machines.flatMap((machine) =>
      machine.units.map((unit) => [unit.id, { machine, unit, bars: [] }])));
    for (const bar of schedule.gantt) rows.get(bar.unit).bars.push(bar);
    for (const { bars } of rows.values()) bars.sort((a, b) => a.start - b.start);
    Object.assign(this, {
      schedule,
      rows: [...rows.values()],
      rowHeight: Math.round(Math.min(Math.max(560 / rows.size, 16), 66)),
      ...coloursOf(schedule, order, byFamily),
      marked,
      late: new Set(schedule.late_jobs),
    });
    this.tip.hidden = true;
    this.redraw();
  }

  select(job, { reveal = false } = {}) {
    this.selected = job;
    const start = this.schedule.jobs.find(({ id }) => id === job)?.start;
    const x = this.x(start);
    if (reveal && (x < LABELS || x > this.width - 40)) this.box.scrollLeft += x - this.width / 3;
    this.redraw();
  }

  /** The time under `anchor` stays where it is. */
  zoomBy(factor, anchor = (LABELS + this.width) / 2) {
    const time = this.time(anchor);
    this.#zoom = Math.min(Math.max(this.#zoom * factor, 1), MOST_ZOOM);
    this.#resize();
    this.box.scrollLeft += this.x(time) - anchor;
    this.redraw();
  }

  fit() {
    this.#zoom = 1;
    this.redraw();
  }

  x(time) {
    return LABELS + time * this.scale - this.scrolled;
  }

  time(x) {
    return (x + this.scrolled - LABELS) / this.scale;
  }

  redraw() {
    cancelAnimationFrame(this.#frame);
    this.#frame = requestAnimationFrame(() => {
      if (!this.schedule || !this.box.clientWidth) return;
      this.#resize();
      const pen = this.canvas.getContext("2d");
      pen.scale(devicePixelRatio, devicePixelRatio);
      paint(pen, this);
    });
  }

  #resize() {
    const { box, canvas } = this;
    this.width = box.clientWidth;
    this.height = AXIS + this.rows.length * this.rowHeight;
    const plot = Math.max(this.width - LABELS - MARGIN, 50) * this.#zoom;
    canvas.parentElement.style.width = `${Math.floor(LABELS + plot + MARGIN)}px`;
    Object.assign(canvas.style, { width: `${this.width}px`, height: `${this.height}px` });
    Object.assign(canvas, { width: this.width * devicePixelRatio, height: this.height * devicePixelRatio });
    this.scale = plot / (this.schedule.makespan || 1);
    this.scrolled = box.scrollLeft;
  }

  #rowAt(y) {
    return this.rows[Math.floor((y - AXIS) / this.rowHeight)];
  }

  #barAt({ offsetX, offsetY }) {
    const bars = offsetX < LABELS ? [] : this.#rowAt(offsetY)?.bars;
    const within = (pixels) =>
      bars?.find((bar) => this.x(bar.start) - pixels <= offsetX && offsetX <= this.x(bar.end) + pixels);
    return within(0) ?? within(2);
  }

  #onPress(event) {
    const bar = event.button === 0 && this.#barAt(event);
    if (!bar) return;
    const targets = this.rows.filter(({ machine, unit }) => machine.id === bar.machine && this.accepts(bar.job, bar.machine, unit.id));
    this.#drag = { bar, targets, from: [event.offsetX, event.offsetY] };
    this.canvas.setPointerCapture(event.pointerId);
    this.onSelect(bar.job);
  }

  #onHover(event) {
    if (this.#drag && Math.hypot(event.offsetX - this.#drag.from[0], event.offsetY - this.#drag.from[1]) > 4) {
      const { bar: { unit }, targets } = this.#drag;
      const under = this.#rowAt(event.offsetY);
      const row = targets.includes(under) ? under : this.rows.find((each) => each.unit.id === unit);
      this.dropAt = { x: event.offsetX, row, targets };
      this.redraw();
    }
    const bar = this.dropAt === null && this.#barAt(event);
    this.canvas.style.cursor = this.#drag ? "grabbing" : bar ? "grab" : "";
    this.tip.hidden = !bar;
    if (!bar) return;
    this.tip.textContent = this.#describe(bar);
    this.tip.style.left = `${Math.min(event.clientX + 14, innerWidth - this.tip.offsetWidth - 20)}px`;
    this.tip.style.top = `${Math.min(event.clientY + 16, innerHeight - this.tip.offsetHeight - 8)}px`;
  }

  /** The job goes behind every other that is half done, on this unit, where it is dropped. */
  #onRelease(event) {
    if (this.dropAt !== null) {
      const { job } = this.#drag.bar;
      const time = this.time(event.offsetX);
      const { bars, unit } = this.dropAt.row;
      const before = bars.findLast((bar) => bar.job !== job && (bar.start + bar.end) / 2 < time);
      this.onDrop(job, unit.id, before?.job);
    }
    this.#endDrag();
  }

  #endDrag() {
    this.#drag = this.dropAt = null;
    this.redraw();
  }

  #onWheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.zoomBy(event.deltaY < 0 ? 1.25 : 0.8, event.offsetX);
  }

  #onKey(event) {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
    if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
    event.preventDefault();
    if (factor) return this.zoomBy(factor);
    const { sequence } = this.schedule;
    const position = sequence.indexOf(this.selected);
    if (event.shiftKey && position >= 0) this.onMove(this.selected, position + step);
    else this.onSelect(sequence[position < 0 ? 0 : position + step] ?? this.selected, { reveal: true });
  }

  #describe(bar) {
    const { schedule } = this;
    const job = schedule.jobs.find(({ id }) => id === bar.job);
    return [
      `${{ changeover: "Changeover for ", blocked: "Blocked by " }[bar.kind] ?? ""}${bar.job} on ${bar.unit}`,
      `${moment(bar.start, schedule)} to ${moment(bar.end, schedule)} (${duration(bar.end - bar.start, schedule)})`,
      job.due !== undefined && `Due ${dueText(job, schedule)}`,
      job.family && `Family ${job.family}`,
      job.tardiness > 0 && `Late by ${duration(job.tardiness, schedule)}`,
      bar.critical && "On the critical path",
    ].filter(Boolean).join("\n");
  }
}
