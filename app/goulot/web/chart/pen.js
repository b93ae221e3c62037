// The canvas's colours, and the strokes that the parts of the chart share.

import { canvas, LABELS, view, xOf } from "./viewport.js";

export const pen = /** @type {CanvasRenderingContext2D} */ (
  canvas.getContext("2d", { alpha: false })
);

/** The legend in chart.css has the same colours. */
export const COLOUR = {
  ink: "#1d2733",
  soft: "#5a6675",
  outline: "#8e9399",
  grid: "#1d27331f",
  rule: "#c5ccd3",
  limiting: "#fff1cf",
  closed: "#e3e6ea",
  changeover: "#66717f",
  blocked: "#e8832a",
  late: "#c0262d",
  moved: "#6a3fb5",
  picked: "#14535c",
  part: "#62b0ba",
  used: "#9cc3c8",
  full: "#e9a94b",
};

/** @type {(colour: string | CanvasPattern, x: number, y: number, width: number, height: number) => void} */
export function fill(colour, x, y, width, height) {
  pen.fillStyle = colour;
  pen.fillRect(x, y, width, height);
}

/**
 * The left edge and the width of the part of a period that is in view, or nothing.
 * @param {{start: number, end: number}} period
 */
export function spanOf({ start, end }) {
  const [left, right] = [Math.max(xOf(start), LABELS - 4), Math.min(xOf(end), view.width + 4)];
  return right >= left ? { x: left, width: right - left } : undefined;
}

/** Red stripes, so that a breakdown is told from the night without its colour too. */
export const STRIPES = (() => {
  const tile = new OffscreenCanvas(8, 8);
  const own = /** @type {OffscreenCanvasRenderingContext2D} */ (tile.getContext("2d"));
  Object.assign(own, { fillStyle: "#fbe3e1", strokeStyle: "#d9625c", lineWidth: 1.5 });
  own.fillRect(0, 0, 8, 8);
  own.stroke(new Path2D("M-2 2L2 -2M0 8L8 0M6 10L10 6"));
  return /** @type {CanvasPattern} */ (pen.createPattern(tile, "repeat"));
})();

/** @type {(size: number, weight?: number) => string} */
export const fontOf = (size, weight = 400) => `${weight} ${size}px system-ui, sans-serif`;

export const LABEL_SIZE = 11;
const MOST_WIDTHS_KEPT = 50_000;
/** @type {Map<string, number>} */
const widths = new Map();

/** @param {string} text It is measured once, in the font of the bars' labels. */
function widthOf(text) {
  if (widths.size > MOST_WIDTHS_KEPT) widths.clear();
  const width = widths.get(text) ?? pen.measureText(text).width;
  widths.set(text, width);
  return width;
}

/**
 * Writes an id in the middle of a bar: upright where it fits, or else turned. Its end tells more
 * than its beginning. The pen must have the labels' font, and be centred.
 * @type {(id: string, colour: string, x: number, y: number, width: number, height: number) => void}
 */
export function label(id, colour, x, y, width, height) {
  if (width < 7 || height < 10) return;
  const fits = widthOf(id) < width - 3;
  const isTurned = !fits && height > width;
  const size = isTurned ? Math.min(width / LABEL_SIZE, 1) : 1;
  const room = ((isTurned ? height : width) - 4) / size;
  const text = fits ? id : shortForms(id).find((each) => each && widthOf(each) <= room);
  if (!text) return;
  pen.fillStyle = colour;
  if (!isTurned) return pen.fillText(text, x + width / 2, y + height / 2 + 1);
  pen.save();
  pen.transform(0, -size, size, 0, x + width / 2 + 0.5, y + height / 2);
  pen.fillText(text, 0, 0);
  pen.restore();
}

/** @param {string} id */
const shortForms = (id) => [id.length < 7 && id, /\d{3,}$/.exec(id)?.[0], id, `…${id.slice(-5)}`];

/** @type {(text: string, room: number) => string} In the pen's present font. */
export function shortened(text, room) {
  let shown = text.slice(0, 60);
  while (shown.length > 2 && pen.measureText(shown).width > room) shown = `${shown.slice(0, -2)}…`;
  return shown;
}
