"""The fleet view."""

import asyncio
import contextlib
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from rich.text import Text
from textual import events, work
from textual.app import App, ComposeResult

from onboard.shore import pages
from onboard.shore.reading import Found, Reader, Wanted
from onboard.shore.wording import plain
from onboard.ui.layout import Lines, fit
from onboard.ui.theme import Theme
from onboard.ui.widgets import Pane
from onboard.words.translator import LANGUAGES, Language

_REFRESH_S, _STALE_S = 1.0, 10.0


class FleetApp(App[None]):
    CSS = "Screen { background: ansi_black; overflow: hidden; } Pane { height: 100%; }"
    ENABLE_COMMAND_PALETTE = False

    def __init__(self, where: str, language: Language) -> None:
        super().__init__(ansi_color=True)
        self._reader, self._theme, self._pane = Reader(where), Theme(language), Pane()
        self._wanted, self._asked = Wanted(), asyncio.Event()
        self._found: Found | None = None
        self._found_s, self._failure = time.monotonic(), ""
        self._chosen, self._typing = 0, False
        self._list_top, self._list_rows = 0, 1  # as last drawn

    def compose(self) -> ComposeResult:
        yield self._pane

    def on_mount(self) -> None:
        self._keep_reading()
        self.set_interval(_REFRESH_S, self._show)

    @work
    async def _keep_reading(self) -> None:
        thread = ThreadPoolExecutor(1)
        try:
            while True:
                self._asked.clear()
                wanted = replace(self._wanted, rows=max(self.size.height, 1))
                self._take(await asyncio.wrap_future(thread.submit(self._reader.read, wanted)))
                with contextlib.suppress(TimeoutError):
                    await asyncio.wait_for(self._asked.wait(), _REFRESH_S)
        finally:
            thread.submit(self._reader.close)
            thread.shutdown(wait=False)

    def _take(self, found: Found | str) -> None:
        if isinstance(found, str):
            if not self._failure:
                self.bell()
            self._failure = found
        else:
            if found.fleet.is_worse_than(self._found.fleet if self._found else None):
                self.bell()
            self._found, self._found_s, self._failure = found, time.monotonic(), ""
            self._move(0)
        self._show()

    def _show(self) -> None:
        self._pane.show(self._lines, self._theme.palette.ink)

    def _lines(self, width: int, height: int) -> Lines:
        theme, found = self._theme, self._found
        lines = [Text.assemble(fit(theme.say("Fleet"), width - 9, theme.palette.strong), time.strftime(" %H:%M:%S"))]
        if self._failure or time.monotonic() - self._found_s > _STALE_S:
            lines += pages.warning(theme, theme.say("The database is not answering, so nothing is known."), width)
            lines += [Text(plain(self._failure)), Text(theme.say("Trying again..."))]
        elif found:
            lines += pages.collector_lines(theme, found.fleet.collectors, width)
            lines += pages.tally(theme, found.fleet, width) + pages.notices(theme, found.fleet, width)
            if found.boat:
                lines += [Text(), *pages.boat_lines(theme, found.boat, width)]
                rows = [pages.record_line(theme, record, found.names) for record in found.records]
            else:
                lines += [Text(), pages.titles(theme, width)]
                boats = enumerate(found.fleet.boats, found.wanted.first)
                rows = [pages.boat_row(theme, boat, number == self._chosen, width) for number, boat in boats]
            self._list_top, self._list_rows = len(lines), max(height - 1 - len(lines), 1)
            lines += rows
        return [*[*lines, *[Text()] * height][: height - 1], fit(self._keys(), width, " on ".join(theme.palette.key))]

    def _keys(self) -> str:
        say, wanted = self._theme.say, self._wanted
        if wanted.vessel:
            return say("↑↓ Scroll   Esc Fleet   A All records   L Language   Q Quit")
        if self._typing or wanted.looked_for:
            return say("Find: {text}   Esc Clear", text=wanted.looked_for + "_" * self._typing)
        return say("↑↓ Choose   Enter History   / Find   L Language   Q Quit")

    def on_key(self, event: events.Key) -> None:
        rows, key, wanted = self._list_rows, event.key.lower(), self._wanted
        steps = {"up": -1, "down": 1, "pageup": -rows, "pagedown": rows, "home": -(10**9), "end": 10**9}
        if key in steps:
            self._move(steps[key])
        elif key == "enter":
            self._open()
        elif key == "escape":
            self._typing = False
            self._want(replace(wanted, vessel=None) if wanted.vessel else Wanted())
        elif self._typing and (event.is_printable or key == "backspace"):
            typed = wanted.looked_for + str(event.character) if event.is_printable else wanted.looked_for[:-1]
            self._chosen = 0
            self._want(Wanted(looked_for=typed))
        elif key == "slash":
            self._typing = not wanted.vessel
        elif key == "a":
            self._want(replace(wanted, routine=not wanted.routine, first_record=0))
        elif key == "l":
            languages = list(LANGUAGES)
            self._theme = Theme(languages[(languages.index(self._theme.language) + 1) % len(languages)])
        elif key == "q":
            self.exit()
        self._show()

    def on_click(self, event: events.Click) -> None:
        if not self._wanted.vessel and 0 <= (row := event.screen_y - self._list_top) < self._list_rows:
            self._chosen = self._wanted.first + row
            self._open()

    def on_mouse_scroll_down(self) -> None:
        self._move(3)

    def on_mouse_scroll_up(self) -> None:
        self._move(-3)

    def _move(self, step: int) -> None:
        if (found := self._found) is None:
            return
        wanted, rows = self._wanted, self._list_rows
        if wanted.vessel:
            last = found.wanted.first_record + len(found.records) - 1
            self._want(replace(wanted, first_record=max(min(wanted.first_record + step, last), 0)))
        else:
            self._chosen = max(min(self._chosen + step, found.fleet.found - 1), 0)
            self._want(replace(wanted, first=max(min(wanted.first, self._chosen), self._chosen - rows + 1)))

    def _open(self) -> None:
        """The boat that is on the screen at the mark, though the order may since have changed."""
        found, self._typing = self._found, False
        if (
            found
            and not self._wanted.vessel
            and 0 <= (row := self._chosen - found.wanted.first) < len(found.fleet.boats)
        ):
            self._want(replace(self._wanted, vessel=found.fleet.boats[row].vessel, first_record=0))

    def _want(self, wanted: Wanted) -> None:
        if wanted != self._wanted:
            self._wanted = wanted
            self._asked.set()
