"""Finds her resonance in a record of roll. The highest peak will not do: it may be the sea's.

The model is fitted by Whittle's likelihood once for each narrow range of natural periods, from several guesses at the
sea. Laplace's method weighs the fits, so where the sea could pass for the boat the interval takes in both.
"""

from dataclasses import dataclass

import numpy as np

from onboard.physics import Floats
from onboard.roll import model
from onboard.roll.model import Model
from onboard.roll.spectra import Bands, amplitudes, power_of

_USUAL_HIGHEST_RAD_S = 3.2
_BIN = 0.018  # of frequency: neighbours this close are averaged, which leaves the narrowest resonance resolved
_CELL = 0.07  # of the period
_SEA_GUESSES_RAD_S = 0.65, 1.0, 1.5, 1.0  # with the last, a hump is tried too
_USUAL_DAMPING, _UNKNOWN_SPREAD, _MEASURED_SPREAD = 0.08, 0.45, 0.3  # the spreads are of its logarithm
_CORRECTION_SPREAD = 0.4
_ROUGH_STEPS, _CLOSE_STEPS, _LOOKED_AT_CLOSELY = 9, 14, 30
_FINE, _BEYOND = 0.004, 0.3
_MODEL_ERROR = 0.015  # of the period, for a boat that is not quite linear


@dataclass(frozen=True, eq=False)
class Resonance:
    log_omega: Floats  # even steps of her natural frequency
    chances: Floats  # of each; they sum to 1
    misfit: float  # 1 where the record scatters about the fit as chance would have it
    noise_share: float  # of the record's power
    omega_rad_s: Floats
    power: Floats  # the record's, at each of those


def find_resonance(
    roll_deg: Floats, step_s: float, beam_m: float, periods_s: tuple[float, float], damping_ratio: float | None
) -> Resonance:
    """From evenly spaced samples. It is sought between those periods, and near her damping if that is known."""
    highest_rad_s = min(max(_USUAL_HIGHEST_RAD_S, 1.4 * 2 * np.pi / periods_s[0]), 0.9 * np.pi / step_s)
    bands = Bands(len(roll_deg), step_s, highest_rad_s, _BIN)
    omega, power, count = bands.omega_rad_s, bands.mean(power_of(amplitudes(roll_deg))), bands.count
    cells = np.arange(
        np.log(2 * np.pi / periods_s[1]), np.log(min(2 * np.pi / periods_s[0], 0.85 * highest_rad_s)), _CELL
    )
    fitter = _Fitter(Model(omega, beam_m), np.log(power), count)
    likely, spread = _beliefs(power, damping_ratio)
    likely = np.tile(likely, (len(cells) * len(_SEA_GUESSES_RAD_S), 1))
    likely[:, model.NATURAL] = cells.repeat(len(_SEA_GUESSES_RAD_S))
    start = likely.copy()
    start[:, model.SEA_PEAK] = np.tile(np.log(_SEA_GUESSES_RAD_S), len(cells))
    humped, centre = start[len(_SEA_GUESSES_RAD_S) - 1 :: len(_SEA_GUESSES_RAD_S)], likely[0, model.HUMP_PEAK]
    top = np.argmax(np.log(power) - ((np.log(omega) - centre) / spread[model.HUMP_PEAK]) ** 2 / 2)
    humped[:, [model.HUMP, model.HUMP_PEAK]] = np.log([power[top] / 2, omega[top]])
    for _ in range(2):
        surplus = (np.log(power) - fitter.model.log_spectrum(start)[0]) @ np.sqrt(power) / np.sqrt(power).sum()
        start[:, [model.SEA, model.SWELL, model.GUSTS]] += surplus[:, None]
    rough = fitter.fit(start, likely, spread, _ROUGH_STEPS)
    best = np.argsort(rough.cost)[:_LOOKED_AT_CLOSELY]
    close = fitter.fit(rough.parameters[best], likely[best], spread, _CLOSE_STEPS)

    evidence = -close.cost - np.linalg.slogdet(close.information)[1] / 2
    order = np.argsort(-evidence)
    kept = order[np.unique(likely[best][order, model.NATURAL], return_index=True)[1]]  # the best of each cell
    deviation = np.sqrt(np.linalg.inv(close.information[kept])[:, :1, 0] + _MODEL_ERROR**2)
    natural = np.arange(cells[0] - _BEYOND, cells[-1] + _BEYOND, _FINE)
    each = np.exp(-(((natural - close.parameters[kept, :1]) / deviation) ** 2) / 2) / deviation
    chances = np.exp(evidence[kept] - evidence.max()) @ each
    misfit = close.deviance[order[0]] / (0.5 + 0.077 / count).sum()
    noise_share = np.exp(close.parameters[order[0], model.NOISE]) / np.average(power, weights=count)
    return Resonance(natural, chances / chances.sum(), float(misfit), float(noise_share), omega, power)


def _beliefs(power: Floats, damping_ratio: float | None) -> tuple[Floats, Floats]:
    """What each parameter is likely to be before the record is seen, and by how much it may differ."""
    level = np.log(power.max()) - 3
    beliefs = [
        (0.0, _CELL * 0.6),
        (np.log(damping_ratio or _USUAL_DAMPING), _MEASURED_SPREAD if damping_ratio else _UNKNOWN_SPREAD),
        *((level, 3.0), (0.0, 0.45), (0.6, 0.45)),
        *((level - 2.5, 2.0), (np.log(0.57), 0.25), (0.9, 0.4)),
        (np.log(4), 0.2),
        (level - 5, 2.0),
        (np.log(power.min()), 3.0),
        *((level - 8, 3.5), (np.log(0.55), 0.25), (np.log(0.015), 0.3)),
        *((1.0, 0.6), (0.5, 0.6)),
    ]
    beliefs += [(0.0, _CORRECTION_SPREAD)] * (model.COUNT - len(beliefs))
    likely, spread = np.transpose(beliefs)
    return likely, spread


@dataclass(frozen=True)
class _Fits:
    parameters: Floats
    cost: Floats  # minus the log of likelihood times prior
    deviance: Floats
    information: Floats
    pull: Floats


@dataclass(frozen=True)
class _Fitter:
    model: Model
    log_power: Floats
    count: Floats

    def fit(self, start: Floats, likely: Floats, spread: Floats, steps: int) -> _Fits:
        """Fisher scoring, every version at once, each with its own Levenberg brake."""
        fits, brake = self._at(start, likely, spread), np.full(len(start), 3.0)
        for _ in range(steps):
            braked = fits.information + brake[:, None, None] * np.diag(spread**-2)
            step = np.linalg.solve(braked, fits.pull[..., None])[..., 0]
            tried = self._at(fits.parameters + np.clip(step, -1.5 * spread, 1.5 * spread), likely, spread)
            better = tried.cost < fits.cost
            for name, values in vars(fits).items():
                values[better] = getattr(tried, name)[better]
            brake *= np.where(better, 0.4, 6.0)
        return fits

    def _at(self, parameters: Floats, likely: Floats, spread: Floats) -> _Fits:
        log_spectrum, slopes = self.model.log_spectrum(parameters)
        off, odd = self.log_power - log_spectrum, (parameters - likely) / spread
        deviance = (np.exp(np.minimum(off, 30)) - 1 - off) @ self.count
        weighted = slopes * self.count.astype(np.float32)
        return _Fits(
            parameters=parameters.copy(),
            cost=deviance + (odd**2).sum(axis=1) / 2,
            deviance=deviance,
            information=weighted @ slopes.transpose(0, 2, 1) + np.diag(spread**-2),
            pull=(weighted @ (np.exp(np.minimum(off, 2.5), dtype=np.float32) - 1)[..., None])[..., 0] - odd / spread,
        )
