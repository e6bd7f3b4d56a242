"""The boat as a wave buoy: the sea's height, period and direction, from how she has moved in it."""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from onboard.physics import Floats
from onboard.sea.following import Follower
from onboard.sea.mixture import FROM_RAD, ZERO_CROSSING_S, Courses, Mixture, MixtureFit
from onboard.sea.motion_spectra import MotionSpectra, motion_spectra
from onboard.sea.motions import Motions
from onboard.sea.state import Sea

_LEAST_TIMES, _MOST_TIMES = 0.8, 3.0  # the sea, over her heave
_APART, _LEAST_PART = 1.6, 0.02  # two seas are told apart by so many times the period, and this share of the variance
_CLEAR_DIRECTION = 0.5  # the length of the mean of their unit vectors
_NINE_IN_TEN, _HULL_DOUBT, _SENSOR_DOUBT = 1.645, 0.5, 0.04
_HEADING_STEP_DEG, _MOST_SPEEDS = 10, 5
_PITCHES_RAD, _LEAST_HEAVE_A_PITCH = math.radians(0.5), 0.03  # the second is of her length
_WIND_SEA_UP_TO_S = 6.5
_WIND_ODDS, _MISFIT_ODDS, _SURE, _MOST_ODDS = 2.5, 3.0, 1.0, 6.0  # logarithms, all


@dataclass(frozen=True)
class MeasuredSea:
    sea: Sea
    hs_doubt_m: float  # either way, nine times in ten
    heave_hs_m: float
    heave_tz_s: float
    from_deg: float | None  # from her bow, where no heading was known
    ends_s: float
    reversed_odds: float  # the logarithm of the odds that her heave, or her pitch and roll, have the wrong sign

    @property
    def is_reversed(self) -> bool:
        return self.reversed_odds > _SURE


def measure_sea(
    motions: Motions, hull: Follower, wind_from_deg: float | None = None, reversed_odds: float = 0.0
) -> MeasuredSea | None:
    """The wind is one strong enough to raise a sea. None if her sensor has not shown enough of her heave."""
    if (spectra := motion_spectra(motions)) is None or not _is_credible(spectra, hull):
        return None
    fit = MixtureFit(spectra, hull, _courses(motions, spectra), wind_from_deg)
    mixture = fit.solve(heave_sign=1)
    if mixture.uses_attitude:
        turned = fit.solve(heave_sign=-1)
        said = _odds_for(turned, wind_from_deg) - _odds_for(mixture, wind_from_deg)
        # Each estimate shares most of its record with the one before, so slight odds must not add up.
        reversed_odds = float(np.clip(reversed_odds + said / 2 * (abs(said) > _SURE), -_MOST_ODDS, _MOST_ODDS))
        mixture = turned if reversed_odds > _SURE else mixture
    by_period_m2, heave_hs_m = mixture.variance_m2.sum(axis=1), spectra.heave_hs_m
    if not by_period_m2.any():
        return None
    hs_m = min(max(4 * math.sqrt(by_period_m2.sum()), _LEAST_TIMES * heave_hs_m), _MOST_TIMES * heave_hs_m)
    by_period_m2 *= (hs_m / 4) ** 2 / by_period_m2.sum()
    return MeasuredSea(
        sea=Sea.of_parts([_sea_of(by_period_m2 * is_its) for is_its in _parts(by_period_m2)]),
        hs_doubt_m=_doubt_m(spectra, hs_m),
        heave_hs_m=heave_hs_m,
        heave_tz_s=spectra.heave_tz_s,
        from_deg=_from_deg(mixture),
        ends_s=spectra.ends_s,
        reversed_odds=reversed_odds,
    )


def _is_credible(spectra: MotionSpectra, hull: Follower) -> bool:
    """Waves that pitch her are longer than she is, so they must lift her too."""
    pitch_rad = math.sqrt(spectra.pitch.variance_rad2.sum()) if spectra.pitch else 0.0
    least_m = _LEAST_HEAVE_A_PITCH * hull.length_m * pitch_rad if pitch_rad > _PITCHES_RAD else 0.0
    return spectra.heave_hs_m / 4 > least_m


def _courses(motions: Motions, spectra: MotionSpectra) -> Courses:
    """With no speed she is taken as stopped. With no heading she keeps her last, or else heads north."""
    times_s = np.arange(spectra.begins_s, spectra.ends_s, 10.0)
    speeds_kn, headings_deg = (
        values[(np.searchsorted(at_s, times_s) - 1).clip(0)] if len(at_s) else np.zeros_like(times_s)
        for at_s, values in (motions.speed_kn, motions.heading_deg)
    )
    step_kn = max(math.ceil(np.ptp(speeds_kn) / _MOST_SPEEDS), 1)
    groups = (speeds_kn / step_kn).round()
    return Counter(
        (round(speeds_kn[groups == group].mean()), round(heading_deg / _HEADING_STEP_DEG) * _HEADING_STEP_DEG % 360)
        for group, heading_deg in zip(groups, headings_deg, strict=True)
    )


def _odds_for(mixture: Mixture, wind_from_deg: float | None) -> float:
    """Under way, only one sign fits her motions. At any speed, a wind sea runs with the wind."""
    odds = -_MISFIT_ODDS * math.log(mixture.misfit)
    if wind_from_deg is not None:
        odds += _WIND_ODDS * (_direction(mixture, ZERO_CROSSING_S < _WIND_SEA_UP_TO_S) * _unit(-wind_from_deg)).real
    return odds


def _direction(mixture: Mixture, counts: Floats | np.ndarray | float = 1.0) -> complex:
    """The mean of unit vectors, in which steep waves weigh most."""
    speeds_m2_s2 = mixture.variance_m2 / ZERO_CROSSING_S[:, None] ** 2
    return complex((counts * (speeds_m2_s2 @ np.exp(1j * FROM_RAD))).sum() / (speeds_m2_s2.sum() + 1e-18))


def _unit(angle_deg: float) -> complex:
    return complex(np.exp(1j * math.radians(angle_deg)))


def _from_deg(mixture: Mixture) -> float | None:
    mean = _direction(mixture)
    return float(np.angle(mean, deg=True) % 360) if mixture.uses_attitude and abs(mean) >= _CLEAR_DIRECTION else None


def _parts(by_period_m2: Floats) -> list[np.ndarray]:
    """Which periods belong to the swell and which to the wind sea, by Otsu's split; or all to one sea."""
    shares, along = by_period_m2 / by_period_m2.sum(), np.log(ZERO_CROSSING_S)
    below, moment = shares.cumsum()[:-1], (shares * along).cumsum()[:-1]
    apart = (shares @ along - moment) / (1 - below).clip(1e-9) - moment / below.clip(1e-9)
    between = below * (1 - below) * apart**2 * (np.minimum(below, 1 - below) > _LEAST_PART) * (apart > math.log(_APART))
    is_short = np.arange(len(shares)) <= between.argmax()
    return [~is_short, is_short] if between.any() else [np.ones_like(is_short)]


def _sea_of(by_period_m2: Floats) -> Sea:
    variance_m2 = by_period_m2.sum()
    return Sea(4 * math.sqrt(variance_m2), math.sqrt(variance_m2 / (by_period_m2 @ ZERO_CROSSING_S**-2)))


def _doubt_m(spectra: MotionSpectra, hs_m: float) -> float:
    """By chance, by her sensor, and by half of what was allowed for her hull."""
    bands_m2 = spectra.heave_m2 + spectra.noise_m2
    chance = math.sqrt((bands_m2**2 / spectra.counts).sum()) / (spectra.heave_hs_m / 4) ** 2 / 2
    return math.hypot(_NINE_IN_TEN * chance * hs_m, _SENSOR_DOUBT * hs_m, _HULL_DOUBT * (hs_m - spectra.heave_hs_m))
