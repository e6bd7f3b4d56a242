"""Turns a hull to face forward and upright, and finds her origin. A wrong guess would move every weight."""

from dataclasses import dataclass

from onboard.hydrostatics.sections import Sections
from onboard.vessel.geometry import orientation
from onboard.vessel.geometry.shape import Brief
from onboard.vessel.geometry.sides import Sides
from onboard.vessel.geometry.spec import UNITS_M

_SAME = 0.01  # of the length or depth: what a rounded dimension may differ by


@dataclass(frozen=True)
class Placed:
    sections: Sections
    forward: int  # the signs of the file's axes
    up: int
    notes: tuple[str, ...] = ()


def place(sections: Sections, sides: Sides, brief: Brief) -> Placed:
    shape, spec = sides.shape, brief.spec
    misfits = brief.misfits(sections.box_m())
    # She already lies in our frame, in metres and whole.
    as_is = shape.axes == "xyz" and shape.unit == "m" and not (misfits or sides.half or sides.centre_m)
    usual_up = shape.axes[2] == "z" and ("depth_m" not in misfits or bool(shape.bow_sign))
    up = _sign(spec.up, orientation.up_sign(sections), int(usual_up), as_is or bool(shape.bow_sign))
    usual_bow = shape.bow_sign or int(as_is)
    forward = _sign(spec.forward, orientation.bow_sign(sections), usual_bow, binding=True)
    doubts = []
    if not (forward := forward or _either(sections, 0, brief)):
        doubts.append(_doubt("forward", "which end is her bow", shape.axes[0], usual_bow))
    if not (up := up or _either(sections, 2, brief)):
        doubts.append(_doubt("up", "which way is up", shape.axes[2], int(usual_up)))
    usual = bool(shape.bow_sign) or (shape.axes == "xyz" and min(forward, up) >= 0)
    if not (usual or spec.starboard or orientation.is_alike_both_ways(sections, 1)):
        doubts.append(_doubt("starboard", "which of her unlike sides is starboard", shape.axes[1], 0))
    if doubts:
        raise brief.refusal(*doubts)

    turned = sections.flipped(forward < 0, str(spec.starboard).startswith("-"), up < 0)
    notes = []
    if shape.axes != "xyz" or min(forward, up) < 0:
        notes.append(f"In the file, forward is {_named(forward, shape.axes[0])} and up is {_named(up, shape.axes[2])}.")
    scales_m = forward * UNITS_M[shape.unit], up * UNITS_M[shape.unit]
    x_m, z_m = _origin_m(turned, sides, brief, scales_m, as_is and min(forward, up) > 0)
    if notes or x_m or z_m or not as_is:
        notes.append(
            f"Her aft perpendicular is at the file's {shape.axes[0]} = {x_m / scales_m[0] + 0:g}, "
            f"and her baseline at its {shape.axes[2]} = {z_m / scales_m[1] + 0:g}."
        )
    return Placed(turned.measured_from(x_m=x_m, z_m=z_m), forward, up, tuple(notes))


def _sign(declared: str | None, seen: int, usual: int, binding: bool) -> int:
    """0 if in doubt. Where the usual direction is binding, a form that says otherwise raises doubt."""
    if declared:
        return -1 if declared.startswith("-") else 1
    return 0 if binding and seen == -usual else seen or usual


def _either(sections: Sections, axis: int, brief: Brief) -> int:
    """For a hull that is alike both ways, the sign that suits her origin. Otherwise 0."""
    if not orientation.is_alike_both_ways(sections, axis):
        return 0
    return 1 if ("lpp_m", "beam_m", "depth_m")[axis] in brief.misfits(-sections.box_m()[:, ::-1]) else -1


def _named(sign: int, axis: str) -> str:
    return f"{'+' if sign > 0 else '-'}{axis}"


def _doubt(key: str, question: str, axis: str, usual: int) -> str:
    reason = (
        f"her form suggests {_named(-usual, axis)}, against the usual way" if usual else "her form does not show it"
    )
    return f'it is not sure {question}: {reason}. Give {key} = "+{axis}" or "-{axis}", as the file has it.'


def _origin_m(
    turned: Sections, sides: Sides, brief: Brief, scales_m: tuple[float, float], as_is: bool
) -> tuple[float, float]:
    """The file's own origin if it is a naval one, or else what her stated dimensions leave no doubt about."""
    spec, lpp_m, depth_m, axes = brief.spec, brief.stated.lpp_m, brief.stated.depth_m, sides.shape.axes
    x_m = None if spec.aft_perpendicular is None else spec.aft_perpendicular * scales_m[0]
    z_m = None if spec.baseline is None else spec.baseline * scales_m[1]
    if as_is:
        return x_m or 0.0, z_m or 0.0
    box_m = turned.box_m()
    (aft_m, bow_m), _, (bottom_m, _) = box_m
    misfits = brief.misfits(box_m)
    x_fits = "lpp_m" not in misfits and aft_m <= 2 * _SAME * lpp_m and bow_m >= (1 - 2 * _SAME) * lpp_m
    z_fits = "depth_m" not in misfits and bottom_m <= 2 * _SAME * depth_m
    # If the origin is off her in one direction, it may fit in another by chance.
    naval = (x_fits or x_m is not None) and (z_fits or z_m is not None)
    naval = naval and (not sides.centre_m or spec.centreline is not None)

    doubts = []
    if x_m is None and naval:
        x_m = 0.0
    elif x_m is None and abs(bow_m - aft_m - lpp_m) <= _SAME / 2 * lpp_m:
        x_m = float(aft_m)
    elif x_m is None:
        end, amidships, bow = (at_m / scales_m[0] + 0 for at_m in (aft_m, -lpp_m / 2, -lpp_m))
        doubts.append(
            f"it is not sure where her aft perpendicular lies. Give aft_perpendicular, as the file's {axes[0]}: her "
            f"stern ends at {end:g}; it is {amidships:g} if the origin is amidships, and {bow:g} if that is at the "
            "forward perpendicular."
        )
    keel_m, deck_m = orientation.midship_heights_m(turned, (aft_m + bow_m) / 2 if x_m is None else x_m + lpp_m / 2)
    if z_m is None and (naval or ("depth_m" not in misfits and abs(deck_m - depth_m) <= _SAME / 2 * depth_m)):
        z_m = 0.0
    elif z_m is None and abs(deck_m - bottom_m - depth_m) <= _SAME * depth_m:
        z_m = float(bottom_m)
    elif z_m is None:
        doubts.append(
            f"it is not sure where her baseline lies. Give baseline, as the file's {axes[2]}: amidships her keel is at "
            f"{keel_m / scales_m[1] + 0:g} and the top of her side at {deck_m / scales_m[1] + 0:g}."
        )
    if x_m is None or z_m is None:
        raise brief.refusal(*doubts)
    return x_m, z_m
