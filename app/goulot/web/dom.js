// Builds elements. Text only ever goes in as text.

export const byId = (id) => document.getElementById(id);

export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const CELLS_AT_ONCE = 3000;

/** Fill a container with a table. A long one comes in parts, to keep the page responsive. */
export function showTable(container, headings, items, cellsOf) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const body = element("tbody");
  const more = element("button", { type: "button", onclick: addRows });

  function addRows() {
    const first = body.rows.length;
    const part = items.slice(first, first + Math.ceil(CELLS_AT_ONCE / headings.length));
    body.append(...part.map((item, index) => row("td", cellsOf(item, first + index))));
    more.textContent = `Show more (${items.length - body.rows.length} left)`;
    more.hidden = body.rows.length === items.length;
  }

  addRows();
  container.replaceChildren(element("table", {}, element("thead", {}, row("th", headings)), body), more);
}

export function showList(list, texts) {
  list.replaceChildren(...texts.map((text) => element("li", {}, text)));
}

/** A number with a bar that shows its share of the largest. */
export function metered(text, share) {
  const meter = element("span", { className: "meter" });
  meter.style.setProperty("--share", `${100 * Math.max(share || 0, 0)}%`);
  return element("span", {}, text, meter);
}

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
