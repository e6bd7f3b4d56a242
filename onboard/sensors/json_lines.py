"""Servers that send one JSON object a line: Signal K and gpsd."""

import re
from collections.abc import Container

from onboard.physics import KNOT_M_S
from onboard.sensors import signalk
from onboard.sensors.lines import LineDecoder
from onboard.sensors.payload import MAX_PAYLOAD_BYTES, number, parse
from onboard.sensors.reading import GARBLED, Decoded, Reading, garbled_from, measured
from onboard.sensors.stamps import of_message

_CACHED_MS, _MOST_SOURCES = 10_000, 4096
_FIXED_MODES = ("2", "3")
_UNREAL_STATUSES = ("5", "7", "8")  # dead reckoning, surveyed and simulated
_FIX = {"lat": "latitude_deg", "lon": "longitude_deg", "speed": "speed_kn", "track": "course_deg"}
_ATTITUDE = {"roll": "roll_deg", "pitch": "pitch_deg", "heading": "heading_deg", "mheading": "heading_magnetic_deg"}


class _JsonLines(LineDecoder):
    longest_bytes = MAX_PAYLOAD_BYTES

    def decode(self, line: str) -> Decoded:
        try:
            document = parse(line.encode("latin-1")) if line.lstrip().startswith("{") else None
        except ValueError:
            return GARBLED
        return self._read(document) if isinstance(document, dict) else GARBLED

    def _read(self, document: dict[str, object]) -> Decoded:
        raise NotImplementedError


class SignalkStream(_JsonLines):
    prompt = b'{"context":"vessels.self","subscribe":[{"path":"*"}]}\r\n'

    def __init__(self, bare_paths: Container[str] | None, own_id: str | None) -> None:
        super().__init__()
        self._bare_paths, self._own_id = bare_paths, own_id
        self._greeted_ms: int | None = None
        self._heard: set[str] = set()
        self._fix_qualities = signalk.FixQualities()

    def _read(self, document: dict[str, object]) -> Decoded:
        if "updates" not in document:
            if not isinstance(own_id := document.get("self"), str):
                return GARBLED
            self._own_id, self._greeted_ms, self._heard = own_id, of_message(document), set()
            return Decoded()
        decoded = signalk.decode_delta(signalk.STREAM, document, self._own_id, self._bare_paths)
        decoded = self._fix_qualities.heeded(decoded)
        fresh = tuple(reading for reading in decoded.readings if not self._is_cached(reading))
        if len(self._heard) < _MOST_SOURCES:
            self._heard.update(reading.source for reading in decoded.readings)
        return Decoded(fresh, decoded.garbled, decoded.lost)

    def _is_cached(self, reading: Reading) -> bool:
        """A server begins with the last value of each path, however old."""
        if self._greeted_ms is None or reading.stamp_ms is None or reading.source in self._heard:
            return False
        return reading.stamp_ms < self._greeted_ms - _CACHED_MS


class Gpsd(_JsonLines):
    prompt = b'?WATCH={"enable":true,"json":true};\n'

    def _read(self, document: dict[str, object]) -> Decoded:
        if (kind := document.get("class")) not in ("TPV", "ATT"):
            return Decoded() if kind else GARBLED
        device = re.sub(r"\s", "", str(document.get("device", "")).rpartition("/")[2])
        source, names = f"gpsd.{device:.80}".rstrip("."), _FIX if kind == "TPV" else _ATTITUDE
        if kind == "TPV" and (document.get("mode") not in _FIXED_MODES or document.get("status") in _UNREAL_STATUSES):
            return measured(dict.fromkeys(_FIX.values()), source)
        given = {quantity: document[key] for key, quantity in names.items() if key in document}
        try:
            values = {quantity: number(found) for quantity, found in given.items()}
        except ValueError:
            return garbled_from(measured(dict.fromkeys(given), source).readings)
        if speed_m_s := values.get("speed_kn"):
            values["speed_kn"] = speed_m_s / KNOT_M_S
        return measured(values, source, of_message(document))
