"""The real monitor with a clock that is turned by hand."""

import json

from onboard.advice.compute import compute_advice
from onboard.installation.load import read_installation
from onboard.monitor.commands import COMMANDS
from onboard.monitor.core import Monitor
from onboard.monitor.views.snapshot import snapshot
from onboard.sensors.nmea0183 import Nmea0183, sentence
from onboard.sensors.reading import Delivery
from onboard.sensors.scale import Scale
from onboard.words.translator import ENGLISH
from tests.support.examples import decode_payload

PORT, SCALE, HOOK = "/dev/serial/by-id/usb-multiplexer", "/dev/serial/by-id/usb-scale", "boat/block/load"
IN_THE_RIA, AT_SEA = "GPGLL,4213.800,N,00845.600,W", "GPGLL,4209.000,N,00905.000,W"
_STANDARD = "DPT", "GLL", "HDT", "MWV", "VTG", "XDR"


def run_jobs(monitor, now_s):
    while work := monitor.jobs.begin(now_s):
        monitor.jobs.end(work(monitor.installation.vessel), now_s)


class Rig:
    """The seiner of tests/cases: fuel by XDR, the hook by MQTT. Her instruments repeat what they were last told."""

    rate_hz = 5

    def __init__(self, folder):
        self._folder, self._scale = folder, Scale()
        self.installation = read_installation(folder / "monitor.toml")
        self.monitor, self.now_s, self._decoder = Monitor(self.installation, 0.0), 0.0, Nmea0183()
        self.says = {"fuel": "IIXDR,E,60,P,FUEL#0", "hook": 0}
        self.states_seen, self._decoded = set(), {}

    def run(self, seconds, **says):
        self.advance(seconds, **says)
        return self.snapshot

    def advance(self, seconds, **says):
        """At its rate. None falls silent; a function is given the time; a Delivery goes as it is."""
        self.says |= says
        self.states_seen = set()
        for _ in range(round(seconds * self.rate_hz)):
            self.now_s = round(self.now_s + 1 / self.rate_hz, 6)
            for name, said in self.says.items():
                said = said(self.now_s) if callable(said) else said
                if said is not None:
                    self.monitor.instruments.take(self._delivery(name, said), self.now_s)
            self.monitor.step(self.now_s)
            self.states_seen.add(self.monitor.state)

    def _delivery(self, name, said):
        if isinstance(said, Delivery):
            return said
        if name == "hook":
            return Delivery("broker", decode_payload(HOOK, str(said).encode(), [None]))
        if name == "scale":
            return Delivery(SCALE, self._scale.feed(f"ST,GS,{said:+08.2f}kg\r\n".encode()))
        return self._decoded.get(said) or self._decode(said)

    def _decode(self, said):
        """Most of her sentences repeat. A standard one that is sound always gives the same readings."""
        delivery = Delivery(PORT, self._decoder.feed(sentence(said)))
        if said[2:5] in _STANDARD and not delivery.decoded.garbled:
            self._decoded[said] = delivery
        return delivery

    def apply(self, do, **fields):
        self.monitor.apply(COMMANDS.validate_python({"do": do, **fields}), self.now_s)
        self.monitor.step(self.now_s)
        return self.snapshot

    @property
    def snapshot(self):
        return snapshot(self.monitor, ENGLISH, self.now_s)

    def advised(self, translator=ENGLISH):
        """The snapshot once the adviser has caught up."""
        self.monitor.latest_advice = compute_advice(self.monitor.situation())
        return snapshot(self.monitor, translator, self.now_s)

    def restarted(self):
        again = Rig(self._folder)
        again.says = dict(self.says)
        again.monitor.restore(json.loads(json.dumps(self.monitor.save())), 0)
        return again

    @property
    def alerts(self):
        return {alert["key"]: alert["state"] for alert in self.snapshot["alerts"]}

    def amount(self, feed):
        return next(
            (amount["value"], amount["origin"]) for amount in self.snapshot["loading"] if amount["feed"] == feed
        )
