"""Her resistance and propeller: from the vessel file, or else estimated."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from onboard.criteria.form import Form
from onboard.criteria.waves.holtrop import Holtrop
from onboard.hydrostatics.upright import Immersed
from onboard.physics import GRAVITY_M_S2, KNOT_M_S, Floats
from onboard.words.phrases import Phrase

if TYPE_CHECKING:
    from onboard.vessel.schema import PropellerSpec, Resistance

ResistanceCurve = Callable[[Floats], Floats]

_FASTEST_FROUDE = 0.75  # the longest wave of SR2 runs at 0.69
PROPELLER_ASSUMPTION = Phrase(
    "No propeller given: assumed four blades, pitch ratio 0.73, and a diameter of 0.7 of her draught."
)
RESISTANCE_ASSUMPTION = Phrase(
    "No resistance given: Holtrop's 1984 regression, which was fitted to longer, finer hulls."
)


@dataclass(frozen=True)
class Propeller:
    diameter_m: float
    wake_fraction: float
    thrust_deduction: float
    kt: tuple[float, float, float]


def propeller_of(given: PropellerSpec | None, form: Form) -> Propeller:
    """If none is given, a 45 m tuna vessel's, scaled."""
    if given:
        return Propeller(given.diameter_m, given.wake_fraction, given.thrust_deduction, given.kt)
    return Propeller(
        diameter_m=max(0.7 * form.draught_m, 0.1),
        wake_fraction=0.3,
        thrust_deduction=0.23,
        kt=(0.3121, -0.2795, -0.1413),
    )


def resistance_curve(given: Resistance | None, form: Form, hull: Immersed) -> ResistanceCurve:
    """Newtons against m/s. Beyond the known speeds it goes on with their square."""
    if given:
        speed_m_s, force_n = np.array(given.speed_kn) * KNOT_M_S, np.array(given.force_n)
    else:
        speed_m_s = np.linspace(0.05, _FASTEST_FROUDE, 71) * math.sqrt(GRAVITY_M_S2 * form.length_m)
        force_n = np.maximum.accumulate(_holtrop(form, hull).total_n(speed_m_s))

    def resistance_n(at_m_s: Floats) -> Floats:
        size_m_s = np.abs(at_m_s)
        return np.asarray(np.interp(size_m_s, speed_m_s, force_n / speed_m_s**2) * at_m_s * size_m_s)

    return resistance_n


def _holtrop(form: Form, hull: Immersed) -> Holtrop:
    """With her ratios held where the regression stays finite."""
    length_m = form.waterline_length_m
    wet_x_m = hull.x_m[hull.area_m2 >= 1e-6 * hull.area_m2.max()]
    return Holtrop(
        length_m=length_m,
        beam_m=form.beam_m,
        draught_m=max(form.draught_m, form.beam_m / 10),
        volume_m3=form.volume_m3,
        midship_coefficient=max(form.midship_coefficient, 0.4),
        waterplane_coefficient=min(hull.waterplane_m2 / (length_m * form.beam_m), 0.95),
        lcb_percent=min(max(100 * (hull.lcb_m - (wet_x_m[0] + wet_x_m[-1]) / 2) / length_m, -5.0), 5.0),
        transom_m2=max(float(hull.area_m2[0]), 0.0),
    )
