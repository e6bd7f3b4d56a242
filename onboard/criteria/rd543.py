"""Spain's Real Decreto 543/2007, annex II: the righting criteria, wind and roll, water on deck and freeboard."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from onboard.criteria import weather
from onboard.criteria.check import Check
from onboard.criteria.form import Form
from onboard.criteria.righting import MIN_GM_M, MIN_GZ_M, righting_checks
from onboard.hydrostatics.calm import Side
from onboard.hydrostatics.curve import GzCurve
from onboard.words.phrases import mark

if TYPE_CHECKING:
    from onboard.vessel.schema import VesselFile

_EXEMPT_FROM_M_RAD = 0.065
_BOOM_TRAWLER_UPLIFT = 1.2
_AMPLE_RATIO = 99.0


@dataclass(frozen=True)
class Rd543:
    righting: list[Check]
    weather: list[Check]  # wind and roll, then water on deck if she has a well

    @property
    def binding(self) -> list[Check]:
        """§2g: the weather checks are required only where the area to 30° is small."""
        return self.righting + self.weather if self.righting[0].value < _EXEMPT_FROM_M_RAD else self.righting


def rd543(
    side: Side, form: Form, gm_m: float, wind_lever_m: float, with_water: GzCurve | None, boom_trawler: bool
) -> Rd543:
    end_deg, uplift = side.intact_to_deg, _BOOM_TRAWLER_UPLIFT if boom_trawler else 1.0
    form = form.between_perpendiculars()  # §8
    roll_deg = weather.roll_back_deg(form, weather.look_up(weather.IS_CODE_STEEPNESS, form.roll_period_s(gm_m)))
    wind = weather.wind_and_roll(side.curve, wind_lever_m, roll_deg, end_deg)
    limit_deg = weather.steady_heel_limit_deg(side.deck_edge_deg)
    checks = [
        Check("wind_heel", mark("Heel in steady wind"), wind.steady_heel_deg, limit_deg, "°", at_most=True),
        Check("wind_and_roll", mark("Wind and roll b/a"), wind.ratio, 1.0),
    ]
    if with_water is not None:
        checks.append(Check("water_on_deck", mark("Water on deck b/a"), water_on_deck_ratio(with_water, end_deg), 1.0))
    return Rd543(righting_checks(side.curve, end_deg, gm_m, MIN_GM_M, MIN_GZ_M, uplift), checks)


def least_freeboard(spec: VesselFile, side: Side) -> Check:
    """§15 and §16: all along her, upright. L is taken between her perpendiculars."""
    if spec.lpp_m < 12:
        least_m = 0.4 if not spec.decked else 0.25 if spec.lpp_m >= 6 else 0.18
    elif spec.complete_superstructure or spec.superstructure_m > 0.35 * spec.lpp_m:
        least_m = 0.3
    else:
        least_m = min(0.025 * spec.lpp_m, 0.35 if spec.superstructure_m else 0.4)
    return Check("least_freeboard", mark("Freeboard upright"), float(side.freeboard_m[0]), least_m, "m")


def water_on_deck_ratio(residual: GzCurve, flooding_deg: float) -> float:
    """§7: the reserve beyond the balance, to 40°, flooding or the rail, over the water's work to get her there."""
    if (stable := residual.stable_range) is None:
        return 0.0
    a_m_rad = -residual.area_m_rad(0.0, stable.rest_deg)
    b_m_rad = residual.area_m_rad(stable.rest_deg, min(40.0, flooding_deg, stable.vanishing_deg))
    return min(b_m_rad / max(a_m_rad, 1e-9), _AMPLE_RATIO)
