"""From a sensor's line to the alarm: on the daemon's socket with no device and with ten, and on the last device.

Nine devices ask as the page does, in three languages. The tenth keeps asking and never reads. As in bench/latency.py,
the clock starts at the line that confirms a lift. Last comes the peak memory of the page's process.
"""

import asyncio
import contextlib
import itertools
import random
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import aiohttp
import numpy as np

from bench.busy_boat import wait_until_assessed
from bench.latency import GIVES_UP_S, SEINER, TARGET_MS, chatter
from onboard.daemon.client import Daemon
from onboard.sensors.nmea0183 import sentence
from onboard.words.translator import LANGUAGES
from sim.wire import Wire
from tests.web.rig import Served

ALARMS, DEVICES, TARGET_MB = 50, 10, 60
# The real daemon, with no wait before an alert clears: otherwise each alarm would take four seconds to set up.
DAEMON = """
from onboard.monitor.alerts.table import RULES
for rule in RULES:
    object.__setattr__(rule, "clear_after_s", 0.0)
from onboard.__main__ import main
main()
"""


class Watcher:
    def __init__(self):
        self.is_danger, self.since_s = None, 0.0

    def sees(self, snapshot):
        if (is_danger := snapshot["state"] == "danger") != self.is_danger:
            self.is_danger, self.since_s = is_danger, time.perf_counter()

    async def as_the_screen(self, data_dir):
        async with Daemon(data_dir).snapshots() as next_snapshot:
            while True:
                self.sees(await next_snapshot())

    async def as_a_phone(self, url, token, language):
        async with aiohttp.ClientSession(url, headers={"Authorization": f"Bearer {token}"}) as session:
            after = ""
            while True:
                async with session.get("/api/snapshot", params={"language": language, "after": after}) as answer:
                    self.sees(snapshot := await answer.json())
                after = snapshot["number"]


async def never_reads(port, token):
    """It comes back when the page cuts it off."""
    request = f"GET /api/snapshot HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {token}\r\n\r\n".encode()
    loop = asyncio.get_running_loop()
    while True:
        with socket.socket() as line, contextlib.suppress(ConnectionError):
            line.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            line.setblocking(False)
            await loop.sock_connect(line, ("127.0.0.1", port))
            while True:
                await loop.sock_sendall(line, request)
                await asyncio.sleep(0.01)


async def delays_ms(served, wire, tokens):
    """For each alarm, at the screen and then at each device that reads."""

    def send_kg(kg):
        wire.write(sentence(f"IIXDR,G,{kg:.0f},,HOOK"))

    async def until(is_danger, hook_kg=None):
        async with asyncio.timeout(GIVES_UP_S):
            while any(each.is_danger != is_danger for each in watchers):
                if hook_kg is not None:
                    send_kg(hook_kg)
                await asyncio.sleep(0.03)

    watchers, found_ms = [Watcher() for _ in tokens or [None]], []
    work = [
        chatter(wire),
        watchers[0].as_the_screen(served.data_dir),
        *(never_reads(served.port, t) for t in tokens[:1]),
    ]
    for watcher, token, language in zip(watchers[1:], tokens[1:], itertools.cycle(LANGUAGES)):
        work.append(watcher.as_a_phone(served.url, token, language))
    async with asyncio.TaskGroup() as group:
        tasks = list(map(group.create_task, work))
        for _ in range(ALARMS):
            await until(False, hook_kg=0)
            send_kg(random.uniform(2500, 4000))
            await asyncio.sleep(random.uniform(0.01, 0.1))
            began_s = time.perf_counter()
            send_kg(3000)
            await until(True)
            found_ms.append([1000 * (each.since_s - began_s) for each in watchers])
        for task in tasks:
            task.cancel()
    return np.array(found_ms)


def main():
    with contextlib.ExitStack() as stack:
        folder = shutil.copytree(SEINER, Path(stack.enter_context(tempfile.TemporaryDirectory())) / "boat")
        wire, monitor = Wire(folder / "port"), folder / "monitor.toml"
        wire.plug()
        stack.callback(wire.unplug)
        monitor.write_text(f"""
            vessel = "vessel.toml"
            condition = "departure.toml"
            serial = [{{ port = "{wire.path}", baud = 38400 }}]
            sensors = [
                {{ feeds = "tanks.fuel", xdr = "FUEL#0" }},
                {{ feeds = "loads.hook", xdr = "HOOK", unit = "kg" }},
            ]
        """)
        command = [sys.executable, "-c", DAEMON, "run", monitor]
        daemon = stack.enter_context(subprocess.Popen(command, stderr=subprocess.DEVNULL))
        stack.callback(daemon.terminate)
        wait_until_assessed(folder / "data", daemon)
        served = stack.enter_context(Served(monitor))
        tokens = [served.paired("Phone").token for _ in range(DEVICES)]
        alone_ms, with_ms = (asyncio.run(delays_ms(served, wire, each)) for each in ([], tokens))
        peak_mb = served.peak_mb
    rows = {
        "The screen, with no device": alone_ms[:, 0],
        f"The screen, with {DEVICES} devices": with_ms[:, 0],
        "The last device that reads": with_ms[:, 1:].max(axis=1),
    }
    for title, found_ms in rows.items():
        print(f"{title:29}{ALARMS} alarms: median {np.median(found_ms):.1f} ms, worst {found_ms.max():.1f} ms")
    print(f"The page's process took {peak_mb:.1f} MB at most.")
    return bool(with_ms.max() > TARGET_MS or peak_mb > TARGET_MB)


if __name__ == "__main__":
    sys.exit(main())
