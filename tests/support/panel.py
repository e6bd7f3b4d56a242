"""A boat's instruments without the rest of the monitor, and the lines that her sensors send."""

import json
import math
import struct
from datetime import UTC, datetime, timedelta

from onboard.installation.feeds import feeds_of
from onboard.installation.links import broker_messages
from onboard.installation.settings import Sensor
from onboard.logbook.tape import rounded
from onboard.monitor.commands import Enter
from onboard.monitor.inputs.instruments import Instruments
from onboard.sensors.nmea0183 import Nmea0183, sentence
from onboard.sensors.nmea2000 import Nmea2000
from onboard.sensors.reading import Delivery
from onboard.sensors.scale import Scale
from onboard.sensors.witmotion import WitMotion
from onboard.words.translator import ENGLISH
from tests.support.examples import n2k_line, n2k_roll

FUEL, N2K_FUEL = {"feeds": "tanks.fuel", "xdr": "FUEL#0"}, {"feeds": "tanks.fuel", "name": "FUEL#2"}
SCALE = {"feeds": "loads.hook", "port": "scale"}


class Panel:
    """Her instruments alone. Each says a link and its bytes, or a topic and its payload; or is a function of time."""

    def __init__(self, vessel, *sensors):
        self._vessel, self._keys, bound = vessel, sensors, [Sensor(**keys) for keys in sensors]
        self.instruments, self.now_s = Instruments(feeds_of(vessel), bound, 0.0), 0.0
        self._decoders = {"0183": Nmea0183(), "n2k": Nmea2000(), "scale": Scale(), "imu": WitMotion()}
        self._messages = broker_messages(None, bound)
        self.deliveries, self.ever_lost = [], set()

    def run(self, seconds, *talkers, hz=2):
        for _ in range(round(seconds * hz)):
            self.now_s = round(self.now_s + 1 / hz, 6)
            for talker in talkers:
                if said := talker(self.now_s) if callable(talker) else talker:
                    self.hear(*said)
            self.readings = self.instruments.age(self.now_s)
            self.ever_lost |= {key for key, state in self.readings.sensors.items() if state.health.faulty}
        return self

    def hear(self, where, said):
        if where in self._decoders:
            delivery = Delivery(where, self._decoders[where].feed(said))
        else:
            assert self._messages.subscription_of(where)
            delivery = Delivery("broker", self._messages.decode(where, said.encode()))
        self.deliveries.append(delivery := rounded(delivery))
        self.instruments.take(delivery, self.now_s)

    def fault(self, feed):
        """Why it is not believed; None if it is."""
        channel = self.instruments.channels[feed]
        return None if channel.health == "ok" else ENGLISH.text(channel.remark or channel.health.value)

    def value(self, feed):
        return self.readings.value(feed)

    def enter(self, feed, amount):
        self.instruments.apply(Enter(do="set", feed=feed, amount=amount), self.now_s)

    def restarted(self, *sensors):
        again = Panel(self._vessel, *(sensors or self._keys))
        again.instruments.restore(json.loads(json.dumps(self.instruments.save())), 0.0)
        return again


def nmea(body):
    return "0183", sentence(body)


def corrupt(said):
    return said[0], said[1][:-4] + b"ZZ\r\n"


def swell(at_s, amplitude=5.0, period_s=6.3):
    return amplitude * math.sin(math.tau * at_s / period_s)


def xdr_roll(angle_deg, talker="YX"):
    return nmea(f"{talker}XDR,A,{angle_deg:.2f},D,ROLL")


def bus_roll(angle_deg, address=35):
    return "n2k", n2k_roll(round(1e4 * math.radians(angle_deg)), address)


def imu_roll(angle_deg):
    frame = b"\x55\x53" + struct.pack("<4h", round(angle_deg * 32768 / 180), 0, 0, 0)
    return "imu", frame + bytes([sum(frame) % 256])


def signalk_roll(angle_deg):
    return "vessels/self/navigation/attitude", json.dumps({"roll": math.radians(angle_deg), "pitch": 0})


def pashr(angle_deg, quality="0.05,0.05,0.1,1,1"):
    return nmea(f"PASHR,061530.000,212.40,T,{angle_deg:+.2f},+01.50,+0.30,{quality}")


def fuel(percent, talker="II"):
    return nmea(f"{talker}XDR,E,{percent:.1f},P,FUEL#0")


def weight(mass_kg, kind="GS"):
    return "scale", f"ST,{kind},{mass_kg:+08.1f}kg\r\n".encode()


def knots(speed_kn):
    return nmea(f"GPVTG,215.0,T,,M,{speed_kn},N,,K,A")


def fix(speed_kn, north_minutes=lambda _: 14.1, clock=lambda at_s: at_s, talker="GP"):
    def says(at_s):
        minutes, seconds = divmod(int(clock(at_s)), 60)
        place = f"42{north_minutes(at_s):07.4f},N,00846.800,W"
        return nmea(f"{talker}RMC,06{minutes:02}{seconds:02},A,{place},{speed_kn},0.0,140326,,,A")

    return says


def steaming(at_s):
    return 14.1 + 8 * at_s / 3600


def claim(address, name):
    return "n2k", n2k_line(60928, f"{name:02x}0020110096 96c0", address)


def iso(at_s):
    return (datetime(2026, 3, 14, tzinfo=UTC) + timedelta(seconds=int(at_s))).isoformat()


ROLLS = [xdr_roll, bus_roll, imu_roll, signalk_roll, pashr]
SHELLY = {"feeds": "tanks.fuel", "topic": "uni/status/voltmeter:100", "key": "voltage", "unit": "percent"}
ZIGBEE = {"feeds": "tanks.fuel", "topic": "zigbee2mqtt/fuel", "key": "level", "unit": "percent"}
TASMOTA = {"feeds": "loads.hook", "topic": "tele/block/SENSOR", "key": "HX711.Weight", "unit": "kg"}
OLD_SHELLY = {"feeds": "tanks.fuel", "topic": "shellies/uni/adc/0", "unit": "percent"}
POSITION = ("vessels/self/navigation/position", '{"latitude":42.2,"longitude":-8.8}')
