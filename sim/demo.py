"""`adriza demo`: plays a scenario's instruments to the ordinary daemon, and shows what that makes of them."""

import asyncio
import contextlib
import itertools
import signal
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

from onboard.daemon.client import Daemon, NoDaemonError
from onboard.files.documents import suggestion
from onboard.files.errors import InputError
from onboard.ui.app import SkipperApp, on_a_terminal
from onboard.ui.theme import Theme
from onboard.words.phrases import Phrase
from onboard.words.translator import Language

from .boat import Boat
from .broker import Broker, mosquitto_path
from .example import copy_example
from .instruments import TICK_S, Instruments
from .outfit import HOOK_TOPIC, monitor_file
from .page import print_code, served_page
from .scenarios import SCENARIOS
from .story import Json, Scenario, Story
from .wire import Wire

_START_WITHIN_S = 60.0
_TICKS_A_GLANCE = 5


class Player(threading.Thread):
    """The instruments, and a skipper who looks at the screen and enters what the story says."""

    def __init__(self, scenario: Scenario, pace: float, daemon: Daemon, broker: Broker | None) -> None:
        super().__init__(name="instruments", daemon=True)
        self._pace, self._daemon, self._broker = pace, daemon, broker
        self._instruments = Instruments(Boat(daemon.data_dir / "cache"), broker is not None, outfit=scenario.outfit)
        self.nmea, self.scale = (Wire(daemon.data_dir.parent / name) for name in ("nmea", "scale"))
        self.story, self.time_s = Story(scenario), 0.0
        self._snapshot: Json | None = None
        self._stopping = threading.Event()

    def run(self) -> None:
        began_s = time.monotonic()
        for tick in itertools.count():
            if self._stopping.wait(began_s + tick * TICK_S - time.monotonic()):
                return
            step_s = TICK_S * (1 if self.story.keeps_real_time else self._pace)
            self.time_s += step_s
            entries = self.story.advance(step_s, self._snapshot)
            output = self._instruments.play(tick, self.story.truth)
            self.nmea.write(output.nmea)
            self.scale.write(output.scale)
            if self._broker and output.hook_payload:
                self._broker.publish(HOOK_TOPIC, output.hook_payload)
            with contextlib.suppress(NoDaemonError):  # the screen says so
                for entry in entries:
                    asyncio.run(self._daemon.command(entry))
                if not self.story.watches_the_screen:
                    self._snapshot = None
                elif tick % _TICKS_A_GLANCE == 0:
                    self._snapshot = dict(asyncio.run(self._daemon.snapshot()))

    def stop(self) -> None:
        self._stopping.set()
        self.join()


def run_demo(name: str, pace: float, language: Language, listen: str | None = None) -> int:
    """The exit status. With an address to listen on, it serves the boat's page too."""
    if name not in SCENARIOS:
        raise InputError("adriza demo", f"there is no scenario {name!r}. {suggestion(name, list(SCENARIOS))}")
    if not 0.1 <= pace <= 10:
        raise InputError("--pace", f"{pace:g} is out of range. Give 0.1 to 10.")
    for number in (signal.SIGTERM, signal.SIGHUP):  # leave no daemon or broker behind
        signal.signal(number, signal.default_int_handler)
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="adriza-demo-")))
        broker = Broker(folder) if mosquitto_path() else None
        if broker:
            stack.callback(broker.stop)
            broker.start()
        theme, line = Theme(language), Daemon(folder / "data", language)
        player = Player(SCENARIOS[name], pace, line, broker)
        for wire in (player.nmea, player.scale):
            wire.plug()
            stack.callback(wire.unplug)
        monitor, log = folder / "monitor.toml", folder / "daemon.log"
        url = broker.url if broker else None
        vessel = copy_example(folder / "boat", theme)
        settings = monitor_file(vessel, player.nmea.path, player.scale.path, url, SCENARIOS[name].outfit, hurry=pace)
        monitor.write_text(settings, encoding="utf-8")
        command = [sys.executable, "-P", "-m", "onboard", "run", str(monitor)]
        errors = stack.enter_context(log.open("wb"))
        daemon = stack.enter_context(subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=errors))
        stack.callback(daemon.terminate)
        if listen:
            stack.enter_context(served_page(monitor, line.data_dir, listen))
        try:
            _await_daemon(daemon, line)
            player.start()
            stack.callback(player.stop)
            _show(player, line, theme, has_page=bool(listen))
        except NoDaemonError:
            print(f"The daemon stopped answering:\n{log.read_text(errors='replace')}", file=sys.stderr)
            return 1
    return 0


def _await_daemon(daemon: subprocess.Popen[bytes], line: Daemon) -> None:
    deadline_s = time.monotonic() + _START_WITHIN_S
    while True:
        try:
            asyncio.run(line.snapshot())
            return
        except NoDaemonError:
            if daemon.poll() is not None or time.monotonic() > deadline_s:
                raise
            time.sleep(0.1)


def _show(player: Player, line: Daemon, theme: Theme, has_page: bool) -> None:
    def caption(theme: Theme) -> str:
        return theme.say(
            "SIMULATED: {caption}",
            caption=Phrase("The end. Ctrl-Q leaves.") if player.story.finished else player.story.caption,
        )

    if on_a_terminal():
        SkipperApp(line.data_dir, theme, caption=caption).run()
    else:
        if has_page:
            print_code(line.data_dir)
        asyncio.run(_narrate(player, line, theme, goes_on=has_page))


async def _narrate(player: Player, line: Daemon, theme: Theme, goes_on: bool) -> None:
    told: object = None
    caption, figures = "", ""
    async with line.request({}, within_s=10) as next_snapshot:
        while goes_on or not player.story.finished:
            snapshot = await next_snapshot()
            if theme.text(player.story.caption) != caption:
                caption = theme.text(player.story.caption)
                print(f"{player.time_s:4.0f} s  -- {caption}", flush=True)
            alerts = [alert["headline"] for alert in snapshot["alerts"] if alert["state"] != "rectified"]
            best = next((advice for advice in snapshot["advice"][:1]), {"action": None, "text": ""})
            found = [note["text"] for note in snapshot["notes"] if note["key"] == "unrecorded"]
            advised = [f"> {best['text']}"] if alerts else []
            figures = "  ".join([_figures(theme, snapshot), *alerts, *found, *advised])
            if (
                news := (snapshot["state"], theme.ground(snapshot["assessment"]), alerts, best["action"], caption)
            ) != told:
                told = news
                print(f"{player.time_s:4.0f} s  {figures}", flush=True)
    print(f"{player.time_s:4.0f} s  {figures}")


def _figures(theme: Theme, snapshot: Json) -> str:
    assessment, figure = snapshot["assessment"], theme.figure
    galician, iswi = assessment["galician"], assessment["iswi"]
    heaviest = f" ({words['heaviest']})" if (words := snapshot["screen"]["iswi"]) else ""
    return (
        f"{snapshot['state']:7}  GM {figure(assessment['gm_m'], 'm')}  "
        f"e70 {figure(assessment['e70_m_rad'], decimals=3)}  "
        f"SC {figure(galician['sc'], decimals=1)}/{figure(galician['sc_min'], decimals=1)}  "
        f"ISWI {figure(iswi and iswi['value'], decimals=1)}{heaviest}  {theme.ground(assessment)}"
    )
