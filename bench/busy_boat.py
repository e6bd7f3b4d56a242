"""The example boat with many tanks that all slosh, three weighed loads at 5 Hz, and a rough sea.

She has every sensor that Adriza can use: roll, pitch and heave at 10 Hz, a sounder, a bilge switch and a door contact.
"""

import asyncio
import contextlib
import math
import random
import tempfile
import time
from pathlib import Path

import numpy as np

from onboard.daemon.client import Daemon, NoDaemonError
from onboard.sensors.nmea0183 import sentence
from onboard.vessel.reader import read_vessel
from onboard.words.translator import ENGLISH
from sim.broker import Broker
from sim.example import copy_example
from sim.fleet import FIRST_CONDITION
from sim.instruments import TICK_S
from sim.outfit import HOOK_TOPIC, Outfit, monitor_file
from sim.truth import Truth
from sim.wire import Wire

OUTFIT = Outfit((*Outfit().sensed, "bilges.engine_room"), heave=True, sounder=True)
_TANK = '\n[tanks.{0}]\nname = "{0}"\nbox_m = [[{1}, {2}], [-0.4, 0.4], [0.9, 1.3]]\ndensity_t_m3 = 0.9\n'


def more_tanks(count):
    """Her own three have their sensors already."""
    return ["water", *(f"spare_{number}" for number in range(count - 4))]


def wired(stack):
    """A folder, two ports and a broker, which last as long as the stack."""
    folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
    nmea, scale, broker = Wire(folder / "nmea"), Wire(folder / "scale"), Broker(folder)
    for begin, end in ((nmea.plug, nmea.unplug), (scale.plug, scale.unplug), (broker.start, broker.stop)):
        begin()
        stack.callback(end)
    return folder, nmea, scale, broker


def make_lopsided(vessel, cache):
    """Her hull becomes a mesh whose port side is a hundredth narrower, so that each side needs its own tables."""
    points_m = np.loadtxt(vessel.with_name("offsets.csv"), delimiter=",", skiprows=2)
    starboard_m = points_m.reshape(len(np.unique(points_m[:, 0])), -1, 3)
    rings_m = np.concatenate([starboard_m, starboard_m[:, :0:-1] * [1, -0.99, 1]], axis=1)
    corner = 1 + np.arange(rings_m.size // 3).reshape(rings_m.shape[:2])
    beside = np.roll(corner, -1, axis=1)
    faces = np.stack([corner[:-1], beside[:-1], beside[1:], corner[1:]], axis=-1).reshape(-1, 4)
    lines = [("v", *point) for point in rings_m.reshape(-1, 3)] + [("f", *face) for face in faces]
    lines += [("f", *corner[0, ::-1]), ("f", *corner[-1])]
    vessel.with_name("hull.obj").write_text("".join(" ".join(map(str, line)) + "\n" for line in lines))
    vessel.write_text(vessel.read_text().replace('offsets = "offsets.csv"', 'mesh = "hull.obj"'))
    assert not read_vessel(vessel, cache).hull.symmetric


def write_files(folder, nmea, scale, tanks=12, broker=None):
    """With a broker, all else is switched on too: the uplink, other displays, a plotter and the pins."""
    vessel, spares = copy_example(folder / "boat", ENGLISH), more_tanks(tanks)[1:]
    length_m = 8 / len(spares)
    with vessel.open("a") as file:
        file.writelines(_TANK.format(key, 4 + n * length_m, 4 + (n + 0.8) * length_m) for n, key in enumerate(spares))
    first = vessel.parent / FIRST_CONDITION
    first.write_text(first.read_text() + "".join(f"\n[tanks.{key}]\npercent = 50\n" for key in spares))
    more = "".join(f'{{ feeds = "tanks.{key}", xdr = "{key}" }}, ' for key in more_tanks(tanks))
    more += '{ feeds = "doors.hatch", xdr = "HATCH", unit = "switch" }, '
    text = monitor_file(vessel, nmea.path, scale.path, broker and broker.url, OUTFIT, None)
    text = text.replace("sensors = [", f"sensors = [{more}")
    if broker:
        text = text.replace("baud = 38400", 'baud = 38400, alerts = ["ALR", "ALF"]')
        text += f'\ngpio = {{ buzzer = 17, button = 27 }}\ntelemetry = {{ url = "{broker.url}", displays = true }}\n'
    (folder / "monitor.toml").write_text(text)
    return folder / "monitor.toml"


def play(instruments, nmea, scale, ticks, tanks=12, broker=None, speed_kn=7):
    """In real time. Each line comes on its own, at the pace of 38,400 baud for each 12 tanks."""
    began_s = time.monotonic()
    for count, tick in enumerate(ticks):
        time.sleep(max(began_s + count * TICK_S - time.monotonic(), 0))
        truth = Truth(
            longitude_deg=-9.05 - 4e-6 * tick * speed_kn / 7,
            speed_kn=speed_kn,
            sea_m=1.6,
            swell_m=1.2,
            ballast_percent=50,
            deck_t=1,
        )
        output = instruments.play(tick, truth)
        scale.write(output.scale)
        if output.hook_payload:
            broker.publish(HOOK_TOPIC, output.hook_payload)
        lines = output.nmea.splitlines(keepends=True)
        lines += [sentence("IIXDR,S,0,,HATCH")] * (tick % 10 == 0)
        for number, key in enumerate(more_tanks(tanks), 1):
            if tick % 10 == number % 10:
                percent = random.gauss(50 + 6 * math.sin(tick * TICK_S * 1.1 + number), 0.5)
                lines.append(sentence(f"IIXDR,E,{percent:.1f},P,{key.upper()}"))
        for line in lines:
            time.sleep(len(line) / (320 * tanks))
            nmea.write(line)


def wait_until_assessed(data_dir, daemon):
    while daemon.poll() is None:
        with contextlib.suppress(NoDaemonError):
            if asyncio.run(Daemon(data_dir).snapshot())["assessment"]:
                return
        time.sleep(0.02)
    raise SystemExit("The daemon did not start")


def family(pid):
    """A process and all below it."""
    children = (
        int(child) for path in Path(f"/proc/{pid}/task").glob("*/children") for child in path.read_text().split()
    )
    return [pid, *(each for child in children for each in family(child))]


def busy_s(pid):
    """With that of its children, living or dead."""
    fields = (Path(f"/proc/{each}/stat").read_text().rpartition(")")[2].split()[11:15] for each in family(pid))
    return sum(int(ticks) for each in fields for ticks in each) / 100


def memory_mb(pid, key="VmRSS", file="status"):
    """Libraries that they share count in each, except in the Pss of smaps_rollup."""
    texts = (Path(f"/proc/{each}/{file}").read_text() for each in family(pid))
    return sum(int(text.split(f"{key}:")[1].split()[0]) for text in texts) * 1024 / 1e6
