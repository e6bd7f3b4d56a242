"""The page in a real browser."""

import asyncio
import contextlib
import os
import re
import signal
import subprocess
from pathlib import Path

import pytest

from onboard.web.words import words_json
from tests.support.common import eventually
from tests.support.forked import Forked
from tests.support.live import amounts
from tests.support.patient import PatientDaemon
from tests.web.browser import CHROMIUM, Hand, chromium

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed: run `make chromium`")

IS_SHOWN = "!document.getElementById('live').hidden"


@pytest.fixture(scope="module")
def tab():
    """One for all the tests, since opening a tab costs more than most of them."""
    with chromium() as browser:
        yield Hand(browser)


@pytest.fixture
def hand(tab, served):
    if not tab.page.url.startswith(served.url) or tab.page.is_visible("#pairing"):
        tab.asked.clear()
        tab.pairs(f"{served.url}/#{served.code()}", "<img src=x>")
    tab.sees("#word", "SAFE")
    yield tab
    tab.page.unroute_all(behavior="ignoreErrors")
    assert tab.errors == []
    assert {url for url in tab.asked if not url.startswith(served.url)} == set()


def daemon_of(demo):
    """Its process and its data folder."""
    children = Path(f"/proc/{demo.pid}/task/{demo.pid}/children").read_text().split()
    commands = {int(pid): Path(f"/proc/{pid}/cmdline").read_text().split("\0") for pid in children}
    return next((pid, Path(words[-2]).with_name("data")) for pid, words in commands.items() if "run" in words)


def test_pair_see_the_demo_turn_red_stow_the_catch_see_green_and_then_no_data(tab):
    arguments = "demo", "practice", "--web", "--listen", "127.0.0.1:0"
    with Forked(*arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as demo, contextlib.ExitStack() as stack:
        stack.callback(tab.page.goto, "about:blank")
        stack.callback(demo.wait)
        stack.callback(demo.terminate)
        tab.pairs(re.search(r"http://127\.0\.0\.1\S+", demo.stdout.readline())[0], "Deck")
        tab.sees("#word", "SAFE")
        tab.sees("#places", "boxes")
        assert "#" not in tab.page.url
        pid, data_dir = daemon_of(demo)
        asyncio.run(PatientDaemon(data_dir).command({"do": "add", "feed": "loads.deck", "amount": 12.6, "sure": True}))
        tab.sees("#word", "DANGER")
        tab.sees("#headline", "Stability too low")
        tab.sees("#action", "from deck")
        tab.until("pitches.filter((hz) => hz > 1000).length >= 3 && vibrations.some((each) => each.length == 6)")
        tab.taps("Stow", "All", "OK")
        tab.sees("#word", "SAFE")
        tab.page.evaluate("pitches.length = 0")
        os.kill(pid, signal.SIGTERM)
        tab.sees_no_data()
        tab.sees("#lost", "NO DATA")
        tab.until("pitches.length")
        assert tab.errors == []


def test_outside_text_stays_text(hand):
    hand.sees("#device", "<img src=x>")
    assert hand.page.locator("img").count() == 0
    assert "NO DATA" not in hand.page.inner_text("body")


def test_a_daemon_that_hangs_or_a_page_process_that_hangs_gives_no_data(hand, aboard, served):
    for process, why in (aboard.process, "is not answering"), (served.process, "Check the Wi-Fi"):
        process.send_signal(signal.SIGSTOP)
        try:
            # Half a second is for a snapshot that was already on its way.
            assert not hand.page.evaluate(
                f"new Promise((go) => setTimeout(() => go({IS_SHOWN} && lost.getAnimations().length), 3500))"
            )
            hand.sees_no_data()
            hand.sees("#why", why)
        finally:
            process.send_signal(signal.SIGCONT)
        hand.sees("#word", "SAFE")


def test_an_answer_that_waited_for_a_sleeping_phone_is_not_shown(hand):
    """In sleep only the wall clock goes on. The answer was asked for before it, and is read after it."""
    held = []
    hand.page.route("**/api/snapshot*", lambda route: held.append(route))
    eventually(lambda: hand.page.wait_for_timeout(20) or held)
    answer = held[0].fetch()
    hand.page.evaluate("{ const now = Date.now; Date.now = () => now() + 60000; }")
    hand.sees_no_data()
    with contextlib.suppress(Exception):  # on a slow computer the page has given up on it
        held[0].fulfill(response=answer)
    eventually(lambda: hand.page.wait_for_timeout(20) or held[1:])
    assert (answer.json()["state"], hand.page.evaluate(IS_SHOWN)) == ("safe", False)
    hand.sees("#notice", "may have missed an alarm")


def test_a_hidden_page_holds_no_state_and_a_stopped_script_is_covered(hand):
    hide = """(isHidden) => {
        Object.defineProperty(document, "hidden", { value: isHidden, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
        return [live.hidden, getComputedStyle(lost).opacity];
    }"""
    assert hand.page.evaluate(hide, True) == [True, "1"]
    hand.page.evaluate(hide, False)
    hand.sees("#word", "SAFE")
    lasts_ms = hand.page.evaluate("lost.getAnimations().map((each) => each.effect.getComputedTiming().endTime)")
    assert len(lasts_ms) == 1
    assert lasts_ms[0] <= 3001


def test_a_double_tap_and_a_lost_reply_add_the_catch_once_and_a_query_is_put(hand, aboard):
    def lose_the_reply(route):
        route.fetch()
        route.abort()

    hand.page.route("**/api/command*", lose_the_reply, times=1)
    hand.taps("Catch", "deck", "+")
    hand.page.evaluate("{ const ok = answers.lastChild; ok.click(); ok.click(); }")
    hand.sees("#notice", "Entered")
    assert sum("/api/command" in url for url in hand.asked) == 2
    snapshot = aboard.until(bool)
    assert amounts(snapshot)["loads.deck"] == snapshot["box_kg"] / 1000
    hand.taps("Catch", "deck", "+", "OK")
    hand.sees("#question", "Enter it all the same?")
    hand.taps("Yes")
    aboard.until(lambda snapshot: amounts(snapshot)["loads.deck"] == 2 * snapshot["box_kg"] / 1000)
    hand.taps("Undo", "Yes")
    hand.sees("#notice", "Done")
    hand.taps("Undo", "Yes")
    aboard.until(lambda snapshot: amounts(snapshot)["loads.deck"] == 0)


def test_in_each_language_by_day_and_night_the_state_and_the_action_fit_a_small_phone(hand, aboard):
    fits = """["banner", "word", "headline", "action", "silence"].every((id) => {
        const box = document.getElementById(id).getBoundingClientRect();
        const bottom = id == "silence" ? innerHeight : live.getBoundingClientRect().bottom;
        return box.height && box.left >= 0 && box.right <= innerWidth && box.bottom <= bottom;
    })"""
    lines_in_keys = """[...document.querySelectorAll("nav button")].map((key) => {
        const range = new Range();
        range.selectNodeContents(key);
        return range.getClientRects().length;
    })"""
    aboard.says["hook"] = "3000"
    try:
        actions = {""}
        for language in ("gl", "es", "en"):
            hand.page.tap("#language")
            hand.sees("#word", words_json()[language]["danger"])
            hand.until(f"!{sorted(actions)}.includes(action.textContent)")
            actions.add(hand.page.inner_text("#action"))
            for paper in "rgb(0, 0, 0)", "rgb(255, 255, 255)":
                hand.page.tap("#light")
                assert hand.page.evaluate("getComputedStyle(document.documentElement).backgroundColor") == paper
                assert hand.page.evaluate(fits)
            for width, height in (640, 320), (360, 640):
                hand.page.set_viewport_size({"width": width, "height": height})
                assert hand.page.evaluate(lines_in_keys) == [1] * 4
        hand.taps("Silence")
        hand.sees("#headline", "silenced")
    finally:
        aboard.says["hook"] = "0"


def test_it_says_what_the_browser_will_not_do_and_forgets_her_when_it_is_removed(hand, served):
    """It is last, since it leaves the tab without these."""
    lacking = "delete Navigator.prototype.vibrate; delete Navigator.prototype.wakeLock;"
    hand.page.add_init_script(lacking + "AudioContext = class { state = 'suspended'; async resume() {} };")
    hand.page.reload()
    hand.sees("#wake", "The sound is OFF")
    for key in "no_vibration", "may_lock", "locked":
        hand.sees("#limits", words_json()["en"][key])
    hand.sees("#device", "img")
    name = hand.page.inner_text("#vessel")
    served.wheelhouse("remove", name="<img src=x>")
    hand.sees("#pairing-trouble", "no longer paired")
    assert name not in hand.page.content()
