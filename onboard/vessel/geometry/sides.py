"""Which axis runs across her, where her centreline is, and whether the file has one side or both."""

from dataclasses import dataclass, replace

import numpy as np

from onboard.hydrostatics.sections import Sections
from onboard.physics import Floats
from onboard.vessel.geometry.shape import HALF_BEAM, HEIGHT, LENGTH, Brief, Shape, within
from onboard.vessel.geometry.spec import UNITS_M

_STRAIGHT = 0.025  # of the beam: how far a keel's side may stand off the centreplane
_EXACT = 0.005
_FIX = "Check those dimensions, and that the file holds the hull alone, square to its axes."


@dataclass(frozen=True)
class Sides:
    shape: Shape  # with both sides, y across her and 0 on her centreline
    half: bool
    centre_m: float  # where the file had her centreline


@dataclass(frozen=True)
class _Reading:
    across: int  # which of the sections' two axes
    half: bool


def find_sides(shape: Shape, brief: Brief) -> Sides:
    low_m, high_m = (span_m[~np.isnan(span_m[:, 0])] for span_m in shape.sections.spans_m())
    reading = _reading(shape, brief, low_m, high_m)
    cut, axes = shape.sections, shape.axes
    if reading.across:
        cut, axes = Sections(cut.bounds_m, cut.strip, cut.end_m[:, ::-1], cut.start_m[:, ::-1]), axes[0] + axes[:0:-1]
    centre_m = _centre_m(shape, brief, reading, low_m[:, reading.across], high_m[:, reading.across])
    cut = cut.measured_from(y_m=centre_m)
    if reading.half:
        other = cut.mirrored()
        start_m, end_m = np.concatenate([cut.start_m, other.start_m]), np.concatenate([cut.end_m, other.end_m])
        cut = Sections(cut.bounds_m, np.tile(cut.strip, 2), start_m, end_m)
    return Sides(replace(shape, sections=cut, axes=axes), reading.half, centre_m)


def _reading(shape: Shape, brief: Brief, low_m: Floats, high_m: Floats) -> _Reading:
    spec, stated, box_m = brief.spec, brief.stated, shape.sections.box_m()
    allowed = [
        _Reading(across, half)
        for across in ((0,) if shape.upright else (0, 1))
        for half in ((False,) if shape.mirrored else (False, True) if spec.half is None else (spec.half,))
        if all(
            direction is None or direction[-1] == shape.axes[axis]
            for direction, axis in ((spec.forward, 0), (spec.starboard, 1 + across), (spec.up, 2 - across))
        )
    ]
    if not allowed:
        axes = f"her length is along {shape.axes[0]}{', and her height along z' if shape.upright else ''}"
        raise brief.refusal(f"in {shape.path.name}, {axes}. Correct forward, starboard and up.")
    if _Reading(0, False) in allowed and shape.axes == "xyz" and not brief.misfits(box_m):
        return _Reading(0, False)

    def misfits(reading: _Reading) -> list[str]:
        across_m, height_m = np.ptp(box_m[1 + reading.across]), np.ptp(box_m[2 - reading.across])
        if reading.half and spec.centreline is not None:  # one hull of a catamaran stands clear of it
            across_m = np.abs(box_m[1 + reading.across] - spec.centreline * UNITS_M[shape.unit]).max()
        fits = {
            "lpp_m": within(np.ptp(box_m[0]) / stated.lpp_m, LENGTH),
            "beam_m": within(across_m / stated.beam_m / (1 if reading.half else 2), HALF_BEAM),
            "depth_m": within(height_m / stated.depth_m, HEIGHT),
        }
        return [key for key, fit in fits.items() if not fit]

    def looks_it(reading: _Reading) -> bool:
        edges_m = low_m[:, reading.across], high_m[:, reading.across]
        if reading.half:
            return bool(spec.half or _straight_sides_m(*edges_m, stated.beam_m))
        middle_m = float(box_m[1 + reading.across].mean())
        return spec.centreline is not None or _is_level(np.mean(edges_m, axis=0), middle_m, stated.beam_m)

    if not (sized := [reading for reading in allowed if not misfits(reading)]):
        taken = "" if shape.unit == "m" else f" Its figures were taken to be in {shape.unit}."
        raise brief.misfit(box_m, min(map(misfits, allowed), key=len), shape.axes, _FIX + taken)
    if not (likely := [reading for reading in sized if looks_it(reading)]):
        raise brief.refusal(
            f"{shape.path.name} is neither two like sides nor one side with a straight centreline. Check beam_m, and "
            "that she is square to the file's axes; or give half = true or false, and centreline."
        )
    # A whole hull with a flat deck also looks like a half on its side.
    likely = [reading for reading in likely if not reading.half] or likely
    if len(likely) == 1:
        return likely[0]
    # Her half beam is much like her height. The usual z will do if she narrows to a stem that stands along it.
    shares = (high_m - low_m) / np.ptp(box_m[1:], axis=1)
    ends = np.minimum(shares[:10].mean(axis=0), shares[-10:].mean(axis=0))
    for reading in likely:
        if shape.axes[2 - reading.across] == "z" and ends[reading.across] < 0.8 * ends[1 - reading.across]:
            return reading
    first, second = sorted(shape.axes[1:])
    raise brief.refusal(f'her height could be along {first} or {second}. Say which way is up, as in up = "+{second}".')


def _is_level(values_m: Floats, at_m: float, beam_m: float) -> bool:
    return bool((np.abs(values_m - at_m) <= _STRAIGHT * beam_m).mean() >= 0.95)


def _straight_sides_m(low_m: Floats, high_m: Floats, beam_m: float) -> list[float]:
    """Where she is cut off by a plane from end to end."""
    sides = ((low_m, float(low_m.min())), (high_m, float(high_m.max())))
    return [plane_m for side_m, plane_m in sides if _is_level(side_m, plane_m, beam_m)]


def _centre_m(shape: Shape, brief: Brief, reading: _Reading, low_m: Floats, high_m: Floats) -> float:
    beam_m = brief.stated.beam_m
    if brief.spec.centreline is not None:
        return brief.spec.centreline * UNITS_M[shape.unit]
    if not reading.half:
        fits = within(-low_m.min() / beam_m, HALF_BEAM) and within(high_m.max() / beam_m, HALF_BEAM)
        return 0.0 if fits else float(low_m.min() + high_m.max()) / 2
    planes_m = _straight_sides_m(low_m, high_m, beam_m)
    if any(abs(plane_m) <= _EXACT * beam_m for plane_m in planes_m):
        return 0.0
    # Just off zero, it may be the side of a keel and not the centreplane.
    if len(planes_m) == 1 and abs(planes_m[0]) > 2 * _STRAIGHT * beam_m:
        return planes_m[0]
    axis = shape.axes[1 + reading.across]
    raise brief.refusal(f"it is one side of her, with no clear centreline. Give centreline, as the file's {axis}.")
