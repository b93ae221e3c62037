"""How soon the page answers at 500 jobs on 20 machines, in Chromium."""

import shutil
from collections.abc import Callable
from statistics import median
from time import perf_counter

from playwright.sync_api import Page, sync_playwright

from benchmarks.report import print_table
from benchmarks.server import serving

_REPEATS = 9
_PAINTED = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
_TIMED = "document.querySelector('main').ariaBusy !== 'true'"


def milliseconds(page: Page, act: Callable[[int], object]) -> tuple[float, float]:
    """Until the next frame, and until the service has timed the change and that is drawn too."""
    times = []
    for number in range(_REPEATS):
        began = perf_counter()
        act(number)
        page.evaluate(_PAINTED)
        shown = perf_counter()
        while not page.evaluate(f"{_PAINTED}.then(() => {_TIMED})"):
            pass
        times.append((1000 * (shown - began), 1000 * (perf_counter() - began)))
    return median(first for first, _ in times), median(last for _, last in times)


def measure(page: Page) -> None:
    page.get_by_role("button", name="Large line").click()
    page.get_by_role("button", name="Solve", exact=True).click()
    page.locator("canvas").wait_for()
    box = page.locator("canvas").bounding_box()
    assert box
    x, y = box["x"] + 200, box["y"] + 38

    def drag(number: int) -> None:
        page.mouse.move(x + 20 * number, y)
        page.mouse.down()
        page.mouse.move(x + 300, y)
        page.mouse.up()

    def edit(number: int) -> None:
        page.keyboard.insert_text(str(10 + number))
        page.keyboard.press("Enter")

    rows = [("Drag a job and drop it", *milliseconds(page, drag))]
    page.mouse.move(x, y)
    page.mouse.down()
    rows.append(
        ("One step of a drag", *milliseconds(page, lambda n: page.mouse.move(x + 9 * n, y)))
    )
    page.mouse.up()
    page.get_by_role("tab", name="Orders").click()
    page.get_by_label("WO-101 on Station 1", exact=True).select_text()
    rows.append(("Change a time", *milliseconds(page, edit)))
    print_table(
        "The page at 500×20, median ms", ("action", "to the next frame", "to the new plan"), rows
    )


if __name__ == "__main__":
    with serving() as server, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        opened = browser.new_page(viewport={"width": 1440, "height": 1000})
        opened.goto(server.url)
        measure(opened)
