// The Gantt chart's geometry, and what the pointer and the keyboard do in it.

import { clockOf, duration } from "./format.js";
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

  /** `onSelect(job)` and `onMove(job, position)` tell of the planner's wishes. */
  constructor(box, tip, { onSelect, onMove }) {
    Object.assign(this, { box, tip, onSelect, onMove, canvas: box.querySelector("canvas") });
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

  /** A job keeps the colour that it has in `palette`, a sequence, when it moves. */
  show(schedule, palette) {
    const rows = new Map(schedule.machines.flatMap((machine) =>
      machine.units.map((unit) => [unit.id, { machine, unit, bars: [] }])));
    for (const bar of schedule.gantt) rows.get(bar.unit).bars.push(bar);
    for (const { bars } of rows.values()) bars.sort((a, b) => a.start - b.start);
    Object.assign(this, {
      schedule,
      rows: [...rows.values()],
      rowHeight: Math.round(Math.min(Math.max(480 / rows.size, 12), 48)),
      colours: new Map(palette.map((job, index) => [job, index])),
      late: new Set(schedule.late_jobs),
      clock: clockOf(schedule),
    });
    this.tip.hidden = true;
    this.redraw();
  }

  select(job, { reveal = false } = {}) {
    this.selected = job;
    const start = this.schedule.jobs.find(({ id }) => id === job)?.start ?? 0;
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

  #barAt({ offsetX, offsetY }) {
    const bars = offsetX < LABELS ? [] : this.rows[Math.floor((offsetY - AXIS) / this.rowHeight)]?.bars;
    const within = (pixels) =>
      bars?.find((bar) => this.x(bar.start) - pixels <= offsetX && offsetX <= this.x(bar.end) + pixels);
    return within(0) ?? within(2);
  }

  #onPress(event) {
    const bar = event.button === 0 && this.#barAt(event);
    if (!bar) return;
    this.#drag = { bar, from: event.offsetX };
    this.canvas.setPointerCapture(event.pointerId);
    this.onSelect(bar.job);
  }

  #onHover(event) {
    if (this.#drag && Math.abs(event.offsetX - this.#drag.from) > 4) {
      this.dropAt = event.offsetX;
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
      const { job, unit } = this.#drag.bar;
      const time = this.time(event.offsetX);
      const { bars } = this.rows.find((row) => row.unit.id === unit);
      const before = bars.findLast((bar) => bar.job !== job && (bar.start + bar.end) / 2 < time);
      const others = this.schedule.sequence.filter((id) => id !== job);
      this.onMove(job, others.indexOf(before?.job) + 1);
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
    const { schedule, clock } = this;
    const job = schedule.jobs.find(({ id }) => id === bar.job);
    return [
      `${{ changeover: "Changeover for ", blocked: "Blocked by " }[bar.kind] ?? ""}${bar.job} on ${bar.unit}`,
      `${clock(bar.start)} to ${clock(bar.end)} (${duration(bar.end - bar.start, schedule)})`,
      job.due !== undefined && `Due ${clock(job.due)}`,
      job.tardiness > 0 && `Late by ${duration(job.tardiness, schedule)}`,
      bar.critical && "On the critical path",
    ].filter(Boolean).join("\n");
  }
}
