"""Where an unrecorded weight or pull can act on a boat. Places that her file does not give are our own judgement."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum, auto
from functools import lru_cache

from onboard.physics import SEA_T_M3
from onboard.vessel.model import Vessel
from onboard.vessel.spaces import Bilge, Load, Soundings, Stowage
from onboard.vessel.weight import Box, Point, Weight

_RAIL_ABOVE_DECK_M, _RAIL_REACH = 1.2, (0.0, 0.65)  # the second is of her length, from aft
_OFF_CENTRE = 0.15  # of her beam: a place further out than this shows by heel, and one nearer by trim
_OVERLOADED = {"hanging": 3.0, "deck": 1.5, "hold": 1.2}  # times what it is meant for
_MOST_SHARE = 0.6  # of her lightship
_ALOFT_A_BEAM = 0.45  # above her deck
# From and to, as shares of her length; breadth, of her beam; and floor, of her depth.
_AFT_SPACE, _HOLD_SPACE, _FORWARD_SPACE = (0.0, 0.22, 0.8, 0.5), (0.27, 0.52, 0.85, 0.3), (0.52, 0.78, 0.8, 0.3)
_DECK_SPACE = 0.05, 0.55, 0.9, 1.0


class Kind(StrEnum):
    PULL = auto()  # of gear, at her rail, her stern or a point that her file gives
    BLOCK = auto()
    CATCH = auto()  # or other weight, on a deck or in a hold
    WATER = auto()
    ALOFT = auto()


@dataclass(frozen=True)
class Cause:
    kind: Kind
    place: Stowage | Point
    x_m: tuple[float, float]  # it may act anywhere between these
    most_t: float
    side: int = 0  # 1 starboard, −1 port, 0 on or near the centreline
    load: str | None = None  # of her file
    bilge: str | None = None  # of her file

    def weight(self, mass_t: float, x_m: float, on_top_of_t: float = 0.0) -> Weight:
        if not isinstance(self.place, Stowage):
            return Weight(mass_t=mass_t, lcg_m=x_m, tcg_m=self.place[1], vcg_m=self.place[2])
        under, whole = self.place.contents(on_top_of_t), self.place.contents(on_top_of_t + mass_t)
        z_m = (whole.mass_t * whole.centre_m[2] - under.mass_t * under.centre_m[2]) / max(mass_t, 1e-6)
        free_surface_t_m = max(whole.free_surface_t_m - under.free_surface_t_m, 0.0)
        return Weight(mass_t=mass_t, lcg_m=x_m, tcg_m=whole.centre_m[1], vcg_m=z_m, free_surface_t_m=free_surface_t_m)


@dataclass(frozen=True)
class Causes:
    """All those of one boat."""

    listed: tuple[Cause, ...]
    stern: Cause
    hold_water: Cause
    deck_water: Cause  # only a loll tells it from a pull
    aloft: Cause
    bilges: Mapping[str, Cause]  # each counts while it is wet


@lru_cache(maxsize=1)
def causes_of(vessel: Vessel) -> Causes:
    spec, most_t = vessel.spec, _MOST_SHARE * vessel.lightship.mass_t
    rail_m = max(spec.depth_m + _RAIL_ABOVE_DECK_M, spec.deck_well.box_m[2][1] if spec.deck_well else 0.0)

    def side_of(y_m: float) -> int:
        return (y_m > _OFF_CENTRE * spec.beam_m) - (y_m < -_OFF_CENTRE * spec.beam_m)

    def at(kind: Kind, point_m: Point) -> Cause:
        return Cause(kind, point_m, (point_m[0], point_m[0]), most_t, side_of(point_m[1]))

    def water(aft: float, forward: float, breadth: float, floor: float, top_m: float = spec.depth_m) -> Cause:
        ends_m, half_m = (aft * spec.lpp_m, forward * spec.lpp_m), breadth * spec.beam_m / 2
        box_m: Box = ends_m, (-half_m, half_m), (floor * spec.depth_m, top_m)
        return Cause(Kind.WATER, Stowage(Soundings.of_box(box_m), SEA_T_M3, bulk=True), ends_m, most_t)

    def of_load(key: str, load: Load) -> Cause:
        x_m, y_m, _ = load.contents(load.max_t).centre_m
        kind = Kind.BLOCK if load.kind == "hanging" else Kind.WATER if load.use == "water" else Kind.CATCH
        kind = Kind.PULL if load.is_warp else kind
        return Cause(kind, load.place, (x_m, x_m), _OVERLOADED[load.kind] * load.max_t, side_of(y_m), key)

    def of_bilge(key: str, bilge: Bilge) -> Cause:
        x_m = bilge.contents(bilge.depth_m / 2).centre_m[0]
        return Cause(Kind.WATER, bilge.stowage, (x_m, x_m), bilge.capacity_t, bilge=key)

    reach_m = _RAIL_REACH[0] * spec.lpp_m, _RAIL_REACH[1] * spec.lpp_m
    rails = [Cause(Kind.PULL, (0.0, side * spec.beam_m / 2, rail_m), reach_m, most_t, side) for side in (1, -1)]
    aft, hold, forward = (water(*space) for space in (_AFT_SPACE, _HOLD_SPACE, _FORWARD_SPACE))
    points = [at(Kind.PULL, point.position_m) for point in spec.gear_points]
    loads = [of_load(key, load) for key, load in vessel.loads.items()]
    # At an end, water is taken where the space's middle is. A hold's middle is too near hers to tell anything by.
    ends = [Cause(Kind.WATER, each.place, (sum(each.x_m) / 2,) * 2, most_t) for each in (aft, forward)]
    towing_points = [each for each in points if not each.side and each.x_m[0] < spec.lpp_m / 3]
    return Causes(
        listed=(*rails, *points, *loads, *ends, hold),
        stern=min(towing_points, key=lambda each: each.x_m, default=at(Kind.PULL, (0.0, 0.0, rail_m))),
        hold_water=hold,
        deck_water=water(*_DECK_SPACE, top_m=rail_m),
        aloft=at(Kind.ALOFT, (spec.lpp_m / 2, 0.0, spec.depth_m + _ALOFT_A_BEAM * spec.beam_m)),
        bilges={key: of_bilge(key, bilge) for key, bilge in vessel.bilges.items()},
    )
