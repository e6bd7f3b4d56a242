"""`adriza zero` and `adriza calibrate`: from a live sensor and what is known to be true, to lines of a monitor file."""

import statistics
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

from onboard.cli.listening import Listener, checked_seconds
from onboard.cli.sensor_lines import as_lines, change_sensor
from onboard.daemon.transports import transports_of
from onboard.files.documents import suggestion, validated
from onboard.files.errors import InputError
from onboard.installation.load import read_installation
from onboard.installation.settings import Sensor
from onboard.monitor.inputs.binding import Binding
from onboard.sensors import signalk
from onboard.sensors.pgns import UNUSED
from onboard.sensors.reading import BROKER, decimal

_LEAST_POINTS = 2
_LEAST_SEPARATION = 5.0  # times the scatter: closer points would calibrate the noise


@dataclass(frozen=True)
class _Sample:
    raw: float
    scatter: float = 0.0
    talker: str | None = None


class Calibrator:
    def __init__(self, path: Path, key: str, seconds: float) -> None:
        self._path, self._seconds = path, checked_seconds(seconds)
        installation = read_installation(path)
        self._settings, feeds = installation.settings, installation.feeds
        sensors = {key: Sensor(feeds=key) for key, feed in feeds.items() if feed.quantity}
        sensors |= {sensor.feeds: sensor for sensor in installation.sensors}
        known = [key for key in sensors if key not in ("latitude", "longitude")]
        if key not in known:
            raise InputError(path, f"no sensor feeds {key!r}. {suggestion(key, known)}")
        self._feed, self._sensor = feeds[key], sensors[key]
        if self._sensor.is_switch:
            raise InputError(path, f"{key} is a switch, which has no zero or scale. inverted = true swaps on and off.")

    def zero(self, true: float, invert: bool, write: bool) -> None:
        sensor = self._sensor.model_copy(update={"scale": -self._sensor.scale if invert else self._sensor.scale})
        sample = self._read(sensor)
        keys: dict[str, object] = {"scale": sensor.scale} if invert else {}
        keys["offset"] = _rounded(true - Binding(self._feed, sensor).scaled(sample.raw))
        # Another instrument's zero is another, so this one must not be left to any that speaks.
        if self._feed.quantity and sample.talker and not sensor.talker:
            keys = {"talker": sample.talker} | keys
        self._finish(keys, write)

    def calibrate(self, given: list[str], write: bool) -> None:
        known = [_point(text) for text in given]
        # Any signal will do, such as volts, once it has a calibration.
        sensor = self._sensor.model_copy(update={"calibration": [(0.0, 0.0), (1.0, 1.0)]})
        unit = sensor.unit or "the unit that the sensor states"
        points: list[tuple[_Sample, float]] = []
        for number in range(max(len(known), _LEAST_POINTS)):
            if number >= len(known):
                raw, true = _point(_ask(f"Bring it to known point {number + 1}. What is its true value, in {unit}? "))
            else:
                raw, true = known[number]
                if raw is None and any(earlier is None for earlier, _ in known[:number]):
                    _ask(f"Bring it to {true:g}, then press Enter. ")
            points.append((self._read(sensor) if raw is None else _Sample(raw), true))
        points.sort(key=lambda point: point[0].raw)
        for (low, low_true), (high, high_true) in pairwise(points):
            if high.raw - low.raw <= _LEAST_SEPARATION * max(low.scatter, high.scatter) or low_true == high_true:
                found = f"it read {low.raw:g} at {low_true:g} and {high.raw:g} at {high_true:g}"
                raise InputError(sensor.feeds, f"{found}, which cannot be told apart. Use points further apart.")
        calibration = [[_rounded(sample.raw), true] for sample, true in points]
        self._finish({"calibration": calibration, "scale": None, "offset": None}, write)

    def _read(self, sensor: Sensor) -> _Sample:
        binding, listener = Binding(self._feed, sensor), Listener()
        heard: dict[tuple[str, str], list[float]] = {}
        trouble = ""
        print(f"Reading {sensor.feeds} for {self._seconds:g} s…", file=sys.stderr)
        with listener.running(transports_of(self._settings, [sensor], listener.deliver).all):
            for delivery in listener.deliveries(self._seconds):
                if (refusal := listener.refusal(delivery)) and sensor.port in (None, delivery.link):
                    trouble = f"{delivery.link} {refusal}"
                for reading in delivery.decoded.readings:
                    if (
                        reading.value is not None
                        and binding.is_mine(delivery.link, reading)
                        and binding.unit_of(reading)
                        and not reading.source.endswith(UNUSED)
                    ):
                        heard.setdefault((delivery.link, reading.source), []).append(reading.value)
        if not heard:
            fix = trouble or f"See what arrives with: adriza decode {self._path} --summary"
            raise InputError(self._path, f"{sensor.feeds} gave no reading in {self._seconds:g} s. {fix}")
        if len(heard) > 1:
            sources = ", ".join(f"{source} on {link}" for link, source in heard)
            raise InputError(
                self._path, f"{sensor.feeds} comes from {sources}. Bind it to one, with talker, xdr or port."
            )
        [((link, source), values)] = heard.items()
        first = source.partition(" ")[0]
        talker = source.partition(signalk.DEVICE_MARK)[2] if link == BROKER or first == signalk.STREAM else first
        sample = _Sample(*_middle(values, self._feed.is_bearing), None if sensor.modbus or sensor.is_bare else talker)
        print(f"It reads {sample.raw:.6g} ± {sample.scatter:.2g}, from {len(values)} samples.", file=sys.stderr)
        return sample

    def _finish(self, keys: Mapping[str, object], write: bool) -> None:
        sensor = self._sensor
        validated(sensor.feeds, sensor.model_dump(exclude_unset=True, exclude=set(keys)) | _given(keys), Sensor)
        print(as_lines("[[sensors]]", {"feeds": sensor.feeds, **keys}))
        if stale := [key for key, value in keys.items() if value is None and key in sensor.model_fields_set]:
            print(f"# and no {' or '.join(stale)}")
        if write:
            change_sensor(self._path, sensor.feeds, keys)
        done = (
            "Written to {}. Start the daemon again." if write else "Set these in that sensor's table of {}, or --write."
        )
        print(done.format(self._path), file=sys.stderr)


def _given(keys: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in keys.items() if value is not None}


def _middle(values: list[float], is_bearing: bool) -> tuple[float, float]:
    """The mean and scatter of all but the outer tenths, so that a corrupt sample is not calibrated in."""
    if is_bearing:
        values = [values[0] + (value - values[0] + 180) % 360 - 180 for value in values]
    outer = max(len(values) // 10, int(len(values) > 2))
    kept = sorted(values)[outer : len(values) - outer]
    return statistics.fmean(kept), statistics.pstdev(kept)


def _rounded(value: float) -> float:
    return float(f"{value:z.8g}")


def _point(text: str) -> tuple[float | None, float]:
    raw, equals, true = (part.strip() for part in text.rpartition("="))
    if (value := decimal(true)) is None or (equals and decimal(raw) is None):
        raise InputError("--point", f"{text!r} is not a point. Write 412.5 or 8310=412.5, with a point for decimals.")
    return decimal(raw), value


def _ask(question: str) -> str:
    print(question, end="", file=sys.stderr, flush=True)
    if not (answer := sys.stdin.readline()):
        raise InputError("--point", "nobody answered. Run it at a terminal, or give each point as --point RAW=TRUE.")
    return answer.strip()
