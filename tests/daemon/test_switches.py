"""Switches on a pin, a pseudo-terminal and a broker, through the real daemon."""

import signal
import sys

from paho.mqtt import publish

from sim.broker import HOST
from tests.support.common import adriza, append
from tests.support.floodable import floodable, switch_on
from tests.support.live import amounts, in_force

# The wire of pin 17 is closed to ground until the daemon gets SIGUSR1.
WITH_A_PIN = """
import runpy, signal
from gpiozero import Device
from gpiozero.pins.mock import MockFactory, MockPin

class Wired(MockPin):
    is_closed = True
    def _get_state(self):
        return not Wired.is_closed

Device.pin_factory = MockFactory(pin_class=Wired)
signal.signal(signal.SIGUSR1, lambda *_: setattr(Wired, "is_closed", False))
runpy.run_module("onboard", run_name="__main__")
"""


def test_water_and_an_open_hatch_go_from_the_wires_to_the_alerts_and_the_logbook(live, boat):
    floodable(
        boat,
        switch_on("doors.hatch", "pin = 17\ntimeout_s = 30"),
        switch_on("bilges.aft", 'xdr = "AFT"\ntimeout_s = 30'),
        switch_on("bilges.fore", 'topic = "boat/fore"\ntimeout_s = 3600'),
    )
    append(boat / "vessel.toml", '[bilges.fore]\nname = "Peak"\nbox_m = [[16, 18], [-0.5, 0.5], [1, 2]]\n')
    publish.single("boat/fore", "OFF", retain=True, hostname=HOST, port=live.broker.port)
    live.says["aft"] = "IIXDR,S,0,,AFT"
    live.start([sys.executable, "-c", WITH_A_PIN])
    live.until_state("safe")
    assert "bilges.fore reads dry" in adriza("doctor", live.monitor).stdout

    live.says["aft"] = "IIXDR,S,1,,AFT"
    publish.single("boat/fore", "ON", hostname=HOST, port=live.broker.port)
    live.process.send_signal(signal.SIGUSR1)
    wanted = {"doors.hatch": 1, "bilges.aft": 0.15, "bilges.fore": 0.15}
    assert in_force(live.until(lambda snapshot: wanted.items() <= amounts(snapshot).items())) & {
        "bilge_high",
        "flooding",
    }
    live.stop()
    assert {"bilge_high", "flooding"} & {alert["key"] for alert in live.records("alert")}
