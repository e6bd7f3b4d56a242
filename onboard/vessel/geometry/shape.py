"""What every format gives, and what the vessel file says about it."""

from dataclasses import dataclass
from pathlib import Path

from onboard.files.errors import InputError
from onboard.hydrostatics.sections import Sections
from onboard.physics import Floats
from onboard.vessel.geometry.spec import UNITS_M, GeometrySpec

# How far a hull may reach from her origin, as shares of her stated dimensions.
_AFT, _FORWARD = (-0.25, 0.1), (0.9, 1.3)
HALF_BEAM = (0.45, 0.56)
_BOTTOM, _TOP = (-0.6, 0.25), (0.95, 5.0)
LENGTH = (_FORWARD[0] - _AFT[1], _FORWARD[1] - _AFT[0])
HEIGHT = (_TOP[0] - _BOTTOM[1], _TOP[1] - _BOTTOM[0])
_CRACK, _GAP = 5e-4, 5e-3  # of the beam: what always counts as joined, and what `close` joins


@dataclass(frozen=True)
class Dimensions:
    lpp_m: float
    beam_m: float
    depth_m: float


@dataclass(frozen=True)
class Shape:
    """Cut along her length and in metres, but otherwise as the file has it."""

    path: Path
    sections: Sections
    unit: str  # the file's
    notes: tuple[str, ...] = ()
    axes: str = "xyz"  # the file's names for the sections' x, y and z
    upright: bool = False  # its format puts y across and z vertical
    mirrored: bool = False  # its format gives one side, and the other has been added
    bow_sign: int | None = None  # where its format fixes the directions, that of the bow along x
    closed: bool = True  # every outline is known to be a loop
    ends_open: bool = False


@dataclass(frozen=True)
class Brief:
    vessel_path: Path
    spec: GeometrySpec
    stated: Dimensions

    @property
    def crack_m(self) -> float:
        return (_GAP if self.spec.close else _CRACK) * self.stated.beam_m

    def refusal(self, *problems: str) -> InputError:
        return InputError(self.vessel_path, *(f"hull: {problem}" for problem in problems))

    def unit_of(self, length: float) -> str:
        """The units are too far apart for two to fit. If none does, the check of her size refuses her."""
        fitting = (unit for unit, unit_m in UNITS_M.items() if within(length * unit_m / self.stated.lpp_m, LENGTH))
        return self.spec.units or next(fitting, "m")

    def misfits(self, box_m: Floats) -> list[str]:
        """The stated dimensions that a hull which spans this box cannot have."""
        along, across, height = box_m / [[self.stated.lpp_m], [self.stated.beam_m], [self.stated.depth_m]]
        fits = {
            "lpp_m": within(along[0], _AFT) and within(along[1], _FORWARD),
            "beam_m": within(-across[0], HALF_BEAM) and within(across[1], HALF_BEAM),
            "depth_m": within(height[0], _BOTTOM) and within(height[1], _TOP),
        }
        return [key for key, fit in fits.items() if not fit]

    def misfit(self, box_m: Floats, keys: list[str], axes: str, fix: str) -> InputError:
        spans = [f"{axis} {low:.2f} to {high:.2f}" for axis, (low, high) in zip(axes, box_m + 0.0, strict=True)]
        stated = ", ".join(f"{key} = {getattr(self.stated, key):g}" for key in keys)
        return self.refusal(f"it spans {spans[0]}, {spans[1]} and {spans[2]} m, which does not fit {stated}. {fix}")


def within(value: float, limits: tuple[float, float]) -> bool:
    return bool(limits[0] <= value <= limits[1])
