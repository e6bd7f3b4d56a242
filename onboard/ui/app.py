"""The skipper's screen."""

import asyncio
import contextlib
import sys
import time
from collections.abc import Awaitable, Callable
from pathlib import Path

from rich.text import Text
from textual import events, work
from textual.app import App, ComposeResult
from textual.containers import Horizontal

from onboard.criteria.check import STATE_WORDS
from onboard.daemon.client import Daemon, NoDaemonError
from onboard.daemon.page_client import Page
from onboard.json_types.commands import CommandJson
from onboard.json_types.questions import QuestionJson
from onboard.json_types.snapshot import Snapshot
from onboard.ui import frame
from onboard.ui.bell import Bell
from onboard.ui.entry import ENTRIES, Entry
from onboard.ui.keypad import BOUNCE_S, Keypad
from onboard.ui.layout import Lines
from onboard.ui.pager import PAGES, Pager
from onboard.ui.pages import alerts
from onboard.ui.phones import Phones
from onboard.ui.theme import Theme
from onboard.ui.widgets import Key, Legend, Pane
from onboard.words.phrases import Phrase
from onboard.words.translator import LANGUAGES, Language

_RECONNECT_S, _TICK_S, _DRIFT_S, _NOTICE_S = 0.5, 0.5, 0.9, 8.0
_IDLE_S = 60.0  # a question or a try-it page that nobody touches gives way to the real boat


class SkipperApp(App[None]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    VERTICAL_BREAKPOINTS = [(0, "short"), (30, "tall")]

    def __init__(
        self,
        data_dir: Path,
        theme: Theme,
        keep_theme: Callable[[Theme], None] = lambda theme: None,
        caption: Callable[[Theme], str] = lambda theme: "",
    ) -> None:
        super().__init__(ansi_color=True)
        self._data_dir, self._theme, self._keep_theme, self._caption = data_dir, theme, keep_theme, caption
        self._snapshot: Snapshot | None = None
        self._pager, self._bell = Pager(), Bell(self)
        self._banner, self._title, self._alerts, self._page = map(Pane, ("banner", "title", "alerts", "page"))
        self._keypad, self._keys = Keypad(lambda: self._theme), [Key(f"key{number}") for number in range(7)]
        self._bar = Horizontal(*self._keys, id="bar")
        self._readable: list[str] = []  # the alerts that are on screen
        self._asking = False
        self._entry: Entry | None = None
        self._unfinished: Phrase | None = None
        self._drawn_s = 0.0
        self._tapped: tuple[Key | None, float] = None, 0.0
        self._notice, self._noticed_s, self._touched_s, self._lit = "", 0.0, 0.0, False

    @property
    def daemon(self) -> Daemon:
        return Daemon(self._data_dir, self._theme.language)

    def compose(self) -> ComposeResult:
        yield from (self._banner, self._title, self._alerts, self._page, self._keypad, self._bar)

    def on_mount(self) -> None:
        self._redraw()
        self._follow()
        self.set_interval(_TICK_S, self._tick)

    def repaint(self) -> None:
        """Writes every cell again, changed or not."""
        self.screen.refresh()

    @work
    async def tell_drawn(self) -> None:
        with contextlib.suppress(NoDaemonError):  # the screen says so
            await self.daemon.wheelhouse("drawn")

    @work(group="follow", exclusive=True)
    async def _follow(self) -> None:
        while True:
            with contextlib.suppress(NoDaemonError):
                async with self.daemon.snapshots() as next_snapshot:
                    while True:
                        self._take(await next_snapshot())
            self._take(None)
            await asyncio.sleep(_RECONNECT_S)

    def _take(self, snapshot: Snapshot | None) -> None:
        before, self._snapshot = self._snapshot, snapshot
        self._bell.follow(snapshot["screen"]["sound"] if snapshot else None)
        if snapshot is None:
            self._interrupt()
        elif self._pager.trial and before and not _as_before(snapshot, before):
            self._interrupt()  # and the keys that he meant for the copy must not reach the real boat
            self._ask(lambda: self._keypad.tell(self._theme.say("Try-it has closed: this is the real boat again.")))
        # Figures that only drift are drawn once a second, to spare a Pi.
        if (
            not (snapshot and before)
            or _gist(snapshot) != _gist(before)
            or time.monotonic() - self._drawn_s >= _DRIFT_S
        ):
            self._redraw()

    def _interrupt(self) -> None:
        """Never in silence, if an entry was under way."""
        if (entry := self._entry) and not entry.is_over:
            unsure = Phrase("NOT confirmed: check the last entry before you repeat it.")
            self._unfinished = unsure if entry.is_sent else Phrase("NOT entered: it was left unfinished.")
        self._stop_asking()
        if self._pager.trial:
            self._pager.turn_to("1", self._snapshot)

    def _tick(self) -> None:
        self._lit = not self._lit
        if time.monotonic() - self._touched_s > _IDLE_S and (self._asking or self._pager.trial):
            self._interrupt()
            self._redraw()
        self._consult()
        self._draw_alerts()

    def _consult(self) -> None:
        if self._snapshot and (question := self._pager.question()):
            self._ask_the_daemon(question)

    @work(group="question", exclusive=True)
    async def _ask_the_daemon(self, question: QuestionJson) -> None:
        with contextlib.suppress(NoDaemonError):
            self._pager.take_answer(question, await self.daemon.ask(question))
            self._redraw()

    def _redraw(self) -> None:
        theme, snapshot, ink, on_trial = self._theme, self._snapshot, self._theme.palette.ink, bool(self._pager.trial)
        self._drawn_s = time.monotonic()
        for widget in (self._title, self._alerts, self._bar):
            widget.display = snapshot is not None
        self._keypad.display, self._page.display = self._asking, not self._asking
        if snapshot is None:
            state, word = "unknown", theme.say("NO DATA")
        else:
            state, word = (
                ("trial", theme.say("TRY IT"))
                if on_trial
                else (snapshot["state"], theme.text(STATE_WORDS[snapshot["state"]]))
            )
        caption = self._caption(theme)
        self._banner.show(lambda width, height: frame.banner(theme, state, word, width, height, caption), ink)
        if snapshot is None:
            self._page.show(lambda *size: frame.no_data(theme, *size), ink)
            return
        notice: str | Text = self._notice if time.monotonic() - self._noticed_s < _NOTICE_S else ""
        if self._unfinished:
            notice = Text(theme.text(self._unfinished), theme.palette.flashes["caution"])
        self._title.show(lambda width, _: [frame.title(theme, snapshot, notice, on_trial, width)], ink)
        self._draw_alerts()
        self._page.show(lambda *size: self._pager.draw(theme, snapshot, *size), ink)
        for key, legend in zip(self._keys, frame.keys(theme, snapshot, on_trial, self._asking), strict=True):
            key.label(theme, legend)

    def _draw_alerts(self) -> None:
        if (snapshot := self._snapshot) is None:
            return

        def draw(width: int, height: int) -> Lines:
            lines, self._readable = alerts.summary(self._theme, snapshot, width, height, self._lit)
            return lines

        self._alerts.show(draw, self._theme.palette.ink)

    def on_pane_tapped(self, event: Pane.Tapped) -> None:
        if isinstance(event.pane, Key) and event.pane.legend:
            (last, last_s), self._tapped = self._tapped, (event.pane, time.monotonic())
            if last is not event.pane or self._pager.trial or time.monotonic() - last_s >= BOUNCE_S:
                self._press(event.pane.legend.key)
        elif self._snapshot is None or event.pane is self._page:
            self._press("up" if event.upper_half else "down")
        elif event.pane is self._alerts and not self._asking:
            self._press("d" if self._snapshot["screen"]["done"] else "8")
        else:
            self._press("escape")

    def on_mouse_down(self) -> None:
        self._touched_s = time.monotonic()

    def action_help_quit(self) -> None:
        """Textual would answer Ctrl-C with a note in English, over the keys."""

    def on_key(self, event: events.Key) -> None:
        self._press(event.key.lower())

    def _press(self, key: str) -> None:
        self._touched_s = time.monotonic()
        self._unfinished = None if self._snapshot else self._unfinished
        if key == "n" and not self._asking:
            self._wear(self._theme.language, not self._theme.night)
        elif (snapshot := self._snapshot) is None:
            self._bell.hush()
        elif key in ("a", "s"):  # only those on show: one raised since must still sound
            command: CommandJson = {"do": "acknowledge", "keys": self._readable} if key == "a" else {"do": "silence"}
            self._quieten(command)
        elif key == "escape":
            if not self._asking:
                self._pager.turn_to("1", snapshot)
            self._stop_asking()
        elif self._asking:
            self._keypad.press(key)
        elif self._pager.trial and key == "g":
            self._ask(lambda: self._try_ground(snapshot))
        elif key in ENTRIES and not self._pager.trial:
            self._ask(lambda: self._enter(key, snapshot))
        elif key == "m":
            self._ask(self._menu)
        elif key == "v":
            self._ask(Phones(self._keypad, self._theme, Page(self._data_dir), lambda: self._snapshot).manage)
        elif key == "i":
            self._ask(self._pick_language)
        else:
            self._pager.press(key, snapshot)
        self._consult()
        self._redraw()

    def _ask(self, questions: Callable[[], Awaitable[str | None]]) -> None:
        """They may end with a key to press next."""
        self._keypad.open()
        self._asking = True
        self._await_answers(questions)

    @work(group="asking", exclusive=True)
    async def _await_answers(self, questions: Callable[[], Awaitable[str | None]]) -> None:
        key = await questions()
        self._asking, self._entry = False, None
        self._press(key or "")

    def _stop_asking(self) -> None:
        self.workers.cancel_group(self, "asking")
        self._asking, self._entry = False, None

    async def _menu(self) -> str:
        say = self._theme.say
        labels = {key: self._theme.text(name) for key, name in PAGES.items()}
        labels |= {"l": say("Land catch"), "g": say("Ground"), "b": say("Box weight"), "o": say("Enter the sea")}
        labels |= {"k": say("It is catch"), "p": say("Gear's pull"), "f": say("Freeboard")}
        labels |= {"n": say("Day") if self._theme.night else say("Night"), "i": "Idioma"}
        if Page(self._data_dir).is_on:  # the menu is full, and a tap on the banner leads home too
            labels = {key: label for key, label in labels.items() if key != "1"} | {"v": say("Phones")}
        key = await self._keypad.choose(say("Menu"), [(Legend(label, key), key) for key, label in labels.items()], 7)
        self._pager.turn_to("1", self._snapshot)
        return key

    async def _pick_language(self) -> None:
        choices = [(name, "", language) for language, name in LANGUAGES.items()]
        self._wear(await self._keypad.pick("Idioma / Language", choices), self._theme.night)
        self._follow()

    def _wear(self, language: Language, night: bool) -> None:
        self._theme = Theme(language, night)
        self._keep_theme(self._theme)

    async def _try_ground(self, snapshot: Snapshot) -> None:
        name = (await Entry(self._keypad, self._theme, snapshot).ground())["name"]
        if self._pager.trial:
            self._pager.trial.ground = name

    async def _enter(self, key: str, snapshot: Snapshot) -> None:
        say = self._theme.say
        self._entry = Entry(self._keypad, self._theme, snapshot)
        if await self._entry.make(key, self.daemon):
            screen = (self._snapshot or snapshot)["screen"]
            entered = key != "u" and screen["entries"] != snapshot["screen"]["entries"] and screen["undo"]
            self._notice = say("Entered: {entry}", entry=entered) if entered else say("Done.")
            self._noticed_s = time.monotonic()

    @work
    async def _quieten(self, command: CommandJson) -> None:
        with contextlib.suppress(NoDaemonError):  # the screen is about to say so
            await self.daemon.command(command)


def _as_before(snapshot: Snapshot, before: Snapshot) -> bool:
    """Whether the real boat has no news: she is in the same state, and nothing has begun to sound."""
    sounds = snapshot["screen"]["sound"]["burst"] != before["screen"]["sound"]["burst"]
    return snapshot["state"] == before["state"] and not sounds


def _gist(snapshot: Snapshot) -> object:
    alerts = [(alert["key"], alert["state"], alert["priority"]) for alert in snapshot["alerts"]]
    advice = [each["action"] for each in snapshot["advice"]]
    return snapshot["state"], alerts, advice, snapshot["screen"]["entries"], snapshot["limits"] is None


def on_a_terminal() -> bool:
    """Textual draws on standard error."""
    return all(stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))
