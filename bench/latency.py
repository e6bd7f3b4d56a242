"""From a sensor's line to the alarm on the daemon's socket, through a real pseudo-terminal and a real broker.

One sample never raises an alarm, so the clock starts at the line that confirms the lift. The worker rests between
jobs, so a second one is kept computing the ISWI, the sea's picture and the roll fit without a pause. So is the
advice, and all share one core.

Then again with the daemon and the workers held to a fifth of that core, as a stand-in for a Pi.
"""

import asyncio
import contextlib
import itertools
import multiprocessing
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from bench.busy_boat import busy_s, family, wait_until_assessed
from onboard.daemon.client import Daemon
from onboard.sensors.nmea0183 import sentence
from sim.broker import Broker
from sim.wire import Wire

SEINER = Path(__file__).parent.parent / "tests/cases/seiner"
ALARMS, TARGET_MS, HELD_TARGET_MS, GIVES_UP_S = 200, 100, 200, 60
MOST_HELD_SHARE = 0.25
CORES = os.sched_getaffinity(0)
# The real daemon, never done with advising, and with no wait before an alert clears: otherwise each alarm would take
# four seconds to set up.
DAEMON = """
from onboard.monitor.alerts.table import RULES
for rule in RULES:
    object.__setattr__(rule, "clear_after_s", 0.0)
from onboard.monitor.core import Monitor
assert Monitor.wants_advice
Monitor.wants_advice = lambda monitor, looseness=1: monitor.situation()
from onboard.__main__ import main
main()
"""
JOBS_FOR_EVER = """
import os, pathlib, sys
from onboard.grounds.ground import unknown_ground
from onboard.vessel.model import Loading
from onboard.vessel.reader import read_vessel
import numpy as np
from onboard.monitor.jobs.work import climate_iswi, measure_roll
from onboard.roll.trace import Samples
from onboard.sea.judgement import judge_sea
from onboard.sea.state import Sea
os.nice(10)
times_s = np.arange(6000) / 10
samples = Samples(times_s, np.random.default_rng(0).normal(5 * np.sin(times_s)))
vessel = read_vessel(pathlib.Path(sys.argv[1]))
while True:
    climate_iswi(Loading(), unknown_ground(), vessel)
    judge_sea(Loading(), Sea(2.0, 5.5), 0.0, vessel)
    measure_roll(samples, vessel)
    print(flush=True)
"""


async def chatter(wire):
    """Roll and a sloshing tank at 10 Hz."""
    while True:
        wire.write(sentence(f"IIXDR,A,{random.gauss(0, 3):.1f},D,ROLL,E,{random.gauss(60, 3):.1f},P,FUEL#0"))
        await asyncio.sleep(0.1)


async def latencies_ms(data_dir, wire, send_kg):
    async def until(danger):
        async with asyncio.timeout(GIVES_UP_S):
            while ((await next_snapshot())["state"] == "danger") != danger:
                pass

    async def rest():
        """An empty block keeps reporting. One that fell silent would count as loaded."""
        while True:
            for _ in range(3):
                send_kg(0)
            await asyncio.sleep(0.1)

    talking, found_ms = asyncio.create_task(chatter(wire)), []
    async with Daemon(data_dir).request({}, GIVES_UP_S) as next_snapshot:
        for _ in range(ALARMS):
            resting = asyncio.create_task(rest())
            await asyncio.sleep(0)
            await until(danger=False)
            resting.cancel()
            send_kg(random.uniform(2500, 4000))
            await asyncio.sleep(random.uniform(0.01, 0.1))
            began_s = time.perf_counter()
            send_kg(3000)
            await until(danger=True)
            found_ms.append(1000 * (time.perf_counter() - began_s))
    talking.cancel()
    return found_ms


async def first_iswi(data_dir):
    async with asyncio.timeout(GIVES_UP_S), Daemon(data_dir).request({}, GIVES_UP_S) as next_snapshot:
        while not (await next_snapshot())["iswi_is_current"]:
            pass


def signal_all(pids, number):
    for pid in pids:
        with contextlib.suppress(ProcessLookupError):  # the daemon replaces a worker that gets too little of the core
            os.kill(pid, number)


def beat(parents, over):
    """A process on another core, so that nothing which it holds back can make it late."""
    os.sched_setaffinity(0, CORES - {min(CORES)} or CORES)
    spent_s = dict.fromkeys((signal.SIGSTOP, signal.SIGCONT), 0.0)
    pids, listed_s = [], 0.0
    while not over.is_set():
        if time.monotonic() - listed_s > 1:
            pids, listed_s = [pid for each in parents for pid in family(each)], time.monotonic()
        owed_s = max(4 * spent_s[signal.SIGCONT] - spent_s[signal.SIGSTOP], 0.0)  # a sleep overruns
        for number, wait_s in ((signal.SIGSTOP, owed_s), (signal.SIGCONT, 0.001)):
            began_s = time.perf_counter()
            signal_all(pids, number)
            time.sleep(wait_s)
            spent_s[number] += time.perf_counter() - began_s


@contextlib.contextmanager
def held_back(parents):
    """They and their children run for 1 ms and stand for 4."""
    over, began_s, before_s = multiprocessing.Event(), time.monotonic(), sum(map(busy_s, parents))
    (beating := multiprocessing.Process(target=beat, args=(parents, over))).start()
    try:
        yield
    finally:
        over.set()
        beating.join()
    share = (sum(map(busy_s, parents)) - before_s) / (time.monotonic() - began_s)
    print(f"Held to {share:.0%} of a core:")
    if beating.exitcode or share > MOST_HELD_SHARE:
        raise RuntimeError("The hold failed, so the times are void.")


def measure(transport, is_held):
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
        processes = []
        for arguments in ([DAEMON, "run", folder / "monitor.toml"], [JOBS_FOR_EVER, folder / "vessel.toml"]):
            process = stack.enter_context(
                subprocess.Popen([sys.executable, "-c", *arguments], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
            )
            stack.callback(process.terminate)
            processes.append(process)
        wait_until_assessed(folder / "data", processes[0])
        asyncio.run(first_iswi(folder / "data"))
        processes[1].stdout.readline()  # so both workers are at their jobs, and past their start
        if is_held:
            stack.enter_context(held_back([each.pid for each in processes]))
        return asyncio.run(latencies_ms(folder / "data", wire, send_kg))


def main():
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    os.sched_setaffinity(0, {min(CORES)})
    missed = False
    for is_held, transport in itertools.product((False, True), ("serial", "MQTT")):
        median_ms, p99_ms, worst_ms = np.percentile(measure(transport, is_held), [50, 99, 100])
        missed |= bool(p99_ms > (HELD_TARGET_MS if is_held else TARGET_MS))
        print(f"{transport:7}{ALARMS} alarms: median {median_ms:.1f} ms, 99 % {p99_ms:.1f} ms, worst {worst_ms:.1f} ms")
    return missed


if __name__ == "__main__":
    sys.exit(main())
