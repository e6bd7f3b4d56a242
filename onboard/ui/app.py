"""The skipper's screen."""

import asyncio
import sys
import time
from collections.abc import Callable
from pathlib import Path

from rich.text import Text
from textual.app import App, ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.widgets import ContentSwitcher, Footer, OptionList, Static

from onboard.daemon import client
from onboard.ui import tables
from onboard.ui.dialogs import Dialog, EntryDialog, GroundDialog
from onboard.ui.look import Json
from onboard.ui.widgets import Alerts, Banner, GzPlot, Loads, Panel

_RECONNECT_S, _BELL_EVERY_S = 0.5, 7.0
HELP = """\
Adriza supplements the approved stability book. It is not type-approved, and it knows only the weights that \
its sensors read or that you enter.

SAFE      She meets every limit here, with a tenth to spare.
CAUTION   She is within a tenth of a limit, or a sensor is lost.
DANGER    She fails a limit. Act now.
UNKNOWN   There is nothing sound to assess yet.

To enter a tank or load, pick it with the arrows and press Enter.
a acknowledges the alerts shown; s silences them for 30 seconds.

SC is the Galician criterion's score. The ground's CMO sets what she needs.
The ISWI rates her in the waves of a whole year. It is often above 1 for a sound small boat, so it raises no \
alarm: lower is better. It rests on the estimates listed on page 2."""
_NO_DAEMON = "The monitor is not answering, so nothing is known of her stability.\nTrying again..."


class SkipperApp(App[None]):
    CSS_PATH = "app.tcss"
    ENABLE_COMMAND_PALETTE = False
    BINDINGS = [
        Binding("a", "acknowledge", "Acknowledge"),
        Binding("s", "silence", "Silence"),
        Binding("g", "ground", "Ground"),
        Binding("1,escape", "page('home')", "Home"),
        Binding("2", "page('criteria')", "Criteria"),
        Binding("3", "page('sensors')", "Sensors"),
        Binding("h,question_mark", "page('help')", "Help"),
        Binding("q", "quit", "Quit"),
    ]

    def __init__(self, data_dir: Path, caption: Callable[[], str] | None = None) -> None:
        super().__init__(ansi_color=True)
        self._data_dir, self._caption = data_dir, caption
        self._snapshot: Json | None = None
        self._rang_s = -_BELL_EVERY_S
        self._banner, self._plot, self._loads = Banner(), GzPlot(), Loads(compact=True)
        self._title_line = Static(id="title")
        self._pages = ContentSwitcher(initial="home")
        self._alerts = Alerts()
        self._panels = {
            "home": Panel(tables.key_figures, "assessment", "iswi_is_current", "ground_by_hand", id="figures"),
            "criteria": Panel(lambda snapshot: tables.criteria(snapshot["assessment"]), "assessment", id="every-check"),
            "sensors": Panel(tables.sensors, "sensors", "links", id="every-sensor"),
        }
        self._live, self._dead = Vertical(id="live"), Static(_NO_DAEMON, id="dead")

    def compose(self) -> ComposeResult:
        yield self._banner
        yield self._title_line
        yield self._dead
        with self._live:
            yield self._alerts
            with self._pages:
                with Vertical(id="home"):
                    yield Horizontal(self._panels["home"], self._plot)
                    yield self._loads
                yield VerticalScroll(self._panels["criteria"], id="criteria")
                yield VerticalScroll(self._panels["sensors"], id="sensors")
                yield VerticalScroll(Static(Text(HELP)), id="help")
        yield Footer(compact=True)

    def on_mount(self) -> None:
        self._show(None)
        self.run_worker(self._follow())

    async def _follow(self) -> None:
        while True:
            try:
                async with client.connect(self._data_dir) as daemon:
                    while True:
                        self._show(await daemon.next("snapshot"))
            except client.NoDaemonError:
                self._show(None)
            await asyncio.sleep(_RECONNECT_S)

    def _show(self, snapshot: Json | None) -> None:
        before, self._snapshot = self._snapshot, snapshot
        self._live.display, self._dead.display = snapshot is not None, snapshot is None
        title = [snapshot["vessel_name"] if snapshot else "Adriza", *([self._caption()] if self._caption else [])]
        self._title_line.update(Text("  ·  ".join(title), no_wrap=True), layout=False)
        if snapshot is None:
            self._banner.show("unknown", "NO DATA")
            if isinstance(self.screen, Dialog):
                self.screen.dismiss(None)
            if before is not None:
                self.bell()
            return
        if before is None or before["state"] != snapshot["state"]:
            self._banner.show(snapshot["state"])
        if before is None:
            self._focus_page()
        self._alerts.show(snapshot)
        if panel := self._panels.get(str(self._pages.current)):
            panel.show(snapshot)
        self._plot.show(snapshot["assessment"])
        self._loads.show(snapshot["loading"])
        self._ring(_sounding(snapshot), _sounding(before) if before else set())

    def _ring(self, sounding: set[str], before: set[str]) -> None:
        if sounding - before or (sounding and time.monotonic() - self._rang_s >= _BELL_EVERY_S):
            self._rang_s = time.monotonic()
            self.bell()

    def _focus_page(self) -> None:
        page = self._pages.visible_content
        self.call_after_refresh(self.set_focus, self._loads if self._pages.current == "home" else page)

    def action_page(self, page: str) -> None:
        self._pages.current = page
        self._focus_page()
        self._show(self._snapshot)

    def action_acknowledge(self) -> None:
        if self._snapshot:  # only those on show: one raised since must still sound
            self._send({"do": "acknowledge", "keys": [alert["key"] for alert in self._snapshot["alerts"]]})

    def action_silence(self) -> None:
        self._send({"do": "silence"})

    def action_ground(self) -> None:
        if self._snapshot:
            self.push_screen(GroundDialog(self._snapshot), self._send)

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        amount = self._loads.amounts[event.option_index]
        if amount["takes_entries"]:
            self.push_screen(EntryDialog(amount), self._send)
        else:
            self.notify(f"{amount['name']} is read by its sensor.", markup=False)

    def _send(self, command: Json | None) -> None:
        if command:
            self.run_worker(self._deliver(command))

    async def _deliver(self, command: Json) -> None:
        try:
            reply = await client.command(self._data_dir, command)
            trouble = reply["refused"] or (None if reply["saved"] else "Taken, but not saved in the logbook.")
        except client.NoDaemonError:
            trouble = "The monitor did not answer. Check the figure before you enter it again."
        if trouble:
            self.notify(trouble, severity="error", timeout=10, markup=False)


def on_a_terminal() -> bool:
    """Textual draws on standard error."""
    return all(stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))


def _sounding(snapshot: Json) -> set[str]:
    return {
        alert["key"] for alert in snapshot["alerts"] if alert["state"] == "active" and alert["priority"] != "caution"
    }
