"""Switches that speak only on change, their keys in the monitor file, and their recordings."""

import json

import pytest

from onboard.files.errors import InputError
from onboard.installation.links import broker_messages
from onboard.sensors.nmea0183 import sentence
from onboard.sensors.reading import Delivery
from tests.support.common import adriza
from tests.support.floodable import floodable, switch_on
from tests.support.rig import HOOK, Rig

TOPIC = "zigbee2mqtt/hatch"
CONTACT = switch_on("doors.hatch", f'topic = "{TOPIC}"\nkey = "contact"\ninverted = true\ntimeout_s = 100')


class Zigbee(Rig):
    rate_hz = 1

    def hears(self, payload, topic=TOPIC, retained=False):
        messages = broker_messages(None, self.installation.sensors)
        self.monitor.instruments.take(Delivery("broker", messages.decode(topic, payload, retained)), self.now_s)

    def door_after(self, seconds):
        self.run(seconds)
        return self.amount("doors.hatch")


SHUT, LOST = (0, "sensor"), (1, "assumed")


def test_its_last_word_holds_until_its_timeout_and_the_brokers_copy_does_not_lengthen_that(boat):
    rig = Zigbee(floodable(boat, CONTACT))
    assert rig.door_after(12) == LOST
    rig.hears(b'{"contact": true}', retained=True)
    assert rig.door_after(90) == SHUT
    rig.hears(b'{"contact": true}', retained=True)
    assert rig.door_after(12) == LOST
    rig.hears(b'{"contact": false}')
    assert rig.door_after(1) == (1, "sensor")


def test_it_is_lost_soon_when_it_goes_offline_talks_nonsense_or_loses_its_link(boat):
    rig = Zigbee(floodable(boat, CONTACT))
    for happens in (
        lambda: rig.hears(b'{"contact": 7}'),
        lambda: rig.hears(b'{"contact": null}'),
        lambda: rig.monitor.instruments.take(Delivery("broker", trouble="connection lost"), rig.now_s),
        lambda: rig.hears(b"offline", f"{TOPIC}/availability"),
    ):
        rig.hears(b'{"contact": true}')
        assert rig.door_after(2) == SHUT
        happens()
        assert rig.door_after(12) == LOST
    rig.hears(b'{"contact": true}', retained=True)
    assert rig.door_after(2) == LOST


@pytest.mark.parametrize(
    ("keys", "problem"),
    [
        (switch_on("tanks.water", "pin = 5"), "tanks.water cannot be in switch"),
        (switch_on("bilges.fore", "pin = 5"), "this boat has no 'bilges.fore'"),
        (switch_on("doors.hatch", "pin = 5\n[gpio]\nbuzzer = 5"), "two things have the same pin"),
        (switch_on("doors.hatch", 'pin = 5\nxdr = "A"'), "a pin is a source of its own"),
        (switch_on("doors.hatch", "pin = 5\nscale = -1"), "scale means nothing for a switch"),
        (switch_on("doors.hatch", "pin = 5\nwet_m = 0.1"), "only a bilge can be wet"),
        (switch_on("bilges.aft", "pin = 5\nwet_m = 15"), "only 1.4 m deep"),
        ('feeds = "bilges.aft"\npin = 5\nunit = "m"', "pin is only for a switch"),
        ('feeds = "doors.hatch"\nxdr = "A"', 'Add unit = "switch"'),
    ],
)
def test_a_bad_key_is_refused(boat, keys, problem):
    with pytest.raises(InputError, match=problem):
        Rig(floodable(boat, keys))


def test_a_switch_is_never_read_as_a_level(boat):
    rig = Rig(floodable(boat, 'feeds = "bilges.aft"\nxdr = "A"'))
    assert "it sends switch" in rig.run(11, it="IIXDR,S,1,,A")["alerts"][0]["detail"]


def test_a_recording_has_pins_and_words(boat):
    floodable(boat, switch_on("bilges.aft", "pin = 17"), switch_on("doors.hatch", 'topic = "boat/hatch"'))
    fuel = sentence("IIXDR,E,60,P,FUEL#0").decode().strip()
    lines = [
        f"2026-11-03T06:00:{s:02}Z {line}\n"
        for s in range(45)
        for line in (fuel, f"{HOOK} 0", f"gpio/17 {int(s >= 10)}", "boat/hatch OFF")
    ]
    (boat / "log").write_text("".join(lines))
    played = adriza("replay", boat / "monitor.toml", "--recording", boat / "log", "--snapshots", "20").stdout
    dry, wet = (json.loads(line) for line in played.splitlines() if json.loads(line)["time"][17:19] in ("20", "40"))
    assert dry["state"] == "safe"
    assert "bilge_high" in (wet["alerts"][0]["key"], *wet["alerts"][0]["also"])
