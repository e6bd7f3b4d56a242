"""Thirty days through the real service, with its worker, logbook, uplink and socket. Nothing may grow.

Pages of files are left out of the memory, since the kernel drops and reloads them as it likes.

The monitor's clock is turned by hand, and readings are handed to it decoded: every 30 s, and for six minutes of each
day five times a second. Each day she leaves port, is overloaded, lands her catch, and loses her port and her broker.
"""

import os

os.environ |= {"OPENBLAS_NUM_THREADS": "1", "GPIOZERO_PIN_FACTORY": "mock"}

import asyncio
import contextlib
import ctypes
import gc
import math
import random
import re
import sys
import time
from pathlib import Path

from bench.busy_boat import family, memory_mb, more_tanks, wired, write_files
from onboard.daemon.client import Daemon
from onboard.daemon.housekeeping import prepare_memory
from onboard.daemon.service import Service
from onboard.installation.load import read_installation
from onboard.sensors.reading import Decoded, Delivery, Reading

DAYS, SETTLED_DAYS, MOST_MB = 30, 10, 2.0
TANKS = ["FUEL#0", "FUEL#1", "BALLAST", *map(str.upper, more_tanks(12))]
ENTRIES = {  # by the hour
    7: {"do": "set_sea", "hs_m": 2.0},
    9: {"do": "add", "feed": "loads.deck", "amount": 14, "sure": True},
    10: {"do": "acknowledge"},
    11: {"do": "move", "source": "loads.deck", "target": "loads.hold", "mass_t": 14, "sure": True},
    18: {"do": "land", "sure": True},
}


def readings(time_s):
    hour = time_s / 3600 % 24
    out = max(min(hour - 4, 17 - hour, 2), 0) / 2
    values = {  # each with its noise, or it would be taken for frozen
        "latitude_deg": random.gauss(42.236 - 0.086 * out, 3e-5),
        "longitude_deg": random.gauss(-8.735 - 0.315 * out, 4e-5),
        "speed_kn": abs(random.gauss(7.3 * (0 < out < 1), 0.1)),
        "heading_deg": random.gauss(250, 3),
        "wind_m_s": random.gauss(8.5 + 3 * math.sin(time_s / 5000), 0.3),
        "roll_deg": random.gauss(out * 5 * math.sin(1.1 * time_s), 0.2),
    }
    levels = [Reading("tank_percent", random.gauss(80 - 2 * hour, 0.3), f"II {name}") for name in TANKS]
    return Decoded((*levels, *(Reading(quantity, value, "GP") for quantity, value in values.items())))


class _Heap(ctypes.Structure):
    _fields_ = [(name, ctypes.c_size_t) for name in ("a", "b", "c", "d", "mapped", "e", "f", "used", "free", "g")]


def in_use():
    """Tells a leak from memory that has been freed, and that glibc has not given back."""
    gc.collect()
    (read_heap := ctypes.CDLL(None).mallinfo2).restype = _Heap
    heap = read_heap()
    used_mb, free_mb = (heap.used + heap.mapped) / 1e6, heap.free / 1e6
    return f"{sys.getallocatedblocks()} Python objects; heap {used_mb:.2f} MB in use and {free_mb:.2f} MB free"


async def sail(monitor, nmea, broker):
    service, stopping = Service(read_installation(monitor)), asyncio.Event()
    serving, screen = asyncio.create_task(service.run(stopping)), Daemon(monitor.parent / "data")
    await service.ready.wait()
    began_s, time_s, found = time.monotonic(), 0.0, []
    service._recorder.clock = lambda: began_s + time_s
    for day in range(1, DAYS + 1):
        states = set()
        for hour in range(24):
            for step_s in [0.2] * 1800 + [30.0] * 108 if hour == 8 else [30.0] * 120:
                time_s += step_s
                service._take(Delivery(str(nmea.path), readings(time_s)))
                service._step()
                await asyncio.sleep(0)
            if hour in ENTRIES:
                assert (await screen.command(ENTRIES[hour]))["saved"]
            states.add((await screen.snapshot())["state"])
            for at, deed in ((12, nmea.unplug), (12, broker.stop), (14, nmea.plug), (14, broker.start)):
                if hour == at:
                    deed()
        assert "danger" in states
        await asyncio.sleep(2.5)  # for the port and the broker to be found again
        ours = [pid for pid in family(os.getpid()) if b"mosquitto" not in Path(f"/proc/{pid}/cmdline").read_bytes()]
        files = sum(len(list(Path(f"/proc/{pid}/fd").iterdir())) for pid in ours)
        found.append((memory_mb(os.getpid(), "RssAnon"), files))
        print(f"Day {day}: {found[-1][0]:.1f} MB, {files} open files; {in_use()}", flush=True)
    stopping.set()
    await serving
    return found


def main():
    prepare_memory()
    with contextlib.ExitStack() as stack:
        folder, nmea, scale, broker = wired(stack)
        monitor = write_files(folder, nmea, scale, broker=broker)
        text = re.sub(r'\{ feeds = "(loads|bilges|doors)[^}]*\},? ?', "", monitor.read_text()).replace(
            "xdr =", "timeout_s = 99, xdr ="
        )
        slow = "".join(
            f'{{ feeds = "{feed}", timeout_s = 99 }}, ' for feed in ("position", "speed", "wind", "roll", "heading")
        )
        monitor.write_text(text.replace("sensors = [", f"sensors = [{slow}") + "logbook.max_mb = 5\n")
        found = asyncio.run(sail(monitor, nmea, broker))
    (early_mb, early_files), (late_mb, late_files) = (
        map(max, zip(*days, strict=True)) for days in (found[:SETTLED_DAYS], found[-SETTLED_DAYS:])
    )
    print(
        f"The most in the first ten days: {early_mb:.1f} MB, {early_files} files. In the last: {late_mb:.1f} MB, "
        f"{late_files}"
    )
    return late_mb > early_mb + MOST_MB or late_files > early_files


if __name__ == "__main__":
    sys.exit(main())
