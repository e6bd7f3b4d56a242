"""Simplified Ikeda roll damping (Kawahara, Maekawa and Ikeda, 2011). Names follow the paper's.

It has no bar keel or skeg, so those are added as flat plates, with the drag that Ikeda found for a bilge keel.
"""

import csv
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from onboard.criteria.form import Form
from onboard.physics import GRAVITY_M_S2, SEA_KG_M3, SEA_VISCOSITY_M2_S, Floats
from onboard.words.phrases import mark

# The fit is never extrapolated: just outside these, its wave part can fall a hundredfold.
_RANGES = {
    "B/d": (2.5, 4.5),
    mark("block coefficient"): (0.5, 0.85),
    mark("midship coefficient"): (0.9, 0.99),
    mark("height of G"): (-1.5, 0.2),
    mark("roll frequency"): (0.0, 1.0),
    mark("bilge keel width"): (0.01, 0.06),
    mark("bilge keel length"): (0.05, 0.4),
}
_WAVES_FADE = 0.25  # of a range's width: this far outside it, nothing is left of the wave part
_LEAST_KEULEGAN_CARPENTER = 4.0  # the plate's drag was measured from here up


@dataclass(frozen=True, eq=False)
class Parts:
    """Each as B44 / (ρ∇B²·√(2g/B)), by roll amplitude."""

    friction: Floats
    waves: float
    eddies: Floats
    keels: Floats
    plates: Floats  # her bar keel and skeg
    unit_n_m_s: float
    clamped: list[str]

    @property
    def total_n_m_s(self) -> Floats:
        return (self.friction + self.waves + self.eddies + self.keels + self.plates) * self.unit_n_m_s


def damping_parts(form: Form, omega_rad_s: float, amplitude_rad: Floats) -> Parts:
    outside: dict[str, float] = {}  # by what share of its range

    def held(name: str, value: float) -> float:
        low, high = _RANGES[name]
        if not low <= value <= high:
            outside[name] = max(low - value, value - high) / (high - low)
        return min(max(value, low), high)

    x1 = held("B/d", form.beam_m / form.draught_m)
    x2 = held("block coefficient", form.block_coefficient)
    x3 = held("midship coefficient", form.midship_coefficient)
    og = held("height of G", 1 - form.kg_m / form.draught_m)
    x5 = held("roll frequency", omega_rad_s * math.sqrt(form.beam_m / (2 * GRAVITY_M_S2)))
    # The waves that she makes depend on the shape of her sections, so a fuller hull's figure says nothing of hers.
    waves_share = max(1 - max(outside.values(), default=0.0) / _WAVES_FADE, 0.0)
    keels = np.zeros_like(amplitude_rad)
    if (fitted := form.roll.bilge_keels) and form.bilge_keel_area_m2:
        width, length = fitted.width_m / form.beam_m, fitted.length_m / form.length_m
        width_held, length_held = held("bilge keel width", width), held("bilge keel length", length)
        # Holding a small keel at the least of the range must not credit her with a larger one.
        share = min(width / width_held, 1.0) * min(length / length_held, 1.0)
        keels = share * _keels(x1, x2, x3, og, x5, width_held, length_held, np.degrees(amplitude_rad))
    unit_n_m_s = SEA_KG_M3 * form.volume_m3 * form.beam_m**2 * math.sqrt(2 * GRAVITY_M_S2 / form.beam_m)
    return Parts(
        friction=_friction_n_m_s(form, omega_rad_s, amplitude_rad) / unit_n_m_s,
        waves=waves_share * max(_waves(x1, x2, x3, 1 - og, x5), 0.0),
        eddies=max(_eddies_per_rad(x1, x2, x3, og, x5), 0.0) * amplitude_rad,
        keels=np.maximum(keels, 0.0),
        plates=_plates_n_m_s(form, omega_rad_s, amplitude_rad) / unit_n_m_s,
        unit_n_m_s=unit_n_m_s,
        clamped=list(outside),
    )


def lift_n_m_s(form: Form, speed_m_s: Floats) -> Floats:
    length_m, d_m = form.length_m, form.draught_m
    kappa = 0.0 if form.midship_coefficient <= 0.92 else 0.1 if form.midship_coefficient <= 0.97 else 0.3
    k_n = 2 * np.pi * d_m / length_m + kappa * (4.1 * form.beam_m / length_m - 0.045)
    og = 1 - form.kg_m / d_m
    return SEA_KG_M3 / 2 * np.abs(speed_m_s) * length_m * d_m**3 * k_n * 0.15 * (1 - 2.8 * og + 0.7 / 0.15 * og**2)


def _polynomial(x: float, terms: list[float]) -> float:
    """The constant term is first."""
    total = 0.0
    for term in reversed(terms):
        total = total * x + term
    return total


@cache
def _polynomials() -> dict[str, tuple[str, list[float]]]:
    lines = Path(__file__).with_name("ikeda_wave_coefficients.csv").read_text(encoding="utf-8").splitlines()
    return {name: (variable, [float(term) for term in terms]) for name, variable, *terms in csv.reader(lines[2:])}


def _waves(x1: float, x2: float, x3: float, x4: float, x5: float) -> float:
    variables = {"x1": x1, "x2": x2, "x4": x4}

    def row(name: str) -> float:
        variable, terms = _polynomials()[name]
        return _polynomial(variables[variable], terms)

    def nested(name: str, count: int, variable: float) -> float:
        """A polynomial whose coefficients, highest power first, are the rows name1, name2, …"""
        return _polynomial(variable, [row(f"{name}{number}") for number in range(count, 0, -1)])

    variables["x6"] = x4 - row("AA32")
    a1 = nested("A11", 3, x2) * x4**2 + nested("A12", 4, x2) * x4 + nested("A13", 4, x2)
    a1 *= (nested("AA11", 3, x2) * x3 + nested("AA12", 3, x2)) * (1 - x4) + 1
    a3 = nested("A3", 7, x4) + row("P3") * (row("P1") * x4 + row("P2")) * (row("P4") + row("P5"))
    return a1 / x5 * math.exp(-row("A2") * (math.log(x5) - a3) ** 2 / 1.44)


def _eddies_per_rad(x1: float, x2: float, x3: float, og: float, x5: float) -> float:
    ae = (0.0155 - 0.0182 * x2) * (x1 - 1.8) ** 3 + _polynomial(x2, [-14.848, 93.894, -215.883, 215.695, -79.414])
    e1 = (3.98 * x2 - 5.1525) * (1.6 - 0.2 * x1) * og
    e1 *= (0.9717 * x2**2 - 1.55 * x2 + 0.723) * og + 0.04567 * x2 + 0.9408
    e2 = (0.25 * og + 0.95) * og - 219.2 * x2**3 + 443.7 * x2**2 - 283.3 * x2 + 59.6
    e3 = (46.5 - 15 * x1) * x2 + 11.2 * x1 - 28.6
    return 4 * x5 / (3 * math.pi * x2 * x1**3) * ae * math.exp(e1 + e2 * x3**e3)


def _keels(x1: float, x2: float, x3: float, og: float, x5: float, b: float, length: float, p_deg: Floats) -> Floats:
    f1 = (0.3907 - 0.3651 * x2) * (x1 - 2.83) ** 2 - 2.21 * x2 + 2.632
    f2 = 0.00255 * p_deg**2 + 0.122 * p_deg + 0.4794
    f3 = (-0.8913 * b**2 - 0.0733 * b) * length**2 + (5.2857 * b**2 - 0.01185 * b + 0.00189) * length
    g1 = (5 * b + 0.3 * x1 - 0.2 * length + 0.00125 * p_deg**2 - 0.0425 * p_deg - 1.86) * og
    g2 = -15 * b + 1.2 * x2 - 0.1 * x1 - 0.0657 * og**2 + 0.0586 * og + 1.6164
    return np.asarray(f1 * f2 * f3 * x5 * np.exp(g1 + g2 * x3 ** (2.5 * og + 15.75)))


def _plates_n_m_s(form: Form, omega_rad_s: float, amplitude_rad: Floats) -> Floats:
    """B44 = 4/(3π)·ρ·C_D·A·r³·ω·φ, with C_D = 22.5/KC + 2.4 and KC = π·r·φ/height.

    Each is taken as spread along her whole length, which gives it the least height and so the least drag.
    """
    total_n_m_s = np.zeros_like(amplitude_rad)
    bar_keel_m2, skeg_m2 = form.roll.bar_keel_area_m2, form.roll.skeg_area_m2
    # A skeg is a triangle between the baseline and the waterline.
    for area_m2, centre_m in ((bar_keel_m2, bar_keel_m2 / form.length_m / 2), (skeg_m2, form.draught_m / 3)):
        if area_m2 and (arm_m := form.roll_axis_m - centre_m) > 0:
            kc = np.maximum(np.pi * arm_m * amplitude_rad * form.length_m / area_m2, _LEAST_KEULEGAN_CARPENTER)
            drag = 22.5 / kc + 2.4
            total_n_m_s += 4 / (3 * np.pi) * SEA_KG_M3 * drag * area_m2 * arm_m**3 * omega_rad_s * amplitude_rad
    return total_n_m_s


def _friction_n_m_s(form: Form, omega_rad_s: float, amplitude_rad: Floats) -> Floats:
    d_m, cb, og = form.draught_m, form.block_coefficient, 1 - form.kg_m / form.draught_m
    radius_m = d_m * max((0.887 + 0.145 * cb) * (1.7 + cb * form.beam_m / d_m) - 2 * og, 0.1) / np.pi
    surface_m2 = form.length_m * (1.75 * d_m + cb * form.beam_m)
    cf = 1.328 / np.sqrt(3.22 * (radius_m * amplitude_rad) ** 2 * omega_rad_s / (2 * np.pi * SEA_VISCOSITY_M2_S))
    return np.asarray(4 / (3 * np.pi) * SEA_KG_M3 * surface_m2 * radius_m**3 * amplitude_rad * omega_rad_s * cf)
