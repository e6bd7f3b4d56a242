"""What the five failure modes share, for a boat as loaded in one climate."""

from collections.abc import Sequence
from functools import cached_property, lru_cache, partial

import numpy as np

from onboard.criteria.assessment import Stability
from onboard.criteria.form import midship_coefficient
from onboard.criteria.waves import acceleration, dead_ship, parametric_roll, propulsion, surf_riding
from onboard.criteria.waves.level_trim import LevelTrim
from onboard.criteria.waves.rolling import Oscillator, oscillator
from onboard.criteria.waves.spectra import HEIGHT_SHARES, effective_slope
from onboard.criteria.weather import WindAndRoll
from onboard.grounds.climate import Climate
from onboard.hydrostatics.on_waves import gz_on_waves
from onboard.hydrostatics.upright import Upright
from onboard.physics import KNOT_M_S, Floats
from onboard.vessel.model import Vessel

# The loading changes neither, short of overloading her.
_full_draught_m = lru_cache(maxsize=2)(Upright.level_draught_m)


class Boat:
    def __init__(self, vessel: Vessel, stability: Stability, climate: Climate) -> None:
        self.vessel, self.spec, self.stability, self.climate = vessel, vessel.spec, stability, climate
        self.calm, self.form = stability.calm, stability.form
        self.speed_m_s = self.spec.service_speed_kn * KNOT_M_S
        self.roll = oscillator(self.form, self.calm.gm_m)
        # Free surface would flatter the accelerations, so they take the solid GM.
        self.stiff_roll = oscillator(self.form, self.calm.solid_gm_m)
        upright = vessel.hull.upright
        draught_m = upright.level_draught_m(self.calm.mass.volume_m3, near_m=self.calm.draught_m)
        full_m3 = max(vessel.weigh(vessel.fully_loaded()).volume_m3, self.calm.mass.volume_m3)
        full_m = max(_full_draught_m(upright, full_m3), 1e-3)
        self.level = LevelTrim(upright, self.spec.lpp_m, self.spec.depth_m, draught_m, full_m)
        self.r_pr = parametric_roll.r_pr(self.form, midship_coefficient(upright, self.spec, full_m3))
        heights_m = HEIGHT_SHARES * self.spec.lpp_m
        self.waves = gz_on_waves(vessel.hull, self.calm, stability.side.toward, self.spec.lpp_m, heights_m)
        places_m = [(place.position_m[0], place.position_m[2]) for place in self.spec.manned_places]
        self.manned_m = places_m or [vessel.profile.cabin_m]
        self.stations = [acceleration.Station.at(x_m, z_m, self.form) for x_m, z_m in self.manned_m]
        hull = self.calm.immersed
        self.sections = surf_riding.SectionAreas(hull.x_m, hull.area_m2 * hull.length_m, hull.draught_m)
        self.surge = surf_riding.Surge(
            self.form.volume_m3,
            propulsion.propeller_of(self.spec.propeller, self.form),
            propulsion.resistance_curve(self.spec.resistance, self.form, hull),
        )

    @cached_property
    def winds(self) -> dict[int, WindAndRoll]:
        """DS1, by the side that the wind heels her to."""
        return {
            toward: dead_ship.ds1(side.curve, side.intact_to_deg, self.form, self.stability.windage, self.roll.period_s)
            for toward, side in self.calm.sides.items()
        }

    @property
    def lee(self) -> int:
        """The worse side."""
        return min(self.winds, key=lambda toward: (self.winds[toward].ratio, -self.winds[toward].steady_heel_deg))

    @property
    def gm_swing(self) -> float:
        """PR1."""
        return max(parametric_roll.pr1(self.level, self.roll.gm_m, each) for each in self.climate.with_lower_seas())

    def slope(self, roll: Oscillator) -> partial[np.ndarray]:
        return partial(effective_slope, hull=self.calm.immersed, draught_m=self.form.draught_m, gm_m=roll.gm_m)

    def largest_roll_deg(self, rolls: Sequence[Oscillator], speeds_m_s: Floats) -> Floats:
        stable = self.stability.side.curve.stable_range
        rest_deg = stable.rest_deg if stable else 90.0
        return parametric_roll.largest_roll_deg(self.waves, rolls, self.spec.lpp_m, speeds_m_s, rest_deg)
