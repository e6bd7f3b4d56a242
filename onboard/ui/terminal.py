"""Runs the screen on its terminal, so that a screen that has stopped never looks alive.

The screen that systemd watches is the wheelhouse screen. It takes the console for itself, and tells systemd and the
daemon that it lives only when a new frame has been written.
"""

import asyncio
import contextlib
import signal
import sys

from onboard.daemon.systemd import Systemd
from onboard.ui.app import SkipperApp
from onboard.ui.console import Console
from onboard.ui.frames import FrameCounter, driver_writing_to

_BEATS_A_TIMEOUT, _LONGEST_BEAT_S = 8, 1.25
_BEATS_A_REPAINT = 3
_UNLOCK_EVERY_S = 0.5
_WIPE = "\x1b[0m\x1b[H\x1b[2J"


class Heartbeat:
    def __init__(self, app: SkipperApp, frames: FrameCounter, systemd: Systemd, console: Console | None) -> None:
        self._app, self._frames, self._systemd, self._console = app, frames, systemd, console
        self._counted = self._beats = 0

    def beat(self) -> None:
        self._beats += 1
        if self._beats % _BEATS_A_REPAINT == 0:
            self._app.repaint()  # a page at rest makes no frames, and the system may have written over it
        if self._frames.count == self._counted:
            return
        self._systemd.tell(*["READY=1"] * (not self._counted), "WATCHDOG=1")
        self._counted = self._frames.count
        if self._console:
            self._console.keep_legible()
        if self._console is None or self._console.keep_in_front():
            self._app.tell_drawn()


def show(app: SkipperApp) -> int:
    """Gives the exit status. It draws on standard output, so that the service can send errors to the journal."""
    systemd, console, frames = Systemd(), Console.at(sys.stdin.fileno()), FrameCounter(sys.stdout)
    app.driver_class = driver_writing_to(frames)

    async def attend(_: object) -> None:
        # Left to its default, the signal would end the process with the last picture standing.
        asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, app.exit)
        if console:
            app.set_interval(_UNLOCK_EVERY_S, console.keep_flowing)
        if systemd.timeout_s:
            every_s = min(systemd.timeout_s / _BEATS_A_TIMEOUT, _LONGEST_BEAT_S)
            app.set_interval(every_s, Heartbeat(app, frames, systemd, console).beat)

    with contextlib.ExitStack() as stack:
        if console:
            stack.enter_context(console.keys_disarmed())
            if systemd.timeout_s:
                stack.enter_context(console.held())
        app.run(auto_pilot=attend)
        if console and not app.return_code:  # it has no other page to go back to. A traceback is left to be read
            print(_WIPE, end="", flush=True)
    return app.return_code or 0
