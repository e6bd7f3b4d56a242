"""A hull's shape against her beam and depth. One far from her length is refused as it is read."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from onboard.hydrostatics.hull import Hull
from onboard.hydrostatics.sections import Sections
from onboard.vessel.doubts import Doubt
from onboard.vessel.schema import VesselFile

_DECK_OFF, _BULWARK = 0.03, 0.2  # of her depth
_BEAM_OFF, _FENDERS = 0.02, 0.05  # of her beam
_SHIP_M = 50.0  # a ship's beam is often given at her waterline
_LOW_DECK_PERCENT = 20  # of her length: more than a stern ramp, and less than the working deck abaft a forecastle


def of_shape(path: Path, spec: VesselFile, sections: Sections, hull: Hull) -> Iterator[Doubt]:
    x_m, _, edge_m = hull.deck_edge_m.T
    amidships_m = float(edge_m[np.abs(x_m - hull.midships_m).argmin()])
    deck_m = min(amidships_m, float(np.percentile(edge_m, _LOW_DECK_PERCENT)))
    if deck_m > (1 + _DECK_OFF) * spec.depth_m and not spec.complete_superstructure:
        yield Doubt(
            f"deck at {deck_m:.2f}",
            f"hull: the top of her side is at {deck_m:.2f} m or more, but depth_m is {spec.depth_m:g}. If that is a "
            "bulwark top, it is false buoyancy: end the shape at the deck. If not, check depth_m and her baseline.",
            refuses=path if deck_m > (1 + _BULWARK) * spec.depth_m else None,
        )
    elif amidships_m < (1 - _DECK_OFF) * spec.depth_m:
        yield Doubt(
            f"deck at {amidships_m:.2f}",
            f"hull: amidships her deck edge is at {amidships_m:.2f} m, but depth_m is {spec.depth_m:g}. Check "
            "depth_m and her baseline.",
        )
    y_m, z_m = hull.midship_outline_m[: len(hull.midship_outline_m) // 2].T
    beam_m, afloat_m = float(np.ptp(sections.box_m()[1])), 2 * np.interp(spec.depth_m / 2, z_m, y_m)
    may_flare = spec.lpp_m > _SHIP_M or beam_m < (1 + _FENDERS) * spec.beam_m
    if min(abs(each_m / spec.beam_m - 1) for each_m in (beam_m, afloat_m if may_flare else beam_m)) > _BEAM_OFF:
        yield Doubt(
            f"beam {beam_m:.2f}", f"hull: it is {beam_m:.2f} m wide, but beam_m is {spec.beam_m:g}. Check both."
        )
