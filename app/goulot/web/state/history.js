// The states that the work has been in. They share the fields that did not change between them.

/**
 * @typedef {object} Step
 * @property {string} label What led to this state, such as "Move WO-7".
 * @property {Record<string, string>} parts For each field of the work, the id of its JSON text.
 * @property {boolean} [replaces] Whether it replaced work, as opening a file does.
 */

const MOST_STEPS = 200;
const FEWEST_STEPS = 10;
const MOST_CHARACTERS = 60_000_000;

export class History {
  /**
   * @param {Step[]} steps The oldest comes first.
   * @param {number} at The place of the present one. Those after it were undone.
   * @param {Map<string, string>} texts By their ids.
   */
  constructor(steps = [], at = -1, texts = new Map()) {
    this.steps = steps;
    this.at = at;
    this.texts = texts;
  }

  /** The present state's fields. */
  present() {
    return this.stateAt(this.at);
  }

  /** @param {number} place */
  stateAt(place) {
    const parts = Object.entries(this.steps[place]?.parts ?? {});
    return Object.fromEntries(parts.map(([name, id]) => [name, JSON.parse(this.#text(id))]));
  }

  /** The place of the last step that replaced work, if it is one of the latest few. */
  lastReplacement() {
    const place = this.steps.findLastIndex((step, each) => each <= this.at && step.replaces);
    return place > 0 && this.at - place < FEWEST_STEPS ? place : undefined;
  }

  /**
   * Adds a state after the present one, unless it is the same. Returns the fields that differ.
   * @param {object} state
   * @param {string} label
   */
  record(state, label) {
    const parts = { ...this.steps[this.at]?.parts };
    const changed = [];
    for (const [name, value] of Object.entries(state)) {
      const text = JSON.stringify(value ?? null);
      if (name in parts && text === this.#text(parts[name])) continue;
      parts[name] = newId();
      this.texts.set(parts[name], text);
      changed.push(name);
    }
    if (changed.length) {
      this.steps = [...this.steps.slice(0, this.at + 1), { label, parts }];
      this.at = this.steps.length - 1;
      this.#forgetTheOldest();
    }
    return changed;
  }

  /**
   * Goes back or forth by one step. Returns the fields that differ.
   * @param {-1 | 1} way
   */
  travel(way) {
    const [from, to] = [this.steps[this.at], this.steps[this.at + way]];
    if (!to) return [];
    this.at += way;
    const names = new Set([...Object.keys(from.parts), ...Object.keys(to.parts)]);
    return [...names].filter((name) => from.parts[name] !== to.parts[name]);
  }

  /** @param {string} id */
  #text(id) {
    return this.texts.get(id) ?? "null";
  }

  #forgetTheOldest() {
    const used = new Set();
    let [first, size] = [this.steps.length, 0];
    const hasRoom = () => {
      const count = this.steps.length - first;
      return count < FEWEST_STEPS || (count <= MOST_STEPS && size < MOST_CHARACTERS);
    };
    while (first > 0 && hasRoom()) {
      first--;
      for (const id of Object.values(this.steps[first].parts)) {
        if (!used.has(id)) size += this.#text(id).length;
        used.add(id);
      }
    }
    this.steps = this.steps.slice(first);
    this.at -= first;
    for (const id of this.texts.keys()) if (!used.has(id)) this.texts.delete(id);
  }
}

/** `crypto.randomUUID` is missing on a page that comes over plain HTTP. */
export const newId = () => crypto.getRandomValues(new Uint32Array(3)).join("-");
