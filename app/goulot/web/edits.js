// Carries the planner's edits over to another reading of the same file.

const same = (a, b) => JSON.stringify(a) === JSON.stringify(b);
const isRecord = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const shapeOf = ({ machines, time_unit }) => [machines.map(({ id }) => id), time_unit];

/** Null if there are edits, and they do not fit: the machines or the unit of time are others now. */
export function withEdits(read, edited, reread) {
  if (same(read, edited)) return reread;
  return same(shapeOf(read), shapeOf(reread)) ? JSON.parse(JSON.stringify(merged(read, edited, reread))) : null;
}

/** Where both have changed a value, the edit wins. */
function merged(read, edited, reread) {
  if (same(read, edited)) return reread;
  if (same(read, reread)) return edited;
  const all = [read, edited, reread];
  if (all.every(isRecord)) {
    return Object.fromEntries(Object.keys({ ...reread, ...edited }).map((key) => [key, merged(...all.map((each) => each[key]))]));
  }
  if (!all.every(Array.isArray)) return edited;
  if (all.every((list) => list.every((each) => each.id))) {
    const maps = all.map((list) => new Map(list.map((each) => [each.id, each])));
    const ids = new Set([...reread, ...edited].map(({ id }) => id));
    return [...ids].map((id) => merged(...maps.map((map) => map.get(id)))).filter(Boolean);
  }
  const areTimes = all.every((list) => list.length === read.length && list.every(Number.isFinite));
  return areTimes ? read.map((_, k) => merged(...all.map((list) => list[k]))) : edited;
}
