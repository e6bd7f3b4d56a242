"""How fast `adriza replay --recording` runs on one core, and whether its memory grows with the recording.

The recording is the twelve-hour trip of the sea trials, with roll at 10 Hz; and its first hour.
"""

import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import timedelta
from itertools import takewhile
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from bench.trials.catalogue import TRIALS
from bench.trials.ordinary import TRIP
from sim.instruments import BEGINS
from sim.voyage import Voyage

TIMES_FASTER, MORE_MB = 100, 5.0


def replayed(monitor, recording):
    """Its processor time, start-up included, and its peak of memory."""
    command = [sys.executable, "-m", "onboard", "replay", monitor, "--recording", recording]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    os.sched_setaffinity(process.pid, {max(os.sched_getaffinity(0))})
    _, status, used = os.wait4(process.pid, 0)
    assert status == 0
    return used.ru_utime + used.ru_stime, used.ru_maxrss / 1024


def write_recordings(folder):
    scenario = TRIALS[TRIP].scenario(0)
    voyage = Voyage(folder, replace(scenario, outfit=replace(scenario.outfit, attitude_hz=10)), 0)
    with (folder / "whole.log").open("w") as whole:
        whole.writelines(voyage.lines())
    for name, lasts in (("hour.log", timedelta(hours=1)), ("minute.log", timedelta(minutes=1))):
        with (folder / "whole.log").open() as whole, (folder / name).open("w") as part:
            part.writelines(takewhile(f"{BEGINS + lasts:%Y-%m-%dT%H:%M}".__gt__, whole))
    return voyage.monitor_path, voyage.log.ends_s


def main():
    with tempfile.TemporaryDirectory() as name:
        # In a process of its own, since a child's peak of memory begins at its parent's.
        with ProcessPoolExecutor(1) as pool:
            monitor, whole_s = pool.submit(write_recordings, folder := Path(name)).result()
        replayed(monitor, folder / "minute.log")  # so that her hull's tables are in the cache
        found = [
            (lasts_s, *replayed(monitor, folder / log)) for lasts_s, log in ((3600, "hour.log"), (whole_s, "whole.log"))
        ]
    for lasts_s, took_s, peak_mb in found:
        print(f"{lasts_s / 3600:4.1f} h in {took_s:.0f} s: {lasts_s / took_s:.0f} times faster, with {peak_mb:.0f} MB")
    print(f"The targets are {TIMES_FASTER} times, and at most {MORE_MB:g} MB more for the longer.")
    return min(lasts_s / took_s for lasts_s, took_s, _ in found) < TIMES_FASTER or found[1][2] > found[0][2] + MORE_MB


if __name__ == "__main__":
    sys.exit(main())
