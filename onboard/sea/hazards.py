"""Where each hazard lies, in one sea.

Dangerous is what IMO's level 2 finds (the simplified guidance of MSC.1/Circ.1627). Marginal is what it would find in a
sea a quarter higher, or what the rules of thumb of MSC.1/Circ.1228 point to.
"""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from onboard.criteria.waves import parametric_roll, pure_loss, surf_riding
from onboard.criteria.waves.boat import Boat
from onboard.criteria.waves.index import STANDARDS
from onboard.criteria.waves.rolling import Oscillator
from onboard.criteria.waves.spectra import HIGHEST_3_PERCENT, HIGHEST_THIRD, bretschneider_m2_s, effective_height_m
from onboard.grounds.climate import Climate
from onboard.physics import GRAVITY_M_S2, KNOT_M_S, Floats
from onboard.sea.limit import steep_hs_m
from onboard.sea.polar import CLEAR, DANGEROUS, MARGINAL, OFF_BOW_DEG, Polar
from onboard.sea.state import Sea

Flags = NDArray[np.bool_]

_HIGHER = 1.25
_LEAST_HEIGHT = 0.04  # of her length
_BROACHES_FROM = 0.6  # of Wolfson's limit. Any small boat at full speed is carried along by a lower sea, unharmed
_MOST_SPEEDS = 16
_MEETING = np.cos(np.radians(OFF_BOW_DEG))  # the share of her speed that meets the waves
_ASTERN = OFF_BOW_DEG >= 135
_NEAR = 0.2  # of her period: what Circ.1228 calls about equal
_MOST_M_S2 = GRAVITY_M_S2 / math.sqrt(2 * math.log(1e6))  # one swing in a million passes 1 g
_MOST_MEASURED_M_S2 = GRAVITY_M_S2 / math.sqrt(2 * math.log(1e3))  # or about one in an hour, where it is no forecast
_MOST_ROLL_DEG = parametric_roll.LIMIT_DEG / (HIGHEST_3_PERCENT / 2)
_FREQUENCIES = 1000


def chart_hazards(boat: Boat, sea: Sea, fastest_kn: float) -> Polar:
    top_kn = math.ceil(max(boat.spec.service_speed_kn, fastest_kn)) + 1
    step_kn = math.ceil(top_kn / (_MOST_SPEEDS - 1))
    speeds_kn = np.arange(0.0, top_kn + step_kn, step_kn)
    seas = Climate("", sea.hs_m * np.array([1.0, _HIGHER]), np.full(2, sea.tz_s), np.ones(2))
    can_broach, levels = steep_hs_m(sea) >= _BROACHES_FROM * boat.stability.wolfson.limiting_hs_m, []
    for hazard, pointed_to in zip(_LEVEL_2, _rules_of_thumb(boat, sea, speeds_kn), strict=True):
        now, higher = hazard(boat, seas, speeds_kn * KNOT_M_S)
        is_grave = can_broach or hazard is not _surf_riding
        levels.append(np.where(now & is_grave, DANGEROUS, np.where(now | higher | pointed_to, MARGINAL, CLEAR)))
    levels.append(np.where(_successive_high_waves(boat, sea, speeds_kn), MARGINAL, CLEAR))
    m_s2_a_rad = max(float(place.m_s2_per_rad(np.array(boat.roll.omega_rad_s))) for place in boat.stations)
    heavy_deg = min(_MOST_ROLL_DEG, math.degrees(_MOST_MEASURED_M_S2 / m_s2_a_rad))
    return Polar(speeds_kn, np.array(levels, np.int8), boat.spec.service_speed_kn, heavy_deg)


def _rules_of_thumb(boat: Boat, sea: Sea, speeds_kn: Floats) -> list[Flags]:
    length_m, meeting_kn = boat.spec.lpp_m, speeds_kn[:, None] * _MEETING
    meets_a_roll = boat.roll.period_s / sea.mean_period_s * np.abs(_meets_a_period(sea, speeds_kn))
    surfs = _ASTERN & (-meeting_kn > 1.4 * math.sqrt(length_m)) & (sea.length_m > 0.8 * length_m)
    on_a_crest = _runs(boat, speeds_kn * KNOT_M_S) & (0.6 <= sea.length_m / length_m <= 2.3)
    parametric = (np.abs(meets_a_roll / 2 - 1) < _NEAR) & (np.abs(_MEETING) > 0.7) & (boat.gm_swing > boat.r_pr)
    synchronous = (np.abs(meets_a_roll - 1) < _NEAR) & (np.abs(_MEETING) < 0.75)
    return [flags & (sea.hs_m > _LEAST_HEIGHT * length_m) for flags in (surfs, on_a_crest, parametric, synchronous)]


def _meets_a_period(sea: Sea, speeds_kn: Floats) -> Floats:
    """The waves that she meets in one of their periods, which is T_W/T_E. Negative where she overtakes them."""
    return np.asarray(1 + speeds_kn[:, None] * _MEETING / (3 * sea.mean_period_s))


def _successive_high_waves(boat: Boat, sea: Sea, speeds_kn: Floats) -> Flags:
    """She keeps pace with a group of high waves. That is no way to capsize in itself, so it is never dangerous."""
    length_m, meets = boat.spec.lpp_m, _meets_a_period(sea, speeds_kn)
    is_high = sea.length_m > 0.8 * length_m and sea.hs_m > _LEAST_HEIGHT * length_m
    return is_high & (meets >= 1 / 3.0) & (meets <= 1 / 1.8)


def _runs(boat: Boat, speeds_m_s: Floats) -> Flags:
    fast = speeds_m_s >= pure_loss.APPLIES_ABOVE_FROUDE * math.sqrt(GRAVITY_M_S2 * boat.spec.lpp_m)
    return np.outer(fast, OFF_BOW_DEG > 90)


def _surf_riding(boat: Boat, seas: Climate, speeds_m_s: Floats) -> Flags:
    """As IMO has it, she is clear if she is too slow, the sea too low, or she is too seldom carried off."""
    length_m = boat.spec.lpp_m
    fast = np.outer(speeds_m_s > surf_riding.SR1_FROUDE * math.sqrt(GRAVITY_M_S2 * length_m), _ASTERN)
    fast = fast & (seas.hs_m > _LEAST_HEIGHT * length_m)[:, None, None]
    captured = surf_riding.captured(boat.surge, boat.sections, length_m, speeds_m_s)
    shares = [
        [surf_riding.share_in_one_sea(waves, length_m, *sea) for waves in captured]
        for sea in zip(seas.hs_m, seas.tz_s, strict=True)
    ]
    return np.asarray(fast & (np.array(shares) > STANDARDS["SR2"])[..., None])


def _pure_loss(boat: Boat, seas: Climate, speeds_m_s: Floats) -> Flags:
    found = np.array([_runs(boat, speeds_m_s)] * 2)
    for row in np.flatnonzero(found[0].any(axis=1)):
        worst = pure_loss.worst_crest(boat.waves, boat.form, speeds_m_s[row]).with_lower_waves()
        found[:, row] &= np.logical_or(*pure_loss.failures(worst, boat.spec.lpp_m, seas))[:, None]
    return found


def _parametric_roll(boat: Boat, seas: Climate, speeds_m_s: Floats) -> Flags:
    along_m_s = np.linspace(-speeds_m_s[-1], speeds_m_s[-1], 4 * len(speeds_m_s) - 3)
    heights_m = effective_height_m(seas, boat.spec.lpp_m, HIGHEST_THIRD)
    by_height = np.maximum.accumulate(boat.largest_roll_deg([boat.roll], along_m_s)[0], axis=1)
    largest_deg = np.array([np.interp(heights_m, boat.waves.height_m, row) for row in by_height]).T
    meeting_m_s = speeds_m_s[:, None] * _MEETING
    return np.array([np.interp(meeting_m_s, along_m_s, row) > parametric_roll.LIMIT_DEG for row in largest_deg])


def _synchronous_roll(boat: Boat, seas: Climate, speeds_m_s: Floats) -> Flags:
    """Too large a roll, or too hard a throw where the crew stand."""
    roll_rad = seaway_deviation(boat, boat.roll, seas, speeds_m_s, np.ones_like)
    throws_m_s2 = [
        seaway_deviation(boat, boat.stiff_roll, seas, speeds_m_s, place.m_s2_per_rad) for place in boat.stations
    ]
    return np.asarray((np.degrees(roll_rad) > _MOST_ROLL_DEG) | (np.max(throws_m_s2, axis=0) > _MOST_M_S2))


def seaway_deviation(
    boat: Boat, roll: Oscillator, seas: Climate, speeds_m_s: Floats, per_rad: Callable[[Floats], Floats]
) -> Floats:
    """Of what her roll causes, by (sea, speed, heading). It is EA2 at the frequency at which she meets each wave.

    The waves spread as cos² about their direction, which on the beam gives EA2's own 0.75.
    """
    omega, step_rad_s = np.linspace(0.2, max(3.0, 3 * roll.omega_rad_s), _FREQUENCIES, retstep=True)
    slopes = (boat.slope(roll)(omega) * omega**2 / GRAVITY_M_S2) ** 2 * bretschneider_m2_s(seas, omega) * step_rad_s

    def at_speed(speed_m_s: float) -> Floats:
        """One at a time, to spare memory."""
        met = np.abs(omega + omega**2 / GRAVITY_M_S2 * speed_m_s * _MEETING[:, None])
        mu_per_s = roll.damping_ratio * roll.omega_rad_s + roll.mu_per_m * speed_m_s
        gain2 = roll.omega_rad_s**4 / ((roll.omega_rad_s**2 - met**2) ** 2 + (2 * mu_per_s * met) ** 2)
        return np.asarray(slopes @ (per_rad(met) ** 2 * gain2).T)

    long_crested = np.stack([at_speed(speed_m_s) for speed_m_s in speeds_m_s], axis=1) * (1 - _MEETING**2)
    spread = sum(np.cos(np.radians(OFF_BOW_DEG[:, None] - side * OFF_BOW_DEG)).clip(0) ** 2 for side in (1, -1))
    return np.asarray(np.sqrt(long_crested @ spread / (90 / OFF_BOW_DEG[1])))


_LEVEL_2 = _surf_riding, _pure_loss, _parametric_roll, _synchronous_roll  # in the order of DANGERS
