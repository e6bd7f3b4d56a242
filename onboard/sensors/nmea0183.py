"""NMEA 0183: position, course, wind, attitude, depth, XDR's transducers, and what a plotter says of our alerts."""

import math
import re
from collections.abc import Callable
from typing import Any

from onboard.physics import KNOT_M_S
from onboard.sensors import nmea2000
from onboard.sensors.attitude_sentences import AttitudeSentences
from onboard.sensors.lines import LineDecoder, nmea_checksum
from onboard.sensors.reading import (
    BARE_NUMBER,
    BLANK,
    DEPTH,
    GARBLED,
    HEAVE,
    OTHER_SIGNAL,
    SWITCH,
    WATER_SPEED,
    Decoded,
    Reading,
    decimal,
    garbled_from,
    joined,
    measured,
    switch_state,
)
from onboard.sensors.stamps import of_clock
from onboard.sensors.units import UNITS

_SENTENCE = re.compile(r"(?P<body>[A-Z0-9]{3,8},[ -)+-~]*)(\*(?P<checksum>[0-9A-Fa-f]{2}))?\s*", re.ASCII)
_TRANSDUCERS = {
    ("A", "D"): "angle_deg",
    ("D", "M"): "level_m",
    ("E", "P"): "tank_percent",
    ("N", "N"): "force_n",
    ("V", "L"): "tank_volume_l",
    ("V", "M"): "tank_volume_m3",
    ("V", "P"): "tank_percent",
}
_LOOSE_TYPES = ("G", "N")  # generic; and force, which home-made load cells send in any unit
_ANGLES = {"ROLL": "roll_deg", "HEEL": "roll_deg", "PTCH": "pitch_deg", "PITCH": "pitch_deg", "TRIM": "pitch_deg"}
_WORD = re.compile("[A-Z]+")
_ANGLE_WORDS = {
    "ANGLE",
    "ANG",
    "DEG",
    "BOAT",
    "VESSEL",
    "HULL",
    "SHIP",
    "IMU",
    "M",
}  # any other may be a mast's or tab's
_FIGURE = re.compile(r"\d")
_TIME_FIELDS = {"RMC": 0, "GGA": 0, "GNS": 0, "GLL": 4}
_NAVICO_NEGATIVE = re.compile(r"-?(\d+)\.-(\d+)", re.ASCII)  # its plotters print -12.5 as -12.-5, and -0.5 as 0.-5
_WIND_M_S = {"N": UNITS["knots"].size, "M": UNITS["m/s"].size, "K": UNITS["km/h"].size}
_FOOT_M = 0.3048
_REAL_FIX_QUALITIES = range(1, 6)  # above them: estimated, typed in or simulated
_NO_FIX_MODES = ("N", "E", "M", "S")
_ALERT_COMMANDS = {"A": "alf_acknowledge", "S": "alf_silence", "Q": "alf_resend", "O": "alf_transfer"}
_Values = dict[str, float | None]


def sentence(body: str) -> bytes:
    return f"${body}*{nmea_checksum(body)}\r\n".encode()


class Nmea0183(LineDecoder):
    def __init__(self, mxpgn_order: nmea2000.ByteOrder = "reversed") -> None:
        from pynmeagps import NMEAReader  # a boat with no NMEA 0183 can spare its memory

        super().__init__()
        self._parse = NMEAReader.parse
        self._mxpgn_order = mxpgn_order
        self._attitude = AttitudeSentences()
        self._last_read: dict[str, tuple[Reading, ...]] = {}  # by address, to tell what a garbled one would have held
        self._with_checksums: set[str] = set()  # talkers, and the addresses that have given readings
        self._field_counts: dict[str, int] = {}  # of the last sentence of each kind that had no checksum

    def decode(self, line: str) -> Decoded:
        """Whatever stands before the first $ is a TAG block, a time stamp or the remains of another line."""
        before, *sentences = line.split("$")
        if not sentences:
            return Decoded() if before.lstrip().startswith("!") else GARBLED
        return joined([self._sentence(text, ends_line=at == len(sentences)) for at, text in enumerate(sentences, 1)])

    def _sentence(self, text: str, ends_line: bool) -> Decoded:
        match = _SENTENCE.fullmatch(text)
        decoded = self._read(match["body"], match["checksum"], ends_line) if match else GARBLED
        address, _, rest = text.partition(",")
        if address[2:] == "XDR":
            if decoded is GARBLED:
                named = _transducers(address[:2], rest.partition("*")[0])
                return garbled_from(named.readings + named.lost)
        elif decoded is GARBLED:
            return garbled_from(self._last_read.get(address, ()))
        elif decoded.readings and address not in nmea2000.SENTENCES:
            self._last_read[address] = decoded.readings
        if decoded.readings and match and match["checksum"]:
            self._with_checksums.add(address)
        return decoded

    def _read(self, body: str, checksum: str | None, ends_line: bool) -> Decoded:
        address, *fields = body.split(",")
        talker, kind, true_checksum = address[:2], address[2:], nmea_checksum(body)
        if checksum is None:
            if not ends_line or self._seems_cut(address, fields):
                return GARBLED
        elif checksum.upper() == true_checksum:
            self._with_checksums.add(talker)
        else:
            return GARBLED
        if address in nmea2000.SENTENCES:
            return nmea2000.decode_sentence(body, self._mxpgn_order) if checksum else GARBLED
        if kind == "XDR":
            return _transducers(talker, body.partition(",")[2])
        if kind in ("ACK", "ACN"):
            return _alert_command(talker, fields) if checksum else GARBLED
        if talker.startswith("P") or kind == "HPR":
            return self._attitude.decode(address, body)
        if kind not in _SENTENCES:
            return Decoded()
        try:
            values = _SENTENCES[kind](self._parse(f"${body}*{true_checksum}\r\n".encode()))
        except Exception:  # the library has several errors of its own, and a short sentence lacks attributes
            return GARBLED
        if not _FIGURE.search(body, len(address)):
            return Decoded(tuple(Reading(quantity, None, talker, note=BLANK) for quantity in values))
        at = _TIME_FIELDS.get(kind, len(fields))
        return measured(values, talker, of_clock(fields[at]) if at < len(fields) else None)

    def _seems_cut(self, address: str, fields: list[str]) -> bool:
        """Of a sentence with no checksum. Old devices send none, and may share a talker with one that does."""
        talker, kind = address[:2], address[2:]
        if address in self._with_checksums:
            return True
        if talker not in self._with_checksums:
            return False
        ends_in_a_word = fields[-1].lstrip()[:1].isalpha()
        is_as_the_last = self._field_counts.get(kind) == len(fields)
        if kind in _SENTENCES:
            self._field_counts[kind] = len(fields)
        return not (ends_in_a_word or is_as_the_last)


def _angle_named(name: str) -> str | None:
    """ROLL, and also Heel Angle or M5_HEEL; but not ROLL RATE or TRIM TAB."""
    words = [word for word in _WORD.findall(name.partition("#")[0]) if word not in _ANGLE_WORDS]
    is_numbered = name.partition("#")[0][-1:].isdigit()  # TRIM1 and TRIM2 are an engine's
    return _ANGLES.get(words[0]) if len(words) == 1 and not is_numbered else None


def _transducers(talker: str, groups: str) -> Decoded:
    """Groups of type, value, unit and name. They are sought, not counted off in fours: some firmware repeats a type."""
    fields = [field.strip() for field in groups.upper().split(",")]
    readings, lost, index = [], [], 0
    while index + 3 < len(fields):
        kind, text, unit, name = fields[index : index + 4]
        if not (len(kind) == 1 and kind.isalpha()) or (len(text) == 1 and text.isalpha()) or decimal(unit) is not None:
            index += 1
            continue
        index += 4
        value = decimal(text)
        if value is None and (negative := _NAVICO_NEGATIVE.fullmatch(text)):
            value = decimal(f"-{negative[1]}.{negative[2]}")
        quantity = _TRANSDUCERS.get((kind, unit), BARE_NUMBER if kind in _LOOSE_TYPES or not unit else OTHER_SIGNAL)
        if kind == "S":
            quantity, value = SWITCH, switch_state(text) if value is None else value
        elif quantity == "angle_deg" or (kind, unit) == ("A", ""):
            quantity = _angle_named(name) or quantity
        elif unit == "M" and name.startswith("HEAVE"):
            quantity = HEAVE
        reading = Reading(quantity, value, f"{talker} {name}")
        if text and value is None:
            lost.append(reading)
        else:
            readings.append(reading)
    return Decoded(tuple(readings), len(lost) or int(not readings), tuple(lost))


def _alert_command(talker: str, fields: list[str]) -> Decoded:
    match fields:
        case [number] if number.isdigit():
            return Decoded((Reading("alr_acknowledge", decimal(number), talker),))
        case [_, maker, number, _, command, "C"] if number.isdigit() and command in _ALERT_COMMANDS:
            return Decoded((Reading(_ALERT_COMMANDS[command], decimal(number), f"{talker} {maker}"),))
    return Decoded()


def _number(field: Any, factor: float = 1.0) -> float | None:
    if field == "":
        return None
    if not math.isfinite(value := float(field) * factor):
        raise ValueError(field)
    return value


def _position(message: Any, fixed: bool) -> _Values:
    if not fixed or getattr(message, "posMode", "") in _NO_FIX_MODES or message.lat == message.lon == 0:
        return {"latitude_deg": None, "longitude_deg": None}
    if message.NS not in ("N", "S") or message.EW not in ("E", "W") or "" in (message.lat, message.lon):
        raise ValueError("no position")
    return {"latitude_deg": _number(message.lat), "longitude_deg": _number(message.lon)}


def _rmc(message: Any) -> _Values:
    position = _position(message, message.status == "A")
    return position | _track(message.spd, getattr(message, "cog", ""), position["latitude_deg"] is not None)


def _track(speed: Any, course: Any, fixed: bool) -> _Values:
    return {"speed_kn": _number(speed if fixed else ""), "course_deg": _number(course if fixed else "")}


def _hdg(message: Any) -> _Values:
    """True only if the compass knows its variation."""

    def easterly_deg(name: str) -> float | None:
        return _number(getattr(message, name, ""), -1 if getattr(message, f"{name}EW", "") == "W" else 1)

    heading_deg, variation_deg = _number(message.headingM), easterly_deg("variation")
    if heading_deg is not None:
        heading_deg = (heading_deg + (easterly_deg("deviation") or 0) + (variation_deg or 0)) % 360
    return {"heading_magnetic_deg" if variation_deg is None else "heading_deg": heading_deg}


def _mwv(message: Any) -> _Values:
    valid = getattr(message, "status", "A") == "A" and message.speed != ""
    speed_m_s = _number(message.speed, _WIND_M_S[message.speedu]) if valid else None
    angle_deg = _number(message.angle) if valid else None
    if message.reference == "T":
        return {"wind_angle_deg": angle_deg, "wind_m_s": speed_m_s}
    return {"apparent_wind_deg": angle_deg, "apparent_wind_m_s": speed_m_s}


def _wind_off_the_bow(fields: list[str], angle: str, speed: str) -> _Values:
    """VWR and VWT: an angle and its side, and then the speed in three units."""
    angle_deg, side = _number(fields[0]), fields[1]
    if angle_deg is not None and side not in ("L", "R"):
        raise ValueError("no side")
    speeds = [_number(value, _WIND_M_S[unit]) for value, unit in zip(fields[2::2], fields[3::2], strict=False) if value]
    return {angle: -angle_deg % 360 if angle_deg and side == "L" else angle_deg, speed: next(iter(speeds), None)}


def _mwd(message: Any) -> _Values:
    speed_m_s = _number(message.speedM) if message.speedN == "" else _number(message.speedN, KNOT_M_S)
    return {"wind_from_deg": _number(message.dirT), "wind_m_s": speed_m_s}


def _depth(below: Any, offset: Any = "") -> _Values:
    """With no bottom, many sounders say 0. A positive offset is the sounder's own depth."""
    below_m = _number(below)
    return {DEPTH: below_m + max(_number(offset) or 0.0, 0.0) if below_m else None}


_SENTENCES: dict[str, Callable[[Any], _Values]] = {
    "RMC": _rmc,
    "GGA": lambda message: _position(message, message.quality in _REAL_FIX_QUALITIES),
    "GLL": lambda message: _position(message, getattr(message, "status", "A") == "A"),
    "GNS": lambda message: _position(message, bool(set(message.posMode) - set(_NO_FIX_MODES))),
    "THS": lambda message: {"heading_deg": _number(message.payload[0]) if message.payload[1] == "A" else None},
    "VWR": lambda message: _wind_off_the_bow(message.payload, "apparent_wind_deg", "apparent_wind_m_s"),
    "VWT": lambda message: _wind_off_the_bow(message.payload, "wind_angle_deg", "wind_m_s"),
    "VTG": lambda message: _track(message.sogn, message.cogt, getattr(message, "posMode", "") not in _NO_FIX_MODES),
    "HDT": lambda message: {"heading_deg": _number(message.headingT)},
    "HDM": lambda message: {"heading_magnetic_deg": _number(message.headingM)},
    "HDG": _hdg,
    "VHW": lambda message: {WATER_SPEED: _number(message.spdN)},
    "MWV": _mwv,
    "MWD": _mwd,
    "DPT": lambda message: _depth(message.depth, getattr(message, "offset", "")),
    "DBT": lambda message: _depth(message.depthm or _number(message.depthf, _FOOT_M) or ""),
}
