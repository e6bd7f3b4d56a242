"""Signal K: whole deltas, and one path a topic as signalk-mqtt-gw and signalk-mqtt-bridge publish them."""

import math
import re
from collections.abc import Container

from onboard.physics import KNOT_M_S
from onboard.sensors.payload import number
from onboard.sensors.reading import (
    BARE_NUMBER,
    DEPTH,
    GARBLED,
    HEAVE,
    SWITCH,
    WATER_SPEED,
    Decoded,
    decimal,
    garbled_from,
    joined,
    measured,
    switch_state,
)
from onboard.sensors.stamps import of_message

DEVICE_MARK = " @"  # in a source, before the device that the server had the value from
_DEG, _KN = math.degrees(1), 1 / KNOT_M_S
_TOPIC = re.compile(r"(?:N/signalk/[^/]+/)?vessels/([^/]+)/(.+)")
_TANK = re.compile(r"^tanks\.[^.]+\.[^.]+\.")
# By path: each quantity, its size in Signal K's unit, and its member if the value is an object.
_PATHS: dict[str, tuple[tuple[str, float, str | None], ...]] = {
    "tanks.*.currentLevel": (("tank_percent", 100, None),),
    "tanks.*.currentVolume": (("tank_volume_m3", 1, None),),
    "tanks.*.capacity": (("tank_capacity_l", 1000, None),),
    "navigation.attitude": (("roll_deg", _DEG, "roll"), ("pitch_deg", _DEG, "pitch"), ("yaw_deg", _DEG, "yaw")),
    "navigation.attitude.roll": (("roll_deg", _DEG, None),),
    "navigation.attitude.pitch": (("pitch_deg", _DEG, None),),
    "navigation.attitude.yaw": (("yaw_deg", _DEG, None),),
    "navigation.headingMagnetic": (("heading_magnetic_deg", _DEG, None),),
    "navigation.position": (("latitude_deg", 1, "latitude"), ("longitude_deg", 1, "longitude")),
    "navigation.speedOverGround": (("speed_kn", _KN, None),),
    "navigation.speedThroughWater": ((WATER_SPEED, _KN, None),),
    "navigation.courseOverGroundTrue": (("course_deg", _DEG, None),),
    "navigation.headingTrue": (("heading_deg", _DEG, None),),
    "environment.heave": ((HEAVE, 1, None),),
    "environment.depth.belowSurface": ((DEPTH, 1, None),),
    "environment.depth.belowTransducer": ((DEPTH, 1, None),),
    "environment.wind.speedApparent": (("apparent_wind_m_s", 1, None),),
    "environment.wind.speedTrue": (("wind_m_s", 1, None),),
    "environment.wind.speedOverGround": (("wind_m_s", 1, None),),
    "environment.wind.angleApparent": (("apparent_wind_deg", _DEG, None),),
    "environment.wind.angleTrueWater": (("wind_angle_deg", _DEG, None),),
    "environment.wind.directionTrue": (("wind_from_deg", _DEG, None),),
}
_FIX_QUALITY, _POSITION = "navigation.gnss.methodQuality", "navigation.position"
_NO_REAL_FIX = ("no gps", "no gnss", "estimated", "manual", "simulat", "error")  # how such a quality begins
_REAL_FIX, _MOST_RECEIVERS = "real_fix", 64  # a quantity that goes no further than FixQualities
DELTA_TOPIC = "signalk/delta"
STREAM = "signalk"  # in a source, where a topic would be, if the delta came through a port


def unbound_topics(prefix: str) -> list[str]:
    """Those of each path that needs no binding."""
    paths = [*(path for path in _PATHS if not path.startswith("tanks.")), _FIX_QUALITY]
    return [f"{prefix}vessels/self/{path.replace('.', '/')}" for path in paths]


def is_read(path: str) -> bool:
    return path == _FIX_QUALITY or bool(_fields(path))


def quantities(path: str) -> list[str]:
    return [quantity for quantity, _, _ in _fields(path)]


def path_of(topic: str) -> str | None:
    """If the topic is of her own."""
    match = _TOPIC.fullmatch(topic)
    return match[2].replace("/", ".") if match and match[1] == "self" else None


def is_of_another_vessel(topic: str) -> bool:
    return bool(_TOPIC.fullmatch(topic)) and path_of(topic) is None


def decode_path(topic: str, path: str, document: object) -> Decoded:
    if isinstance(document, dict) and "value" in document:  # the bridge's wrapping
        return _value(path, document["value"], _source(topic, document), of_message(document))
    return _value(path, document, topic, of_message(document))


def decode_delta(
    topic: str, delta: dict[str, object], own_id: str | None, bare_paths: Container[str] | None = ()
) -> Decoded:
    """Paths that we do not know are read as bare numbers: those of `bare_paths`, or all if that is None."""
    if other_vessel(delta, own_id):
        return Decoded()
    if not isinstance(delta["updates"], list):
        return GARBLED
    return joined(
        [
            (_value if is_read(path) else _bare)(
                path, entry["value"], _source(f"{topic} {path}", update), of_message(update)
            )
            for update in _objects(delta["updates"])
            for entry in _objects(update.get("values"))
            if isinstance(path := entry.get("path"), str) and "value" in entry
            if is_read(path) or bare_paths is None or path in bare_paths
        ]
    )


def other_vessel(delta: dict[str, object], own_id: str | None) -> str | None:
    """Whose it is, unless it is hers."""
    vessel = str(delta.get("context") or "self").removeprefix("vessels.")
    return None if _is_own(vessel, own_id) else vessel


def _is_own(vessel: str, own_id: str | None) -> bool:
    """An MMSI may be hers or an AIS target's, so it must be named. A UUID is what a server gives its own boat."""
    if own_id:
        return vessel in ("self", own_id.removeprefix("vessels."))
    return vessel == "self" or vessel.startswith("urn:mrn:signalk:uuid:")


def _objects(node: object) -> list[dict[str, object]]:
    return [item for item in node if isinstance(item, dict)] if isinstance(node, list) else []


def _fields(path: str) -> tuple[tuple[str, float, str | None], ...]:
    return _PATHS.get(_TANK.sub("tanks.*.", path), ())


def _source(place: str, update: dict[str, object]) -> str:
    device = update.get("$source")
    if not device and isinstance(source := update.get("source"), dict):
        device = ".".join(part for key in ("label", "src", "talker") if isinstance(part := source.get(key), str))
    return f"{place}{DEVICE_MARK}{device:.100}" if device and isinstance(device, str) else place


def _value(path: str, found: object, source: str, stamp_ms: int | None) -> Decoded:
    if path == _FIX_QUALITY:
        return _fix_quality(found, source)
    values = {}
    for quantity, size, member in _fields(path):
        try:
            value = number(found.get(member) if member and isinstance(found, dict) else found)
            if member and value is not None and not isinstance(found, dict):
                raise ValueError("not an object")
        except ValueError:
            return garbled_from(measured(dict.fromkeys(quantities(path)), source).readings)
        values[quantity] = None if value is None else value * size
    return measured(values, source, stamp_ms)


def _bare(_path: str, found: object, source: str, stamp_ms: int | None) -> Decoded:
    if (state := switch_state(str(found)) if isinstance(found, bool | str) else None) is not None:
        return measured({SWITCH: state}, source, stamp_ms)
    value = decimal(found) if isinstance(found, str) else None
    return measured({BARE_NUMBER: value}, source, stamp_ms) if found is None or value is not None else Decoded()


def _fix_quality(found: object, source: str) -> Decoded:
    is_real = not (isinstance(found, str) and found.lower().startswith(_NO_REAL_FIX))
    for mark in "./":
        source = source.replace(_FIX_QUALITY.replace(".", mark), _POSITION.replace(".", mark))
    return measured({_REAL_FIX: float(is_real)}, source)


class FixQualities:
    """A server passes on the position of a receiver that has no real fix, and says so only under another path."""

    def __init__(self) -> None:
        self._without_fix: set[str] = set()  # the sources of such positions

    def heeded(self, decoded: Decoded) -> Decoded:
        readings = []
        for reading in decoded.readings:
            if reading.quantity != _REAL_FIX:
                readings.append(reading.without_value() if reading.source in self._without_fix else reading)
            elif reading.value:
                self._without_fix.discard(reading.source)
            elif len(self._without_fix) < _MOST_RECEIVERS:
                self._without_fix.add(reading.source)
        return Decoded(tuple(readings), decoded.garbled, decoded.lost)
