"""Finds bars on the chart's canvas, and drags them."""

from tests.web.planner import settled

_POINT = """async ({job, step, unit, start}) => {
  const { scene } = await import("./web/chart/scene.js");
  const { bandOf, box, canvas, measure, xOf } = await import("./web/chart/viewport.js");
  box.scrollIntoView({ block: "nearest" });
  measure();
  const task = scene.layout.find(job, step);
  const row = scene.layout.rows.find(({ id }) => id === unit);
  const { y, height } = bandOf(row ? { row, lane: 0, lanes: 1 } : task);
  const bar = task?.bars.find(({ kind }) => kind === "processing");
  const inside = bar ? (bar.end - bar.start) / 2 : 0;
  const corner = canvas.getBoundingClientRect();
  return [corner.x + xOf((start ?? task.start) + inside), corner.y + y + height / 2];
}"""

_COLOUR = """async ([x, y]) => {
  await new Promise((drawn) => requestAnimationFrame(() => setTimeout(drawn)));
  const canvas = document.querySelector("canvas");
  const corner = canvas.getBoundingClientRect();
  const { data } = canvas.getContext("2d").getImageData(x - corner.x, y - corner.y, 1, 1);
  return `#${[...data.slice(0, 3)].map((part) => part.toString(16).padStart(2, "0")).join("")}`;
}"""


def point_of(page, job=None, step=1, *, unit=None, start=None):
    """The middle of a step's first bar in the window, or where it would be with a unit or a start.

    Without a job, it is the place of that time in that row.
    """
    return page.evaluate(_POINT, {"job": job, "step": step, "unit": unit, "start": start})


def colour_at(page, point):
    return page.evaluate(_COLOUR, point)


def hold(page, job, step=1, **place):
    """Drags a step to a `unit` or a `start`, and does not let go."""
    page.mouse.move(*point_of(page, job, step))
    page.mouse.down()
    page.mouse.move(*point_of(page, job, step, **place), steps=2)


def drag(page, job, step=1, **place):
    hold(page, job, step, **place)
    page.mouse.up()
    settled(page)
