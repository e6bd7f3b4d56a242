"""Tells systemd how the daemon or the screen is, as sd_notify(3) describes. Without systemd it does nothing."""

import asyncio
import contextlib
import logging
import math
import os
import signal
import socket
import time
from collections.abc import Callable

log = logging.getLogger(__name__)

_BEATS_A_TIMEOUT = 4
_BETWEEN_RESTARTS_S = 3600.0


class Systemd:
    def __init__(self) -> None:
        # Taken out of the environment, so that no child can speak for this process.
        address, timeout_us, pid = (os.environ.pop(k, "") for k in ("NOTIFY_SOCKET", "WATCHDOG_USEC", "WATCHDOG_PID"))
        self._address = f"\0{address[1:]}" if address.startswith("@") else address
        is_watched = address and timeout_us.isdecimal() and pid in ("", str(os.getpid()))
        self.timeout_s = int(timeout_us) / 1e6 if is_watched else 0.0  # 0 with no watchdog

    def tell(self, *lines: str) -> None:
        """Never waits."""
        if self._address:
            with contextlib.suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as line:
                line.sendto("\n".join(lines).encode(errors="replace"), socket.MSG_DONTWAIT, self._address)

    async def feed_watchdog(self, assessments: Callable[[], int]) -> None:
        """Only while their count grows.

        If it stops while this loop still turns, the calculation is failing but the heel alarm works. A restart may cure
        the one, and blinds the other for some seconds. So systemd is asked to wait until this run is an hour old, and
        until then the kernel's alarm ends the process should the loop stop too.
        """
        if not self.timeout_s:
            return
        began_s, seen, is_spared = time.monotonic(), 0, False
        while True:
            if (now := assessments()) > seen:
                self.tell(*[_timeout(self.timeout_s)] * is_spared, "WATCHDOG=1")
                seen, is_spared = now, False
            elif not is_spared and (left_s := began_s + _BETWEEN_RESTARTS_S - time.monotonic()) > self.timeout_s:
                log.error("Nothing is being assessed. Unless that ends, systemd restarts the daemon in %d s", left_s)
                self.tell(_timeout(left_s))
                is_spared = True
            signal.alarm(math.ceil(self.timeout_s) if is_spared else 0)
            await asyncio.sleep(self.timeout_s / _BEATS_A_TIMEOUT)


def _timeout(timeout_s: float) -> str:
    return f"WATCHDOG_USEC={round(timeout_s * 1e6)}"
