"""The six FAO/ILO/IMO criteria A to F. Real Decreto 543/2007 has the same, without the reductions."""

from functools import lru_cache

from onboard.criteria.check import Check
from onboard.hydrostatics.curve import GzCurve
from onboard.words.phrases import mark

MIN_GM_M, MIN_GZ_M, _MIN_PEAK_DEG = 0.35, 0.20, 25.0
GM_CHECK, GZ_CHECK = "D", "F"  # any rule set that asks for a least GM or GZ gives its check this key
PEAK_CHECK = "E"
GZ_FROM_DEG = 30.0
_MIN_GM_WITH_SUPERSTRUCTURE_M = 0.15


def fao_checks(curve: GzCurve, flooding_deg: float, gm_m: float, lpp_m: float, superstructure: bool) -> list[Check]:
    """With the greatest reductions that an authority may allow: 2(24 − L) % of GZ, and GM for a full superstructure."""
    min_gm_m = _MIN_GM_WITH_SUPERSTRUCTURE_M if superstructure else MIN_GM_M
    return righting_checks(curve, flooding_deg, gm_m, min_gm_m, MIN_GZ_M * (1 - 0.02 * max(24 - lpp_m, 0)))


def righting_checks(
    curve: GzCurve, flooding_deg: float, gm_m: float, min_gm_m: float, min_gz_m: float, uplift: float = 1.0
) -> list[Check]:
    to_30_m_rad, to_40_m_rad, from_30_m_rad, peak_deg, gz_from_30_m = _read_off(curve, flooding_deg)
    return [
        Check("A", mark("Area to 30°"), to_30_m_rad, 0.055 * uplift, "m·rad"),
        Check("B", mark("Area to 40°"), to_40_m_rad, 0.090 * uplift, "m·rad"),
        Check("C", mark("Area 30° to 40°"), from_30_m_rad, 0.030 * uplift, "m·rad"),
        Check(GM_CHECK, mark("GM"), gm_m, min_gm_m * uplift, "m"),
        Check(PEAK_CHECK, mark("Heel of greatest GZ"), peak_deg, _MIN_PEAK_DEG * uplift, "°"),
        Check(GZ_CHECK, mark("GZ from 30°"), gz_from_30_m, min_gz_m * uplift, "m"),
    ]


def heel_of_peak_deg(curve: GzCurve, flooding_deg: float) -> float:
    return curve.peak(0.0, _end_deg(curve, flooding_deg))[0]


def _end_deg(curve: GzCurve, flooding_deg: float) -> float:
    """The curve ends where she floods or first loses her stability, so nothing beyond can make up a shortfall."""
    return min(flooding_deg, stable.vanishing_deg if (stable := curve.stable_range) else 90.0)


@lru_cache(maxsize=1)  # each rule set asks the same of a curve
def _read_off(curve: GzCurve, flooding_deg: float) -> tuple[float, float, float, float, float]:
    end_deg, x_deg = _end_deg(curve, flooding_deg), min(40.0, flooding_deg)
    return (
        curve.area_m_rad(0.0, min(30.0, flooding_deg)),
        curve.area_m_rad(0.0, x_deg),
        curve.area_m_rad(30.0, x_deg),
        heel_of_peak_deg(curve, flooding_deg),
        curve.peak(GZ_FROM_DEG, end_deg)[1] if end_deg >= GZ_FROM_DEG else 0.0,
    )
