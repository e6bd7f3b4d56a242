"""A tank against itself, and against the hull around it."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from onboard.hydrostatics.sections import Sections
from onboard.vessel.doubts import Doubt
from onboard.vessel.schema import VesselFile
from onboard.vessel.spaces import Soundings

_SLACK = 0.03  # of the beam: how far outside her plating a centre may seem to lie
_DEEPEST = 4.0  # times her depth, which allows for a sounding pipe
_LONGEST, _WIDEST = 1.5, 1.3  # times her length and beam


def of_tank(path: Path, spec: VesselFile, key: str, space: Soundings, shape: Sections | None) -> Iterator[Doubt]:
    """With no `shape`, her hull is only fitted, so her main dimensions stand for it."""
    name, half_m3 = f"tanks.{key}", space.capacity_m3 / 2
    x_m, y_m, z_m = space.centre_at(space.capacity_m3)
    if not _is_inside(spec, shape, x_m, y_m, z_m):
        place = f"x {x_m:.2f}, y {y_m:z.2f}, z {z_m:.2f}"
        yield Doubt(
            f"{name} at {place}",
            f"{name}: its centre, at {place} m, is outside her hull. Measure x forward from the aft perpendicular, y "
            "from the centreline and z up from the baseline.",
        )
    if (
        deep_m := float(space.level_m[-1] - space.level_m[1 if len(space.level_m) > 2 else 0])
    ) > _DEEPEST * spec.depth_m:
        text = f"{name}: its levels reach {space.level_m[-1]:g} m, and her depth is {spec.depth_m:g}. Give their unit."
        yield Doubt(f"{name} {deep_m:g} deep", text, refuses=path)
    elif space.is_guessed:  # it could stand higher still, or to one side
        yield Doubt(
            "",
            f"{name}: its table does not say where it lies. Add its box_m. Until then it is taken to stand on her "
            "deck, amidships, and to be as wide as she is.",
        )
    elif spec.tanks[key].table:
        _, length_m, breadth_m = space.surface_at(half_m3)
        inertia_m4 = space.at(half_m3, space.inertia_m4)
        if not inertia_m4 or length_m > _LONGEST * spec.lpp_m or breadth_m > _WIDEST * spec.beam_m:
            yield Doubt(
                f"{name} inertia {inertia_m4:.3g}",
                f"{name}: half full, its free surface has an inertia of {inertia_m4:.3g} m⁴, which no surface of "
                f"{length_m * breadth_m:.3g} m² in this hull has. Check that column and its unit.",
            )


def _is_inside(spec: VesselFile, shape: Sections | None, x_m: float, y_m: float, z_m: float) -> bool:
    """Or over her deck."""
    slack_m = _SLACK * spec.beam_m
    if shape is None:
        along = -0.1 * spec.lpp_m <= x_m <= 1.05 * spec.lpp_m
        return along and abs(y_m) <= spec.beam_m / 2 and z_m >= -0.2 * spec.depth_m
    low_m, high_m = (ends_m[np.abs(shape.x_m - x_m).argmin()] for ends_m in shape.spans_m())
    along = shape.bounds_m[0] <= x_m <= shape.bounds_m[-1]
    return bool(along and low_m[0] - slack_m <= y_m <= high_m[0] + slack_m and z_m >= low_m[1] - slack_m)
