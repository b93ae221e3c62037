"""What a planner does on the page."""

from playwright.sync_api import expect


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def tab(page, name):
    page.get_by_role("tab", name=name).click()


def enter(page, label, text):
    box = page.get_by_label(label, exact=True)
    box.fill(text)
    box.press("Tab")


def upload(page, name, content):
    page.set_input_files(
        "#file", {"name": name, "mimeType": "text/plain", "buffer": content.encode()}
    )
    expect(page.locator("#status")).to_contain_text("then solve")


def solve(page):
    with page.expect_response("**/v1/solve"):
        press(page, "Solve")
    expect(page.locator("#status")).to_contain_text("Solved in")
    settled(page)
    expect(page.locator("canvas")).to_be_visible()


def settled(page):
    expect(page.locator("main")).not_to_have_attribute("aria-busy", "true")


def stored(page):
    """The work, once the page has kept and timed it."""
    settled(page)
    return page.evaluate("import('./web/state/store.js').then(({work}) => work)")


def on_show(page):
    """The schedule that the chart, the lists and the exports have."""
    settled(page)
    return page.evaluate("import('./web/state/timing.js').then(({shown}) => shown()?.schedule)")


def order_on(page):
    settled(page)
    return page.locator("#order-names option").all_text_contents()


_WITH_THE_DATABASE = """async ([mode, contents]) => {
  const done = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const database = await done(indexedDB.open("goulot"));
  const found = {};
  for (const name of database.objectStoreNames) {
    const store = database.transaction(name, mode).objectStore(name);
    for (const [key, value] of contents?.[name] ?? []) store.put(value, key);
    const [keys, values] = await Promise.all([done(store.getAllKeys()), done(store.getAll())]);
    found[name] = keys.map((key, place) => [key, values[place]]);
  }
  database.close();
  return found;
}"""


def dump_of_the_browser(page):
    """All that the page keeps in IndexedDB, as pairs of a key and a value for each store."""
    settled(page)
    return page.evaluate(_WITH_THE_DATABASE, ["readonly", None])


def put_into_the_browser(page, dump):
    settled(page)
    page.evaluate(_WITH_THE_DATABASE, ["readwrite", dump])
    page.reload()
