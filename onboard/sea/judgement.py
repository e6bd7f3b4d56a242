"""All that is worked out for one loading in one sea."""

import math
from dataclasses import dataclass

import numpy as np

from onboard.criteria.assessment import assess
from onboard.criteria.waves.boat import Boat
from onboard.criteria.waves.evaluate import beam_sea, iswi_of
from onboard.criteria.waves.index import STANDARDS, Iswi
from onboard.grounds.climate import Climate, single_sea
from onboard.grounds.ground import unknown_ground
from onboard.sea.hazards import chart_hazards, seaway_deviation
from onboard.sea.polar import Polar
from onboard.sea.state import Sea
from onboard.vessel.model import Loading, Vessel

_HEIGHTS_M = np.arange(1, 101) / 10


@dataclass(frozen=True, eq=False)
class Judgement:
    iswi: Iswi
    polar: Polar
    adrift_hs_m: float  # the highest sea of this period in which she passes DS2
    beam_roll_deg_a_m: float  # her root-mean-square roll when stopped across it, for each metre of its height


def judge_sea(loading: Loading, sea: Sea, fastest_kn: float, vessel: Vessel) -> Judgement | None:
    """None where she does not float."""
    if (stability := assess(vessel, loading, unknown_ground()).stability) is None:
        return None
    boat = Boat(vessel, stability, single_sea(sea.hs_m, sea.tz_s))
    roll_deg = math.degrees(seaway_deviation(boat, boat.roll, boat.climate, np.zeros(1), np.ones_like).max())
    return Judgement(iswi_of(boat), chart_hazards(boat, sea, fastest_kn), _adrift_hs_m(boat, sea), roll_deg / sea.hs_m)


def _adrift_hs_m(boat: Boat, sea: Sea) -> float:
    if boat.calm.gm_m <= 0:
        return 0.0
    periods_s = np.array([Sea.of(hs_m, sea.tz_s).tz_s for hs_m in _HEIGHTS_M])
    seas = Climate("", _HEIGHTS_M, periods_s, np.ones_like(_HEIGHTS_M))
    fails = beam_sea(boat, seas).short_term(boat.roll).failure > STANDARDS["DS2"]
    return float(_HEIGHTS_M[~np.logical_or.accumulate(fails)].max(initial=0.0))
