"""The test boat of the worked examples, and the tuna vessel's surge."""

import math
from functools import partial

import numpy as np

from onboard.criteria.form import Form
from onboard.criteria.waves import acceleration, surf_riding
from onboard.criteria.waves.propulsion import Propeller
from onboard.criteria.waves.rolling import oscillator
from onboard.hydrostatics.curve import GzCurve
from onboard.hydrostatics.on_waves import WaveCurves
from onboard.physics import KNOT_M_S
from onboard.vessel.schema import Roll
from onboard.vessel.windage import Exposure

KEELS = {"bilge_keels": {"length_m": 6, "width_m": 0.25}, "damping": {"linear_per_s": 0.015, "quadratic_per_rad": 0.3}}
FORM = Form(20, 20, 6.4, 2.4, 0.48 * 20 * 6.4 * 2.4, 0.75, 2.75, Roll.model_validate(KEELS))
ROLL, WINDAGE, SPEED_M_S = oscillator(FORM, 0.7), Exposure(60, 2.0, 3.2), 10 * KNOT_M_S
SLOPE, STATIONS = partial(acceleration.box_slope, FORM), [acceleration.Station.at(14, 6.0, FORM)]
HEEL_DEG, HEIGHTS_M = np.arange(-90.0, 91.0), np.arange(11) * 0.2
CURVE = GzCurve(HEEL_DEG, np.radians(HEEL_DEG) * 0.7 * (1 - (HEEL_DEG / 70) ** 2))
SWING_M = 0.25 * HEIGHTS_M[:, None, None] * np.cos(np.arange(10) * math.tau / 10)[:, None] * np.radians(HEEL_DEG)
WAVES = WaveCurves(HEIGHTS_M, HEEL_DEG, CURVE.gz_m - SWING_M)

TUNA_M3 = 802.8 / 1.025
TUNA = surf_riding.Surge(
    TUNA_M3,
    Propeller(diameter_m=1.9, wake_fraction=0.3, thrust_deduction=0.23, kt=(0.3121, -0.2795, -0.1413)),
    np.polynomial.Polynomial([-2263.25, 5114.85, 873.87, -739.84, 165.96, -6.90]),
)
