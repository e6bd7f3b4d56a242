"""All eleven wave criteria for a boat as loaded.

A high sea holds lower waves too, and a lower wave can be the worse one: it may be better tuned to her roll. So for one
sea, a criterion that rests on a regular wave takes the worst up to that height.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from onboard.criteria import weather
from onboard.criteria.assessment import Assessment
from onboard.criteria.waves import acceleration, dead_ship, parametric_roll, propulsion, pure_loss, surf_riding
from onboard.criteria.waves.boat import Boat
from onboard.criteria.waves.index import STANDARDS, Criterion, Iswi
from onboard.criteria.waves.rolling import LEAST_ESTIMATED_RATIO, Oscillator
from onboard.grounds.climate import Climate
from onboard.grounds.names import shipped
from onboard.hydrostatics.on_waves import gm_on_waves
from onboard.words.phrases import Figure, Phrase, Translatable, listed

_USUAL_DAMPING_RATIO = (0.01, 0.15)
_LEAST_STANDARD_DEG = 0.1  # keeps the index of DS1b finite once the deck edge is under


def assess_waves(assessment: Assessment) -> Iswi | None:
    """On the climate of the assessment's ground. None where she does not float."""
    if assessment.stability is None:
        return None
    return iswi_of(Boat(assessment.vessel, assessment.stability, assessment.ground.climate))


def _standard(key: str, value: float, valid: bool = True) -> Criterion:
    return Criterion(key, value, STANDARDS[key], valid)


def iswi_of(boat: Boat) -> Iswi:
    """A criterion that depends on damping comes once for each that is tried."""
    modes = (_dead_ship, _acceleration, _pure_loss, _parametric_roll, _surf_riding)
    found = [criteria for mode in modes for criteria in mode(boat)]
    tried = [
        Iswi(boat.climate.name, {criteria[0].key: criteria[index % len(criteria)] for criteria in found})
        for index in range(max(map(len, found)))
    ]
    values = [each.value for each in tried]
    return replace(
        tried[0],
        out_of_scope=frozenset(_out_of_scope(boat)),
        damping_range=(min(values), max(values)) if len(values) > 1 else None,
        estimates=dict(_estimates(boat)),
        is_one_sea=boat.climate.is_one_sea,
        calm_margin=boat.stability.tightest.margin,
    )


def _dampings(boat: Boat, roll: Oscillator) -> list[Oscillator]:
    return [roll] if boat.spec.roll.damping else [roll.damped_by(factor) for factor in (1.0, 2.0, 0.5)]


def beam_sea(boat: Boat, climate: Climate) -> dead_ship.BeamSea:
    lee, windward = boat.calm.sides[boat.lee], boat.calm.sides[-boat.lee]
    flooding_deg, windage = (lee.intact_to_deg, windward.intact_to_deg), boat.stability.windage
    return dead_ship.BeamSea(lee.curve, flooding_deg, boat.form, windage, boat.roll, boat.slope(boat.roll), climate)


def _dead_ship(boat: Boat) -> Iterator[list[Criterion]]:
    yield [_standard("DS1a", boat.winds[boat.lee].ratio)]
    heels = []
    for toward, wind in boat.winds.items():
        limit_deg = max(weather.steady_heel_limit_deg(boat.calm.sides[toward].deck_edge_deg), _LEAST_STANDARD_DEG)
        heels.append(Criterion("DS1b", wind.steady_heel_deg, limit_deg))
    yield [max(heels, key=lambda criterion: criterion.pi)]
    if boat.calm.gm_m <= 0:
        yield [_standard("DS2", 1.0)]
        return
    sea = beam_sea(boat, boat.climate)
    yield [_standard("DS2", sea.ds2(roll)) for roll in _dampings(boat, boat.roll)]


def _acceleration(boat: Boat) -> Iterator[list[Criterion]]:
    stiff, stations, slope = boat.stiff_roll, boat.stations, boat.slope(boat.stiff_roll)
    rolls = _dampings(boat, stiff)
    yield [_standard("EA1", acceleration.ea1_m_s2(boat.form, roll, stations, slope)) for roll in rolls]
    yield [_standard("EA2", acceleration.ea2(roll, stations, slope, boat.climate)) for roll in rolls]


def _pure_loss(boat: Boat) -> Iterator[list[Criterion]]:
    kg_m = boat.calm.immersed.km_m - boat.calm.gm_m
    gm_m = min(pure_loss.pl1_m(boat.level, kg_m, each) for each in boat.climate.with_lower_seas())
    yield [_standard("PL1", gm_m, boat.level.no_tumblehome)]
    worst = pure_loss.worst_crest(boat.waves, boat.form, boat.speed_m_s)
    worst = worst.with_lower_waves() if boat.climate.is_one_sea else worst
    yield [_standard("PL2", max(pure_loss.pl2(worst, boat.spec.lpp_m, boat.climate)))]


def _parametric_roll(boat: Boat) -> Iterator[list[Criterion]]:
    climate, heights_m = boat.climate, boat.waves.height_m
    yield [Criterion("PR1", boat.gm_swing, boat.r_pr, boat.level.no_tumblehome and boat.calm.gm_m > 0)]
    yield [_standard("PR2a", _pr2a(boat, climate.with_lower_seas()))]
    largest_deg = boat.largest_roll_deg(_dampings(boat, boat.roll), boat.speed_m_s * parametric_roll.HEADINGS)
    largest_deg = np.maximum.accumulate(largest_deg, axis=-1) if climate.is_one_sea else largest_deg
    yield [_standard("PR2b", parametric_roll.pr2b(each, heights_m, boat.spec.lpp_m, climate)) for each in largest_deg]


def _pr2a(boat: Boat, climates: list[Climate]) -> float:
    """In the worst of them. She is floated on all their waves at once."""
    _, length_m, height_m = np.hstack([each.reference_waves() for each in climates])
    gm_m = np.split(gm_on_waves(boat.vessel.hull, boat.calm, length_m, height_m), len(climates))
    return max(
        parametric_roll.pr2a(on_waves_m, boat.roll, boat.r_pr, boat.speed_m_s, climate)
        for on_waves_m, climate in zip(gm_m, climates, strict=True)
    )


def _surf_riding(boat: Boat) -> Iterator[list[Criterion]]:
    length_m = boat.spec.lpp_m
    froude = boat.form.froude_number(boat.speed_m_s) if length_m < surf_riding.SR1_LENGTH_M else 0.0
    yield [Criterion("SR1", froude, surf_riding.SR1_FROUDE)]
    yield [_standard("SR2", surf_riding.sr2(boat.surge, boat.sections, length_m, boat.speed_m_s, boat.climate))]


def _out_of_scope(boat: Boat) -> Iterator[str]:
    beam_m, height_m = boat.spec.beam_m, max(z_m for _, z_m in boat.manned_m) - boat.calm.draught_m
    if height_m <= 0.7 * beam_m or boat.calm.solid_gm_m <= 0.08 * beam_m:
        yield "acceleration"
    if boat.form.froude_number(boat.speed_m_s) <= pure_loss.APPLIES_ABOVE_FROUDE:
        yield "pure_loss"


def _estimates(boat: Boat) -> Iterator[tuple[str, Translatable]]:
    spec, form = boat.spec, boat.form
    if spec.roll.damping is None:
        held = Phrase("Held within its range: {inputs}.", inputs=listed([Phrase(name) for name in boat.roll.clamped]))
        raised = Phrase("Raised to {ratio} of critical.", ratio=Figure(LEAST_ESTIMATED_RATIO))
        method = Phrase("No roll damping given: simplified Ikeda method.")
        yield "damping", (method, held if boat.roll.clamped else "", raised if boat.roll.is_floored else "")
    ratio = boat.roll.damping_ratio
    if not _USUAL_DAMPING_RATIO[0] <= ratio <= _USUAL_DAMPING_RATIO[1]:
        note = Phrase(
            "Her damping ratio at 15°, {ratio}, is outside the usual 0.01 to 0.15.", ratio=Figure(ratio, "", 3)
        )
        yield "damping_ratio", note
    if spec.resistance is None:
        yield "resistance", propulsion.RESISTANCE_ASSUMPTION
    if spec.propeller is None:
        yield "propeller", propulsion.PROPELLER_ASSUMPTION
    if not spec.manned_places:
        x, z = (Figure(float(place_m), "m", 1) for place_m in boat.manned_m[0])
        yield (
            "manned_places",
            Phrase("No manned place given: assumed one in the wheelhouse, at x {x}, z {z}.", x=x, z=z),
        )
    if boat.climate.assumption:
        yield "wave_climate", shipped(boat.climate.assumption)
    if boat.calm.gm_m < boat.roll.gm_m:
        gm = Figure(boat.roll.gm_m, "m")
        yield "no_gm", Phrase("She has no roll period: the criteria that need one take GM as {gm}.", gm=gm)
    if boat.stiff_roll.period_s < acceleration.SHORT_PERIOD_S:
        note = Phrase("She rolls so fast that EA2 is integrated beyond IMO's 2 rad/s, to take in her resonance.")
        yield "ea2_range", note
    if form.beam_m / form.draught_m >= 3.5 or not 0.7 <= form.kg_m / form.draught_m <= 1.5 or boat.roll.period_s >= 20:
        yield (
            "weather_tables",
            Phrase("Her proportions lie outside those that the weather criterion's tables rest on."),
        )
