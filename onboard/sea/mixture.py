"""Finds the mix of simple seas that would move her as she moved.

Each simple sea is a JONSWAP spectrum of one peak period, spread about one direction. Her spectra are linear in their
variances, at whatever speeds and headings she sailed, so the mix is a least-squares fit in which none is negative.
"""

import math
from collections import Counter
from dataclasses import dataclass

import numpy as np

from onboard.physics import GRAVITY_M_S2, KNOT_M_S, Floats
from onboard.sea.following import Follower
from onboard.sea.motion_spectra import EDGES_RAD_S, MIDDLES_RAD_S, MotionSpectra, Partner

PEAKS_S = np.geomspace(2.2, 22.0, 21)
FROM_RAD = np.radians(np.arange(0.0, 360.0, 20.0))

_OMEGA_RAD_S = np.geomspace(0.2, 5.0, 160)
_OFF_BOW_RAD = np.radians(np.arange(0.0, 360.0, 12.0))
_SPREAD = 6.0  # of a von Mises distribution: 24° either way
_HIGHEST_M = 0.05 * GRAVITY_M_S2 * PEAKS_S**2 / math.tau  # the steepest seas are a twentieth of the peak's length
_UNFELT_M = 1.0  # a short sea this high may hardly lift her
_LIKELY_SHARE = 0.25  # of the most that a simple sea could be
# What is not known of her hull and of the sea's shape, as shares of each band.
_HEAVE_DOUBT, _PITCH_DOUBT, _ROLL_DOUBT, _RESONANCE_DOUBT = 0.2, 0.35, 0.5, 2.5
_LEAST_COHERENCE = 0.1
_REWEIGHINGS, _NEWTON_STEPS = 3, 40
_EASINGS = 0.003, 0.03, 0.2, 1.0  # from a fit that is held close to nought, which is easy, to the true one
_STRIDES = np.geomspace(1, 1e-4, 25)[:, None]

Courses = Counter[tuple[int, int]]  # how often she sailed at each speed in knots and heading in degrees


def _jonswap_shares() -> Floats:
    """By (frequency, peak period)."""
    to_peak = _OMEGA_RAD_S[:, None] * PEAKS_S / math.tau
    log_peak = math.log(3.3) * np.exp(-((to_peak - 1) ** 2) / np.where(to_peak > 1, 0.0162, 0.0098))
    shares = np.exp(log_peak - 1.25 / to_peak**4) / to_peak**4
    return np.asarray(shares / shares.sum(axis=0))


_SHARES = _jonswap_shares()
ZERO_CROSSING_S = math.tau / np.sqrt(_OMEGA_RAD_S**2 @ _SHARES)


@dataclass(frozen=True, eq=False)
class Mixture:
    variance_m2: Floats  # by (peak period, direction)
    misfit: float
    uses_attitude: bool  # without her pitch or roll, it says nothing of direction


@dataclass(frozen=True, eq=False)
class _Row:
    """One measured spectrum, and what goes into it."""

    seen: Floats
    by_seas: Floats  # by (band, simple sea)
    doubt: Floats | float
    of: tuple[int, int]  # the rows of the two spectra that it is a product of


class MixtureFit:
    """What each simple sea would do to her, beside what was measured."""

    def __init__(self, spectra: MotionSpectra, hull: Follower, courses: Courses, wind_from_deg: float | None) -> None:
        self._spectra, bands = spectra, len(spectra.heave_m2)
        heave, pitch, roll, with_pitch, with_roll = _effects(hull, courses)[:, :bands]
        self._rows = [_Row(spectra.heave_m2, heave.real, _HEAVE_DOUBT, (0, 0))]
        self._noises = [(0, np.diff(EDGES_RAD_S)[:bands])]
        near_resonance = np.exp(-((np.log(MIDDLES_RAD_S[:bands] * hull.roll_period_s / math.tau) / 0.35) ** 2))
        if _coherence(spectra) >= _LEAST_COHERENCE:
            if spectra.pitch:
                self._add(spectra.pitch, pitch.real, with_pitch, _PITCH_DOUBT)
            if spectra.roll:
                self._add(spectra.roll, roll.real, with_roll, _ROLL_DOUBT + _RESONANCE_DOUBT * near_resonance)
        highest_m = np.minimum(0.8 * _HIGHEST_M, 2 * spectra.heave_hs_m + _UNFELT_M)
        self._likely_m2 = np.outer(_LIKELY_SHARE * (highest_m / 4) ** 2, np.ones_like(FROM_RAD))
        if wind_from_deg is not None and len(self._rows) == 1:  # short waves run with the wind
            off_wind = np.cos(FROM_RAD - math.radians(wind_from_deg)) - 1
            self._likely_m2 *= np.exp(np.outer(np.interp(PEAKS_S, (6, 10), (2, 0)), off_wind))

    def solve(self, heave_sign: int) -> Mixture:
        """The scatter of a spectrum goes with its size, so the weights come from the fit before."""
        rows, bands = self._rows, len(self._spectra.heave_m2)
        seen = np.array([row.seen * (heave_sign if row.of[0] != row.of[1] else 1) for row in rows])
        noises = np.zeros((len(rows), bands, len(self._noises)))
        for column, (at, shape) in enumerate(self._noises):
            noises[at, :, column] = shape * max(np.median(seen[at] / shape), 0.0)
        seas = np.array([row.by_seas for row in rows]) * self._likely_m2.ravel()
        effects = np.concatenate([seas, noises], axis=-1)
        smooth = np.array([np.convolve(np.abs(row), [0.25, 0.5, 0.25], "same") for row in seen])
        fitted, shares = smooth, np.zeros(effects.shape[-1])
        for _ in range(_REWEIGHINGS):
            scatter = self._scatter(fitted, smooth)
            shares = _least_not_negative(
                (effects / scatter[..., None]).reshape(seen.size, -1), (seen / scatter).ravel()
            )
            fitted = effects @ shares
        misfit = float((((seen - fitted) / scatter) ** 2).sum() + shares @ shares)
        # Whatever the misfit, her heave is all accounted for: each sea takes its part of what is left in each band.
        trust = fitted[0] / (fitted[0] + self._spectra.noise_m2 + 1e-12)
        ratios = 1 + trust * (seen[0].clip(0) / (fitted[0] + 1e-12) - 1)
        mended = ratios @ seas[0] / (seas[0].sum(axis=0) + 1e-18)
        variance_m2 = (shares[: len(mended)] * mended).reshape(self._likely_m2.shape) * self._likely_m2
        return Mixture(_no_steeper(variance_m2), misfit, len(rows) > 1)

    def _add(self, seen: Partner, own: Floats, with_heave: np.ndarray, doubt: Floats | float) -> None:
        at, widths = len(self._rows), self._noises[0][1]
        self._rows += [
            _Row(seen.variance_rad2, own, doubt, (at, at)),
            _Row(seen.with_heave_m_rad.imag, with_heave.imag, doubt / 2, (0, at)),
            _Row(seen.with_heave_m_rad.real, with_heave.real, doubt, (0, at)),  # a sensor off her middle adds to it
        ]
        self._noises += [(at, widths), (at, widths / MIDDLES_RAD_S[: len(widths)] ** 2)]  # its own; gusts and turns

    def _scatter(self, fitted: Floats, smooth: Floats) -> Floats:
        sizes = np.maximum(fitted, smooth / 2)
        sizes += 0.003 * sizes.max(axis=1, keepdims=True) + 1e-12
        sizes[0] += self._spectra.noise_m2
        chance = 1 / self._spectra.counts
        return np.sqrt(
            [
                sizes[row.of[0]] * sizes[row.of[1]] * (chance / len(set(row.of)) + np.square(row.doubt))
                for row in self._rows
            ]
        )


def _no_steeper(variance_m2: Floats) -> Floats:
    """She hardly feels the shortest waves, so a little heave could pass for more of them than can stand."""
    by_period_m2, shorter_m2 = variance_m2.sum(axis=1), 0.0
    kept_m2 = np.zeros_like(by_period_m2)
    for at, most_m2 in enumerate((_HIGHEST_M / 4) ** 2):
        kept_m2[at] = min(by_period_m2[at], most_m2 - shorter_m2)
        shorter_m2 += kept_m2[at]
    return np.asarray(variance_m2 * (kept_m2 / by_period_m2.clip(1e-18))[:, None])


def _coherence(spectra: MotionSpectra) -> float:
    """Of her pitch or her roll with her heave, beyond chance. It is nil if they are not of the same waves."""
    heave_m2, found = spectra.heave_m2 + spectra.noise_m2, [0.0]
    for partner in filter(None, (spectra.pitch, spectra.roll)):
        by_band = np.abs(partner.with_heave_m_rad) ** 2 / (partner.variance_rad2 * heave_m2 + 1e-30)
        weights = spectra.counts * np.sqrt(spectra.heave_m2.clip(1e-12))
        found.append(float(np.average(by_band - 1 / spectra.counts, weights=weights)))
    return max(found)


def _effects(hull: Follower, courses: Courses) -> np.ndarray:
    """By (spectrum, band, simple sea): of heave, pitch and roll, and of the last two with heave."""
    bands, total = len(MIDDLES_RAD_S), courses.total()
    effects = np.zeros((5, bands, len(PEAKS_S), len(FROM_RAD)), complex)
    for speed_kn in {speed_kn for speed_kn, _ in courses}:
        met_rad_s, answers = hull.answers(_OMEGA_RAD_S, _OFF_BOW_RAD[:, None], speed_kn * KNOT_M_S)
        products = np.concatenate([np.abs(answers) ** 2, answers[1:] * answers[0].conj()])
        is_in_band = np.searchsorted(EDGES_RAD_S, met_rad_s)[:, None] - 1 == np.arange(bands)[:, None]
        spread = sum(
            count / total * _spread(heading) for (its_kn, heading), count in courses.items() if its_kn == speed_kn
        )
        for effect, product in zip(effects, products, strict=True):
            # One direction at a time: all at once would be the worker's peak of memory.
            by_direction = [is_in @ (each[:, None] * _SHARES) for is_in, each in zip(is_in_band, product, strict=True)]
            effect += np.tensordot(by_direction, spread, (0, 0))
    return effects.reshape(5, bands, -1)


def _spread(heading_deg: float) -> Floats:
    """By (direction off her bow, true direction of the simple sea)."""
    shares = np.exp(_SPREAD * np.cos(_OFF_BOW_RAD[:, None] + math.radians(heading_deg) - FROM_RAD))
    return np.asarray(shares / shares.sum(axis=0))


def _least_not_negative(terms: Floats, target: Floats) -> Floats:
    """The x ≥ 0 with the least |terms·x − target|² + |x|², by Newton's method on its dual.

    scipy's own solver would add half to the worker's memory.
    """
    residual, identity = target, np.eye(len(target))
    for eased in (easing * terms for easing in _EASINGS):
        for _ in range(_NEWTON_STEPS):
            is_used = (x := residual @ eased) > 0
            step = np.linalg.solve(identity + eased[:, is_used] @ eased[:, is_used].T, target) - residual
            tried, tried_x = residual + _STRIDES * step, (x + _STRIDES * (step @ eased)).clip(0)
            best = ((tried * (tried / 2 - target)).sum(axis=1) + (tried_x**2).sum(axis=1) / 2).argmin()
            residual = tried[best]
            if best == 0 and np.array_equal(tried_x[0] > 0, is_used):
                break
    return np.asarray((residual @ terms).clip(0))
