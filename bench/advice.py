"""From an entry to the advice, the limits and the ISWI for it on the daemon's socket, with the daemon on one core."""

import asyncio
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from bench.busy_boat import wait_until_assessed
from onboard.daemon.client import Daemon
from sim.fleet import EXAMPLE

CHANGES, TARGET_S = 100, 0.5
ISWI_CHANGES, ISWI_TARGET_S = 20, 3.0
# Eight more tanks make twelve, and two pounds make three places for catch on deck.
MORE = "".join(
    f"\n[tanks.{use}_{x_m}_{side}]\nbox_m = [[{x_m}, {x_m + 1}], {y_m}, [1.2, 2]]\ndensity_t_m3 = {density}"
    for use, density, x_m in (("fuel", 0.85, 3), ("fuel", 0.85, 4), ("water", 1.0, 12), ("ballast", 1.025, 13))
    for side, y_m in (("p", [-1.6, -0.6]), ("s", [0.6, 1.6]))
) + "".join(
    f'\n[loads.pound_{side}]\nkind = "deck"\nposition_m = [8, {y_m}, 3.3]\nmax_t = 3'
    for side, y_m in (("p", -1.8), ("s", 1.8))
)


async def delays_s(daemon):
    draw, found_s, advised = random.Random(1), [], 0
    for _ in range(CHANGES):
        snapshot = await daemon.snapshot()
        for amount in snapshot["loading"]:
            if amount["feed"] != "loads.deck":
                value = draw.choice([0, draw.uniform(0, amount["full"])])
                await daemon.command({"do": "set", "feed": amount["feed"], "amount": value, "sure": True})
        deck_t = next(amount["value"] for amount in snapshot["loading"] if amount["feed"] == "loads.deck")
        # By 3 t or more, so that the old outlook is withdrawn and the next to appear is the new one.
        change = {"do": "set", "feed": "loads.deck", "amount": (deck_t + draw.uniform(3, 13)) % 16, "sure": True}
        await asyncio.sleep(draw.uniform(0.0, 0.5))
        async with daemon.request({}) as next_snapshot:
            began_s = time.perf_counter()
            sending = asyncio.create_task(daemon.command(change))
            while True:
                snapshot = await next_snapshot()
                amounts = {amount["feed"]: amount["value"] for amount in snapshot["loading"]}
                if abs(amounts["loads.deck"] - change["amount"]) < 0.01 and snapshot["limits"] is not None:
                    break
            found_s.append(time.perf_counter() - began_s)
            advised += any(advice["mass_t"] for advice in snapshot["advice"])
            await sending
    return found_s, advised


async def iswi_delays_s(daemon):
    """Each change comes 2 s after the ISWI of the last. Her sea is entered, so that its picture competes."""
    draw, found_s = random.Random(2), []
    await daemon.command({"do": "set_sea", "hs_m": 1.5})
    for number in range(ISWI_CHANGES + 1):
        change = {"do": "set", "feed": "loads.deck", "amount": 3 * (number % 2) + draw.uniform(0, 1), "sure": True}
        await asyncio.sleep(2)
        began_s = time.perf_counter()
        await daemon.command(change)
        async with daemon.request({}) as next_snapshot:
            while not (await next_snapshot())["iswi_is_current"]:
                pass
        found_s.append(time.perf_counter() - began_s)
    return found_s[1:]  # the first has also to wait for the worker to start


def measure(more):
    with tempfile.TemporaryDirectory() as folder:
        boat = shutil.copytree(EXAMPLE, Path(folder) / "boat", ignore=shutil.ignore_patterns("data"))
        with (boat / "vessel.toml").open("a") as vessel:
            vessel.write(more)
        (boat / "monitor.toml").write_text('vessel = "vessel.toml"\ncondition = "1-leaving-port.toml"')
        command, daemon = [sys.executable, "-m", "onboard", "run", boat / "monitor.toml"], Daemon(boat / "data")
        with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
            try:
                wait_until_assessed(boat / "data", process)
                iswi_s = asyncio.run(iswi_delays_s(daemon))
                asyncio.run(daemon.command({"do": "set_sea", "hs_m": None}))
                return iswi_s, *asyncio.run(delays_s(daemon))
            finally:
                process.terminate()


def main():
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
    missed = False
    for name, more in (("The example boat", ""), ("With 12 tanks and 5 loads", MORE)):
        iswi_s, found_s, advised = measure(more)
        median_s, worst_s = np.percentile(found_s, [50, 100])
        missed |= bool(worst_s > TARGET_S or max(iswi_s) > ISWI_TARGET_S)
        print(f"{name}: {CHANGES} changes, {advised} with advice: median {median_s:.2f} s, worst {worst_s:.2f} s")
        print(f"  The ISWI, after {ISWI_CHANGES} changes: median {np.median(iswi_s):.2f} s, worst {max(iswi_s):.2f} s")
    return missed


if __name__ == "__main__":
    sys.exit(main())
