"""Every protocol that a port may speak. A new one is a decoder and a row here."""

from collections.abc import Callable
from dataclasses import dataclass

from onboard.sensors.json_lines import Gpsd, SignalkStream
from onboard.sensors.ngt1 import Ngt1
from onboard.sensors.nmea0183 import Nmea0183
from onboard.sensors.nmea2000 import ByteOrder, Nmea2000
from onboard.sensors.reading import ACCELERATION, DEPTH, HEAVE, Decoder
from onboard.sensors.registers import Register
from onboard.sensors.scale import Scale, Sics
from onboard.sensors.witmotion import Axis, WitMotion

# What a port can carry, beside the quantities that need no binding.
NAMES, PATHS, WEIGHT, REGISTERS = "names", "paths", "weight", "registers"
_ATTITUDE = frozenset({"roll_deg", "pitch_deg"})
_NMEA = _ATTITUDE | {NAMES, "latitude_deg", "longitude_deg", "speed_kn", "wind_m_s", "heading_deg", "course_deg"}
_NMEA |= {HEAVE, DEPTH}


@dataclass(frozen=True)
class Options:
    mxpgn_order: ByteOrder = "reversed"
    roll_axis: Axis = "x"
    registers: tuple[Register, ...] = ()
    reply_within_s: float = 0.3
    bare_paths: frozenset[str] | None = None  # of Signal K. None is all
    signalk_self: str | None = None


@dataclass(frozen=True)
class Protocol:
    decoder: Callable[[Options], Decoder]
    baud: int
    carries: frozenset[str]
    options: tuple[str, ...] = ()  # those that it heeds
    is_polled: bool = False  # it says nothing unasked, so listening cannot find it


def _modbus(options: Options, is_tcp: bool = False) -> Decoder:
    from onboard.sensors.modbus import Modbus, ModbusTcp  # pymodbus takes memory that most boats can spare

    return (ModbusTcp if is_tcp else Modbus)(options.registers, options.reply_within_s)


PROTOCOLS = {
    "nmea0183": Protocol(lambda options: Nmea0183(options.mxpgn_order), 4800, _NMEA, ("mxpgn_order",)),
    "nmea2000": Protocol(lambda options: Nmea2000(options.mxpgn_order), 115200, _NMEA, ("mxpgn_order",)),
    "ngt1": Protocol(lambda _: Ngt1(), 115200, _NMEA),
    "scale": Protocol(lambda _: Scale(), 4800, frozenset({WEIGHT})),
    "sics": Protocol(lambda _: Sics(), 9600, frozenset({WEIGHT}), is_polled=True),
    "witmotion": Protocol(
        lambda options: WitMotion(options.roll_axis), 9600, _ATTITUDE | {ACCELERATION}, ("roll_axis",)
    ),
    "modbus": Protocol(_modbus, 9600, frozenset({REGISTERS}), ("reply_within_s",), is_polled=True),
    "modbus_tcp": Protocol(
        lambda options: _modbus(options, is_tcp=True), 9600, frozenset({REGISTERS}), ("reply_within_s",), is_polled=True
    ),
    "signalk": Protocol(
        lambda options: SignalkStream(options.bare_paths, options.signalk_self),
        115200,
        _NMEA - {NAMES} | {PATHS},
        ("signalk_self",),
    ),
    "gpsd": Protocol(lambda _: Gpsd(), 115200, _NMEA - {NAMES, "wind_m_s", HEAVE, DEPTH}),
}
