"""Takes her roll, pitch and heave out of a recording, and measures her as the monitor would have."""

import itertools
from array import array
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from onboard.files.documents import suggestion
from onboard.files.errors import InputError
from onboard.physics import Floats
from onboard.roll.meter import Measured, measure
from onboard.roll.trace import LEAST_S, STEERS_KN, Heave, NoEstimate, Samples, Trace
from onboard.sensors.reading import ACCELERATION, HEAVE, WATER_SPEED
from onboard.sensors.recording import Recording
from onboard.sensors.recording_clock import STEADY_CLOCK_S
from onboard.vessel.schema import VesselFile

_EVERY_S = 120.0
_HEADINGS = "heading_deg", "heading_magnetic_deg"


@dataclass(frozen=True, eq=False)
class Recorded:
    source: str
    samples: Samples  # from 0 s
    heading_deg: Floats  # at each sample; NaN where it is not known
    speed_kn: Floats  # 0 where it is not


def read_roll(path: Path, source: str | None, rate_hz: float | None) -> Recorded | NoEstimate:
    """Of the sensor with most samples, unless one is named."""
    found: dict[str, array[float]] = defaultdict(lambda: array("d"))
    heaves: dict[tuple[str, str], array[float]] = defaultdict(lambda: array("d"))
    time_s = heading_deg = course_deg = pitch_deg = np.nan
    speed_kn, heard = 0.0, False
    places = itertools.count()  # of each reading in the recording
    speed = WATER_SPEED  # until one over the ground is heard
    for time, readings in Recording(path, gps_clock=True):
        time_s, heard = time.timestamp() if time else time_s, True
        values = {reading.quantity: reading.value for reading in readings if reading.value is not None}
        heading_deg = next((values[key] for key in _HEADINGS if key in values), heading_deg)
        speed = "speed_kn" if "speed_kn" in values else speed
        speed_kn, course_deg = values.get(speed, speed_kn), values.get("course_deg", course_deg)
        steered_deg = course_deg if np.isnan(heading_deg) and speed_kn >= STEERS_KN else heading_deg
        pitch_deg = values.get("pitch_deg", pitch_deg)
        for reading, place in zip(readings, places, strict=False):
            if reading.quantity == "roll_deg" and reading.value is not None and abs(reading.value) <= 180:
                found[reading.source].extend((time_s, reading.value, steered_deg, speed_kn, pitch_deg, place))
                pitch_deg = np.nan
            elif reading.quantity in (HEAVE, ACCELERATION) and reading.value is not None and abs(reading.value) <= 30:
                heaves[reading.quantity, reading.source].extend((place, reading.value))
    if not heard:
        raise InputError(path, "holds no readings. Check that it is a recording: adriza decode shows what is read.")
    if source is not None and source not in found:
        raise InputError("--source", f"{source!r} sends no roll here. {suggestion(source, list(found))}")
    if not found:
        return NoEstimate.NO_SENSOR
    source = source or max(found, key=lambda name: len(found[name]))
    times_s, roll_deg, headings_deg, speeds_kn, pitches_deg, roll_places = np.reshape(found[source], (-1, 6)).T
    times_s = np.arange(len(times_s)) / rate_hz if rate_hz else _spread(times_s)
    if not (timed := ~np.isnan(times_s)).any():
        return NoEstimate.NO_TIMES
    times_s = times_s[timed] - times_s[timed][0]
    samples = Samples(
        times_s, roll_deg[timed], pitch_deg=pitches_deg[timed], heave=_heave(heaves, roll_places[timed], times_s)
    )
    return Recorded(source, samples, headings_deg[timed], speeds_kn[timed])


def _heave(heaves: dict[tuple[str, str], "array[float]"], roll_places: Floats, times_s: Floats) -> Heave | None:
    """Of the sensor with most samples; heave before acceleration. It is timed by its place among those of roll."""
    if not heaves:
        return None
    quantity, source = max(heaves, key=lambda key: (key[0] == HEAVE, len(heaves[key])))
    places, values = np.reshape(heaves[quantity, source], (-1, 2)).T
    return Heave(np.asarray(np.interp(places, roll_places, times_s)), values, quantity == ACCELERATION)


def _spread(times_s: Floats) -> Floats:
    """Samples that share a time, as under a clock of whole seconds, are spread evenly until the next."""
    firsts = np.flatnonzero(np.diff(times_s, prepend=np.nan) != 0)
    counts, spans_s = np.diff(firsts, append=len(times_s)), np.nan_to_num(np.diff(times_s[firsts], append=np.nan))
    steps_s = np.where((spans_s > 0) & (spans_s <= STEADY_CLOCK_S), spans_s / counts, 0.0)
    return np.asarray(times_s + (np.arange(len(times_s)) - firsts.repeat(counts)) * steps_s.repeat(counts))


def windows(recorded: Recorded, spec: VesselFile) -> Iterator[tuple[float, Measured | NoEstimate]]:
    """Each with the time at which it ends. The last is that of the recording's end."""
    trace, times_s, pitches_deg = Trace(), recorded.samples.times_s, recorded.samples.pitch_deg
    tried_s, heave = -_EVERY_S, recorded.samples.heave
    heaves = deque(zip(heave.times_s, heave.values, strict=True)) if heave else deque()

    def found(count: int) -> Measured | NoEstimate:
        if trace.length_s < LEAST_S:
            return trace.begun_after
        within = np.abs(times_s[:count] - times_s[count - 1]) <= trace.length_s
        return measure(trace.samples(float(recorded.speed_kn[:count][within].mean())), spec)

    for count, (time_s, roll_deg) in enumerate(zip(times_s, recorded.samples.roll_deg, strict=True)):
        if trace.length_s >= LEAST_S and abs(time_s - tried_s) >= _EVERY_S and abs(times_s[-1] - time_s) > _EVERY_S / 2:
            tried_s = time_s
            yield float(time_s), found(count)
        if not np.isnan(heading_deg := recorded.heading_deg[count]):
            trace.steer(time_s, heading_deg)
        if pitches_deg is not None and not np.isnan(pitches_deg[count]):
            trace.add_pitch(time_s, pitches_deg[count])
        while heave and heaves and heaves[0][0] <= time_s:
            trace.add_heave(*heaves.popleft(), heave.is_acceleration)
        trace.add(time_s, roll_deg)
    yield float(times_s[-1]), found(len(times_s))
