"""The screen against the real daemon, worked by key and by touch."""

import asyncio
import signal
import time
from functools import partial
from types import SimpleNamespace
from unittest import mock

import pytest

from onboard.ui.app import SkipperApp
from onboard.ui.keypad import BOUNCE_S
from onboard.ui.layout import CUT
from onboard.ui.preferences import keep_theme, recall_theme
from onboard.ui.theme import Theme
from onboard.ui.widgets import Key
from onboard.words.translator import LANGUAGES
from tests.support.common import edit, eventually
from tests.support.live import amounts


class Skipper:
    def __init__(self, pilot):
        self.app, self.pilot, self.press, self.bells = pilot.app, pilot, pilot.press, []
        self.waited_s = 0.0  # between his taps. Only this passes for the keypad, however slow the computer
        self.app.bell = lambda: self.bells.append(1)

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def colour(self):
        return self.app.screen.get_style_at(0, 0).bgcolor.number

    async def until(self, find, what):
        deadline_s = time.monotonic() + 120
        while not (found := find(self.lines) and find(await self.drawn())):
            assert time.monotonic() < deadline_s, "\n".join([f"never saw {what} in", *self.lines])
            await asyncio.sleep(0.1)
        return found

    async def drawn(self):
        """The lines, once every widget has its size and has drawn itself for it."""
        before = None
        while before != (before := self.lines):
            await self.pilot.pause(0)
            self.app.screen.call_after_refresh((refreshed := asyncio.Event()).set)
            await refreshed.wait()
            await self.pilot.pause(0)
        return before

    async def sees(self, *texts):
        def screen_with_them(lines):
            screen = "\n".join(lines)
            return all(text in screen for text in texts) and screen

        return await self.until(screen_with_them, texts)

    async def taps(self, *labels):
        """The lowest place that says so, once that is a key; and no faster than a hand moves."""
        for label in labels:
            key, region, offset = await self.until(partial(self._key_with, label), f"a key {label}")
            assert region.height >= 3
            assert region.width >= 10
            self.waited_s += BOUNCE_S + 0.1
            await self.pilot.click(key, offset=offset)

    def _key_with(self, label, lines):
        for x, y in [(line.index(label), y) for y, line in enumerate(lines) if label in line][-1:]:
            widget, region = self.app.screen.get_widget_at(x, y)
            return isinstance(widget, Key) and (widget, region, (x - region.x, y - region.y))
        return None


RED, GREEN, MAGENTA, GREY = 1, 2, 5, 7


def drive(live, steps, size=(80, 24), theme=None):
    async def run():
        async with SkipperApp(live.data_dir, theme or Theme()).run_test(size=size) as pilot:
            skipper = Skipper(pilot)
            with (
                mock.patch("onboard.ui.keypad.time", SimpleNamespace(monotonic=lambda: skipper.waited_s)),
                mock.patch(
                    "onboard.ui.app.time", SimpleNamespace(monotonic=lambda: time.monotonic() + skipper.waited_s)
                ),
            ):
                await steps(skipper)

    asyncio.run(run())


def test_by_key_a_haul_turns_her_red_and_the_advice_turns_her_green(live):
    live.start()

    async def steps(skipper):
        await skipper.sees("No alerts.", "Room while green", "boxes", "ISWI", "CMO 1.1", "floods")
        assert (skipper.colour, skipper.bells) == (GREEN, [])
        await skipper.press(*"c15")
        await skipper.sees("Entered: Catch on deck + 0.60 t")
        await skipper.press(*"c10", *"4701", "backspace")
        await skipper.sees("470_ boxes  = 9.4 t")
        await skipper.press("enter")
        await skipper.sees("a great deal for this boat. Enter it all the same?")
        await skipper.taps("Yes")
        await skipper.sees("Stability too low (NEW)", "from deck in the hold: back to green")
        assert (skipper.colour, bool(skipper.bells)) == (RED, True)
        for key, note in (("s", "(silenced)"), ("a", "(seen)"), ("d", "Has this been done?")):
            await skipper.press(key)
            await skipper.sees(note)
        await skipper.taps("Yes")
        await skipper.sees("No alerts.")
        await skipper.press("8")
        await skipper.sees("History", "silenced", "cleared")
        assert skipper.colour == GREEN

    drive(live, steps)


@pytest.mark.parametrize("size", [(80, 24), (100, 30)])
def test_by_touch_each_entry_takes_three_taps_at_most(live, size):
    live.start()

    async def steps(skipper):
        for taps, feed, expected in [
            (("Catch", "Catch on deck", "100 boxes"), "loads.deck", 2),
            (("Stow", "50 boxes"), "loads.hold", 3),
            (("Undo", "Yes"), "loads.hold", 2),
            (("Tanks", "Fresh water", "25 %"), "tanks.water", 25),
            (("Menu", "Land catch", "Yes"), "loads.deck", 0),
        ]:
            await skipper.sees("No alerts.", "Menu")
            await skipper.taps(*taps)
            await asyncio.to_thread(live.until, lambda now, feed=feed, value=expected: amounts(now)[feed] == value)
        await skipper.taps("Menu", "Ground", "Ría de Arousa")
        await asyncio.to_thread(live.until, lambda now: now["assessment"]["ground"]["name"] == "Ría de Arousa")

    drive(live, steps, size)


def test_a_key_that_bounces_enters_nothing(live):
    live.start()
    live.command("add", feed="loads.deck", amount=2)

    async def steps(skipper):
        await skipper.sees("No alerts.")
        for keys, question in (("u1", "Undo Catch on deck + 2.00 t?"), ("t11", "Set Fresh water to:")):
            for key in keys:
                skipper.app.simulate_key(key)
            await skipper.sees(question)
            await skipper.taps("Cancel")
            await skipper.sees("Room while green")

    drive(live, steps)
    live.stop()  # so that whatever was entered is on the disk
    assert [entry["do"] for entry in live.records("entry")] == ["add"]


def test_trying_it_changes_nothing_aboard_and_gives_way_to_an_alarm(live):
    live.start()
    live.until_state("safe")  # any change of state closes the page

    async def steps(skipper):
        await skipper.sees("No alerts.")
        await skipper.press("9", "down", *["right"] * 16, "c")
        screen = await skipper.sees("NOT what is aboard", "She would be: DANGER", "The real boat now: SAFE", "16.00 t*")
        assert (skipper.colour, "Stow" in screen) == (MAGENTA, False)
        assert amounts(await asyncio.to_thread(live.until_state, "safe"))["loads.deck"] == 0
        live.says["hook"] = "3000"
        assert "NOT what" not in await skipper.sees("Lift too heavy", "Lower the 3.0 t on Power block")
        await skipper.press("g", "4")
        await skipper.sees("Try-it has closed")
        assert skipper.colour == RED

    drive(live, steps)
    live.stop()  # so that whatever was entered is on the disk
    assert live.records("entry") == []


def test_outside_text_shows_as_typed_in_every_language(live, boat):
    for old, new in (("Fresh water", "Tank [/aft]"), ("Seiner 19", "[b]Mariña :ship:"), ("Power block", "Deck {0} %s")):
        edit(boat / "vessel.toml", f'"{old}"', f'"{new}"')
    edit(boat / "vessel.toml", '"Fuel"', '"Lift"')  # one of our own words
    live.says["hook"] = "3000"
    live.start()

    async def steps(skipper):
        await skipper.sees("[b]Mariña :ship:", "on Deck {0} %s:")
        for keys, texts in [
            ("i1", ["(Deck {0} %s, 3,0 t): volve ao verde", "Entendido"]),
            ("2", ["Tank [/aft]", "Lift  ", "anotado"]),
            ("i27", ["Deck {0} %s", "Enterado", "Rechazadas"]),
            ("t", ["Tank [/aft]"]),
            ("1", ["Poner Tank [/aft] en:"]),
        ]:
            await skipper.press(*keys)
            await skipper.sees(*texts)

    drive(live, steps)


def test_when_snapshots_stop_nothing_old_stays_on_screen_and_it_comes_back(live):
    async def steps(skipper):
        await skipper.sees("not answering")
        await asyncio.to_thread(live.start)
        await skipper.sees("No alerts.")
        await skipper.taps("Tanks")
        await skipper.sees("Fresh water")
        skipper.bells.clear()
        live.process.send_signal(signal.SIGSTOP)
        screen = await skipper.sees("not answering")
        assert (skipper.colour, "GM" in screen, "Fresh" in screen, skipper.bells) == (GREY, False, False, [1])
        live.process.send_signal(signal.SIGCONT)
        await skipper.sees("GM", "NOT entered")

    drive(live, steps)


def test_night_and_language_outlast_a_restart_but_not_the_installers_change(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    keep_theme(Theme("es", night=True), usual="gl")
    assert [(theme.language, theme.night) for theme in map(recall_theme, ("gl", "en"))] == [("es", True), ("en", True)]
    (tmp_path / "adriza/screen.json").write_bytes(b"\xff[")
    assert (recall_theme("gl").language, recall_theme("gl").night) == ("gl", False)


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_question_and_key_fits_at_80_by_24(live, language):
    live.start()
    live.command("add", feed="loads.deck", amount=16, sure=True)
    live.until(lambda snapshot: snapshot["screen"]["done"])
    live.until(lambda snapshot: all(sensor["health"] != "waiting" for sensor in snapshot["sensors"]))

    async def steps(skipper):
        await skipper.sees("[d:")
        for keys in [
            "m",
            "c",
            "c1",
            "c10",
            "e",
            "t",
            "t1",
            "t2",
            "l",
            "g",
            "g0",
            "b",
            "u",
            "d",
            "9",
            "nm",
            "c1",
            "e",
            "g",
            "9",
        ]:
            await skipper.press(*keys)
            assert CUT not in await skipper.sees("Esc")
            await skipper.press("escape")
            await skipper.sees("e70")

    drive(live, steps, theme=Theme(language))


def test_the_sea_is_entered_in_four_keys_and_her_place_in_it_is_drawn(live):
    live.says["track"] = "GPVTG,90,T,,M,10,N,,K"
    live.start()

    async def steps(skipper):
        await skipper.sees("No alerts.")
        await skipper.press("w")
        await skipper.sees("The sea is not known.")
        await skipper.press(*"o328")
        await skipper.sees("Sea 1.5 m", "entered", "[1]", "10►", "1 Surf-riding")
        await skipper.press("r")
        await skipper.sees("There is no roll sensor.")

    drive(live, steps)
    assert [entry["off_bow_deg"] for entry in eventually(lambda: live.records("entry"))] == [180]
