"""The sensor faults of tests/cases/sensors, what each must give, and real daemons to play them to."""

import asyncio
import contextlib
import heapq
import itertools
import json
import subprocess
import time
import tomllib
from datetime import datetime

from pytest import approx

from onboard.daemon import client
from sim.broker import Broker
from sim.wire import Wire
from tests.support.common import CASES, eventually
from tests.support.forked import Forked
from tests.support.patient import PatientDaemon

FOLDER = CASES / "sensors"
_REPEATS_S, _MOST_LATE_S = 2.0, 0.1


def _sensor(snapshot, feed):
    return next(each for each in snapshot["sensors"] if each["feeds"] == feed)


def _reads(snapshot, feed, value, within=0.1):
    return _sensor(snapshot, feed)["value"] == approx(value, abs=within)


def _is_faulty(snapshot, feed, why):
    sensor = _sensor(snapshot, feed)
    is_told = snapshot["state"] in ("caution", "danger")
    return is_told and sensor["health"] in ("stale", "impossible") and why in sensor["remark"]


def _is_heeled(snapshot):
    return any("heel" in (each["key"], *each["also"]) and each["state"] == "active" for each in snapshot["alerts"])


def _says(snapshot, words):
    return any(words in each["detail"] for each in snapshot["alerts"])


# Of the snapshot at the end of each.
RIGHT = {
    "navico-port-heel": lambda now: _is_heeled(now) and _reads(now, "roll", -14, within=4),
    "net-weight": lambda now: _is_faulty(now, "loads.hook", "tared"),
    "mqtt-unbound": lambda now: _is_heeled(now) and _reads(now, "roll", 35) and _reads(now, "latitude", 42.235),
    "frozen-roll": lambda now: _is_faulty(now, "roll", "frozen") and _is_faulty(now, "latitude", "frozen"),
    "stale-timestamps": lambda now: _is_faulty(now, "roll", "stamp") and _is_faulty(now, "tanks.fuel", "stamp"),
    "offline-not-heeded": lambda now: all(_is_faulty(now, f"tanks.{each}", "no reading") for each in ("fuel", "water")),
    "roll-failover": lambda now: _is_heeled(now) and _reads(now, "roll", 12, within=1) and _says(now, "source"),
    "same-talker-two-tanks": lambda now: _is_faulty(now, "tanks.fuel", "two devices"),
    "n2k-address-swap": lambda now: _reads(now, "tanks.fuel", 90),
    "fouled-log": lambda now: _reads(now, "speed", 9) and _reads(now, "wind", 0, within=0.5),
    "empty-tank-no-capacity": lambda now: _reads(now, "tanks.water", 0),
}


def timed_lines(name):
    """Each with its seconds from the first."""
    pairs = [line.split(" ", 1) for line in (FOLDER / f"{name}.log").read_text().splitlines()]
    first = datetime.fromisoformat(pairs[0][0])
    return [((datetime.fromisoformat(when) - first).total_seconds(), said) for when, said in pairs]


def _inline(tables):
    rows = (", ".join(f"{key} = {json.dumps(value)}" for key, value in table.items()) for table in tables)
    return f"[{', '.join(f'{{ {row} }}' for row in rows)}]"


class Boat:
    """One daemon with the links and sensors of some cases. Where two bind one feed, the later one holds."""

    def __init__(self, stack, folder, names, hurry):
        self.names, self.outlets, self._data_dir = names, {}, folder / "data"
        ports, sensors, broker = [], {}, None
        for name in names:
            keys = tomllib.loads((FOLDER / f"{name}.toml").read_text())
            if "broker" in keys:
                if broker is None:
                    (broker := Broker(folder)).start()
                    stack.callback(broker.stop)
                self.outlets[name] = lambda said, to=broker: to.publish(*said.split(" ", 1))
            else:
                (wire := Wire(folder / name)).plug()
                stack.callback(wire.unplug)
                ports.append(keys["serial"][0] | {"port": str(wire.path)})
                self.outlets[name] = lambda said, to=wire: to.write(f"{said}\r\n".encode())
            for sensor in keys.get("sensors", []):
                sensors[sensor["feeds"]] = sensor | ({"port": ports[-1]["port"]} if "port" in sensor else {})
        if hurry > 1:  # what she waits for is shortened with her recording
            sensors.setdefault("roll", {"feeds": "roll"})
            sensors = {feed: {"timeout_s": 3, "smooth_s": 12 / hurry} | sensor for feed, sensor in sensors.items()}
        (monitor := folder / "monitor.toml").write_text(
            f'vessel = "vessel.toml"\ncondition = "departure.toml"\nserial = {_inline(ports)}\n'
            f"sensors = {_inline(sensors.values())}\n" + (f'broker.url = "{broker.url}"\n' if broker else "")
        )
        self._links = len(ports) + bool(broker)
        process = Forked("run", monitor, stderr=subprocess.DEVNULL)
        stack.callback(process.wait)
        stack.callback(process.terminate)

    def snapshot(self):
        return asyncio.run(PatientDaemon(self._data_dir).snapshot())

    def is_listening(self):
        with contextlib.suppress(client.NoDaemonError):
            return sum(not link["trouble"] for link in self.snapshot()["links"]) == self._links
        return False


def _cues(boat, name, hurry, most_s):
    """Each line with its time, and then None, for a look. After that its last seconds repeat, each with a look."""
    lines = [(at_s / hurry, said) for at_s, said in timed_lines(name) if at_s <= most_s]
    ends_s, repeats_s = lines[-1][0], _REPEATS_S / hurry
    last = [(at_s, said) for at_s, said in lines if at_s > ends_s - repeats_s]
    for turn in itertools.count():
        yield from ((at_s + turn * repeats_s, boat, name, said) for at_s, said in (last if turn else lines))
        yield ends_s + turn * repeats_s, boat, name, None


def play(names_by_folder, hurry=1.0, most_s=float("inf"), patience_s=0.0):
    """All at once, each folder with a copy of the seiner. Gives the snapshot at the end of each case.

    A case whose result is not yet right goes on as it ended, for `patience_s` at most.
    """
    with contextlib.ExitStack() as stack:
        boats = [Boat(stack, folder, names, hurry) for folder, names in names_by_folder.items()]
        eventually(lambda: all(boat.is_listening() for boat in boats), every_s=0.2)
        cases = [_cues(boat, name, hurry, most_s) for boat in boats for name in boat.names]
        snapshots, ended_s, played_s = {}, {}, -0.3  # a subscription follows its connection
        due_s = time.monotonic()
        for at_s, boat, name, said in heapq.merge(*cases, key=lambda cue: cue[0]):
            if name in snapshots:
                continue
            # Time that a busy computer has lost is not made up, or the lines would come in a heap.
            due_s, played_s = max(due_s + at_s - played_s, time.monotonic() - _MOST_LATE_S), at_s
            time.sleep(max(due_s - time.monotonic(), 0))
            if said is not None:
                boat.outlets[name](said)
            elif RIGHT[name](now := boat.snapshot()) or at_s >= ended_s.setdefault(name, at_s) + patience_s:
                snapshots[name] = now
                if len(snapshots) == len(cases):
                    break
        return snapshots
