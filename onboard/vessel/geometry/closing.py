"""What may be mended or closed in a hull's surface, and what must be refused."""

import numpy as np

from onboard.files.errors import InputError
from onboard.vessel.geometry.placing import Placed
from onboard.vessel.geometry.shape import Brief, Shape
from onboard.vessel.geometry.sides import Sides
from onboard.vessel.geometry.solid import Lid, Solid, enclose, is_counted_once
from onboard.vessel.geometry.spec import UNITS_M

_KEEL = 0.08  # of the beam: an opening no wider than this is the face of a keel or stem
_TRANSOM = 0.15  # of her length: how far a raked transom may reach
_LID_SLOPE = 0.2
_BULWARK = 1.2  # of her depth: a rim higher than this amidships is no deck edge


def make_solid(sides: Sides, brief: Brief) -> tuple[Solid, list[str]]:
    shape = sides.shape
    if shape.mirrored or (shape.closed and not sides.half and is_counted_once(shape.sections)):
        return Solid(shape.sections, [], []), []
    solid = enclose(shape.sections, brief.crack_m, brief.spec.close)
    if not brief.spec.close and (solid.strays_m or shape.ends_open):
        where = f"near {_in_file(sides, solid.strays_m[len(solid.strays_m) // 2])}" if solid.strays_m else "at an end"
        raise InputError(
            shape.path,
            f"the mesh is not closed: it is open {where}. Export it with the deck and transom, or put close = true "
            f"under [hull] in {brief.vessel_path.name} to close them flat.",
        )
    if solid.strays_m:
        raise _unclosable(shape, f"near {_in_file(sides, solid.strays_m[len(solid.strays_m) // 2])}")
    notes = []
    if shape.closed and not sides.half:
        notes.append("Its pieces overlap or repeat; what they share counts once.")
    elif not shape.closed:
        notes.append(f"Its surfaces were faced outward, and joined across any crack to {1000 * brief.crack_m:.0f} mm.")
    return solid, notes


def check_closure(solid: Solid, sides: Sides, placed: Placed, brief: Brief) -> list[str]:
    """Only a deck, a transom or the face of a keel may have been added. Says what was."""
    shape, stated = sides.shape, brief.stated
    x_m = placed.sections.x_m[:: placed.forward]  # by the strips of the file
    empty = (solid.sections.areas_m2() <= 0) & (np.abs(x_m / stated.lpp_m - 0.5) < 0.4)
    if not shape.closed and empty.any():
        raise _unclosable(shape, f"at {shape.axes[0]}={solid.sections.x_m[empty][0] / UNITS_M[shape.unit]:.2f}")
    decks: list[Lid] = []
    for lid in solid.lids:
        width_m, rise_m = np.abs(lid.ends_m[1] - lid.ends_m[0])
        if np.hypot(width_m, rise_m) <= _KEEL * stated.beam_m:
            continue
        is_deck = lid.facing == placed.up
        if rise_m > _LID_SLOPE * width_m or not (is_deck or x_m[lid.strip] - x_m.min() < _TRANSOM * stated.lpp_m):
            raise _unclosable(shape, f"near {_in_file(sides, (solid.sections.x_m[lid.strip], *lid.ends_m[0]))}")
        decks += [lid] * is_deck
    notes = ["Its open ends, and any gap along the keel, were closed flat."] if shape.ends_open or solid.lids else []
    if decks:
        baseline_m = placed.up * solid.sections.box_m()[2, int(placed.up < 0)] - placed.sections.box_m()[2, 0]
        heights_m = np.array([placed.up * lid.ends_m[:, 1].mean() - baseline_m for lid in decks])
        spans_her = len(decks) > len(x_m) / 2
        if spans_her and heights_m.min() > _BULWARK * stated.depth_m:
            raise brief.refusal(
                f"its open rim is nowhere under {heights_m.min():.2f} m, well above depth_m = {stated.depth_m:g}. A "
                "deck on the bulwark top would be false buoyancy: trim the mesh at the deck, or export the deck too."
            )
        notes.append(
            f"A flat deck was laid on its open rim, {heights_m.min():.2f} to {heights_m.max():.2f} m above the "
            "baseline. That rim must be her deck edge: if it is a bulwark top, her stability is overstated."
        )
    return notes


def _unclosable(shape: Shape, where: str) -> InputError:
    return InputError(
        shape.path,
        f"the mesh is not closed {where}, and that is no deck or transom. Mend the hole, or remove the sheet that "
        "has no thickness (such as a bulwark), and export it again.",
    )


def _in_file(sides: Sides, point_m: tuple[float, ...]) -> str:
    """A mirrored point may be on the side that the file lacks."""
    point = np.add(point_m, [0, sides.centre_m, 0]) / UNITS_M[sides.shape.unit]
    return ", ".join(sorted(f"{axis}={value:.2f}" for axis, value in zip(sides.shape.axes, point, strict=True)))
