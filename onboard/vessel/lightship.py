"""Her lightship, from what an inclining test or a roll test measured."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import TYPE_CHECKING

import numpy as np

from onboard.hydrostatics.calm import Flotation
from onboard.hydrostatics.equilibrium import Mass
from onboard.physics import SEA_T_M3
from onboard.vessel.doubts import Doubt
from onboard.vessel.spaces import Contents, Load, Tank
from onboard.vessel.weight import Weight

if TYPE_CHECKING:
    from onboard.vessel.schema import StabilityTest, VesselFile

# GM = (f·B/T)². Fishing boats have 0.80 on average, and scatter by 0.05.
USUAL_ROLL_FACTOR, CAUTIOUS_ROLL_FACTOR = 0.80, 0.75
_STEPS, _SETTLED_M = 25, 2e-4
_MOVED_FAR = 0.025  # of her length
_SCATTER = 0.1  # of the largest heel: a reading this far off the line is a mistake, or a mooring line


class ImpossibleTestError(Exception):
    """With the key at fault and its mend."""


@dataclass(frozen=True)
class Found:
    day: date
    kind: str  # inclining or roll
    displacement_t: float
    gm_m: float
    measured: Weight
    lightship: Weight  # as it is taken: a roll test never lowers her G


def lightships(
    spec: VesselFile, floats: Callable[[Mass], Flotation | None], tanks: Mapping[str, Tank], loads: Mapping[str, Load]
) -> list[Found]:
    """Oldest first."""
    found: list[Found] = []
    for number, test in sorted(enumerate(spec.tests, 1), key=lambda pair: pair[1].date):
        before = found[-1].lightship if found else spec.lightship.weight if spec.lightship else None
        try:
            found.append(_from_test(spec, test, _aboard(spec, test, tanks, loads), before, floats))
        except ImpossibleTestError as error:
            raise ImpossibleTestError(f"tests[{number}].{error}") from None
    return found


def untold_tanks(spec: VesselFile) -> Iterator[Doubt]:
    """What such a tank held would count twice: in her lightship, and as it is entered."""
    for number, test in enumerate(spec.tests, 1):
        if test.tanks_percent is not None and "aboard" not in test.model_fields_set:
            for key in (key for key in spec.tanks if key not in test.tanks_percent):
                fix = f"Add {key} = PERCENT to its tanks_percent, even if that is 0."
                yield Doubt("", f"tests[{number}] does not say what tanks.{key} held. {fix}")


def moved_centre(spec: VesselFile, found: Sequence[Found]) -> Iterator[Doubt]:
    """Her trim in the first test is the one witness of her hull's origin that does not come from her papers."""
    if found and spec.lightship and not spec.hull.form:
        stated_m, tested_m = spec.lightship.lcg_m, found[0].measured.lcg_m
        if abs(tested_m - stated_m) > _MOVED_FAR * spec.lpp_m:
            yield Doubt(
                f"tested lcg {tested_m:.2f}",
                f"The test of {found[0].day} puts her lightship at x = {tested_m:.2f} m, but lightship.lcg_m is "
                f"{stated_m:g}. Check the test's trim, and that her hull and her weights have the same origin.",
            )


def _aboard(spec: VesselFile, test: StabilityTest, tanks: Mapping[str, Tank], loads: Mapping[str, Load]) -> Weight:
    """A space that the test names is weighed as the file now describes it, so measuring it corrects the test."""
    totals, tanks_percent = [Contents.of(test.aboard.weight)], test.tanks_percent or {}
    fuel = [key for key, tank in tanks.items() if tank.use == "fuel"]
    if _holds_guessed_fuel(spec, test) and not all(spec.tanks[key].estimated for key in fuel):
        totals, tanks_percent = [], dict.fromkeys(fuel, 100.0)
    for field, named, known in (("tanks_percent", tanks_percent, tanks), ("loads_t", test.loads_t, loads)):
        if strays := [key for key in named if key not in known]:
            raise ImpossibleTestError(f"{field}: she has no {strays[0]!r}. Give the names that her file now has.")
    parts = [tanks[key].contents(percent) for key, percent in tanks_percent.items()]
    parts += [loads[key].contents(mass_t) for key, mass_t in test.loads_t.items()]
    if not any(masses_t := [part.mass_t for part in parts]):
        return test.aboard.weight
    parts, masses_t = parts + totals, masses_t + [part.mass_t for part in totals]
    lcg_m, tcg_m, vcg_m = np.average([part.centre_m for part in parts], axis=0, weights=masses_t).tolist()
    free_surface_t_m = sum(part.free_surface_t_m for part in parts)
    return Weight(mass_t=sum(masses_t), lcg_m=lcg_m, tcg_m=tcg_m, vcg_m=vcg_m, free_surface_t_m=free_surface_t_m)


def _holds_guessed_fuel(spec: VesselFile, test: StabilityTest) -> bool:
    """Release 0.1.0's `init` wrote its guess at her full fuel as `aboard`, always at this place."""
    aboard = test.aboard
    off_m = math.dist((aboard.lcg_m, aboard.vcg_m), (0.47 * spec.lpp_m, 0.65 * spec.depth_m))
    as_written = aboard.model_fields_set == {"mass_t", "lcg_m", "vcg_m"} and test.tanks_percent is None
    return bool(spec.hull.form and test.roll_period_s and aboard.mass_t and as_written and off_m < 1e-4)


def _from_test(
    spec: VesselFile,
    test: StabilityTest,
    aboard: Weight,
    before: Weight | None,
    floats: Callable[[Mass], Flotation | None],
) -> Found:
    draught_m = spec.depth_m - test.freeboard_m if test.freeboard_m is not None else float(test.draught_m or 0)
    kg_m = before.vcg_m if before else 0.8 * spec.depth_m
    if test.trim_m is None and before:  # nothing says that G has moved along her
        lcg_m = (before.mass_t * before.lcg_m + aboard.mass_t * aboard.lcg_m) / (before.mass_t + aboard.mass_t)
        calm = _floating_at(spec, floats, draught_m, None, Mass(0.0, lcg_m, 0.0, kg_m))
    else:
        calm = _floating_at(spec, floats, draught_m, test.trim_m or 0.0, Mass(0.0, 0.47 * spec.lpp_m, 0.0, kg_m))
    weight_t = calm.mass.displacement_t
    gm_m = (
        _inclined_gm_m(test.inclining, weight_t)
        if test.inclining
        else _rolled_gm_m(spec, float(test.roll_period_s or 0))
    )
    if (light_t := weight_t - aboard.mass_t) < 0.2 * weight_t:
        raise ImpossibleTestError(f"aboard: {aboard.mass_t:g} t, but she displaced only {weight_t:.1f} t. Check both.")
    if not (kg_m := calm.km_m - gm_m - aboard.free_surface_t_m / weight_t) > 0.45 * spec.depth_m:
        key = "inclining" if test.inclining else "roll_period_s"
        fix = (
            "Give tonne-metres and degrees." if test.inclining else "Time a whole roll: port, starboard and port again."
        )
        raise ImpossibleTestError(
            f"{key}: it gives a GM of {gm_m:.2f} m, which puts G lower than in any such boat. {fix}"
        )
    lcg_m = calm.mass.lcg_m + calm.trim_slope * (calm.mass.kg_m - kg_m)
    if test.list_deg is None:
        tcg_m = before.tcg_m if before else 0.0
    else:
        tcg_m = (weight_t * gm_m * math.tan(math.radians(test.list_deg)) - aboard.mass_t * aboard.tcg_m) / light_t
    measured = Weight(
        name="Lightship",
        mass_t=light_t,
        lcg_m=(weight_t * lcg_m - aboard.mass_t * aboard.lcg_m) / light_t,
        tcg_m=tcg_m,
        vcg_m=(weight_t * kg_m - aboard.mass_t * aboard.vcg_m) / light_t,
    )
    taken = measured if test.inclining or not before else replace(measured, vcg_m=max(measured.vcg_m, before.vcg_m))
    return Found(test.date, "inclining" if test.inclining else "roll", weight_t, gm_m, measured, taken)


def roll_factor(spec: VesselFile) -> float:
    return spec.roll.factor or (CAUTIOUS_ROLL_FACTOR if spec.hull.form else USUAL_ROLL_FACTOR)


def _rolled_gm_m(spec: VesselFile, period_s: float) -> float:
    return (roll_factor(spec) * spec.beam_m / period_s) ** 2


def _inclined_gm_m(readings: list[tuple[float, float]], weight_t: float) -> float:
    """GM = M / (Δ·tan θ), from the straight line through every reading and the start."""
    moment_t_m, heel_deg = np.array([(0.0, 0.0), *readings]).T
    tangent = np.tan(np.radians(heel_deg))
    if np.ptp(moment_t_m) == 0 or (line := np.polyfit(moment_t_m, tangent, 1))[0] <= 0:
        raise ImpossibleTestError(
            "inclining: she does not heel the way the weights go. Give starboard as positive in both."
        )
    if (off := np.abs(tangent - np.polyval(line, moment_t_m))).max() > _SCATTER * np.abs(tangent).max():
        raise ImpossibleTestError(
            f"inclining: the heel of {heel_deg[off.argmax()]:g}° is out of line with the rest. Take it again."
        )
    return float(1 / (weight_t * line[0]))


def _floating_at(
    spec: VesselFile, floats: Callable[[Mass], Flotation | None], draught_m: float, trim_m: float | None, mass: Mass
) -> Flotation:
    """Finds the weight, and if the trim is known the LCG, at which she floats so."""
    if not 0.05 * spec.depth_m < draught_m < spec.depth_m:
        raise ImpossibleTestError(f"freeboard_m or draught_m: it does not fit depth_m = {spec.depth_m:g}. Give metres.")
    mass = replace(mass, displacement_t=0.25 * SEA_T_M3 * spec.lpp_m * spec.beam_m * draught_m)
    for _ in range(_STEPS):
        if (calm := floats(mass)) is None:
            break
        sink_m, tilt_m = draught_m - calm.draught_m, 0.0 if trim_m is None else trim_m - calm.trim_slope * spec.lpp_m
        if max(abs(sink_m), abs(tilt_m)) < _SETTLED_M:
            return calm
        bml_m = calm.immersed.longitudinal_bm_m
        weight_t = max(mass.displacement_t + SEA_T_M3 * calm.immersed.waterplane_m2 * sink_m, mass.displacement_t / 2)
        mass = replace(mass, displacement_t=weight_t, lcg_m=mass.lcg_m + 0.8 * tilt_m * bml_m / spec.lpp_m)
    raise ImpossibleTestError("trim_m: she cannot float at that draught and trim. Check both.")
