"""`adriza decode`: what a port, a broker or a recording carries."""

import contextlib
import json
import math
import os
import sys
import time
from collections import Counter
from collections.abc import Generator
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from onboard.cli.listening import Listener, checked_seconds
from onboard.cli.survey import Survey
from onboard.daemon.transports import transports_of
from onboard.files.documents import validated
from onboard.files.errors import InputError
from onboard.installation.settings import BoatBroker, Port
from onboard.sensors import mqtt
from onboard.sensors.broker_address import BrokerAddress
from onboard.sensors.detect import AnyProtocol
from onboard.sensors.messages import Messages
from onboard.sensors.port_address import IMPLIED_PROTOCOLS, port_address
from onboard.sensors.protocols import PROTOCOLS, REGISTERS, Options, Protocol
from onboard.sensors.reading import Delivery, Reading
from onboard.sensors.recording import Recording
from onboard.sensors.serial_port import SerialPort
from onboard.words.translator import ENGLISH

_BAUDS = (4800, 38400, 9600, 115200, 19200, 230400, 57600, 2400)
_TRIAL_S, _SUMMARY_S = 2.0, 10.0
_IF_SILENT = {
    "tcp": "Check the port's number. gpsd and Signal K must be asked: give --protocol gpsd or signalk.",
    "udp": "Check the port's number and any firewall. To hear a broadcast, listen on 0.0.0.0.",
    "can": "Check that the bus has power, and that the interface is up at 250000 bit/s.",
}
_Heard = Generator[tuple[datetime | None, str | None, tuple[Reading, ...]], None, None]  # with its link, if it is live


@dataclass(frozen=True)
class DecodeFlags:
    summary: bool
    seconds: float | None
    protocol: str | None
    baud: int | None
    framing: str
    mxpgn_order: str
    topic: str
    signalk_self: str | None
    sender: str | None = None
    ca_file: str | None = None
    check_name: bool = True


def decode_source(source: str, flags: DecodeFlags) -> None:
    tap, survey, count = _Tap(source, flags), Survey(), 0
    try:
        with contextlib.suppress(KeyboardInterrupt), contextlib.closing(tap.heard()) as heard:
            for when, link, readings in heard:
                count += len(readings)
                if flags.summary:
                    survey.add(link, readings)
                else:
                    print("\n".join(_as_json(reading, when) for reading in readings), flush=link is not None)
        if count and flags.summary:
            print(survey.report(tap.port_keys()))
        sys.stdout.flush()
    except BrokenPipeError:  # as after `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return
    if not count and (vessel := tap.messages.other_vessel):
        fix = "If that is her own, give it as --signalk-self, and as signalk_self in the monitor file."
        raise InputError(
            tap.name, f"its Signal K deltas are of {vessel!r:.100}, which is taken for another vessel. {fix}"
        )
    if not count:
        raise InputError(tap.name, f"no readings in any protocol that is known ({tap.garbled} garbled). {tap.fix}")
    if tap.garbled:
        print(f"{tap.name}: {count} readings; {tap.garbled} lines or frames were garbled.", file=sys.stderr)


def _as_json(reading: Reading, when: datetime | None) -> str:
    value = reading.value and float(f"{reading.value:.12g}")
    fields = {"quantity": reading.quantity, "value": value, "source": reading.source}
    return json.dumps(fields | {"time": when and when.isoformat()}, allow_nan=False)


class _Tap:
    """One source of any kind."""

    def __init__(self, source: str, flags: DecodeFlags) -> None:
        flags = replace(flags, protocol=flags.protocol or IMPLIED_PROTOCOLS.get(source.partition("://")[0]))
        self._source, self._flags, self._listener = source, flags, Listener()
        self.messages = Messages(None, flags.signalk_self)
        self.name = source.rpartition("@")[2] if "://" in source else source  # a password is never shown
        self.garbled, self.fix = 0, "Check the wiring and --framing, or listen for more --seconds."
        self._heard: Counter[str] = Counter()
        self._baud: int | None = None
        given = {"port": "-", "baud": flags.baud, "framing": flags.framing, "mxpgn_order": flags.mxpgn_order}
        self._options = Options(validated("options", given, Port).mxpgn_order, signalk_self=flags.signalk_self)
        if flags.protocol:
            validated("options", {"port": "tcp://any:1", "protocol": flags.protocol}, Port)
            if REGISTERS in PROTOCOLS[flags.protocol].carries:
                raise InputError(
                    "--protocol", "Modbus has no standard map. Bind it in a monitor file, and decode that."
                )
        usual_s = _SUMMARY_S if flags.summary else math.inf
        self._until_s = time.monotonic() + (usual_s if flags.seconds is None else checked_seconds(flags.seconds))

    def heard(self) -> _Heard:
        source, flags = self._source, self._flags
        try:
            if source.startswith(("mqtt://", "mqtts://")):
                address, ca_file, check_name = BrokerAddress.parse(source), flags.ca_file, flags.check_name
                validated("options", {"url": source, "ca_file": ca_file, "check_name": check_name}, BoatBroker)
                return self._broker(replace(address, ca_file=ca_file, check_name=check_name))
            if (scheme := port_address(source).scheme) or Path(source).is_char_device():
                keys = {"port": source, "protocol": flags.protocol, "sender": flags.sender}
                validated("options", {key: value for key, value in keys.items() if value}, Port)
                self.fix = _IF_SILENT.get(scheme, self.fix)
                return self._port()
        except (ValueError, OSError) as error:
            raise InputError(self.name, str(error)) from None
        return self._monitor() if source.lower().endswith(".toml") else self._recording()

    def port_keys(self) -> dict[str, object]:
        """Of the [[serial]] that would read it, as far as they are known."""
        if not (protocols := [self._flags.protocol] if self._flags.protocol else list(+self._heard)):
            return {}
        keys = {
            "protocol": max(protocols, key=self._heard.__getitem__),
            "baud": self._baud,
            "sender": self._flags.sender,
        }
        return {key: value for key, value in keys.items() if value}

    def _recording(self) -> _Heard:
        recording = Recording(Path(self._source), self._options, self.messages)
        self.fix, self._heard = "Check that it is the right file, saved as it came from the wire.", recording.heard
        for when, readings in recording:
            yield when, None, readings
        self.garbled = recording.garbled

    def _broker(self, address: BrokerAddress) -> _Heard:
        *levels, last = self._flags.topic.split("/")
        if not self._flags.topic or "#" in levels or any(len(n) > 1 and {"#", "+"} & set(n) for n in (*levels, last)):
            raise InputError("--topic", "+ and # stand for whole levels, and # only for the last. Write it like N/#.")
        self.fix = "Retained values are left out, so listen for more --seconds."
        with self._listener.running(
            [mqtt.Subscriber(address, self.messages, [], self._listener.deliver, self._flags.topic)]
        ):
            yield from self._live(self._left_s())

    def _monitor(self) -> _Heard:
        from onboard.installation.load import read_installation

        installation = read_installation(Path(self._source))
        transports = transports_of(installation.settings, installation.sensors, self._listener.deliver)
        with self._listener.running(transports.all):
            yield from self._live(self._left_s(), must_open=False)

    def _port(self) -> _Heard:
        """Noise and nothing else means the wrong speed. Silence says nothing, so it keeps to the one it has."""
        flags, decoder = self._flags, AnyProtocol(self._options)
        self._heard = decoder.heard
        protocol = PROTOCOLS[flags.protocol] if flags.protocol else Protocol(lambda _: decoder, _BAUDS[0], frozenset())
        is_url = bool(port_address(self._source).scheme)
        bauds = [flags.baud] if flags.baud else list(dict.fromkeys([protocol.baud, *(() if is_url else _BAUDS)]))
        while self._left_s() > 0:
            self._baud, is_right = None if is_url else bauds[0], len(bauds) == 1
            decoder.interrupt()
            deliver = self._listener.deliver
            port = SerialPort(
                self._source, bauds[0], flags.framing, protocol, deliver, options=self._options, sender=flags.sender
            )
            with self._listener.running([port]):
                while self._left_s() > 0 and (is_right or not port.has_heard):
                    for heard in self._live(min(_TRIAL_S, self._left_s())):
                        is_right = True
                        yield heard
            bauds = [*bauds[1:], bauds[0]]

    def _left_s(self) -> float:
        return self._until_s - time.monotonic()

    def _live(self, seconds: float, must_open: bool = True) -> _Heard:
        troubles: dict[str, object] = {}
        for delivery in self._listener.deliveries(seconds):
            if must_open and (refusal := self._listener.refusal(delivery)):
                raise InputError(self.name, refusal)
            _tell_of_trouble(delivery, troubles)
            self.garbled += delivery.decoded.garbled
            if delivery.decoded.readings:
                yield datetime.now(UTC), delivery.link, delivery.decoded.readings


def _tell_of_trouble(delivery: Delivery, told: dict[str, object]) -> None:
    if delivery.trouble and delivery.trouble != told.get(delivery.link):
        print(f"{delivery.link}: {ENGLISH.text(delivery.trouble)}", file=sys.stderr)
    told[delivery.link] = delivery.trouble
