"""Reads a hull's shape, and checks it against her stated dimensions."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from onboard.files.errors import InputError
from onboard.hydrostatics.sections import Sections, cut_mesh
from onboard.vessel.geometry.offsets import read_offsets
from onboard.vessel.geometry.spec import GeometrySpec
from onboard.vessel.geometry.stl import read_closed_mesh

_AXES = "Use metres, with x forward from the aft perpendicular, y from the centreline and z up from the baseline."


@dataclass(frozen=True)
class Dimensions:
    lpp_m: float
    beam_m: float
    depth_m: float


@dataclass(frozen=True)
class Geometry:
    sections: Sections
    understood: tuple[str, ...] = ()  # what was detected, converted, mended or closed, for `adriza check`


def read_geometry(vessel_path: Path, spec: GeometrySpec, stated: Dimensions) -> Geometry:
    folder = vessel_path.parent
    sections = cut_mesh(read_closed_mesh(folder / spec.mesh)) if spec.mesh else read_offsets(folder / str(spec.offsets))
    if problems := list(_misfits(stated, sections)):
        raise InputError(vessel_path, *problems)
    return Geometry(sections)


def _misfits(spec: Dimensions, sections: Sections) -> Iterator[str]:
    aft_m, forward_m = sections.bounds_m[[0, -1]]
    (port_m, bottom_m), (starboard_m, top_m) = sections.start_m.min(axis=0), sections.start_m.max(axis=0)
    fits = {
        "lpp_m": -0.25 <= aft_m / spec.lpp_m <= 0.1 and 0.9 <= forward_m / spec.lpp_m <= 1.3,
        "beam_m": all(0.45 <= half_m / spec.beam_m <= 0.56 for half_m in (-port_m, starboard_m)),
        "depth_m": -0.6 <= bottom_m / spec.depth_m <= 0.25 and 0.95 <= top_m / spec.depth_m <= 5,
    }
    if misfits := [f"{key} = {getattr(spec, key):g}" for key, fit in fits.items() if not fit]:
        yield (
            f"hull: it spans x {aft_m:.2f} to {forward_m:.2f}, y {port_m:.2f} to {starboard_m:.2f} and "
            f"z {bottom_m:.2f} to {top_m:.2f}, which does not fit {', '.join(misfits)}. {_AXES} Give both sides."
        )
