// Builds elements. Text only ever goes in as text.

export const byId = (id) => document.getElementById(id);

/** Children that are false or missing are left out. */
export function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

export const button = (text, onclick, properties) => element("button", { type: "button", onclick, ...properties }, text);
export const labelled = (text, control) => element("label", {}, element("span", {}, text), control);
export const hint = (text) => element("p", { className: "hint" }, text);

export function table(headings, rows, className = "") {
  const head = element("tr", {}, headings.map((heading) => element("th", { scope: "col" }, heading)));
  return element("table", { className }, element("thead", {}, head), element("tbody", {}, rows.map(tableRow)));
}

const tableRow = (cells) => element("tr", {}, cells.map((cell) => element("td", {}, cell)));

const CELLS_AT_ONCE = 1500;

/** Fill a container with a table. A long one comes in parts, to keep the page responsive. */
export function showTable(container, headings, items, cellsOf) {
  const whole = table(headings, []);
  const [body] = whole.tBodies;
  const more = button("", addRows);

  function addRows() {
    const first = body.rows.length;
    const part = items.slice(first, first + Math.ceil(CELLS_AT_ONCE / headings.length));
    body.append(...part.map((item, index) => tableRow(cellsOf(item, first + index))));
    more.textContent = `Show more (${items.length - body.rows.length} left)`;
    more.hidden = body.rows.length === items.length;
  }

  addRows();
  container.replaceChildren(whole, more);
}

export function showList(list, texts) {
  list.replaceChildren(...texts.map((text) => element("li", {}, text)));
}

/** Replace a container's content, and leave the keyboard where it was. */
export function redraw(container, ...children) {
  const controls = () => [...container.querySelectorAll("input, select, button, summary")];
  const place = controls().indexOf(document.activeElement);
  const name = document.activeElement?.ariaLabel;
  container.replaceChildren(...children.flat().filter(Boolean));
  if (place < 0) return;
  const now = controls();
  ((name && now.find((each) => each.ariaLabel === name)) || now[Math.min(place, now.length - 1)])?.focus();
}

/** `choices` are pairs of a value and its text. */
export function select(choices, value, properties) {
  const options = choices.map(([each, text]) => new Option(text, each, false, each === value));
  return element("select", properties, options);
}

/** A number with a bar that shows its share of the largest. */
export function metered(text, share) {
  const meter = element("span", { className: "meter" });
  meter.style.setProperty("--share", `${100 * Math.max(share || 0, 0)}%`);
  return element("span", {}, text, meter);
}

/** A form in the page's dialog. `onDone` may throw, and its message then shows in the form. */
export function ask(title, content, action, onDone) {
  const dialog = byId("dialog");
  const fault = element("p", { className: "fault", role: "alert" });
  const form = element("form", {},
    element("h2", { id: "dialog-title" }, title), content, fault,
    element("div", { className: "group" },
      element("button", { className: "primary" }, action),
      onDone && button("Cancel", () => dialog.close())));
  form.onsubmit = (event) => {
    event.preventDefault();
    try {
      onDone?.();
      dialog.close();
    } catch (error) {
      fault.textContent = error.message;
    }
  };
  dialog.replaceChildren(form);
  dialog.showModal();
}

export function download(blob, name) {
  const href = URL.createObjectURL(blob);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
