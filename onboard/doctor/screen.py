"""The wheelhouse screen."""

import asyncio
import contextlib
import shutil
from collections.abc import Iterator
from pathlib import Path

from onboard.daemon.client import Daemon, NoDaemonError
from onboard.doctor.finding import Finding, fault, note, well
from onboard.ui import font

_LATE_S = 10.0  # the screen's watchdog waits as long
_RESTART = "sudo systemctl restart adriza-screen; journalctl -u adriza-screen says why it stopped."


def screen(data_dir: Path) -> Iterator[Finding]:
    """As the daemon sees it. This does not wait for the daemon's alert."""
    with contextlib.suppress(NoDaemonError):
        seen = asyncio.run(Daemon(data_dir).wheelhouse("ask"))
        if (silent_s := seen.get("silent_s")) is None:
            yield note("No wheelhouse screen is watched.", "If she has one: sudo systemctl enable --now adriza-screen")
            return
        if not seen["has_drawn"]:
            yield note("The wheelhouse screen has not drawn yet.", "Give it two minutes, and ask again.")
        elif silent_s > _LATE_S:
            yield fault(f"The wheelhouse screen has shown nothing new for {silent_s:.0f} s.", _RESTART)
        else:
            yield well("The wheelhouse screen is drawing.")
        if not (shutil.which("setfont") and all(path.exists() for path in font.LARGEST_FIRST)):
            yield note("The console's font is not installed.", "sudo apt install kbd console-setup-linux")
