"""Severe wind and rolling (2008 IS Code A 2.3), as Real Decreto 543/2007 and the dead ship criterion both use it."""

import math
from dataclasses import dataclass

import numpy as np

from onboard.criteria.form import Form
from onboard.hydrostatics.curve import GzCurve
from onboard.vessel.windage import Exposure

Lookup = dict[float, float]

GUST_FACTOR = 1.5
AIR_KG_M3, WIND_MOMENT_COEFFICIENT = 1.222, 1.22
_NO_BALANCE_DEG = 90.0

_FISHING_PRESSURE_PA: Lookup = {1: 316, 2: 386, 3: 429, 4: 460, 5: 485, 6: 504}
_X1: Lookup = {2.4: 1, 2.5: 0.98, 2.6: 0.96, 2.7: 0.95, 2.8: 0.93, 2.9: 0.91, 3: 0.9, 3.5: 0.8}
_X2: Lookup = {0.45: 0.75, 0.5: 0.82, 0.55: 0.89, 0.6: 0.95, 0.65: 0.97, 0.7: 1}
_K: Lookup = {0: 1, 1: 0.98, 1.5: 0.95, 2: 0.88, 2.5: 0.79, 3: 0.74, 3.5: 0.72, 4: 0.7}
IS_CODE_STEEPNESS: Lookup = {6: 0.1, 7: 0.098, 8: 0.093, 12: 0.065, 14: 0.053, 16: 0.044, 18: 0.038, 20: 0.035}
CIRC_1200_STEEPNESS = IS_CODE_STEEPNESS | {20: 0.032, 22: 0.028, 24: 0.025, 26: 0.023, 28: 0.021, 30: 0.02}


def look_up(table: Lookup, argument: float) -> float:
    return float(np.interp(argument, list(table), list(table.values())))


def wind_pressure_pa(speed_m_s: float) -> float:
    """26 m/s gives the IS Code's 504 Pa."""
    return AIR_KG_M3 * WIND_MOMENT_COEFFICIENT * speed_m_s**2 / 2


def fishing_pressure_pa(windage: Exposure) -> float:
    return look_up(_FISHING_PRESSURE_PA, windage.height_m)


def wind_lever_m(pressure_pa: float, windage: Exposure, form: Form) -> float:
    return pressure_pa * windage.area_m2 * windage.lever_m / form.weight_n


def roll_back_deg(form: Form, steepness: float) -> float:
    """φ1 = 109·k·X1·X2·√(r·s)"""
    keel_area_m2 = form.bilge_keel_area_m2 + form.roll.bar_keel_area_m2
    k = 0.7 if form.roll.bilge == "sharp" else look_up(_K, 100 * keel_area_m2 / (form.waterline_length_m * form.beam_m))
    r = max(0.73 + 0.6 * (form.kg_m - form.draught_m) / form.draught_m, 0.1)
    x1, x2 = look_up(_X1, form.beam_m / form.draught_m), look_up(_X2, form.block_coefficient)
    return 109 * k * x1 * x2 * math.sqrt(r * steepness)


def steady_heel_limit_deg(deck_edge_deg: float | None) -> float:
    return 16.0 if deck_edge_deg is None else min(16.0, 0.8 * deck_edge_deg)


@dataclass(frozen=True)
class WindAndRoll:
    steady_heel_deg: float
    a_m_rad: float  # the energy that she gains swinging from windward to the gust's balance
    b_m_rad: float  # what she has in reserve beyond it

    @property
    def ratio(self) -> float:
        return self.b_m_rad / self.a_m_rad if self.a_m_rad > 0 else 0.0


def wind_and_roll(curve: GzCurve, steady_lever_m: float, roll_deg: float, flooding_deg: float) -> WindAndRoll:
    steady = curve.less(steady_lever_m).stable_range
    if steady is None:
        return WindAndRoll(_NO_BALANCE_DEG, 0.0, 0.0)
    in_gust = curve.less(GUST_FACTOR * steady_lever_m)
    if (gust := in_gust.stable_range) is None:
        return WindAndRoll(steady.rest_deg, 0.0, 0.0)
    # Levers that would capsize her to windward are no help, so they must not shrink area a.
    driving = GzCurve(curve.heel_deg, np.maximum(-in_gust.gz_m, 0.0))
    return WindAndRoll(
        steady_heel_deg=steady.rest_deg,
        a_m_rad=driving.area_m_rad(max(steady.rest_deg - roll_deg, -90.0), gust.rest_deg),
        b_m_rad=in_gust.area_m_rad(gust.rest_deg, min(flooding_deg, 50.0, gust.vanishing_deg)),
    )
