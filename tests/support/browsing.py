"""The plan explorer in Chromium, driven as a user would."""

import contextlib
import shutil
from typing import NamedTuple

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_PATIENCE_MS = 120_000
_READ_PANEL = """panel => ({
    title: panel.querySelector("h3").textContent,
    text: panel.textContent,
    facts: [...panel.querySelectorAll("dt")].map(t => [t.textContent, t.nextSibling.textContent]),
    tables: Object.fromEntries([...panel.querySelectorAll("table")].map(table => {
        const [head, ...rows] = [...table.rows].map(row => [...row.cells].map(c => c.textContent));
        const named = row => Object.fromEntries(row.map((cell, column) => [head[column], cell]));
        return [table.caption.textContent, rows.map(named)];
    })),
})"""
_MIDDLE_AFTER_DRAWING = """async shape => {
    await new Promise(requestAnimationFrame);
    const box = shape.getBoundingClientRect();
    return [box.x + box.width / 2, box.y + box.height / 2];
}"""


@contextlib.contextmanager
def chromium():
    """Playwright keeps an event loop running in this thread, so leave before other tests run."""
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, timeout=_PATIENCE_MS)
        yield browser
        browser.close()


class Panel(NamedTuple):
    """What the panel says. `tables` has the rows under each caption, each by its headings."""

    title: str
    text: str
    facts: list
    tables: dict

    def all(self, name):
        return [value for fact, value in self.facts if fact == name]

    def fact(self, name):
        (value,) = self.all(name)
        return value

    def column(self, caption, heading):
        return [row[heading] for row in self.tables.get(caption, [])]


class Visitor:
    """One offline tab. `complaints` gathers all console messages, errors and further requests."""

    def __init__(self, browser):
        self.page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
        self.page.set_default_timeout(_PATIENCE_MS)
        self.complaints, self._address = [], None
        self.page.on("console", lambda message: self.complaints.append(message.text))
        self.page.on("pageerror", lambda error: self.complaints.append(error.message))
        self.page.on("request", self._note_request)

    def _note_request(self, request):
        if request.url != self._address and not request.url.startswith("data:"):
            self.complaints.append(request.url)

    def open(self, path):
        self._address = path.resolve().as_uri()
        self.page.goto(self._address)
        assert self.complaints == []
        return self.read()

    def read(self):
        return Panel(**self.page.locator("#panel[aria-busy=false]").evaluate(_READ_PANEL))

    def press_button(self, name):
        self.page.get_by_role("button", name=name, exact=True).first.click()
        return self.read()

    def press_keys(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
        return self.read()

    def search(self, query):
        self.page.get_by_role("searchbox").fill(query)
        return self.read()

    def find(self, query):
        self.page.get_by_role("searchbox").fill(query)
        return self.press_keys("Enter")

    def place_of(self, title):
        """The middle of a node or link on the screen."""
        shape = self.page.locator("#map").get_by_label(title, exact=True)
        return shape.evaluate(_MIDDLE_AFTER_DRAWING)

    def click_map(self, title):
        self.page.mouse.click(*self.place_of(title))
        return self.read()

    def names_on_map(self):
        return self.page.locator(".labels text:not(.hint)").all_text_contents()

    def marked_nodes(self):
        return set(self.page.locator(".node.marked title").all_text_contents())
