"""The zone of successive high waves of MSC.1/Circ.1228."""

import numpy as np
import pytest

from onboard.criteria.waves.boat import Boat
from onboard.grounds.climate import single_sea
from onboard.sea.hazards import chart_hazards
from onboard.sea.polar import CLEAR, HAZARDS, MARGINAL, OFF_BOW_DEG
from onboard.sea.state import Sea
from tests.support.common import judged


@pytest.mark.parametrize(
    ("hs_m", "tz_s", "is_there"),
    [(1.0, 4.0, True), (0.7, 4.0, False), (1.0, 2.8, False)],
    ids=["high and long", "under 0.04 L high", "under 0.8 L long"],
)
def test_it_is_marginal_where_she_meets_a_wave_every_two_or_three_periods(seiner, hs_m, tz_s, is_there):
    polar = chart_hazards(Boat(seiner, judged(seiner).stability, single_sea(hs_m, tz_s)), Sea(hs_m, tz_s), 0)
    celerity_m_s = 9.81 * 1.086 * tz_s / (2 * np.pi)
    periods = celerity_m_s / (celerity_m_s + 0.5144 * np.outer(polar.speeds_kn, np.cos(np.radians(OFF_BOW_DEG))))
    inside, sure = (periods > 1.8) & (periods < 3), (abs(periods - 1.8) > 0.03) & (abs(periods - 3) > 0.1)
    assert inside[sure].sum() > 5
    found = polar.levels[list(HAZARDS).index("successive_high_waves")]
    assert (found == np.where(inside & is_there, MARGINAL, CLEAR))[sure].all()
