"""The limits on a boat with a load hanging: 46 CFR 28.545, and the heel test of the UK's MSN 1871."""

import numpy as np

from onboard.criteria.check import FREEBOARD_SCALE_M, Check
from onboard.hydrostatics.bonjean import HEEL_DEG
from onboard.hydrostatics.calm import Flotation, Side
from onboard.words.phrases import mark

LEAST_LIFT_SHARE = 0.001  # of her weight: less is the load cell's noise
_LIMITS_DEG = np.arange(7.0, 11.0)
_LEAST_FREEBOARD_M, _FULL_FREEBOARD_M = 0.075, 0.30
_RESERVE_M_RAD, _SHELTERED_RESERVE_M_RAD = 0.080, 0.053


def lifting_checks(calm: Flotation, intact: list[Check], sheltered: bool) -> list[Check]:
    """She may heel 7°, and on to 10° while her full freeboard remains. Nothing is asked of a boat that capsizes."""
    if calm.rest is None:
        return []
    (list_deg, freeboard_m), side = calm.rest, calm.sides[calm.low_side]
    left_m = np.minimum.accumulate(np.interp(_LIMITS_DEG, HEEL_DEG, side.freeboard_m))
    limit_deg = float(np.interp(-_FULL_FREEBOARD_M, -left_m, _LIMITS_DEG))
    heel = Check("lift_heel", mark("Heel when lifting"), abs(list_deg), limit_deg, "°", at_most=True)
    freeboard = Check(
        "lift_freeboard", mark("Freeboard when lifting"), freeboard_m, _LEAST_FREEBOARD_M, "m", scale=FREEBOARD_SCALE_M
    )
    # The rule takes either this reserve or the intact criteria, so the reserve binds only where it is the easier.
    reserve = _reserve(side, abs(list_deg), sheltered)
    return [heel, freeboard, max(reserve, min(intact, key=lambda check: check.margin), key=lambda check: check.margin)]


def _reserve(side: Side, rest_deg: float, sheltered: bool) -> Check:
    end_deg = min(side.curve.peak(0.0, side.intact_to_deg)[0], 40.0)
    least_m_rad = _SHELTERED_RESERVE_M_RAD if sheltered else _RESERVE_M_RAD
    area_m_rad = side.curve.area_m_rad(rest_deg, end_deg)
    return Check("lift_reserve", mark("Reserve when lifting"), area_m_rad, least_m_rad, "m·rad")
