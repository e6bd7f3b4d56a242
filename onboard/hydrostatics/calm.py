"""How she floats in calm water: upright, and heeled to either side."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from onboard.hydrostatics.bonjean import HEEL_COS, HEEL_DEG, HEEL_SIN
from onboard.hydrostatics.curve import GzCurve, join_sides
from onboard.hydrostatics.equilibrium import Equilibria, Mass, Waterlines
from onboard.hydrostatics.hull import PORT, STARBOARD, Hull
from onboard.hydrostatics.upright import Immersed
from onboard.physics import Floats

_EVERY_HEEL = np.arange(len(HEEL_DEG))
_SETTLED = 3e-4  # of the hull's height
LEVEL_M = 1e-3  # a smaller lever at 0° is no list


@dataclass(frozen=True, eq=False)
class Side:
    """The boat heeled towards one side, with a degree between entries."""

    toward: int
    curve: GzCurve
    equilibria: Equilibria
    flooding_deg: float | None
    freeboard_m: Floats  # the least anywhere along the deck edge
    deck_edge_deg: float | None
    known_to_deg: int = 90

    @cached_property
    def intact_to_deg(self) -> float:
        """Where the curve stops counting: she floods, would go down by one end, or her book ends."""
        afloat = self.equilibria.afloat
        last_deg = float(min(90 if afloat.all() else max(int(afloat.argmin()) - 1, 0), self.known_to_deg))
        return last_deg if self.flooding_deg is None else min(self.flooding_deg, last_deg)


@dataclass(frozen=True, eq=False)
class Flotation:
    """Draught, trim and GM are those of the boat held upright at free trim."""

    mass: Mass
    draught_m: float
    trim_slope: float
    immersed: Immersed
    sides: dict[int, Side]
    low_side: int  # the side that she falls to from upright, however slightly
    lists: bool
    km_m: float
    # Where the figures are a book's, `immersed` and the equilibria are those of an equivalent hull under this weight.
    hull_mass: Mass
    beyond_tables: float = 0.0
    deeper_m: float = 0.0  # than that hull floats

    @property
    def gm_m(self) -> float:
        return self.km_m - self.mass.fluid_kg_m

    @property
    def solid_gm_m(self) -> float:
        return self.km_m - self.mass.kg_m

    @cached_property
    def rest(self) -> tuple[float, float] | None:
        """Her list or loll, positive to starboard, and the least freeboard there; None if she capsizes."""
        side = self.sides[self.low_side]
        if (stable := side.curve.stable_range) is None:
            return None
        return side.toward * stable.rest_deg, float(np.interp(stable.rest_deg, HEEL_DEG, side.freeboard_m))


def float_calm(hull: Hull, mass: Mass, openings_m: Floats) -> Flotation | None:
    """None where she has no floating position: too heavy for her hull, or down by one end."""
    if mass.volume_m3 >= hull.volume_m3:
        return None
    # The heavy side goes first and starts the other, so that a mirrored loading takes the very same steps.
    heavy = PORT if mass.tcg_m < 0 else STARBOARD
    waterlines = _at_level_trim(hull, heavy, mass)
    near = waterlines.balance(mass, heavy, _SETTLED)
    if not near.afloat[0]:
        return None
    if hull.symmetric and mass.tcg_m == 0:
        far = near
    else:
        far = (waterlines if hull.symmetric else _at_level_trim(hull, -heavy, mass)).balance(mass, -heavy, _SETTLED)

    # On a symmetric hull only the weights turn her at 0°; the tables' rounding must not pick a side.
    upright_gz_m = -abs(mass.tcg_m) if hull.symmetric else float(near.gz_m[0])
    curve = join_sides(HEEL_DEG, np.concatenate([[upright_gz_m], near.gz_m[1:]]), far.gz_m)
    slope = float(near.slope[0])
    draught_m, immersed = hull.upright.settle(mass.volume_m3, float(near.height_m[0]), slope)
    return Flotation(
        mass=mass,
        draught_m=draught_m,
        trim_slope=slope,
        immersed=immersed,
        sides={
            heavy: _side(hull, heavy, curve, near, openings_m),
            -heavy: _side(hull, -heavy, curve.reversed(), far, openings_m),
        },
        low_side=heavy if upright_gz_m <= 0 else -heavy,
        lists=abs(upright_gz_m) >= LEVEL_M,
        km_m=immersed.km_m,
        hull_mass=mass,
    )


def _at_level_trim(hull: Hull, toward: int, mass: Mass) -> Waterlines:
    side = hull.sides[toward]
    return Waterlines(side, _EVERY_HEEL, side.level_height_m(mass.volume_m3), np.zeros(len(_EVERY_HEEL)))


def _side(hull: Hull, toward: int, curve: GzCurve, equilibria: Equilibria, openings_m: Floats) -> Side:
    dry_m = least_height_m(hull, toward, equilibria, openings_m)
    freeboard_m = least_height_m(hull, toward, equilibria, hull.low_deck_edge_m[toward])
    return Side(toward, curve, equilibria, immersion_deg(dry_m), freeboard_m, immersion_deg(freeboard_m))


def flooding_also_at(calm: Flotation, hull: Hull, points_m: Floats) -> Flotation:
    """With more openings, which no table of her book counts."""

    def sooner(side: Side) -> Side:
        wet_deg = immersion_deg(least_height_m(hull, side.toward, side.equilibria, points_m - [0, 0, calm.deeper_m]))
        angles_deg = [each for each in (side.flooding_deg, wet_deg) if each is not None]
        return replace(side, flooding_deg=min(angles_deg, default=None))

    return replace(calm, sides={toward: sooner(side) for toward, side in calm.sides.items()})


def least_height_m(hull: Hull, toward: int, equilibria: Equilibria, points_m: Floats) -> Floats:
    """Above the water, at each heel. It is linear in (x, y, z), so one product gives it for every point and heel."""
    plane = np.array([-equilibria.slope, -toward * HEEL_SIN, HEEL_COS])
    water_m = equilibria.height_m - equilibria.slope * hull.midships_m
    return np.asarray((points_m @ plane).min(axis=0, initial=1e3) - water_m)


def immersion_deg(height_m: Floats) -> float | None:
    wet = int((height_m <= 0).argmax())
    if height_m[wet] > 0:
        return None
    return float(wet - height_m[wet] / (height_m[wet] - height_m[wet - 1])) if wet else 0.0
