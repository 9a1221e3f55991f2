"""The console in Chromium, before a real station and Mosquitto, which run on a thread of their own."""

import asyncio
import os
import shutil
import threading
import time
from contextlib import AsyncExitStack, contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

WAIT_S = 30
# Keeps the words of the chart's latest frame, which a canvas does not.
WATCH_THE_CANVAS = """
window.chartWords = [];
const pen = CanvasRenderingContext2D.prototype, { clearRect, fillText } = pen;
pen.clearRect = function (...all) { chartWords.length = 0; clearRect.apply(this, all); };
pen.fillText = function (...all) { chartWords.push(all[0]); fillText.apply(this, all); };
"""


@contextmanager
def chromium():
    program = shutil.which("chromium")
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not installed")
    expect.set_options(timeout=1000 * WAIT_S)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


class Backstage:
    """An event loop beside the test, because Playwright keeps the test's own thread."""

    def __enter__(self):
        self.loop, self.parts = asyncio.new_event_loop(), AsyncExitStack()
        self._thread = threading.Thread(target=self.loop.run_forever, daemon=True)
        self._thread.start()
        return self

    def __exit__(self, *_):
        try:
            self.leave()
            self.run(self.loop.shutdown_default_executor())
        finally:
            self.loop.call_soon_threadsafe(self.loop.stop)
            self._thread.join()
            self.loop.close()

    def run(self, coroutine):
        return asyncio.run_coroutine_threadsafe(coroutine, self.loop).result(200)

    def enter(self, context):
        return self.run(self.parts.enter_async_context(context))

    def leave(self):
        self.run(self.parts.aclose())

    @contextmanager
    def frozen(self):
        """Its sockets stay open and say nothing."""
        thawed = threading.Event()
        self.loop.call_soon_threadsafe(thawed.wait)
        try:
            yield
        finally:
            thawed.set()


class Screens:
    """Fails the test on a script error, a console message or a request that leaves the station."""

    def __init__(self, browser):
        self._browser, self._pages, self._trouble = browser, [], []
        self.expected = []  # parts of the console messages that this test provokes

    def __enter__(self):
        return self

    def __exit__(self, failure, *_):
        for page in self._pages:
            page.context.close()
        unexpected = [text for text in self._trouble if not any(part in text for part in self.expected)]
        assert failure or unexpected == []

    def open(self, url, width=1400, height=900, **options):
        page = self._browser.new_context(viewport={"width": width, "height": height}, **options).new_page()
        self._pages.append(page)
        page.add_init_script(WATCH_THE_CANVAS)
        page.on("pageerror", lambda error: self._trouble.append(error.stack))
        page.on("console", lambda message: self._trouble.append(f"{message.text} {message.location['url']}"))
        page.on("request", lambda sent: sent.url.startswith(f"{url}/") or self._trouble.append(sent.url))
        page.goto(url)
        return page


def eventually(page, holds):
    deadline_s = time.monotonic() + WAIT_S
    while not holds():
        assert time.monotonic() < deadline_s, page.locator("body").inner_text()
        page.wait_for_timeout(50)


def chart_words(page):
    return [word.replace("\xa0", " ") for word in page.evaluate("chartWords")]


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def ship_row(page, name):
    return page.locator("#fleet button").filter(has=page.get_by_text(name, exact=True))


def give_name(page, name):
    page.get_by_label("Your name").fill(name)
    button(page, "Continue").click()
