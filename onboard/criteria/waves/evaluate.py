"""All eleven wave criteria for a boat as loaded."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from onboard.criteria import weather
from onboard.criteria.assessment import Assessment, Stability
from onboard.criteria.waves import acceleration, dead_ship, parametric_roll, propulsion, pure_loss, surf_riding
from onboard.criteria.waves.index import STANDARDS, Criterion, Iswi
from onboard.criteria.waves.level_trim import LevelTrim
from onboard.criteria.waves.rolling import Oscillator, oscillator
from onboard.criteria.waves.spectra import HEIGHT_SHARES, effective_slope
from onboard.grounds.climate import Climate
from onboard.grounds.names import shipped
from onboard.hydrostatics.on_waves import gm_on_waves, gz_on_waves
from onboard.physics import KNOT_M_S
from onboard.vessel.model import Vessel
from onboard.vessel.windage import highest_cabin_m
from onboard.words.phrases import Figure, Sayable, Words, listed

_USUAL_DAMPING_RATIO = (0.01, 0.15)
_LEAST_STANDARD_DEG = 0.1  # keeps the index of DS1b finite once the deck edge is under


def assess_waves(assessment: Assessment) -> Iswi | None:
    """On the climate of the assessment's ground. None where she does not float."""
    if assessment.stability is None:
        return None
    return _Boat(assessment.vessel, assessment.stability, assessment.ground.climate).iswi()


def _standard(key: str, value: float, valid: bool = True) -> Criterion:
    return Criterion(key, value, STANDARDS[key], valid)


class _Boat:
    """What the five failure modes share. A criterion that depends on damping comes once for each that is tried."""

    def __init__(self, vessel: Vessel, stability: Stability, climate: Climate) -> None:
        self.vessel, self.spec, self.stability, self.climate = vessel, vessel.spec, stability, climate
        self.calm, self.form = stability.calm, stability.form
        self.speed_m_s = self.spec.service_speed_kn * KNOT_M_S
        self.factors = (1.0,) if self.spec.roll.damping else (1.0, 2.0, 0.5)
        self.roll = oscillator(self.form, self.calm.gm_m)
        # Free surface would flatter the accelerations, so they take the solid GM.
        self.stiff_roll = oscillator(self.form, self.calm.solid_gm_m)
        upright = vessel.hull.upright
        draught_m = upright.level_draught_m(self.calm.mass.volume_m3)
        full_m = max(upright.level_draught_m(vessel.weigh(vessel.fully_loaded()).volume_m3), draught_m, 1e-3)
        self.level = LevelTrim(upright, self.spec.lpp_m, self.spec.depth_m, draught_m, full_m)
        midship_coefficient = float(upright.immersed(full_m).area_m2.max()) / (self.spec.beam_m * full_m)
        self.r_pr = parametric_roll.r_pr(self.form, midship_coefficient)
        heights_m = HEIGHT_SHARES * self.spec.lpp_m
        self.waves = gz_on_waves(vessel.hull, self.calm, stability.side.toward, self.spec.lpp_m, heights_m)

    def iswi(self) -> Iswi:
        modes = (self._dead_ship, self._acceleration, self._pure_loss, self._parametric_roll, self._surf_riding)
        found = [criteria for mode in modes for criteria in mode()]
        tried = [
            Iswi(self.climate.name, {criteria[0].key: criteria[index % len(criteria)] for criteria in found})
            for index in range(len(self.factors))
        ]
        values = [each.value for each in tried]
        return replace(
            tried[0],
            out_of_scope=frozenset(self._out_of_scope()),
            damping_range=(min(values), max(values)) if len(values) > 1 else None,
            estimates=dict(self._estimates()),
        )

    def _dampings(self, roll: Oscillator) -> list[Oscillator]:
        return [roll.damped_by(factor) for factor in self.factors]

    def _slope(self, roll: Oscillator) -> partial[np.ndarray]:
        return partial(effective_slope, hull=self.calm.immersed, draught_m=self.form.draught_m, gm_m=roll.gm_m)

    def _dead_ship(self) -> Iterator[list[Criterion]]:
        windage, sides = self.stability.windage, self.calm.sides
        winds = {
            toward: dead_ship.ds1(side.curve, side.intact_to_deg, self.form, windage, self.roll.period_s)
            for toward, side in sides.items()
        }
        lee = sides[min(winds, key=lambda toward: (winds[toward].ratio, -winds[toward].steady_heel_deg))]
        yield [_standard("DS1a", winds[lee.toward].ratio)]
        heels = []
        for toward, wind in winds.items():
            limit_deg = max(weather.steady_heel_limit_deg(sides[toward].deck_edge_deg), _LEAST_STANDARD_DEG)
            heels.append(Criterion("DS1b", wind.steady_heel_deg, limit_deg))
        yield [max(heels, key=lambda criterion: criterion.pi)]
        if self.calm.gm_m <= 0:
            yield [_standard("DS2", 1.0)]
            return
        flooding_deg = lee.intact_to_deg, sides[-lee.toward].intact_to_deg
        slope = self._slope(self.roll)
        sea = dead_ship.BeamSea(lee.curve, flooding_deg, self.form, windage, self.roll, slope, self.climate)
        yield [_standard("DS2", sea.ds2(roll)) for roll in self._dampings(self.roll)]

    @cached_property
    def _manned_m(self) -> list[tuple[float, float]]:
        places_m = [(place.position_m[0], place.position_m[2]) for place in self.spec.manned_places]
        return places_m or [highest_cabin_m(self.vessel.profile)]

    def _acceleration(self) -> Iterator[list[Criterion]]:
        stations = [acceleration.Station.at(x_m, z_m, self.form) for x_m, z_m in self._manned_m]
        slope = self._slope(self.stiff_roll)
        yield [_standard("EA1", acceleration.ea1_m_s2(self.form, self.stiff_roll.period_s, self.r_pr, stations, slope))]
        dampings = self._dampings(self.stiff_roll)
        yield [_standard("EA2", acceleration.ea2(roll, stations, slope, self.climate)) for roll in dampings]

    def _pure_loss(self) -> Iterator[list[Criterion]]:
        gm_m = pure_loss.pl1_m(self.level, self.calm.immersed.km_m - self.calm.gm_m, self.climate)
        yield [_standard("PL1", gm_m, self.level.no_tumblehome)]
        worst = pure_loss.worst_crest(self.waves, self.form, self.speed_m_s)
        yield [_standard("PL2", max(pure_loss.pl2(worst, self.spec.lpp_m, self.climate)))]

    def _parametric_roll(self) -> Iterator[list[Criterion]]:
        ratio = parametric_roll.pr1(self.level, self.roll.gm_m, self.climate)
        yield [Criterion("PR1", ratio, self.r_pr, self.level.no_tumblehome and self.calm.gm_m > 0)]
        gm_m = gm_on_waves(self.vessel.hull, self.calm, *self.climate.reference_waves()[1:])
        yield [_standard("PR2a", parametric_roll.pr2a(gm_m, self.roll, self.r_pr, self.speed_m_s, self.climate))]
        stable, length_m = self.stability.side.curve.stable_range, self.spec.lpp_m
        largest_deg = parametric_roll.largest_roll_deg(
            self.waves,
            self._dampings(self.roll),
            length_m,
            self.speed_m_s * parametric_roll.HEADINGS,
            stable.rest_deg if stable else 90.0,
        )
        heights_m = self.waves.height_m
        yield [_standard("PR2b", parametric_roll.pr2b(each, heights_m, length_m, self.climate)) for each in largest_deg]

    def _surf_riding(self) -> Iterator[list[Criterion]]:
        hull, length_m = self.calm.immersed, self.spec.lpp_m
        froude = self.form.froude_number(self.speed_m_s) if length_m < surf_riding.SR1_LENGTH_M else 0.0
        yield [Criterion("SR1", froude, surf_riding.SR1_FROUDE)]
        surge = surf_riding.Surge(
            self.form.volume_m3,
            self.spec.propeller or propulsion.assumed_propeller(self.form),
            propulsion.resistance_curve(self.spec.resistance, self.form, hull),
        )
        sections = surf_riding.SectionAreas(hull.x_m, hull.area_m2 * hull.length_m, hull.draught_m)
        yield [_standard("SR2", surf_riding.sr2(surge, sections, length_m, self.speed_m_s, self.climate))]

    def _out_of_scope(self) -> Iterator[str]:
        beam_m, height_m = self.spec.beam_m, max(z_m for _, z_m in self._manned_m) - self.calm.draught_m
        if height_m <= 0.7 * beam_m or self.calm.solid_gm_m <= 0.08 * beam_m:
            yield "acceleration"
        if self.form.froude_number(self.speed_m_s) <= pure_loss.APPLIES_ABOVE_FROUDE:
            yield "pure_loss"

    def _estimates(self) -> Iterator[tuple[str, Sayable]]:
        spec, form = self.spec, self.form
        if spec.roll.damping is None:
            held = Words("Held within its range: {inputs}.", inputs=listed([Words(name) for name in self.roll.clamped]))
            yield (
                "damping",
                (Words("No roll damping given: simplified Ikeda method."), held if self.roll.clamped else ""),
            )
        ratio = self.roll.mu_at_amplitude_per_s(15) / self.roll.omega_rad_s
        if not _USUAL_DAMPING_RATIO[0] <= ratio <= _USUAL_DAMPING_RATIO[1]:
            note = Words(
                "Her damping ratio at 15°, {ratio}, is outside the usual 0.01 to 0.15.", ratio=Figure(ratio, "", 3)
            )
            yield "damping_ratio", note
        if spec.resistance is None:
            yield "resistance", propulsion.RESISTANCE_ASSUMPTION
        if spec.propeller is None:
            yield "propeller", propulsion.PROPELLER_ASSUMPTION
        if not spec.manned_places:
            x, z = (Figure(float(place_m), "m", 1) for place_m in self._manned_m[0])
            yield (
                "manned_places",
                Words("No manned place given: assumed one in the wheelhouse, at x {x}, z {z}.", x=x, z=z),
            )
        if self.climate.assumption:
            yield "wave_climate", shipped(self.climate.assumption)
        if self.calm.gm_m < self.roll.gm_m:
            gm = Figure(self.roll.gm_m, "m")
            yield "no_gm", Words("She has no roll period: the criteria that need one take GM as {gm}.", gm=gm)
        if self.stiff_roll.period_s < acceleration.SHORT_PERIOD_S:
            note = Words("She rolls so fast that EA2 is integrated beyond IMO's 2 rad/s, to take in her resonance.")
            yield "ea2_range", note
        if (
            form.beam_m / form.draught_m >= 3.5
            or not 0.7 <= form.kg_m / form.draught_m <= 1.5
            or self.roll.period_s >= 20
        ):
            yield (
                "weather_tables",
                Words("Her proportions lie outside those that the weather criterion's tables rest on."),
            )
