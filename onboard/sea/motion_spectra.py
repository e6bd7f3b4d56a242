"""How her heave, pitch and roll are shared out among the frequencies at which she meets the waves."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from onboard.physics import Complexes, Floats
from onboard.sea.motions import LEAST_S, Motions, Series

EDGES_RAD_S = math.tau * np.geomspace(0.035, 0.75, 27)  # anything slower is her sensor's drift, or the tide
MIDDLES_RAD_S = np.sqrt(EDGES_RAD_S[1:] * EDGES_RAD_S[:-1])

_STEP_S, _SLOWEST_SENSOR_S = 0.2, 1.3
_LONGEST_GAP_S, _FROZEN_S, _FADES_S, _DRIFT_S = 2.7, 20.0, 15.0, 120.0
_LEAST_SHARE, _ATTITUDE_SHARE = 0.75, 0.9  # of the time, that must have samples
_SPIKE_STEPS, _SPIKE_SIZES = 6.0, 10.0
_NO_WAVES_RAD_S = math.tau * 0.017, math.tau * 0.033
_NEWER_S = LEAST_S, 2 * LEAST_S
_GROWN, _FALLEN = 3.0, 4.0  # a change of the sea, in standard deviations of what chance does


@dataclass(frozen=True, eq=False)
class Partner:
    """Her pitch or her roll."""

    variance_rad2: Floats
    with_heave_m_rad: Complexes


@dataclass(frozen=True, eq=False)
class MotionSpectra:
    """By band. The bands that her sensor is too slow for are left off the end."""

    begins_s: float
    ends_s: float
    heave_m2: Floats
    noise_m2: Floats  # of an accelerometer. It has been taken off her heave, and may leave a band below nought
    counts: Floats  # of independent ordinates
    pitch: Partner | None
    roll: Partner | None

    @property
    def heave_hs_m(self) -> float:
        return 4 * math.sqrt(max(self.heave_m2.sum(), 0.0))

    @property
    def heave_tz_s(self) -> float:
        return math.tau * self.heave_hs_m / 4 / math.sqrt(self.speed_m2_s2.sum())

    @property
    def speed_m2_s2(self) -> Floats:
        return np.asarray(self.heave_m2.clip(1e-12) * MIDDLES_RAD_S[: len(self.heave_m2)] ** 2)


@dataclass(frozen=True, eq=False)
class _Even:
    values: Floats
    is_known: NDArray[np.bool_]
    interval_s: float  # of the sensor


def motion_spectra(motions: Motions) -> MotionSpectra | None:
    """From her heave, or else from her acceleration. Where the sea has changed, only from the time since."""
    for series, is_acceleration in ((motions.heave_m, False), (motions.acceleration_m_s2, True)):
        if len(series.times_s) and (whole := _spectra(motions, series, is_acceleration, *series.times_s[[0, -1]])):
            return _since_a_change(whole, motions, series, is_acceleration)
    return None


def _since_a_change(whole: MotionSpectra, motions: Motions, series: Series, is_acceleration: bool) -> MotionSpectra:
    """It goes by the speed of her rise and fall, in which a wind sea shows even under a large swell."""
    whole_s = whole.ends_s - whole.begins_s
    for newer_s in _NEWER_S:
        if (older_s := whole_s - newer_s) < LEAST_S / 4:
            break
        if newer := _spectra(motions, series, is_acceleration, whole.ends_s - newer_s, whole.ends_s):
            now = newer.speed_m2_s2.sum()
            before = (whole.speed_m2_s2.sum() * whole_s - now * newer_s) / older_s
            chance = math.sqrt((newer.speed_m2_s2**2 / newer.counts).sum() * whole_s / older_s) / now
            if not math.exp(-_FALLEN * chance) * before < now < math.exp(_GROWN * chance) * before:
                return newer
    return whole


def _spectra(
    motions: Motions, series: Series, is_acceleration: bool, begins_s: float, ends_s: float
) -> MotionSpectra | None:
    times_s = np.arange(begins_s, ends_s, _STEP_S)
    heave = _evenly(series, times_s)
    if heave is None or (taper := _taper(heave.is_known)).sum() * _STEP_S < _LEAST_SHARE * LEAST_S:
        return None
    omega_rad_s = math.tau * np.fft.rfftfreq(len(times_s), _STEP_S)
    bands = int(np.searchsorted(EDGES_RAD_S, math.pi / heave.interval_s, "right")) - 1
    starts = np.searchsorted(omega_rad_s, EDGES_RAD_S[: bands + 1])

    def by_band(ordinates: NDArray[np.generic]) -> NDArray[np.float64]:
        return np.asarray(np.add.reduceat(ordinates, starts)[:-1])

    def partner(angle_deg: Series) -> Partner | None:
        if (even := _evenly(angle_deg, times_s)) is None or taper @ even.is_known < _ATTITUDE_SHARE * taper.sum():
            return None
        angle_rad = math.radians(1) * _amplitudes(even, taper, omega_rad_s)
        return Partner(by_band(np.abs(angle_rad) ** 2), by_band(angle_rad * heave_m.conj()).astype(complex))

    heave_m, noise_m2 = _amplitudes(heave, taper, omega_rad_s), np.zeros(bands)
    if is_acceleration:
        # Summing twice blows its noise up into a long swell. That noise shows alone below the slowest waves.
        floor = np.mean(np.abs(heave_m[slice(*np.searchsorted(omega_rad_s, _NO_WAVES_RAD_S))]) ** 2)
        gain_s2 = -(omega_rad_s.clip(EDGES_RAD_S[0]) ** -2)
        heave_m, noise_m2 = heave_m * gain_s2, by_band(floor * gain_s2**2)
    return MotionSpectra(
        begins_s=float(begins_s),
        ends_s=float(times_s[heave.is_known][-1]),
        heave_m2=by_band(np.abs(heave_m) ** 2) - noise_m2,
        noise_m2=noise_m2,
        counts=np.diff(starts) * taper.mean(),
        pitch=partner(motions.pitch_deg),
        roll=partner(motions.roll_deg),
    )


def _evenly(series: Series, times_s: Floats) -> _Even | None:
    """Without corrupt samples. A value that stands still is not a calm sea, but a sensor that measures nothing."""
    at_s, values = series
    if len(at_s) < LEAST_S / _SLOWEST_SENSOR_S / 2 or (interval_s := np.median(np.diff(at_s))) > _SLOWEST_SENSOR_S:
        return None
    off = np.abs(values[1:-1] - np.median([values[:-2], values[1:-1], values[2:]], axis=0))
    size = np.abs(values - np.median(values))
    is_sound = size <= _SPIKE_SIZES * np.percentile(size, 90)
    is_sound[1:-1] &= off <= _SPIKE_STEPS * np.percentile(np.abs(np.diff(values)), 90)
    at_s, values = at_s[is_sound], values[is_sound]
    changes_s = at_s[1:][np.diff(values) != 0]
    is_known = (_gaps_s(at_s, times_s) <= _LONGEST_GAP_S) & (_gaps_s(changes_s, times_s) <= _FROZEN_S)
    return _Even(np.interp(times_s, at_s, values), is_known, float(interval_s))


def _gaps_s(at_s: Floats, times_s: Floats) -> Floats:
    """The length of the gap between samples in which each time lies."""
    return np.asarray(np.diff(at_s, prepend=-math.inf, append=math.inf)[np.searchsorted(at_s, times_s)])


def _taper(is_known: NDArray[np.bool_]) -> Floats:
    """It fades out at each end and each gap, where a step would pass for waves of every length."""
    places = np.arange(len(is_known))
    since = places - np.maximum.accumulate(np.where(is_known, -1, places))
    until = np.minimum.accumulate(np.where(is_known, len(places), places)[::-1])[::-1] - places
    return np.asarray(np.sin(np.pi / 2 * (np.minimum(since, until) * _STEP_S / _FADES_S).clip(0, 1)) ** 2)


def _amplitudes(even: _Even, taper: Floats, omega_rad_s: Floats) -> Complexes:
    """Their squares sum to its variance. Joining samples by straight lines lowers quick waves, which is undone."""
    bell = np.hanning(round(_DRIFT_S / _STEP_S))
    drift = np.convolve(even.values * taper, bell, "same") / np.convolve(taper, bell, "same").clip(1e-9)
    kept = np.sinc((omega_rad_s * even.interval_s / math.tau).clip(0, 0.5)) ** 2
    return np.asarray(np.fft.rfft((even.values - drift) * taper) / kept * math.sqrt(2 / len(taper) / (taper @ taper)))
