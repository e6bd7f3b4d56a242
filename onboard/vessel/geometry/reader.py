"""Reads a hull's shape, brings it to our axes, and checks it against her stated dimensions."""

from dataclasses import dataclass, replace
from pathlib import Path

from onboard.files.errors import InputError
from onboard.hydrostatics.sections import Sections
from onboard.vessel.geometry.closing import check_closure, make_solid
from onboard.vessel.geometry.formats import GHS, other_format, read_mesh
from onboard.vessel.geometry.ghs import read_ghs
from onboard.vessel.geometry.mesh import shape_of_mesh
from onboard.vessel.geometry.offsets import read_offsets
from onboard.vessel.geometry.orientation import off_centre
from onboard.vessel.geometry.placing import place
from onboard.vessel.geometry.shape import Brief, Shape
from onboard.vessel.geometry.shape import Dimensions as Dimensions
from onboard.vessel.geometry.sides import find_sides
from onboard.vessel.geometry.spec import UNITS_M, GeometrySpec

_LEAST_BLOCK = 0.08  # of length × beam × depth: under the slenderest multihull, over any shell of plating
_LOPSIDED = 0.05  # of the beam
_FIX = "Check those, and aft_perpendicular, centreline and baseline, which are coordinates as the hull's file has them."


@dataclass(frozen=True)
class Geometry:
    sections: Sections
    understood: tuple[str, ...] = ()  # what was detected, converted, mended or closed, for `adriza check`


def read_geometry(vessel_path: Path, spec: GeometrySpec, stated: Dimensions) -> Geometry:
    brief = Brief(vessel_path, spec, stated)
    shape = _read(vessel_path.parent / str(spec.mesh or spec.offsets), brief)
    if not len(shape.sections.strip):
        raise _hollow(shape)
    sides = find_sides(shape, brief)
    solid, mended = make_solid(sides, brief)
    if (
        solid.sections.areas_m2() @ solid.sections.length_m
        < _LEAST_BLOCK * stated.lpp_m * stated.beam_m * stated.depth_m
    ):
        raise _hollow(shape)
    if spec.half is None and off_centre(solid.sections) > _LOPSIDED:
        fix = "Give both sides of every piece, or one side of every piece; or half = false if she is so built."
        raise brief.refusal(f"most of her volume lies to one side, as if half of the hull were missing. {fix}")
    placed = place(solid.sections, sides, brief)
    if misfits := brief.misfits(box_m := placed.sections.box_m()):
        raise brief.misfit(box_m, misfits, "xyz", _FIX)
    closed = check_closure(solid, sides, placed, brief)

    read = [] if shape.unit == "m" else [f"The hull's file is in {shape.unit}, and was converted to metres."]
    centre = f"the file's {sides.shape.axes[1]} = {sides.centre_m / UNITS_M[shape.unit]:g}"
    if sides.half:
        read.append(f"It holds one side of her, which was mirrored about {centre}.")
    elif sides.centre_m:
        read.append(f"Her centreline is at {centre}.")
    return Geometry(placed.sections, (*read, *placed.notes, *shape.notes, *mended, *closed))


def _read(path: Path, brief: Brief) -> Shape:
    try:
        if path.suffix.lower() in GHS:
            return read_ghs(path, brief)
        if not brief.spec.mesh:
            return read_offsets(path, brief)
        triangles, notes = read_mesh(path)
    except InputError as error:
        raise other_format(path, bool(brief.spec.mesh)) or error from None
    shape = shape_of_mesh(path, triangles, brief)
    return replace(shape, notes=(*notes, *shape.notes))


def _hollow(shape: Shape) -> InputError:
    fix = "Give the outside of her hull and deck as one surface, with no plate thickness."
    return InputError(shape.path, f"it encloses almost nothing, for a boat of her dimensions. {fix}")
