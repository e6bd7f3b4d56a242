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

from onboard.daemon import client
from onboard.figures import figure
from onboard.files.documents import suggestion
from onboard.files.errors import InputError
from onboard.ui import tables
from onboard.ui.app import SkipperApp, on_a_terminal
from onboard.ui.look import Json

from .broker import Broker, mosquitto_path
from .instruments import HOOK_TOPIC, TICK_S, Instruments, monitor_file
from .scenarios import SCENARIOS, Scenario
from .wire import Wire

_START_WITHIN_S = 60.0


class Player(threading.Thread):
    def __init__(self, scenario: Scenario, pace: float, folder: Path, broker: Broker | None) -> None:
        super().__init__(name="instruments", daemon=True)
        self._scenario, self._pace, self._broker = scenario, pace, broker
        self._instruments = Instruments(folder / "data" / "cache", with_broker=broker is not None)
        self.nmea, self.scale = Wire(folder / "nmea"), Wire(folder / "scale")
        self.time_s, self.caption = 0.0, ""
        self._stopping = threading.Event()

    @property
    def finished(self) -> bool:
        return self.time_s >= self._scenario.length_s

    def run(self) -> None:
        began_s, last_scene_s = time.monotonic(), self._scenario.length_s - self._scenario.scenes[-1].lasts_s
        for tick in itertools.count():
            if self._stopping.wait(began_s + tick * TICK_S - time.monotonic()):
                return
            # The last scene keeps to real time at any pace, as the daemon's filters and alerts do.
            self.time_s += TICK_S * (self._pace if self.time_s < last_scene_s else 1)
            truth, self.caption = self._scenario.at(self.time_s)
            output = self._instruments.play(tick, truth)
            self.nmea.write(output.nmea)
            self.scale.write(output.scale)
            if self._broker and output.hook_payload:
                self._broker.publish(HOOK_TOPIC, output.hook_payload)

    def stop(self) -> None:
        self._stopping.set()
        self.join()


def run_demo(name: str, pace: float) -> int:
    """The exit status."""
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
        player = Player(SCENARIOS[name], pace, folder, broker)
        for wire in (player.nmea, player.scale):
            wire.plug()
            stack.callback(wire.unplug)
        monitor, log = folder / "monitor.toml", folder / "daemon.log"
        url = broker.url if broker else None
        settings = monitor_file(player.nmea.path, player.scale.path, url, pace)
        monitor.write_text(settings, encoding="utf-8")
        command = [sys.executable, "-P", "-m", "onboard", "run", str(monitor)]
        errors = stack.enter_context(log.open("wb"))
        daemon = stack.enter_context(subprocess.Popen(command, stdin=subprocess.DEVNULL, stderr=errors))
        stack.callback(daemon.terminate)
        try:
            _await_daemon(daemon, folder / "data")
            player.start()
            stack.callback(player.stop)
            _show(player, folder / "data")
        except client.NoDaemonError:
            print(f"The daemon stopped answering:\n{log.read_text(errors='replace')}", file=sys.stderr)
            return 1
    return 0


def _await_daemon(daemon: subprocess.Popen[bytes], data_dir: Path) -> None:
    deadline_s = time.monotonic() + _START_WITHIN_S
    while True:
        try:
            asyncio.run(client.latest_snapshot(data_dir))
            return
        except client.NoDaemonError:
            if daemon.poll() is not None or time.monotonic() > deadline_s:
                raise
            time.sleep(0.1)


def _show(player: Player, data_dir: Path) -> None:
    if on_a_terminal():
        SkipperApp(data_dir, lambda: f"SIMULATED: {'The end. Press q.' if player.finished else player.caption}").run()
    else:
        asyncio.run(_narrate(player, data_dir))


async def _narrate(player: Player, data_dir: Path) -> None:
    told: object = None
    caption, line = "", ""
    async with client.connect(data_dir) as daemon:
        while not player.finished:
            snapshot = await daemon.next("snapshot", within_s=10)
            if player.caption != caption:
                caption = player.caption
                print(f"{player.time_s:4.0f} s  -- {caption}", flush=True)
            alerts = [alert["headline"] for alert in snapshot["alerts"] if alert["state"] != "rectified"]
            line = "  ".join([_figures(snapshot), *alerts])
            if (news := (snapshot["state"], tables.ground(snapshot), alerts, caption)) != told:
                told = news
                print(f"{player.time_s:4.0f} s  {line}", flush=True)
    print(f"{player.time_s:4.0f} s  {line}")


def _figures(snapshot: Json) -> str:
    assessment = snapshot["assessment"]
    galician, iswi = assessment["galician"], assessment["iswi"]
    return (
        f"{snapshot['state']:7}  GM {figure(assessment['gm_m'], 'm')}  "
        f"e70 {figure(assessment['e70_m_rad'], decimals=3)}  "
        f"SC {figure(galician['sc'], decimals=1)}/{figure(galician['sc_min'], decimals=1)}  "
        f"ISWI {figure(iswi and iswi['value'], decimals=1)}  {tables.ground(snapshot)}"
    )
