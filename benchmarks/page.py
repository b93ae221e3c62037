"""How soon the page answers in Chromium: on a line of 500 jobs, and on a shop with crews."""

import shutil
from collections.abc import Callable, Iterator
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.report import print_table
from benchmarks.routes import SHOPS
from benchmarks.server import serving

Row = tuple[str, *tuple[float, ...]]

_REPEATS = 9
_PATIENCE_MS = 300_000

# The browser keeps the time, from the input event on, so that the driver's delays do not count.
_STOPWATCH = """async (type) => {
  const { onTimed } = await import("./web/state/timing.js");
  const painted = () =>
    new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(performance.now()))));
  const event = new Promise((done) => addEventListener(type, done, { once: true, capture: true }));
  window.times = event.then(async ({ timeStamp }) => {
    let plan;
    onTimed(() => { plan ??= painted(); });
    const frame = await painted();
    let idle = frame;
    while (document.querySelector("main").ariaBusy === "true") idle = await painted();
    return [frame, (await plan) ?? frame, idle].map((time) => time - timeStamp);
  });
}"""

# The middle of a bar that is in view, and the pixels from there to the fourth bar after it.
_BAR = """async (number) => {
  const { scene } = await import("./web/chart/scene.js");
  const { bandOf, box, canvas, xOf } = await import("./web/chart/viewport.js");
  box.scrollIntoView({ block: "nearest" });
  const { tasks } = scene.layout.rows[number];
  const [task, later] = [tasks[tasks.length >> 1], tasks[(tasks.length >> 1) + 4] ?? tasks.at(-1)];
  const { start, end } = task.bars.find(({ kind }) => kind === "processing");
  const [corner, { y, height }] = [canvas.getBoundingClientRect(), bandOf(task)];
  const way = xOf(later.end) - xOf(task.start);
  return [corner.x + xOf((start + end) / 2), corner.y + y + height / 2, Math.max(way, 20)];
}"""


def timed(
    page: Page,
    action: str,
    event: str,
    act: Callable[[int], object],
    prepare: Callable[[int], object] = lambda _: None,
) -> Row:
    """From the event to the next frame, to the first with the new plan, and to an idle page."""
    times = []
    for number in range(_REPEATS):
        prepare(number)
        page.evaluate(_STOPWATCH, event)
        act(number)
        times.append(page.evaluate("window.times"))
    return action, *(median(column) for column in zip(*times, strict=True))


def solve(page: Page) -> None:
    page.get_by_role("button", name="Solve", exact=True).click()
    page.locator("canvas").wait_for()
    page.locator("main[aria-busy=false]").wait_for()


def in_the_chart(page: Page) -> Iterator[Row]:
    mouse = page.mouse

    def hold(row: int) -> tuple[float, float]:
        x, y, way = page.evaluate(_BAR, row)
        mouse.move(x, y)
        mouse.down()
        mouse.move(x + way, y)
        return x + way, y

    x, y = hold(0)
    yield timed(page, "One step of a drag", "pointermove", lambda n: mouse.move(x + 9 * n + 9, y))
    page.keyboard.press("Escape")
    mouse.up()
    yield timed(page, "Dropping a step", "pointerup", lambda _: mouse.up(), hold)

    page.keyboard.press("Escape")
    box = page.locator("canvas").bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + 10
    mouse.move(x, y)
    page.keyboard.down("Control")
    yield timed(page, "One step of zoom", "wheel", lambda _: mouse.wheel(0, -100))
    page.keyboard.up("Control")
    mouse.down()
    yield timed(page, "One step of pan", "pointermove", lambda n: mouse.move(x - 30 * n - 30, y))
    mouse.up()


def edit(page: Page, label: str) -> Row:
    box = page.get_by_label(label, exact=True)
    return timed(
        page,
        "Editing a time",
        "keydown",
        lambda _: page.keyboard.press("Enter"),
        lambda number: box.fill(str(100 + 10 * number)),
    )


def line(page: Page) -> Iterator[Row]:
    page.get_by_role("button", name="Large line").click()
    solve(page)
    yield from in_the_chart(page)
    page.get_by_role("tab", name="Orders").click()
    yield edit(page, "WO-101 on Station 1")


def shop(page: Page) -> Iterator[Row]:
    page.set_input_files("#file", SHOPS / "crews_600.json")
    solve(page)
    yield from in_the_chart(page)
    page.get_by_role("tab", name="Orders").click()
    page.get_by_role("button", name="route of WO-1000").click()
    yield edit(page, "Time of step 1")


if __name__ == "__main__":
    with serving(strict_checks=False) as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for name, measure in ("500 jobs on 20 machines", line), ("crews_600", shop):
            with browser.new_page(viewport={"width": 1440, "height": 1000}) as opened:
                opened.set_default_timeout(_PATIENCE_MS)
                opened.goto(server.url)
                print_table(
                    f"The page with {name}, median ms",
                    ("action", "to the next frame", "to the new plan", "until idle"),
                    list(measure(opened)),
                )
