"""From a sensor's line to the alarm on the daemon's socket, through a real pseudo-terminal and a real broker.

One sample never raises an alarm, so the clock starts at the line that confirms the lift. The wave worker rests
between loadings, so a second one is kept computing the ISWI without a pause. The advice is kept working without a pause
too, and all share one core.
"""

import asyncio
import contextlib
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from onboard.daemon.client import Daemon
from onboard.sensors.nmea0183 import sentence
from sim.broker import Broker
from sim.wire import Wire

SEINER = Path(__file__).parent.parent / "tests/cases/seiner"
ALARMS, TARGET_MS = 200, 100
# The real daemon, never done with advising, and with no wait before an alert clears: otherwise each alarm would take
# four seconds to set up.
DAEMON = """
from onboard.monitor.alert_table import RULES
for rule in RULES:
    object.__setattr__(rule, "clear_after_s", 0.0)
from onboard.monitor.core import Monitor
Monitor.wants_outlook = lambda monitor, looseness=1: monitor.situation()
from onboard.__main__ import main
main()
"""
ISWI_FOR_EVER = """
import os, pathlib, sys
from onboard.criteria.assessment import assess
from onboard.criteria.waves.evaluate import assess_waves
from onboard.grounds.chart import unknown_ground
from onboard.vessel.model import Loading
from onboard.vessel.reader import read_vessel
os.nice(15)
vessel = read_vessel(pathlib.Path(sys.argv[1]))
while True:
    assess_waves(assess(vessel, Loading(), unknown_ground()))
"""


async def chatter(wire):
    """Roll and a sloshing tank at 10 Hz."""
    while True:
        wire.write(sentence(f"IIXDR,A,{random.gauss(0, 3):.1f},D,ROLL,E,{random.gauss(60, 3):.1f},P,FUEL#0"))
        await asyncio.sleep(0.1)


async def latencies_ms(data_dir, wire, send_kg):
    async def until(danger):
        while ((await next_snapshot())["state"] == "danger") != danger:
            pass

    talking, found_ms = asyncio.create_task(chatter(wire)), []
    async with Daemon(data_dir).request({}) as next_snapshot:
        for _ in range(ALARMS):
            for _ in range(3):
                send_kg(0)
            await until(danger=False)
            send_kg(random.uniform(2500, 4000))
            await asyncio.sleep(random.uniform(0.01, 0.1))
            began_s = time.perf_counter()
            send_kg(3000)
            await until(danger=True)
            found_ms.append(1000 * (time.perf_counter() - began_s))
    talking.cancel()
    return found_ms


def measure(transport):
    with contextlib.ExitStack() as stack:
        folder = shutil.copytree(SEINER, Path(stack.enter_context(tempfile.TemporaryDirectory())) / "boat")
        wire, broker = Wire(folder / "port"), Broker(folder)
        for start, stop in ((wire.plug, wire.unplug), (broker.start, broker.stop)):
            start()
            stack.callback(stop)
        source, send_kg = {
            "serial": ('xdr = "HOOK"', lambda kg: wire.write(sentence(f"IIXDR,G,{kg:.0f},,HOOK"))),
            "MQTT": ('topic = "hook"', lambda kg: broker.publish("hook", f"{kg:.0f}")),
        }[transport]
        (folder / "monitor.toml").write_text(f"""
            vessel = "vessel.toml"
            condition = "departure.toml"
            serial = [{{ port = "{wire.path}", baud = 38400 }}]
            broker.url = "{broker.url}"
            sensors = [{{ feeds = "tanks.fuel", xdr = "FUEL#0" }}, {{ feeds = "loads.hook", unit = "kg", {source} }}]
        """)
        for arguments in ([DAEMON, "run", folder / "monitor.toml"], [ISWI_FOR_EVER, folder / "vessel.toml"]):
            process = stack.enter_context(
                subprocess.Popen([sys.executable, "-c", *arguments], stderr=subprocess.DEVNULL)
            )
            stack.callback(process.terminate)
        time.sleep(6)
        return asyncio.run(latencies_ms(folder / "data", wire, send_kg))


def main():
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    missed = False
    for transport in ("serial", "MQTT"):
        median_ms, p99_ms, worst_ms = np.percentile(measure(transport), [50, 99, 100])
        missed |= bool(p99_ms > TARGET_MS)
        print(f"{transport:7}{ALARMS} alarms: median {median_ms:.1f} ms, 99 % {p99_ms:.1f} ms, worst {worst_ms:.1f} ms")
    return missed


if __name__ == "__main__":
    sys.exit(main())
