"""The keys of a monitor file. docs/files.md and docs/instruments.md describe each."""

from ipaddress import ip_address
from typing import Annotated, Literal, Self

from pydantic import Field, StrictBool, StrictInt, StringConstraints, field_validator, model_validator

from onboard.files.documents import Name, NotNegative, Number, Percent, Positive, Table, suggestion
from onboard.installation.telemetry import BrokerUrl, FileName, Telemetry
from onboard.sensors import signalk, topics
from onboard.sensors.nmea2000 import ByteOrder
from onboard.sensors.port_address import IMPLIED_PROTOCOLS, port_address
from onboard.sensors.protocols import PROTOCOLS, Options
from onboard.sensors.registers import Register
from onboard.sensors.units import UNITS
from onboard.sensors.witmotion import Axis
from onboard.words.translator import Language

Text = Annotated[str, StringConstraints(min_length=1, max_length=1000, pattern=r"^[^\x00-\x1f]*$")]
BoxKg = Annotated[Number, Field(ge=1, le=1000)]
Pin = Annotated[StrictInt, Field(ge=0, le=27)]  # BCM numbering


class BoatBroker(Table):
    url: BrokerUrl
    signalk_self: Name | None = None
    ca_file: FileName | None = None
    check_name: StrictBool = True

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.ca_file and not self.url.lower().startswith("mqtts:"):
            raise ValueError("a certificate is given, but mqtt:// has no TLS. Begin the address with mqtts://.")
        if not (self.check_name or self.ca_file):
            raise ValueError("check_name = false would trust any public certificate. Give the broker's own in ca_file.")
        return self


class Port(Table):
    port: Text
    baud: Annotated[StrictInt, Field(ge=300, le=4_000_000)] | None = None  # the protocol's usual one
    framing: Literal["8N1", "8N2", "8E1", "8O1", "7E1", "7O1"] = "8N1"
    protocol: str = "nmea0183"
    alerts: list[Literal["ALR", "ALF"]] = []
    mxpgn_order: ByteOrder = Options.mxpgn_order
    roll_axis: Axis = Options.roll_axis
    reply_within_s: Annotated[Number, Field(ge=0.05, le=2)] = Options.reply_within_s
    signalk_self: Name | None = None
    sender: Text | None = None

    @model_validator(mode="before")
    @classmethod
    def _implied_protocol(cls, keys: object) -> object:
        if isinstance(keys, dict) and (protocol := IMPLIED_PROTOCOLS.get(str(keys.get("port")).partition("://")[0])):
            return {"protocol": protocol} | keys
        return keys

    @field_validator("port")
    @classmethod
    def _device_or_url(cls, port: str) -> str:
        port_address(port)
        return port

    @field_validator("sender")
    @classmethod
    def _ip_address(cls, sender: str | None) -> str | None:
        try:
            return sender and str(ip_address(sender))
        except ValueError:
            raise ValueError(f"{sender!r} is not an IP address. Write it like 192.168.4.1, with no port.") from None

    @model_validator(mode="after")
    def _suits_its_kind(self) -> Self:
        scheme = port_address(self.port).scheme
        if self.sender and scheme != "udp":
            raise ValueError("sender is only for a udp:// port. Remove it.")
        if scheme == "udp" and self.alerts:
            raise ValueError("a udp:// port only takes readings. Send alerts on a wire or tcp://.")
        if self.protocol != IMPLIED_PROTOCOLS.get(scheme, self.protocol):
            raise ValueError(f'{scheme}:// carries only protocol = "{IMPLIED_PROTOCOLS[scheme]}". Remove protocol.')
        if self.protocol in ("modbus_tcp", "gpsd") and scheme != "tcp":
            raise ValueError(f'protocol = "{self.protocol}" needs a port such as tcp://host:port.')
        if scheme == "udp" and PROTOCOLS[self.protocol].is_polled:
            raise ValueError(f"{self.protocol} must be asked, but a udp:// port only listens. Use a wire or tcp://.")
        return self

    @field_validator("protocol")
    @classmethod
    def _known_protocol(cls, protocol: str) -> str:
        if protocol not in PROTOCOLS:
            raise ValueError(f"{protocol!r} is not a protocol. {suggestion(protocol, list(PROTOCOLS))}")
        return protocol

    @model_validator(mode="after")
    def _options_are_heeded(self) -> Self:
        unheeded = self.model_fields_set & vars(Options()).keys() - set(PROTOCOLS[self.protocol].options)
        if unheeded:
            raise ValueError(f'{min(unheeded)} means nothing with protocol = "{self.protocol}". Remove it.')
        return self

    @model_validator(mode="after")
    def _alerts_are_nmea(self) -> Self:
        if self.alerts and self.protocol != "nmea0183":
            raise ValueError('alerts go only to a port with protocol = "nmea0183". Remove them here.')
        return self


class Sensor(Table):
    feeds: Name
    xdr: Name | None = None
    name: Name | None = None
    talker: Annotated[str, StringConstraints(to_upper=True, min_length=2, max_length=100)] | None = None
    topic: Text | None = None
    key: Name | None = None
    path: Name | None = None
    port: Text | None = None
    modbus: Register | None = None
    pin: Pin | None = None
    position_m: tuple[Number, Number] | None = None
    unit: str | None = None
    calibration: Annotated[list[tuple[Number, Number]], Field(min_length=2)] | None = None
    scale: Number = 1.0
    offset: Number = 0.0
    inverted: StrictBool = False
    wet_m: Positive | None = None
    range: tuple[Number, Number] | None = None
    smooth_s: Annotated[NotNegative, Field(le=120)] | None = None
    timeout_s: Annotated[Positive, Field(le=86400)] = 10.0

    @model_validator(mode="before")
    @classmethod
    def _waves_come_seldom(cls, keys: object) -> object:
        is_of_waves = isinstance(keys, dict) and str(keys.get("feeds")).strip().startswith("wave_")
        return {"timeout_s": 3 * 3600.0} | keys if is_of_waves and isinstance(keys, dict) else keys

    @field_validator("unit")
    @classmethod
    def _known_unit(cls, unit: str) -> str:
        if not (known := [name for name in UNITS if name.lower() == unit.lower()]):
            raise ValueError(f"{unit!r} is not a unit. {suggestion(unit, list(UNITS))}")
        return known[0]

    @property
    def transducer(self) -> str | None:
        """Its name on the wire. NMEA 2000 tanks are named as XDR names them, so either key serves."""
        return (self.name or self.xdr or "").upper() or None

    @property
    def is_switch(self) -> bool:
        return self.unit == "switch"

    @property
    def stated_quantities(self) -> list[str]:
        """What its topic or Signal K path is known to carry."""
        if self.path:
            return signalk.quantities(self.path)
        return topics.quantities(self.topic) if self.topic and not self.key else []

    @property
    def is_bare(self) -> bool:
        """Whether it is read from MQTT as a number whose meaning the file gives."""
        return bool(self.topic and not self.path and (self.unit or not self.stated_quantities))

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        if self.topic and (self.transducer or self.port or self.modbus or (self.talker and self.is_bare)):
            raise ValueError("a topic comes from the broker, not a port. Give topic, or else xdr, talker and port.")
        if self.topic and ("#" in self.topic or "+" in self.topic):
            raise ValueError("a topic with # or + could mix several sensors. Give the whole topic.")
        if self.is_bare and self.unit is None and self.feeds != "position":
            raise ValueError('a number from MQTT does not say its unit. Add one, such as unit = "kg".')
        if self.key and not self.topic:
            raise ValueError("key picks a value out of an MQTT message. Add its topic.")
        if self.path and (self.transducer or self.modbus or self.pin is not None):
            raise ValueError("a path comes from Signal K. Remove xdr, name, modbus and pin.")
        if (self.key and self.path) or (self.xdr and self.name):
            raise ValueError(f"{'key and path' if self.key else 'xdr and name'} do the same work. Remove one.")
        if self.path and not (self.stated_quantities or self.unit):
            raise ValueError(
                f"{self.path!r} is not a Signal K path that is read without a unit. Correct it, or add one."
            )
        if self.modbus and (self.transducer or self.talker or not self.unit):
            raise ValueError("a Modbus register has no name, talker or unit of its own. Give it a unit, and no more.")
        return self

    @model_validator(mode="after")
    def _suits_a_switch(self) -> Self:
        if self.pin is not None and (self.topic or self.transducer or self.port or self.modbus or self.talker):
            raise ValueError("a pin is a source of its own. Remove topic, xdr, name, talker, port and modbus.")
        if (self.pin is not None or self.inverted) and not self.is_switch:
            raise ValueError(f'{"inverted" if self.inverted else "pin"} is only for a switch. Give unit = "switch".')
        if self.is_switch and (keys := self.model_fields_set & {"calibration", "scale", "offset", "range", "smooth_s"}):
            raise ValueError(f"{min(keys)} means nothing for a switch. Remove it; inverted = true swaps on and off.")
        return self

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        if self.timeout_s > 3600 and not (self.feeds.startswith("wave_") or self.is_switch):
            raise ValueError(
                "timeout_s is over an hour, which only a report of the waves or a switch may be. Give seconds."
            )
        if self.scale == 0:
            raise ValueError("scale = 0 would hide every reading. Use 1 for no scaling.")
        if self.range and self.range[0] >= self.range[1]:
            raise ValueError("range is empty. Write the lesser end first.")
        if self.calibration and len(dict(self.calibration)) < len(self.calibration):
            raise ValueError("calibration has one raw reading twice. Give [raw, true] pairs, each raw reading once.")
        return self


class HeelLimits(Table):
    steady_deg: Annotated[Positive, Field(le=45)] = 10.0
    swing_deg: Annotated[Positive, Field(le=90)] = 30.0
    growth_deg: Annotated[Positive, Field(ge=1, le=45)] | None = None


class Catch(Table):
    box_kg: BoxKg = 20.0
    haul_boxes: (
        Annotated[list[Annotated[StrictInt, Field(ge=1, le=9999)]], Field(min_length=1, max_length=9)] | None
    ) = None


class Gpio(Table):
    buzzer: Pin | None = None
    button: Pin | None = None
    buzzer_active_high: StrictBool = True

    @model_validator(mode="after")
    def _two_pins(self) -> Self:
        if self.buzzer == self.button:
            raise ValueError("give buzzer, button or both, each with a GPIO number of its own.")
        return self


class Logbook(Table):
    max_mb: Annotated[Number, Field(ge=1, le=1_000_000)] = 1000.0


class MonitorFile(Table):
    vessel: Text
    condition: Text
    data_dir: Text = "data"
    language: Language = "en"
    grounds: Text | None = None
    ground_dwell_s: Annotated[NotNegative, Field(le=3600)] = 30.0
    look_ahead_s: Annotated[NotNegative, Field(le=3600)] = 600.0
    arrival_percent: Percent = 10.0
    heel_limits: HeelLimits = HeelLimits()
    catch: Catch = Catch()
    gpio: Gpio | None = None
    serial: list[Port] = []
    broker: BoatBroker | None = None
    sensors: list[Sensor] = []
    logbook: Logbook = Logbook()
    telemetry: Telemetry | None = None

    @property
    def pins(self) -> list[tuple[str, int]]:
        """Each with what it is for."""
        wired = [("buzzer", self.gpio.buzzer), ("button", self.gpio.button)] if self.gpio else []
        wired += [(sensor.feeds, sensor.pin) for sensor in self.sensors]
        return [(name, pin) for name, pin in wired if pin is not None]
