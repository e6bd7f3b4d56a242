"""Boats and loadings over which the wave criteria must keep their order."""

import copy

import numpy as np

from onboard.criteria.waves.boat import Boat
from onboard.criteria.waves.evaluate import iswi_of
from onboard.grounds.climate import single_sea
from tests.support.common import carrying, judged

# A share of her lightship, at shares of her length, beam and depth.
WEIGHTS = {
    "light": (0.0, 0.5, 0, 0.5),
    "deep": (0.25, 0.47, 0, 0.45),
    "tender": (0.1, 0.45, 0, 1.8),
    "barely upright": (0.12, 0.45, 0, 2.6),
    "by the stern": (0.18, 0.1, 0, 0.9),
    "listed": (0.08, 0.45, 0.25, 1.2),
}


def loaded(vessel, mass, along, across, up):
    spec = vessel.spec
    weight = mass * vessel.lightship.mass_t, along * spec.lpp_m, across * spec.beam_m, up * spec.depth_m
    return judged(vessel, carrying(weight)).stability


def heights_m(tz_s, count):
    """Up to the steepest sea that `adriza assess` takes, or 14 m."""
    return np.geomspace(0.3, min(9.81 * tz_s**2 / (2 * np.pi) / 7, 14), count)


def rising_sea(vessel, stability, tz_s, count):
    """The ISWI at each height."""
    boat = Boat(vessel, stability, single_sea(1, tz_s))
    for hs_m in heights_m(tz_s, count):
        boat = copy.copy(boat)  # her curves on waves are the same in any sea
        boat.climate = single_sea(hs_m, tz_s)
        yield iswi_of(boat)


def greatest_fall(values):
    return float(np.max(np.maximum.accumulate(values) - values))


def midship_coefficients(vessel):
    """With one weight moved from her stern to her bow."""
    return [loaded(vessel, 0.15, along, 0, 0.5).form.midship_coefficient for along in (0.05, 0.3, 0.5, 0.85)]
