"""Debian's Chromium, headless, at the size of a small phone."""

import asyncio
import contextlib
import shutil
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium")
PATIENCE_MS = 120_000  # only to end a failed test
_FLAGS = ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
_FLAGS += ["--disable-component-update", "--disable-sync"]
# Headless, nothing can be heard or felt. So what the page asks of the real interfaces is noted on its way.
_LISTENER = """
    window.pitches = [], window.vibrations = [];
    const start = OscillatorNode.prototype.start, vibrate = navigator.vibrate.bind(navigator);
    OscillatorNode.prototype.start = function (at) { pitches.push(this.frequency.value); start.call(this, at); };
    Navigator.prototype.vibrate = (pattern) => { vibrations.push(pattern); return vibrate(pattern); };
"""


@contextlib.contextmanager
def chromium():
    """Playwright keeps its own event loop on this thread, so a test's calls to the daemon run on another."""
    expect.set_options(timeout=PATIENCE_MS)
    run = asyncio.run
    with (
        ThreadPoolExecutor(1) as other,
        mock.patch("asyncio.run", lambda work: other.submit(run, work).result()),
        sync_playwright() as playwright,
    ):
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=_FLAGS)


class Hand:
    """A phone's browser, and the hand that taps it."""

    def __init__(self, browser):
        viewport = {"width": 360, "height": 640}
        self.context = browser.new_context(viewport=viewport, is_mobile=True, has_touch=True, locale="en-GB")
        self.context.set_default_timeout(PATIENCE_MS)
        self.context.add_init_script(_LISTENER)
        self.page, self.errors, self.asked = self.context.new_page(), [], []
        self.page.on("pageerror", self.errors.append)
        self.page.on("console", lambda line: "Content Security" in line.text and self.errors.append(line.text))
        self.page.on("request", lambda request: self.asked.append(request.url))

    def pairs(self, url, name):
        """As from the QR code."""
        self.page.goto(url)
        self.page.fill("#name", name)
        self.page.tap("#pair")
        expect(self.page.locator("#live")).to_be_visible()

    def taps(self, *labels):
        """No faster than a hand moves."""
        for label in labels:
            key = self.page.get_by_role("button", name=label).first
            key.wait_for()
            self.page.wait_for_timeout(450)
            assert key.bounding_box()["height"] >= 44
            key.tap()

    def sees(self, where, text):
        expect(self.page.locator(where)).to_contain_text(text, use_inner_text=True)
        expect(self.page.locator(where)).to_be_visible()

    def sees_no_data(self):
        expect(self.page.locator("#live")).to_be_hidden()
        expect(self.page.locator("#lost")).to_have_css("opacity", "1")

    def until(self, script):
        """The page's content policy forbids the library's own way to wait."""
        for _ in range(PATIENCE_MS // 100):
            if self.page.evaluate(script):
                return
            self.page.wait_for_timeout(100)
        raise AssertionError(f"never true: {script}")
