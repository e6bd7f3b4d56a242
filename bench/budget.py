"""What the real daemon, its worker and the screen take, with everything switched on; and how that grows.

python -m bench.budget [MINUTES]
"""

import os

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "GPIOZERO_PIN_FACTORY": "mock"}

import asyncio
import contextlib
import pty
import shutil
import subprocess
import sys
import tempfile
import termios
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

from bench.busy_boat import OUTFIT, busy_s, make_lopsided, memory_mb, play, wait_until_assessed, wired, write_files
from onboard.criteria.waves.evaluate import assess_waves
from onboard.daemon.client import Daemon
from onboard.vessel.geometry.stl import read_stl
from onboard.vessel.reader import read_vessel
from sim.boat import Boat
from sim.instruments import TICK_S, Instruments
from tests.support.common import ADRIZA, CASES, judged

MOST_MB, MOST_DAEMON, MOST_SCREEN, RESTART_WITHIN_S = 150, 0.04, 0.03, 3.0
SEA_IS_MEASURED_FROM_S = 490  # and her roll is fitted before that
OTHERS_S = 120  # the sea is measured once in that time


def start(stack, monitor):
    """The daemon, and how long its first assessment took."""
    began_s = time.monotonic()
    daemon = stack.enter_context(subprocess.Popen([*ADRIZA, "run", monitor], stderr=subprocess.DEVNULL))
    stack.callback(daemon.terminate)
    wait_until_assessed(monitor.parent / "data", daemon)
    return daemon, time.monotonic() - began_s


def open_screen(stack, monitor):
    def watch():
        with contextlib.suppress(OSError):
            while os.read(ours, 65536):
                pass

    ours, its = pty.openpty()
    termios.tcsetwinsize(its, (30, 100))
    settings = os.environ | {"TERM": "linux", "XDG_STATE_HOME": str(monitor.parent)}
    screen = stack.enter_context(
        subprocess.Popen([*ADRIZA, "ui", monitor], stdin=its, stdout=its, stderr=its, env=settings)
    )
    stack.callback(screen.kill)
    threading.Thread(target=watch, daemon=True).start()
    return screen


def aboard(tanks, settle_s, lasts_s, is_symmetric=True, speed_kn=7):
    with contextlib.ExitStack() as stack:
        folder, nmea, scale, broker = wired(stack)
        monitor = write_files(folder, nmea, scale, tanks, broker)
        if not is_symmetric:
            make_lopsided(folder / "boat/vessel.toml", folder / "data/cache")
        instruments = Instruments(Boat(folder / "data/cache"), with_broker=True, outfit=OUTFIT)
        daemon, _ = start(stack, monitor)
        screen, marks, settled = open_screen(stack, monitor), [], round(settle_s / TICK_S)
        for ticks in (range(settled), range(settled, settled + round(lasts_s / TICK_S))):
            play(instruments, nmea, scale, ticks, tanks, broker, speed_kn)
            marks.append((busy_s(daemon.pid), busy_s(screen.pid), time.monotonic()))
        snapshot = asyncio.run(Daemon(folder / "data").snapshot())
        assert snapshot["state"] != "unknown"
        assert snapshot["assessment"]["iswi"]
        *busy, lasted_s = np.diff(marks, axis=0)[0]
        shares, peak_mb = np.array(busy) / lasted_s, memory_mb(daemon.pid, "VmHWM")
        shared_out_mb, own_mb = memory_mb(daemon.pid, "Pss", "smaps_rollup"), memory_mb(daemon.pid, "RssAnon")
        daemon.kill()
        daemon.wait()
        restart_s = start(stack, monitor)[1]
    print(
        f"{tanks} tanks, {'' if is_symmetric else 'not '}symmetric, {speed_kn} knots: "
        f"daemon and worker {shares[0]:.1%} of a core and "
        f"{peak_mb:.0f} MB at most ({shared_out_mb:.0f} MB with shared pages counted once, "
        f"{own_mb:.0f} MB without the pages of files); screen {shares[1]:.1%}; "
        f"assessed {restart_s:.1f} s after a kill; alerts {[alert['key'] for alert in snapshot['alerts']]}; "
        f"sea by {snapshot['sea'] and snapshot['sea']['source']}",
        flush=True,
    )
    return *shares, peak_mb, restart_s


def finer_s(parts):
    """The seiner with each edge cut in so many parts: her first start, a restart, and an assessment with the ISWI."""
    a, b, c = np.moveaxis(read_stl(CASES / "seiner/hull.stl"), 1, 0)
    corners = [((i, j), (i + 1, j), (i, j + 1)) for i in range(parts) for j in range(parts - i)]
    corners += [((i + 1, j), (i + 1, j + 1), (i, j + 1)) for i in range(parts) for j in range(parts - i - 1)]
    triangles_m = np.concatenate(
        [np.stack([(a * (parts - i - j) + b * i + c * j) / parts for i, j in each], 1) for each in corners]
    )
    records = np.zeros(len(triangles_m), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("spare", "<u2")])
    records["corners"] = triangles_m
    with tempfile.TemporaryDirectory() as scratch:
        folder, marks_s = shutil.copytree(CASES / "seiner", Path(scratch) / "boat"), []
        (folder / "hull.stl").write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
        for _ in range(2):
            marks_s.append(time.process_time())
            vessel = read_vessel(folder / "vessel.toml", folder / "cache")
        marks_s.append(time.process_time())
        for _ in range(5):
            assess_waves(judged(vessel))
        found_s = np.diff([*marks_s, time.process_time()]) / (1, 1, 5)
    print(
        f"{len(records)} triangles: read in {found_s[0]:.2f} s, again in {found_s[1]:.2f} s; assessed in "
        f"{found_s[2]:.2f} s"
    )
    return found_s / len(records)


def main(minutes=4.0):
    settle_s = SEA_IS_MEASURED_FROM_S
    # The boats mostly wait, so they settle side by side. The usual one is measured last, and alone.
    with ProcessPoolExecutor(4) as pool:
        usual = pool.submit(aboard, 12, settle_s + OTHERS_S + 15, 60 * minutes)
        lopsided = pool.submit(aboard, 12, settle_s, OTHERS_S, is_symmetric=False)
        towing = pool.submit(aboard, 12, settle_s, OTHERS_S, speed_kn=3)  # she is looked at more often
        many = pool.submit(aboard, 120, settle_s, OTHERS_S)
    daemon, screen, peak_mb, restart_s = usual.result()
    peak_mb, (more, _, more_mb, _) = max(peak_mb, lopsided.result()[2], towing.result()[2]), many.result()
    is_within = daemon <= MOST_DAEMON and screen <= MOST_SCREEN and peak_mb <= MOST_MB and restart_s <= RESTART_WITHIN_S
    return not (all(finer_s(2) >= finer_s(7)) and is_within and more <= 10 * daemon and more_mb <= 10 * peak_mb)


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
