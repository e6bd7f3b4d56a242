"""The buzzer, the button and the plotter."""

import os
import sys
from datetime import UTC, datetime

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory
from pynmeagps import NMEAReader

from onboard.installation.settings import Gpio
from onboard.monitor.alerts.board import AlertBoard, Signal
from onboard.monitor.alerts.sounder import Sound
from onboard.monitor.alerts.table import RULES
from onboard.outputs.gpio import Pins
from onboard.outputs.plotter import Plotter
from onboard.sensors.nmea0183 import Nmea0183, sentence
from onboard.words.translator import ENGLISH, LANGUAGES, Translator
from tests.support.common import append, edit, eventually
from tests.support.live import in_force

NOON = datetime(2026, 3, 14, 6, 15, 30, tzinfo=UTC)
# The daemon, with a wire from the buzzer to the button: whenever it sounds, somebody presses.
WIRED_BACK = """
from gpiozero import Device
from gpiozero.pins.mock import MockFactory, MockTriggerPin
Device.pin_factory = MockFactory()
button = Device.pin_factory.pin(27)
Device.pin_factory.pin(17, pin_class=MockTriggerPin, echo_pin=button, echo_time=0.1)
from onboard.__main__ import main
main()
"""


@pytest.fixture
def pin():
    Device.pin_factory = MockFactory()
    yield Device.pin_factory.pin
    Device.pin_factory.close()
    Device.pin_factory = None


@pytest.mark.parametrize("high", [True, False])
def test_the_buzzer_gives_each_burst_once_and_stops_at_once(pin, high):
    presses = []
    pins = Pins(Gpio(buzzer=17, button=27, buzzer_active_high=high), lambda: presses.append(1))
    pins.play(Sound(), 0)
    pin(17).clear_states()
    for _ in range(3):
        pins.play(Sound(1, 3), 1)
    eventually(lambda: [state.state == high for state in pin(17).states] == [False, *[True, False] * 3])
    pins.play(Sound(2, 3), 8)
    eventually(lambda: len(pin(17).states) >= 8)
    pins.play(Sound(2, 0), 8)
    assert pin(17).state != high
    for _ in range(2):
        pin(27).drive_low()
    assert (presses, pins.trouble) == ([1], None)
    pins.close()


def test_without_gpiozero_it_says_what_to_install_and_tries_again(pin, monkeypatch):
    pins = Pins(Gpio(buzzer=17), print)
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "gpiozero", None)
        pins.play(Sound(), 0)
    assert "gpio extra" in ENGLISH.text(pins.trouble)
    pins.play(Sound(), 30)
    assert pins.trouble is None
    pins.close()


def test_the_daemon_sounds_the_buzzer_and_heeds_the_button(live):
    append(live.monitor, "[gpio]\nbuzzer = 17\nbutton = 27")
    live.start([sys.executable, "-c", WIRED_BACK])
    live.until_state("safe")
    live.says["hook"] = "3000"
    live.until(lambda snapshot: [alert["state"] for alert in snapshot["alerts"]] == ["acknowledged"])
    assert eventually(lambda: live.records("entry"))[0]["by"] == "button"


def test_a_buzzer_that_cannot_be_opened_stops_no_alarm(live):
    append(live.monitor, "[gpio]\nbuzzer = 17")
    live.says["hook"] = "3000"
    live.start(env=os.environ | {"GPIOZERO_PIN_FACTORY": "none-such"})
    live.until(lambda snapshot: in_force(snapshot) == {"lift_heavy", "buzzer_failed"})


class Bridge:
    def __init__(self, kinds, translator=ENGLISH):
        self.board, self.plotter = AlertBoard(), Plotter(kinds, translator)

    def at(self, now_s, said=None, **margins):
        for reading in Nmea0183().feed(sentence(said)).readings if said else ():
            if command := self.plotter.hear(reading):
                self.board.acknowledge(command.keys) if command.do == "acknowledge" else self.board.silence(now_s)
        self.board.update({key: Signal("", margin) for key, margin in margins.items()}, now_s)
        lines = self.plotter.lines(self.board.shown, now_s, NOON).splitlines(keepends=True)
        assert all(len(line) <= 82 and NMEAReader.parse(line) for line in lines)
        return [line.decode()[1:].partition("*")[0] for line in lines]


def test_alr_goes_out_on_each_change_and_again_within_a_minute():
    bridge, low = Bridge(["ALR"]), "IIALR,061530.00,104,{},STABILITY LOW"
    assert [bridge.at(0), bridge.at(1, stability=-1), bridge.at(2, stability=-1)] == [
        ["IIALR,,,V,V,"],
        [low.format("A,V")],
        [],
    ]
    assert bridge.at(3, "IIACK,999", stability=-1) == []
    assert bridge.at(4, "IIACK,104", stability=-1) == bridge.at(31, stability=-1) == [low.format("A,A")]
    assert [bridge.at(32), bridge.at(35)] == [[], [low.format("V,A")]]


def test_alf_follows_bridge_alert_management():
    bridge, command = Bridge(["ALF"]), "CAACN,061545.00,{},10104,1,{}"
    assert bridge.at(0) == ["IIALC,01,01,01,0"]
    assert bridge.at(1, stability=-1) == ["IIALF,1,1,1,061530.00,B,A,V,ADZ,10104,1,1,0,STABILITY LOW"]
    assert [bridge.at(2, command.format(*wrong), stability=-1) for wrong in (("XYZ", "A,C"), ("ADZ", "A,"))] == [[], []]
    assert bridge.at(3, command.format("ADZ", "O,C"), stability=-1) == ["IIARC,061530.00,ADZ,10104,1,O"]
    told = [
        *bridge.at(4, command.format("ADZ", "S,C"), stability=-1),
        *bridge.at(5, command.format("ADZ", "Q,C"), stability=-1),
    ]
    told += [*bridge.at(6), *bridge.at(9), *bridge.at(10, command.format("ADZ", "A,C"))]
    assert [(line.split(",")[7], line.split(",")[11]) for line in told] == [
        ("S", "2"),
        ("S", "2"),
        ("U", "3"),
        ("N", "4"),
    ]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_alert_fits_its_sentences(language):
    for rule in RULES:
        bridge, beyond = Bridge(["ALR", "ALF"], Translator(language)), {rule.watches: rule.raise_below - 0.01}
        bridge.at(-60 - rule.raise_after_s, **(beyond if rule.raise_after_s else {}))
        [alr, alf, alc] = bridge.at(0, **beyond)
        assert 0 < len(alf.split(",")[13]) <= 16
        assert (alr.split(",")[2], alc.split(",")[6]) == (str(rule.number), str(10000 + rule.number))
    lines = Bridge(["ALF"]).at(0, **{rule.watches: -1 for rule in RULES})
    assert sum(int(line.split(",")[4]) for line in lines if "ALC" in line) == sum("ALF" in line for line in lines) > 3


def test_a_plotter_on_a_real_port_hears_the_alarm_and_acknowledges_it(live):
    edit(live.monitor, "baud = 38400", 'baud = 38400\nalerts = ["ALR", "ALF"]')
    live.start()
    live.says["hook"], heard = "3000", bytearray()
    eventually(lambda: heard.extend(live.wire.read()) or (b",101,A,V,LIFT" in heard and b",A,V,ADZ,10101," in heard))
    live.wire.write(sentence("CAACN,061545.00,ADZ,10101,1,A,C"))
    eventually(lambda: heard.extend(live.wire.read()) or b",101,A,A,LIFT" in heard)
    assert eventually(lambda: live.records("entry"))[0]["by"] == "plotter"
