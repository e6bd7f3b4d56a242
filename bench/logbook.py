"""How fast the logbook grows, what keeping it costs, and how fast a season of it is read.

The real daemon hears the example boat in real time, with 12 tanks that all slosh, three weighed loads at 5 Hz and roll
at 10 Hz, in a sea that rolls her 10°. Each line comes on its own, at the pace of 38,400 baud. The first minutes are
left out, as they hold what is written only once.

    python -m bench.logbook [MINUTES]
"""

import contextlib
import os
import sqlite3
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from bench.busy_boat import play, write_files
from onboard.installation.load import read_installation
from onboard.logbook.recall import recall
from sim.boat import Boat
from sim.instruments import TICK_S, Instruments
from sim.wire import Wire

TARGET_MB, SETTLE_S, SEASON_MB = 30, 240, 1000
ADRIZA = [sys.executable, "-m", "onboard"]


def measure(path, daemon):
    with contextlib.closing(sqlite3.connect(f"file:{path}?mode=ro", uri=True)) as db:
        size = "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size"
        [(file_bytes, raw_bytes, until_s)] = db.execute(
            f"SELECT ({size}), sum(length(data)), max(last_s) FROM readings"
        )
    threads = Path(f"/proc/{daemon.pid}/task").iterdir()
    busy_s = sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e9
    return file_bytes, raw_bytes, until_s, busy_s, time.monotonic()


def timed(*arguments):
    before = os.times().children_user + os.times().children_system
    done = subprocess.run(
        [*ADRIZA, *arguments], stdout=subprocess.PIPE if "replay" in arguments else subprocess.DEVNULL
    )
    return done, os.times().children_user + os.times().children_system - before


def season(path, monitor):
    """The same records and readings over and over."""
    with contextlib.closing(sqlite3.connect(path)) as db:
        while (times := SEASON_MB * 1e6 / db.execute("PRAGMA page_count").fetchone()[0] / 4096) > 1.05:
            for table, key, columns in (
                ("records", "seq", "vessel, time, boot, monotonic_s, kind, body, routine"),
                ("readings", "id", "boot, number, seq, first_s, last_s, data"),
            ):
                share = f"{key} <= {min(times - 1, 1)} * (SELECT max({key}) FROM {table})"
                db.execute(f"INSERT INTO {table} ({columns}) SELECT {columns} FROM {table} WHERE {share}")
            db.commit()
        [(count,)] = db.execute("SELECT count(*) FROM records")
    installation, began_s = read_installation(monitor), time.perf_counter()
    recall(installation, 200)
    print(f"{path.stat().st_size / 1e6:.0f} MB, {count} records: resumed in {time.perf_counter() - began_s:.3f} s")
    print(f"Exported as JSON lines in {timed('log', 'export', monitor)[1]:.0f} s of processor time")


def main(minutes=10.0):
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        nmea, scale, path = Wire(folder / "nmea"), Wire(folder / "scale"), folder / "data/logbook.sqlite"
        for wire in (nmea, scale):
            wire.plug()
            stack.callback(wire.unplug)
        monitor, settled = write_files(folder, nmea, scale), round(SETTLE_S / TICK_S)
        read_installation(monitor)
        instruments, marks = Instruments(Boat(folder / "data/cache"), with_broker=False), []
        with subprocess.Popen([*ADRIZA, "run", monitor], stderr=subprocess.DEVNULL) as daemon:
            try:
                for ticks in (range(settled), range(settled, settled + round(minutes * 60 / TICK_S))):
                    play(instruments, nmea, scale, ticks)
                    marks.append(measure(path, daemon))
            finally:
                daemon.terminate()
        file_bytes, raw_bytes, logged_s, busy_s, lasted_s = (last - first for first, last in zip(*marks, strict=True))
        day_mb, raw_mb = (each / logged_s * 86400 / 1e6 for each in (file_bytes, raw_bytes))
        print(f"The logbook grows {day_mb:.1f} MB a day, {raw_mb:.1f} MB of it raw readings")
        print(f"The daemon takes {100 * busy_s / lasted_s:.1f} % of a core, without its wave worker")
        replay, replay_s = timed("replay", monitor)
        print(*replay.stdout.decode().splitlines()[-2:], sep="\n")
        print(f"{SETTLE_S / 60 + minutes:.0f} min replayed in {replay_s:.0f} s of processor time")
        season(path, monitor)
    return day_mb > TARGET_MB or replay.returncode


if __name__ == "__main__":
    sys.exit(main(*map(float, sys.argv[1:])))
