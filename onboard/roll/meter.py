"""GM from a trace of roll, GM = (f·B/T)², or the reason why it cannot be had."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from onboard.json_types.status import MeasuredRollJson
from onboard.physics import Floats
from onboard.roll.doubt import doubted, of_following_waves, of_quick_waves
from onboard.roll.resonance import Resonance, find_resonance
from onboard.roll.spectra import Spectrum, cross_spectrum, heave_spectra, spectrum_of
from onboard.roll.trace import LEAST_S, NoEstimate, Samples
from onboard.roll.witnesses import by_heave, by_pitch
from onboard.vessel.lightship import roll_factor
from onboard.words.phrases import Phrase

if TYPE_CHECKING:
    from onboard.vessel.schema import VesselFile

_LEAST_ROLL_DEG = 0.35
_SLOWEST_SENSOR_S = 1.3
_WORST_MISFIT, _MOST_NOISE, _WIDEST = 4.0, 0.3, 0.9  # the width is of the logarithm of GM
_INTERVAL = 0.025, 0.975
_GM_SOUGHT = 0.015, 0.55  # of her beam
_LONGEST_PERIOD_S = 20.0
_SLOW_S, _MOST_CHANGE = 30.0, 2.5
# At 95 %, as shares of f: fishing boats scatter by 0.05 about 0.80, and one boat's own changes with her loading.
_ASSUMED_FACTOR_DOUBT, _OWN_FACTOR_DOUBT = 0.125, 0.03
_RUNNING = 0.05  # the doubt from following waves at which they are blamed for a vague estimate
_HALVES_PITCH = 0.15  # and the doubt at which her pitch counts half
_COARSER = 5  # than the fit are the periods that her pitch and her heave are asked about
_USUAL_ROLL_RAD = math.radians(5)

NO_ESTIMATE_WORDS = {
    NoEstimate.NO_SENSOR: Phrase("There is no roll sensor."),
    NoEstimate.NO_TIMES: Phrase("The recording has no times. Give --rate."),
    NoEstimate.TOO_SHORT: Phrase("It takes five minutes of steady rolling."),
    NoEstimate.TOO_SLOW: Phrase("The roll sensor is too slow for her."),
    NoEstimate.TOO_STILL: Phrase("She is rolling too little."),
    NoEstimate.TURNING: Phrase("She has been turning."),
    NoEstimate.HAULING: Phrase("She has been hauling or loading."),
    NoEstimate.UNSTEADY: Phrase("Her heel or her rolling is changing too much."),
    NoEstimate.RUNNING: Phrase("She may be running before the sea, which hides her own roll."),
    NoEstimate.UNCLEAR: Phrase("Her own roll cannot be told from the sea's."),
}


@dataclass(frozen=True, eq=False)
class Stretch:
    """The roll that an estimate rests on, and how she was sailing."""

    spectrum: Spectrum
    ends_s: float
    length_s: float
    speed_kn: float
    heading_deg: float | None


@dataclass(frozen=True, eq=False)
class Measured:
    possible_m: Floats  # rising values of GM
    chance_below: Floats  # of each
    reach_m: float  # f·B
    heel_deg: float  # her mean
    is_vague: bool  # not fit to be shown, though it may still prove her tender
    may_be_running: bool = False  # which is why it is vague
    stretch: Stretch | None = None

    @property
    def shown(self) -> Measured | NoEstimate:
        return NoEstimate.RUNNING if self.may_be_running else NoEstimate.UNCLEAR if self.is_vague else self

    def quantile_m(self, chance: float) -> float:
        return float(np.interp(chance, self.chance_below, self.possible_m))

    def chance(self, least_m: float, most_m: float) -> float:
        return float(np.ptp(np.interp([least_m, most_m], self.possible_m, self.chance_below)))

    @property
    def gm_m(self) -> float:
        return self.quantile_m(0.5)

    @property
    def gm_low_m(self) -> float:
        return self.quantile_m(_INTERVAL[0])

    @property
    def gm_high_m(self) -> float:
        return self.quantile_m(_INTERVAL[1])

    @property
    def period_s(self) -> float:
        return self.reach_m / math.sqrt(self.gm_m)


def knows_her_factor(spec: VesselFile) -> bool:
    """A lightship from a roll test counts too: an error in f is then in her computed GM as well, and cancels."""
    return spec.roll.factor is not None


def factor_doubt(spec: VesselFile) -> float:
    return _OWN_FACTOR_DOUBT if knows_her_factor(spec) else _ASSUMED_FACTOR_DOUBT


def measure(samples: Samples, spec: VesselFile) -> Measured | NoEstimate:
    if len(samples.times_s) < 2 or (length_s := np.ptp(samples.times_s)) < LEAST_S:
        return NoEstimate.TOO_SHORT
    if length_s / len(samples.times_s) > _SLOWEST_SENSOR_S:
        return NoEstimate.TOO_SLOW
    roll_deg, step_s = samples.evenly()
    span = round(_SLOW_S / step_s)
    slow_deg = np.convolve(roll_deg, np.hanning(span) / np.hanning(span).sum(), "valid")
    rolls_deg = float(np.std(roll_deg[span // 2 :][: len(slow_deg)] - slow_deg))
    if np.std(slow_deg) > max(rolls_deg, _LEAST_ROLL_DEG):
        return NoEstimate.UNSTEADY
    if rolls_deg < _LEAST_ROLL_DEG:
        return NoEstimate.TOO_STILL
    thirds_deg = [np.std(third) for third in np.array_split(roll_deg, 3)]
    if max(thirds_deg) > _MOST_CHANGE * min(thirds_deg):  # as on rounding a breakwater
        return NoEstimate.UNSTEADY
    reach_m = roll_factor(spec) * spec.beam_m
    longest_s, shortest_s = (reach_m / math.sqrt(share * spec.beam_m) for share in _GM_SOUGHT)
    periods_s = max(shortest_s, 2.6 * step_s), min(longest_s, _LONGEST_PERIOD_S)
    if periods_s[1] < 2 * periods_s[0]:
        return NoEstimate.TOO_SLOW
    found = find_resonance(roll_deg, step_s, spec.beam_m, periods_s, _damping_ratio(spec, periods_s))
    if found.misfit > _WORST_MISFIT or found.noise_share > _MOST_NOISE:
        return NoEstimate.UNCLEAR
    spectrum = spectrum_of(roll_deg, step_s, found.omega_rad_s[-1])
    following = of_following_waves(found, samples.speed_kn, samples.off_bow_deg)
    fitted, moved = doubted(found, following + of_quick_waves(found, samples.speed_kn))
    running = float(following @ found.chances)
    said = _witnessed(found, samples, spectrum, spec.beam_m, running)
    chances = (fitted + moved) * said / ((fitted + moved) @ said)
    log_gm = 2 * (found.log_omega + math.log(reach_m / math.tau))
    # Witnesses that side against the fit show that she is quicker than it says, but not how much.
    is_vague = bool(moved @ said > fitted @ said or np.ptp(np.interp(_INTERVAL, chances.cumsum(), log_gm)) > _WIDEST)
    doubt = factor_doubt(spec)
    blur = np.exp(-(((log_gm - log_gm[len(log_gm) // 2]) / doubt) ** 2) / 2)  # GM goes with f², and 95 % is 2σ
    below = np.convolve(chances, blur)[len(log_gm) // 2 :][: len(log_gm)].cumsum()
    return Measured(
        possible_m=np.exp(log_gm),
        chance_below=below / below[-1],
        reach_m=reach_m,
        heel_deg=float(roll_deg.mean()),
        is_vague=is_vague,
        may_be_running=is_vague and running > _RUNNING,
        stretch=Stretch(spectrum, float(samples.times_s[-1]), float(length_s), samples.speed_kn, samples.heading_deg),
    )


def _witnessed(found: Resonance, samples: Samples, roll: Spectrum, beam_m: float, running: float) -> Floats:
    """The likelihood of each natural frequency, by her pitch and her heave.

    The last of the following waves come from her quarter, so they roll her more than they pitch her, as a resonance
    would. Her pitch therefore counts for less, the more likely she is to be running.
    """
    (roll_deg, step_s), highest_rad_s = samples.evenly(), found.omega_rad_s[-1]
    log_omega = found.log_omega[::_COARSER]
    said = np.zeros_like(log_omega)
    if (pitch_deg := samples.pitch_evenly()) is not None:
        pitch = spectrum_of(pitch_deg, step_s, highest_rad_s)
        cross = cross_spectrum(roll_deg, pitch_deg, step_s, highest_rad_s)
        said += by_pitch(roll, pitch, cross, log_omega) / (1 + running / _HALVES_PITCH)
    if samples.heave and (heave := samples.heave_evenly()) is not None:
        spectra = heave_spectra(roll_deg, heave, samples.heave.is_acceleration, step_s, highest_rad_s)
        said += by_heave(roll, *spectra, beam_m, log_omega)
    return np.asarray(np.exp(np.interp(found.log_omega, log_omega, said - said.max())))


def measured_json(found: Measured | NoEstimate | None) -> MeasuredRollJson:
    measured = found if isinstance(found, Measured) else None
    return {
        "period_s": measured.period_s if measured else None,
        "gm_m": measured.gm_m if measured else None,
        "gm_low_m": measured.gm_low_m if measured else None,
        "gm_high_m": measured.gm_high_m if measured else None,
        "heel_deg": measured.heel_deg if measured else None,
        "why_not": found if isinstance(found, NoEstimate) else None,
    }


def _damping_ratio(spec: VesselFile, periods_s: tuple[float, float]) -> float | None:
    """Roughly, in the middle of the periods that are sought."""
    if (given := spec.roll.damping) is None:
        return None
    omega_rad_s = math.tau / math.sqrt(periods_s[0] * periods_s[1])
    return (
        given.linear_per_s / omega_rad_s
        + 4 / (3 * math.pi) * given.quadratic_per_rad * _USUAL_ROLL_RAD
        + (3 / 8 * given.cubic_s_per_rad2 * omega_rad_s * _USUAL_ROLL_RAD**2)
    )
