"""The NMEA 2000 messages that we read. All are little-endian, and all but the GNSS fix are one frame."""

import math
import struct
from collections.abc import Callable

from onboard.physics import KNOT_M_S
from onboard.sensors.reading import (
    CLAIM,
    DEPTH,
    GARBLED,
    HEAVE,
    NO_CAPACITY,
    SWITCH,
    Decoded,
    Reading,
    Values,
    measured,
)

DEVICE = "n2k."  # and its address
UNUSED = " UNUSED"  # ends the source of a tank that reads 0 % of 0 L
GNSS_FIX = 129029
_FRAME_BYTES, _FIX_BYTES = 8, 43
_USED_BYTES = {127252: 3, 127257: 7, 127505: 7, 128267: 7, 129026: 6, 130306: 6}  # some senders leave out the rest
_REAL_FIX_METHODS = range(1, 6)  # above them: estimated, typed in or simulated
_ANGLE_DEG = math.degrees(1e-4)
_RESERVED = 2  # below a field's top value, which means "not available", lie "error" and "reserved"
_TOP = {"h": 0x7FFF, "H": 0xFFFF, "i": 0x7FFFFFFF, "I": 0xFFFFFFFF, "q": 2**63 - 1}
_FLUIDS = ("FUEL", "FRESHWATER", "WASTEWATER", "LIVEWELLWATER", "OIL", "BLACKWATER")  # as XDR names them
_ADDRESS_CLAIM = 60928
_SWITCHES, _SWITCH_ERROR, _NO_SWITCH = 28, 2, 3
_BAD_REFERENCE = 2  # of a heading or course: 0 is true, 1 magnetic, and this is "error"
_APPARENT = 2
_WIND_ANGLES = {0: "wind_from_deg", 1: "wind_from_magnetic_deg", 3: "wind_angle_deg", 4: "wind_angle_deg"}


def decode_frame(pgn: int, address: int, data: bytes) -> Decoded:
    is_claim = pgn & ~0xFF == _ADDRESS_CLAIM  # in a CAN identifier, its low byte is the destination
    if pgn == GNSS_FIX and len(data) > _FRAME_BYTES:
        return measured(_fix(data), f"{DEVICE}{address}") if len(data) >= _FIX_BYTES else GARBLED
    if not (pgn in _MESSAGES or pgn in _NAMED or is_claim):
        return Decoded()
    if not _USED_BYTES.get(pgn, _FRAME_BYTES) <= len(data) <= _FRAME_BYTES:
        return GARBLED
    device = f"{DEVICE}{address}"
    if is_claim:
        return measured({CLAIM: None}, f"{device} {data[::-1].hex().upper()}")
    return _NAMED[pgn](data, device) if pgn in _NAMED else measured(_MESSAGES[pgn](data), device)


def _field(data: bytes, at: int, kind: str, size: float) -> float | None:
    (count,) = struct.unpack_from(f"<{kind}", data, at)
    return None if count >= _TOP[kind] - _RESERVED else float(count * size)


def _fluid_level(data: bytes, device: str) -> Decoded:
    fluid, instance = divmod(data[0], 16)
    source = f"{device} {_FLUIDS[fluid] if fluid < len(_FLUIDS) else f'FLUID{fluid}'}#{instance}"
    percent, capacity_l = _field(data, 1, "h", 0.004), _field(data, 3, "I", 0.1)
    if percent == capacity_l == 0:  # an engine gateway's tank that is not there must not pass for a real one
        source += UNUSED
    level = Reading("tank_percent", percent, source, note=NO_CAPACITY if capacity_l == 0 else "")
    return Decoded((level, Reading("tank_capacity_l", capacity_l, f"{source} CAPACITY")))


def _switch_bank(data: bytes, device: str) -> Decoded:
    """The bank's instance, and then two bits for each switch."""
    bits = int.from_bytes(data[1:], "little")
    states = {number: bits >> 2 * (number - 1) & 3 for number in range(1, _SWITCHES + 1)}
    return Decoded(
        tuple(
            Reading(SWITCH, None if state == _SWITCH_ERROR else float(state), f"{device} SWITCH#{data[0]}.{number}")
            for number, state in states.items()
            if state != _NO_SWITCH
        )
    )


def _attitude(data: bytes) -> Values:
    places = {"roll_deg": 5, "pitch_deg": 3, "yaw_deg": 1}
    return {quantity: _field(data, at, "h", _ANGLE_DEG) for quantity, at in places.items()}


def _heave(data: bytes) -> Values:
    return {HEAVE: _field(data, 1, "h", 0.01)}


def _depth(data: bytes) -> Values:
    """A positive offset is the sounder's own depth. A negative one is to her keel."""
    below_m, offset_m = _field(data, 1, "I", 0.01), _field(data, 5, "h", 0.001)
    return {DEPTH: below_m + max(offset_m or 0.0, 0.0) if below_m else None}


def _position(data: bytes) -> Values:
    return _whole_position(_field(data, 0, "i", 1e-7), _field(data, 4, "i", 1e-7))


def _fix(data: bytes) -> Values:
    if data[31] >> 4 not in _REAL_FIX_METHODS:
        return _whole_position(None, None)
    return _whole_position(_field(data, 7, "q", 1e-16), _field(data, 15, "q", 1e-16))


def _whole_position(*both: float | None) -> Values:
    latitude_deg, longitude_deg = (None, None) if None in both or both == (0, 0) else both
    return {"latitude_deg": latitude_deg, "longitude_deg": longitude_deg}


def _track(data: bytes) -> Values:
    course = "course_magnetic_deg" if data[1] & 3 == 1 else "course_deg"
    course_deg = None if data[1] & 3 == _BAD_REFERENCE else _field(data, 2, "H", _ANGLE_DEG)
    return {"speed_kn": _field(data, 4, "H", 0.01 / KNOT_M_S), course: course_deg}


def _heading(data: bytes) -> Values:
    heading_deg = None if data[7] & 3 == _BAD_REFERENCE else _field(data, 1, "H", _ANGLE_DEG)
    if data[7] & 3 != 1 or heading_deg is None:
        return {"heading_magnetic_deg" if data[7] & 3 else "heading_deg": heading_deg}
    deviation_deg, variation_deg = _field(data, 3, "h", _ANGLE_DEG), _field(data, 5, "h", _ANGLE_DEG)
    heading_deg = (heading_deg + (deviation_deg or 0) + (variation_deg or 0)) % 360
    return {"heading_magnetic_deg" if variation_deg is None else "heading_deg": heading_deg}


def _wind(data: bytes) -> Values:
    speed_m_s, angle_deg, reference = _field(data, 1, "H", 0.01), _field(data, 3, "H", _ANGLE_DEG), data[5] & 7
    if reference == _APPARENT:
        return {"apparent_wind_deg": angle_deg, "apparent_wind_m_s": speed_m_s}
    return {_WIND_ANGLES[reference]: angle_deg, "wind_m_s": speed_m_s} if reference in _WIND_ANGLES else {}


_NAMED: dict[int, Callable[[bytes, str], Decoded]] = {127501: _switch_bank, 127505: _fluid_level}
_MESSAGES: dict[int, Callable[[bytes], Values]] = {
    127250: _heading,
    127252: _heave,
    127257: _attitude,
    128267: _depth,
    129025: _position,
    129026: _track,
    130306: _wind,
}
