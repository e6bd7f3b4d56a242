"""A hull's shape against her dimensions and her side view. One that is far from them is refused as it is read."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from onboard.hydrostatics.hull import Hull
from onboard.hydrostatics.sections import Sections
from onboard.vessel.doubts import Doubt
from onboard.vessel.schema import VesselFile

_MESH_OFF, _OFFSETS_OFF, _BULWARK = 0.03, 0.015, 0.2  # of her depth. Offsets are typed, so they can slip
_BEAM_OFF, _FENDERS = 0.02, 0.05  # of her beam
_RUDDER, _SHORT_BOW = 0.04, 0.03  # of her length: how far her perpendiculars may lie beyond her hull
_SAME_LENGTH, _SHIFTED = 0.015, 0.008  # of her length
_SHIP_M = 50.0  # a ship's beam is often given at her waterline
_LOW_DECK_PERCENT = 20  # of her length: more than a stern ramp, and less than the working deck abaft a forecastle


def of_shape(path: Path, spec: VesselFile, sections: Sections, hull: Hull) -> Iterator[Doubt]:
    yield from _depth(path, spec, hull)
    yield from _beam(spec, sections, hull)
    yield from _origin(spec, sections)


def _depth(path: Path, spec: VesselFile, hull: Hull) -> Iterator[Doubt]:
    x_m, _, edge_m = hull.deck_edge_m.T
    amidships_m = float(edge_m[np.abs(x_m - hull.midships_m).argmin()])
    deck_m = min(amidships_m, float(np.percentile(edge_m, _LOW_DECK_PERCENT)))
    off = _MESH_OFF if spec.hull.mesh else _OFFSETS_OFF
    if deck_m > (1 + off) * spec.depth_m and not spec.complete_superstructure:
        yield Doubt(
            f"deck at {deck_m:.2f}",
            f"hull: the top of her side is at {deck_m:.2f} m or more, but depth_m is {spec.depth_m:g}. If that is a "
            "bulwark top, it is false buoyancy: end the shape at the deck. If not, check depth_m and her baseline.",
            refuses=path if deck_m > (1 + _BULWARK) * spec.depth_m else None,
        )
    elif amidships_m < (1 - off) * spec.depth_m:
        yield Doubt(
            f"deck at {amidships_m:.2f}",
            f"hull: amidships her deck edge is at {amidships_m:.2f} m, but depth_m is {spec.depth_m:g}. Check "
            "depth_m and her baseline.",
        )


def _beam(spec: VesselFile, sections: Sections, hull: Hull) -> Iterator[Doubt]:
    y_m, z_m = hull.midship_outline_m[: len(hull.midship_outline_m) // 2].T
    beam_m, afloat_m = float(np.ptp(sections.box_m()[1])), 2 * np.interp(spec.depth_m / 2, z_m, y_m)
    may_flare = spec.lpp_m > _SHIP_M or beam_m < (1 + _FENDERS) * spec.beam_m
    if min(abs(each_m / spec.beam_m - 1) for each_m in (beam_m, afloat_m if may_flare else beam_m)) > _BEAM_OFF:
        yield Doubt(
            f"beam {beam_m:.2f}", f"hull: it is {beam_m:.2f} m wide, but beam_m is {spec.beam_m:g}. Check both."
        )


def _origin(spec: VesselFile, sections: Sections) -> Iterator[Doubt]:
    """A hull that lies too far forward or aft moves every weight the other way."""
    stern_m, bow_m = ends_m = sections.box_m()[0]
    key, lies = f"stern at {stern_m:z.2f}", f"hull: it runs from x = {stern_m:z.2f} to {bow_m:.2f} m"
    fix = "Measure x from her aft perpendicular, or give hull.aft_perpendicular."
    if stern_m > _RUDDER * spec.lpp_m or bow_m < (1 - _SHORT_BOW) * spec.lpp_m:
        yield Doubt(key, f"{lies}, so it does not reach both perpendiculars, at 0 and {spec.lpp_m:g}. {fix}")
    elif spec.windage:
        view_m = np.sort([x_m for x_m, _ in spec.windage.profile_m])[[0, -1]]
        off = (ends_m - view_m) / spec.lpp_m
        if off.prod() > 0 and np.ptp(off) < _SAME_LENGTH and abs(off.mean()) > _SHIFTED:
            yield Doubt(key, f"{lies}, but her side view runs from {view_m[0]:g} to {view_m[1]:g}. {fix}")
