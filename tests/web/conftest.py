import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support import run, tool

expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    path = tool("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def axe(tmp_path_factory):
    """Gives the serious faults of accessibility that a page has as it stands."""
    folder = tmp_path_factory.mktemp("axe")
    shutil.copy(Path(__file__).parent / "package.json", folder)
    run(tool("npm"), "install", "--no-audit", "--no-fund", "--ignore-scripts", cwd=folder)
    script = (folder / "node_modules" / "axe-core" / "axe.min.js").read_text("utf-8")

    def faults(page):
        page.evaluate(script)
        found = page.evaluate("axe.run({resultTypes: ['violations'], preload: false})")[
            "violations"
        ]
        serious = (each for each in found if each["impact"] in ("serious", "critical"))
        return [(each["id"], each["nodes"][0]["html"]) for each in serious]

    return faults


@pytest.fixture
def visit(browser):
    """Opens a server's page, and fails on any console error or request to anywhere else."""
    faults = []
    with browser.new_context(
        viewport={"width": 1400, "height": 1000}, locale="en-GB", timezone_id="Europe/Paris"
    ) as context:

        def open_page(server):
            def on_console(message):
                # The browser itself logs each refusal by the service, which the page then shows.
                if message.type == "error" and "status of 4" not in message.text:
                    faults.append(message.text)

            def on_response(response):
                if not response.ok and "/v1/" not in response.url:
                    faults.append(response.url)

            page = context.new_page()
            page.on("console", on_console)
            page.on("response", on_response)
            page.on("pageerror", faults.append)
            page.on("request", lambda r: server.url in r.url or faults.append(r.url))
            page.goto(server.url)
            return page

        yield open_page
    assert faults == []
