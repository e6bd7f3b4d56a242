"""The level-trim hydrostatics that the first levels of pure loss and parametric roll share."""

from dataclasses import dataclass
from functools import cached_property

from onboard.hydrostatics.upright import Immersed, Upright


@dataclass(frozen=True, eq=False)
class LevelTrim:
    hull: Upright
    length_m: float
    depth_m: float
    draught_m: float
    full_draught_m: float

    @cached_property
    def immersed(self) -> Immersed:
        return self.hull.immersed(self.draught_m)

    def trough_inertia_m4(self, steepness: float) -> float:
        drop_m = min(max(self.draught_m - 0.25 * self.full_draught_m, 0.0), self.length_m * steepness / 2)
        return self.hull.immersed(self.draught_m - drop_m).inertia_m4

    def crest_inertia_m4(self, steepness: float) -> float:
        # Just under the deck: a rounding above a flat one, the waterplane is gone.
        rise_m = min(max(self.depth_m - 1e-3 - self.draught_m, 0.0), self.length_m * steepness / 2)
        return self.hull.immersed(self.draught_m + rise_m).inertia_m4

    @cached_property
    def no_tumblehome(self) -> bool:
        """Level 1 holds only if the hull above the water is at least as full as a wall-sided one."""
        here, to_deck = self.immersed, self.hull.immersed(self.depth_m)
        walled_m3 = here.waterplane_m2 * (self.depth_m - self.draught_m)
        return walled_m3 > 0 and to_deck.volume_m3 - here.volume_m3 >= walled_m3 * (1 - 1e-6)
