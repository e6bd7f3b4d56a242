"""The figures of a condition report, as points for the template's SVG. y runs down the page."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from onboard.criteria import water_on_deck, weather
from onboard.criteria.assessment import Assessment
from onboard.hydrostatics.bonjean import HEEL_DEG
from onboard.hydrostatics.on_waves import gz_on_waves
from onboard.monitor.views.cross_section import picture
from onboard.physics import Floats
from onboard.report.page import Fields
from onboard.words.translator import Translator

_PLOT_HEIGHT = 55.0  # beside a width of 90, a unit a degree
_CREST_STEEPNESS = 1 / 20


def _points(points_m: Iterable[Iterable[float]]) -> str:
    return " ".join(f"{across:.2f},{-up:.2f}" for across, up in points_m)


def _view(left_m: float, bottom_m: float, right_m: float, top_m: float) -> Fields:
    pad_m = 0.04 * (right_m - left_m)
    box_m = left_m - pad_m, -top_m - pad_m, right_m - left_m + 2 * pad_m, top_m - bottom_m + 2 * pad_m
    return {"box": " ".join(f"{each_m:.2f}" for each_m in box_m), "dot": pad_m / 4}


def side_view(found: Assessment) -> Fields:
    vessel, hull = found.vessel, found.vessel.hull
    deck_m, keel_m = hull.deck_edge_m[hull.deck_edge_m[:, 1] >= 0][:, [0, 2]], hull.upright.keel_line_m
    outline_m, profile_m = np.concatenate([deck_m, keel_m[::-1]]), np.array(vessel.profile.outline_m)
    (left_m, bottom_m), (right_m, top_m) = (pick([*outline_m, *profile_m], axis=0) for pick in (np.min, np.max))
    ends_m, water_m = np.array([left_m, right_m]) + np.array([-1, 1]) * (right_m - left_m), np.full(2, top_m)
    if found.stability:
        water_m = found.stability.calm.draught_m + found.stability.calm.trim_slope * (ends_m - hull.midships_m)
    return _view(left_m, bottom_m, right_m, top_m) | {
        "hull": _points(outline_m),
        "profile": _points([(x_m, max(z_m, vessel.spec.depth_m)) for x_m, z_m in profile_m]),
        "sea": _points([*zip(ends_m, water_m, strict=True), *((x_m, bottom_m - right_m) for x_m in ends_m[::-1])]),
        "g": (found.mass.lcg_m, -found.mass.kg_m),
        "openings": [(x_m, -z_m) for x_m, _, z_m in (*vessel.openings_m, *vessel.open_doors_m(found.loading))],
        "stacks": [_points(np.array(stack)) for stack in vessel.stacks(found.loading)],
    }


def section(found: Assessment) -> Fields:
    drawn, beam_m = picture(found, None), found.vessel.spec.beam_m
    top_m = max([1.6 * found.vessel.spec.depth_m, *(hook["at_m"][1] for hook in drawn["hooks"] if hook["mass_t"])])
    return _view(-0.8 * beam_m, -0.1 * beam_m, 0.8 * beam_m, top_m) | {
        **drawn,
        "hull": _points(drawn["outline_m"]),
        "sea": _points(
            [(-beam_m, drawn["water_m"]), (beam_m, drawn["water_m"]), (beam_m, -beam_m), (-beam_m, -beam_m)]
        ),
        "g": (found.mass.tcg_m, -found.mass.kg_m),
    }


def gz_plots(translator: Translator, found: Assessment) -> Iterator[Fields]:
    """Her curve with the levers that it must beat; then what is left of it on a wave."""
    if (stability := found.stability) is None:
        return
    say, side, vessel = translator.say, stability.side, found.vessel
    gz_m = side.curve.gz_m[-len(HEEL_DEG) :]
    gust_m = weather.wind_lever_m(
        weather.GUST_FACTOR * weather.fishing_pressure_pa(stability.windage), stability.windage, stability.form
    )
    levers = {say("Gust"): np.full(len(gz_m), gust_m)}
    if well := vessel.spec.deck_well:
        flooded = water_on_deck.residuals(well.box_m, side, found.mass, vessel.hull.midships_m)
        levers[say("GZ less water on deck")] = flooded.above_the_sea.gz_m
    height_m = _CREST_STEEPNESS * vessel.spec.lpp_m
    waves = gz_on_waves(vessel.hull, stability.calm, side.toward, vessel.spec.lpp_m, np.array([height_m]))
    on_wave_m = np.array([np.interp(HEEL_DEG, waves.heel_deg, row_m) for row_m in waves.gz_m[0]])
    extremes = {say("Least, as it passes"): on_wave_m.min(axis=0), say("Most"): on_wave_m.max(axis=0)}
    top_m = max(float(gz_m.max()), float(on_wave_m.max()), 0.2)
    for title, others in (
        (say("GZ in calm water"), levers),
        (say("GZ on a wave of her length, {height} high", height=translator.figure(height_m, "m", 1)), extremes),
    ):
        yield _plot(translator, title, {"GZ": gz_m, **others}, top_m, side.intact_to_deg)


def _plot(translator: Translator, title: str, curves_m: dict[str, Floats], top_m: float, end_deg: float) -> Fields:
    step_m = next(step for step in (0.05, 0.1, 0.2, 0.5, 1.0, 2.0, 5.0, math.ceil(top_m)) if top_m / step <= 5)
    ticks_m: Floats = np.arange(-1, math.ceil(top_m / step_m) + 1, dtype=np.float64) * step_m

    def down(lever_m: Floats) -> Floats:
        return np.asarray(_PLOT_HEIGHT * (ticks_m[-1] - lever_m) / np.ptp(ticks_m))

    return {
        "title": title,
        "height": _PLOT_HEIGHT,
        "ticks": [
            (round(y, 2), translator.figure(tick_m), tick_m == 0)
            for y, tick_m in zip(down(ticks_m), ticks_m, strict=True)
        ],
        "curves": [(label, _points(zip(HEEL_DEG, -down(curve_m), strict=True))) for label, curve_m in curves_m.items()],
        "end_deg": round(end_deg, 1),
    }
