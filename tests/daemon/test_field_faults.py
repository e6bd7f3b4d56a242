"""The faults that instruments show at sea, played to one daemon over pseudo-terminals, TCP and Mosquitto.

Each test mends what it breaks. A vanished adapter and a retained value are in test_daemon.py.
"""

import asyncio
import contextlib
import itertools
import json
import shutil
import subprocess
import time
import tomllib

import pytest
from pytest import approx

from onboard.daemon import client
from onboard.sensors import topics
from onboard.sensors.broker_address import BrokerAddress
from onboard.sensors.messages import Messages
from onboard.sensors.mqtt import Subscriber
from onboard.sensors.nmea0183 import sentence
from onboard.sensors.serial_port import MAX_LINES_PER_S, SerialPort
from onboard.sensors.throttle import FLOODED
from sim.broker import Broker
from sim.wire import Wire
from tests.support.common import ADRIZA, adriza, append, edit, eventually
from tests.support.devices import Gx, Multiplexer, answer_modbus, repeating
from tests.support.examples import IMU_FRAME, n2k_fuel, n2k_line, n2k_roll
from tests.support.forked import Forked
from tests.support.live import in_force
from tests.support.patient import PatientDaemon

LEVEL, STATUS, HOOK = "N/c0ffee/tank/1/Level", "N/c0ffee/tank/1/Status", "block/sensor/load/state"
WIND = "N/signalk/a1/vessels/self/environment/wind/speedTrue"
FIX = "GPRMC,061530.00,A,4209.000,N,00905.000,W,7.2,215.0,{date},,,A"
MONITOR = """
vessel = "vessel.toml"
condition = "departure.toml"
broker.url = "{broker}"
serial = [
    {{ port = "{n2k}", protocol = "nmea2000" }},
    {{ port = "{modbus}", protocol = "modbus" }},
    {{ port = "{scale}", protocol = "sics" }},
    {{ port = "{imu}", protocol = "witmotion", roll_axis = "y" }},
    {{ port = "{multiplexer}", alerts = ["ALR"] }},
]
sensors = [
    {{ feeds = "tanks.fuel", name = "FUEL#2", timeout_s = 4, smooth_s = 2 }},
    {{ feeds = "tanks.water", topic = "{LEVEL}", timeout_s = 4, smooth_s = 0 }},
    {{ feeds = "loads.hook", topic = "{HOOK}", unit = "kg", timeout_s = 600, smooth_s = 0 }},
    {{ feeds = "loads.hold", modbus = {{ unit_id = 2, address = 7 }}, unit = "kg", timeout_s = 4, smooth_s = 0 }},
    {{ feeds = "loads.deck", port = "{scale}", smooth_s = 0 }},
    {{ feeds = "heading", modbus = {{ unit_id = 1, address = 0 }}, unit = "deg" }},  # it never answers
    {{ feeds = "roll", talker = "n2k.27", scale = -1, offset = -7.0, smooth_s = 0 }},
    {{ feeds = "pitch", port = "{imu}" }},
    {{ feeds = "wind", topic = "{WIND}", smooth_s = 0 }},
    {{ feeds = "position", timeout_s = 4 }},
]
"""
USUAL = {
    "tanks.fuel": 60,
    "tanks.water": 50,
    "loads.hook": 0,
    "loads.hold": 2,
    "loads.deck": 0.04,
    "roll": 0,
    "pitch": -6.2,
    "wind": 4,
    "latitude": 42.15,
    "course": 215,
}


class Boat:
    def __init__(self, folder, stack):
        self.wires = {name: Wire(folder / name) for name in ("n2k", "modbus", "scale", "imu")}
        for wire in self.wires.values():
            wire.plug()
            stack.callback(wire.unplug)
        self.broker, self.multiplexer = Broker(folder), stack.enter_context(contextlib.closing(Multiplexer()))
        self.broker.start()
        stack.callback(self.broker.stop)
        self.gx = stack.enter_context(contextlib.closing(Gx(self.broker, {})))
        self.fix()
        stack.enter_context(repeating(self._talk))
        stack.enter_context(repeating(self._answer, 0.01))
        links = {name: wire.path for name, wire in self.wires.items()}
        links |= {"broker": self.broker.url, "multiplexer": self.multiplexer.url}
        (folder / "monitor.toml").write_text(MONITOR.format(**links, LEVEL=LEVEL, HOOK=HOOK, WIND=WIND))
        self._daemon = PatientDaemon(folder / "data")
        stack.enter_context(Forked("run", folder / "monitor.toml"))

    def fix(self):
        self.n2k = {"fuel": n2k_fuel(60), "roll": n2k_roll(-1222, 27), "other roll": n2k_roll(900, 52)}
        self.published = {HOOK: "0", WIND: '{"value":4,"$source":"n2k.9"}'}
        self.gx.values = {LEVEL: '{"value":50}', STATUS: '{"value":0}'}
        self.nmea, self.probes = sentence(FIX.format(date="140326")), {2: 2000}

    def _talk(self):
        self.wires["n2k"].write(b"".join(said() if callable(said) else said for said in list(self.n2k.values())))
        self.wires["imu"].write(IMU_FRAME)
        for topic, payload in list(self.published.items()):
            self.broker.publish(topic, payload)
        self.multiplexer.write(self.nmea)

    def _answer(self):
        answer_modbus(self.wires["modbus"], self.probes)
        if b"SI\r\n" in self.wires["scale"].read():
            self.wires["scale"].write(b"S D      40.00 kg\r\n")

    def until(self, holds):
        def matching():
            with contextlib.suppress(client.NoDaemonError):
                snapshot = asyncio.run(self._daemon.snapshot())
                snapshot["by feed"] = {sensor["feeds"]: sensor for sensor in snapshot["sensors"]}
                snapshot["by link"] = {link["name"]: link for link in snapshot["links"]}
                return snapshot if holds(snapshot) else None

        return eventually(matching)

    def until_reading(self, expected):
        return self.until(lambda s: {key: s["by feed"][key]["value"] for key in expected} == approx(expected, abs=0.01))

    def until_lost(self, *feeds, while_sound=()):
        wanted = dict.fromkeys(feeds, ("stale", "impossible")) | dict.fromkeys(while_sound, ("ok",))
        snapshot = self.until(lambda s: all(s["by feed"][key]["health"] in each for key, each in wanted.items()))
        assert snapshot["state"] != "safe"
        return snapshot

    def watch(self, seconds):
        until_s, seen = time.monotonic() + seconds, []
        self.until(lambda snapshot: seen.append(snapshot) or time.monotonic() > until_s)
        return seen

    def stays(self, holds, seconds):
        """For that long at a stretch. A busy computer may starve an instrument for a while, so it tries again."""
        eventually(lambda: len(seen := self.watch(seconds)) > 2 and all(map(holds, seen)))


@pytest.fixture(scope="module")
def _one_boat(tmp_path_factory, _seiner_with_cache):
    with contextlib.ExitStack() as stack:
        yield Boat(shutil.copytree(_seiner_with_cache, tmp_path_factory.mktemp("faults") / "seiner"), stack)


@pytest.fixture
def afloat(_one_boat):
    _one_boat.fix()
    _one_boat.until_reading(USUAL)
    return _one_boat


def test_every_kind_of_instrument_is_read_and_kept_talking(afloat):
    """The still Victron tank and the Modbus probe beside a dead one both outlast their timeouts."""
    afloat.until(lambda snapshot: snapshot["state"] == "safe")
    afloat.stays(lambda snapshot: snapshot["state"] == "safe", 4.2)
    asked = {"R/c0ffee/keepalive", "R/signalk/a1/keepalive", "R/c0ffee/tank/1/Level", "R/c0ffee/tank/1/Status"}
    assert set(afloat.gx.asked) == {(topic, b"") for topic in asked}


def test_dead_sensors_age_each_alone_and_the_plotter_is_told_over_tcp(afloat):
    del afloat.n2k["fuel"]
    afloat.probes, afloat.gx.values, afloat.multiplexer.heard = {}, {}, b""
    afloat.until_lost("tanks.fuel", "loads.hold", "tanks.water", while_sound=("roll", "loads.deck"))
    eventually(lambda: b"$IIALR" in afloat.multiplexer.heard)


def test_not_available_is_never_a_number(afloat):
    afloat.n2k["fuel"] = n2k_line(127505, "02 FF 7F E0 2E 00 00 FF")
    afloat.gx.values[LEVEL], afloat.published[HOOK] = '{"value":null}', "nan"
    afloat.nmea = sentence("GPGLL,0000.0000,N,00000.0000,E,061530.00,A,A")
    snapshot = afloat.until_lost("tanks.fuel", "tanks.water", "loads.hook", "latitude")
    assert {snapshot["by feed"][key]["remark"] for key in ("tanks.fuel", "loads.hook")} == {"it has no reading"}


def test_a_sensor_that_says_it_has_failed_is_lost_without_waiting_for_its_timeout(afloat):
    afloat.gx.values[STATUS] = '{"value":1}'
    afloat.published = {"block/status": "offline"}
    assert afloat.until_lost("tanks.water", "loads.hook")["state"] == "danger"


def test_a_slipped_unit_is_a_fault(afloat):
    afloat.gx.values[LEVEL] = '{"value":750}'  # litres
    assert afloat.until_lost("tanks.water")["by feed"]["tanks.water"]["remark"] == "it reads 750.0 percent"


def test_a_phantom_tank_is_ignored_and_two_real_ones_of_one_name_are_a_fault(afloat):
    afloat.n2k["gateway"] = n2k_fuel(0, address=4, capacity_l=0)
    afloat.n2k["fuel"] = n2k_fuel(62)  # so that a reading of it proves that the phantom has been heard too
    afloat.stays(lambda snapshot: snapshot["by feed"]["tanks.fuel"]["value"] == approx(62), 0.5)
    afloat.n2k["gateway"] = n2k_fuel(20, address=4)
    assert "disagree" in afloat.until_lost("tanks.fuel")["by feed"]["tanks.fuel"]["remark"]


def test_sloshing_is_calmed_and_does_not_hide_a_filling_tank(afloat):
    """No single reading is near the mean."""
    afloat.n2k["fuel"] = itertools.cycle([n2k_fuel(95)] * 5 + [n2k_fuel(65)] * 5).__next__
    afloat.until(lambda snapshot: snapshot["by feed"]["tanks.fuel"]["value"] == approx(80, abs=2))
    afloat.stays(lambda snapshot: snapshot["by feed"]["tanks.fuel"]["value"] == approx(80, abs=8), 0.6)


def test_another_roll_sensor_and_one_corrupt_frame_change_nothing(afloat):
    def is_past_it(snapshot):
        seen.append(snapshot)
        return snapshot["by link"][link]["garbled"] > garbled

    link, seen = str(afloat.wires["n2k"].path), []
    garbled = afloat.until(bool)["by link"][link]["garbled"]
    afloat.wires["n2k"].write(n2k_roll(8960, 27) + n2k_roll(0, 27)[:-8] + b"\r\n")  # a cut line marks the place
    afloat.until(is_past_it)
    for snapshot in seen + afloat.watch(0.5):
        assert (snapshot["by feed"]["roll"]["value"], "heel" in in_force(snapshot)) == (approx(0, abs=0.01), False)


def test_cut_and_joined_lines_are_counted_and_a_fix_of_1024_weeks_ago_still_counts(afloat):
    url = afloat.multiplexer.url
    garbled = afloat.until(bool)["by link"][url]["garbled"]
    afloat.nmea = b"$GPGGA,0615" + sentence(FIX.format(date="290706").replace("4209", "4206"))
    assert afloat.until_reading({"latitude": 42.1})["by link"][url]["garbled"] > garbled


def test_a_multiplexer_that_hangs_up_is_called_again(afloat):
    connections = afloat.multiplexer.connections
    afloat.multiplexer.hang_up()
    afloat.nmea = sentence(FIX.format(date="140326").replace("4209", "4203"))
    afloat.until_reading({"latitude": 42.05})
    assert afloat.multiplexer.connections == connections + 1


def test_a_flood_is_reported_and_the_other_links_and_topics_go_on(afloat):
    afloat.nmea *= 1000
    with repeating(lambda: [afloat.broker.publish(WIND, '{"value":4}') for _ in range(200)]):
        links = afloat.until(lambda s: sum(bool(link["trouble"]) for link in s["links"]) == 2)["by link"]
        afloat.published[HOOK], afloat.probes[2] = "300", 2500
        afloat.until_reading({"loads.hook": 0.3, "loads.hold": 2.5})
    assert links["broker"]["trouble"] == f"{WIND}: too much data; some is dropped"
    assert links[afloat.multiplexer.url]["trouble"] == "too much data; some is dropped"


@pytest.mark.parametrize("link", ["tcp", "device"])
def test_a_flood_is_reported_by_a_computer_that_is_too_slow_to_read_at_the_limit(wire, link):
    flood, troubles = sentence(FIX.format(date="140326")) * 1000, set()

    def take_slowly(delivery):
        troubles.add(delivery.trouble)
        fixes = sum(reading.quantity == "latitude_deg" for reading in delivery.decoded.readings)
        time.sleep(1.5 * fixes / MAX_LINES_PER_S)

    with contextlib.closing(Multiplexer()) as multiplexer:
        path, write = (multiplexer.url, multiplexer.write) if link == "tcp" else (str(wire.path), wire.write)
        port = SerialPort(path, 38400, "8N1", "nmea0183", take_slowly)
        port.start()
        with repeating(lambda: write(flood), 0.005):
            try:
                eventually(lambda: FLOODED in troubles)
            finally:
                port.stop()


def test_keep_alives_repeat_and_start_afresh_after_a_reconnection(broker):
    keepalive, *_ = topics.requests(LEVEL, None)
    hurried = topics.Request(keepalive.path, 0.1, keepalive.again)
    with contextlib.closing(Gx(broker, {})) as gx:
        subscriber = Subscriber(BrokerAddress.parse(broker.url), Messages({LEVEL: []}, None), [hurried], [].append)
        subscriber.start()
        eventually(lambda: len(gx.asked) >= 3)
        subscriber._client.socket().shutdown(2)
        eventually(lambda: [payload for _, payload in gx.asked].count(b"") == 2)
        subscriber.stop()
    again = b'{"keepalive-options":["suppress-republish"]}'
    assert (keepalive.every_s, [payload for _, payload in gx.asked[:3]]) == (30, [b"", again, again])


def once_it_hears(*arguments):
    """What a command prints. It listens for a set time, in which a busy computer may have sent it nothing."""

    def printed():
        done = adriza(*arguments)
        return not done.returncode and "[[sensors]]" in done.stdout and done.stdout

    return eventually(printed)


def test_decode_finds_the_protocol_of_a_port_and_wakes_a_gx(wire, broker):
    with repeating(lambda: wire.write(IMU_FRAME)):
        summary = tomllib.loads(once_it_hears("decode", wire.path, "--summary", "--seconds", 2))
    assert summary["serial"][0]["protocol"] == "witmotion"
    assert {"feeds": "roll", "talker": "imu"} in summary["sensors"]

    broker.publish("N/c0ffee/system/0/Serial", '{"value":"c0ffee"}', retain=True)
    with (
        contextlib.closing(Gx(broker, {})) as gx,
        repeating(lambda: gx.asked and broker.publish(LEVEL, '{"value":62.5}')),
        Forked("decode", broker.url, "--seconds", 120, stdout=subprocess.PIPE) as decoding,
    ):
        first = json.loads(decoding.stdout.readline())
    assert (first["quantity"], first["value"], first["source"]) == ("tank_percent", 62.5, LEVEL)


def test_a_sensor_is_zeroed_and_another_calibrated_in_the_file(boat, wire, broker):
    monitor = boat / "monitor.toml"
    edit(monitor, "/dev/serial/by-id/usb-multiplexer", str(wire.path))
    edit(monitor, "mqtt://127.0.0.1:1883", broker.url)
    edit(monitor, "mqtt://127.0.0.1:1884", broker.url)
    append(monitor, "# the last word")
    said = ["IIXDR,A,7.0,D,HEEL,U,0.5,V,FUEL#0"]
    with repeating(lambda: wire.write(sentence(said[0]))):
        zeroed = once_it_hears("zero", monitor, "roll", "--invert", "--true", 1, "--seconds", 2, "--write")
        command = [*ADRIZA, "calibrate", monitor, "tanks.fuel", "--point", "0", "--seconds", "2", "--write"]
        with subprocess.Popen(command, stdin=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            assert any(line.startswith("It reads 0.5") for line in process.stderr)
            said[0] = "IIXDR,U,4.5,V,FUEL#0"
            process.communicate("80\n")
    assert zeroed == '[[sensors]]\nfeeds = "roll"\ntalker = "II"\nscale = -1.0\noffset = 8.0\n'
    fuel, _, roll = tomllib.loads(monitor.read_text())["sensors"]
    assert (fuel["calibration"], roll) == ([[0.5, 0], [4.5, 80]], tomllib.loads(zeroed)["sensors"][0])
    assert "# the last word" in monitor.read_text()

    same = adriza("calibrate", monitor, "tanks.fuel", "--point", "2=0", "--point", "2=80")
    assert (same.returncode, "cannot be told apart" in same.stderr) == (2, True)
