"""The units that a sensor may speak."""

import math
from dataclasses import dataclass

from onboard.physics import KNOT_M_S

_TONNE_FORCE_N = 9806.65


@dataclass(frozen=True)
class Unit:
    measures: str
    size: float  # in percent, m³, m, t, degrees, s, m/s or m/s²


UNITS = {
    "percent": Unit("share", 1.0),
    "ratio": Unit("share", 100.0),
    "m3": Unit("volume", 1.0),
    "l": Unit("volume", 0.001),
    "m": Unit("level", 1.0),
    "cm": Unit("level", 0.01),
    "mm": Unit("level", 0.001),
    "t": Unit("mass", 1.0),
    "kg": Unit("mass", 0.001),
    "lb": Unit("mass", 0.00045359237),
    "N": Unit("mass", 1 / _TONNE_FORCE_N),
    "deg": Unit("angle", 1.0),
    "rad": Unit("angle", math.degrees(1)),
    "s": Unit("time", 1.0),
    "m/s": Unit("speed", 1.0),
    "knots": Unit("speed", KNOT_M_S),
    "km/h": Unit("speed", 1 / 3.6),
    "m/s2": Unit("acceleration", 1.0),
    "switch": Unit("state", 1.0),
}
# The unit of each quantity that a decoder names.
UNIT_OF_QUANTITY = {
    "tank_percent": "percent",
    "tank_volume_m3": "m3",
    "tank_volume_l": "l",
    "level_m": "m",
    "heave_m": "m",
    "depth_m": "m",
    "vertical_acceleration_m_s2": "m/s2",
    "mass_kg": "kg",
    "force_n": "N",
    "angle_deg": "deg",
    "roll_deg": "deg",
    "pitch_deg": "deg",
    "heading_deg": "deg",
    "course_deg": "deg",
    "wind_from_deg": "deg",
    "latitude_deg": "deg",
    "longitude_deg": "deg",
    "wind_m_s": "m/s",
    "speed_kn": "knots",
    "water_speed_kn": "knots",
    "switch": "switch",
}
