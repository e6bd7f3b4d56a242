"""The true boat: how she floats with all that is really aboard, and whether she passes."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from onboard.criteria.assessment import Assessment, assess
from onboard.grounds.chart import read_chart
from onboard.grounds.ground import Ground, unknown_ground
from onboard.vessel.condition import read_condition
from onboard.vessel.model import Loading, Vessel
from onboard.vessel.reader import read_vessel
from onboard.vessel.schema import Place
from onboard.vessel.weight import Weight

from .fleet import FIRST_CONDITION, SEINER, Design
from .free_water import FloodedVessel, FreeWater
from .rolling import lever_of
from .truth import OWN_FIELD_OF_FEED, Truth
from .waves import Waterplane

_MASSES = tuple(name for name in vars(Truth()) if name.endswith("_t"))
_LEVELS = tuple(name for name in vars(Truth()) if name.endswith("_percent"))
_SWITCHES = "fish_loose", "fuel_cross_open", "door_open", "block_swung"
_WHOLE = (*_LEVELS, *_SWITCHES, "wind_m_s")  # these go by whole numbers
_LOOSE_FISH_T_M3 = 0.9


@dataclass(frozen=True, eq=False)
class Afloat:
    """At rest in calm water."""

    margin: float  # by Adriza's criteria; below nought she fails
    heel_deg: float
    trim_deg: float  # bow up
    gm_m: float
    gz_m: Callable[[float], float]  # of radians
    waterplane: Waterplane
    windage_m3_t: float = 0.0  # her side's area times its lever, over her weight
    turning_lever_m: float = 0.0  # from G down to half her draught
    freeboard_m: float = 0.0  # amidships, the mean of both sides
    deck_is_dry: bool = False


class Boat:
    def __init__(self, cache_dir: Path, design: Design = SEINER, folder: Path | None = None) -> None:
        """`folder` has her files, if they are not the design's own."""
        folder = folder or design.folder
        self.design, self.vessel = design, read_vessel(folder / "vessel.toml", cache_dir)
        self._first = read_condition(folder / FIRST_CONDITION, self.vessel).loading
        self._with_door_open, self._chart = _with_door(self.vessel, design), read_chart()
        self._settled, self._ground_at = lru_cache(maxsize=256)(self._settle), lru_cache(maxsize=1)(self._ground)

    def afloat(self, truth: Truth) -> Afloat:
        """Weights go by steps of about a thousandth of her own, so that few loadings need working out."""
        step_t, now = self.design.step_t, vars(truth)
        masses_t = tuple([round(now[name] / step_t) * step_t for name in _MASSES])
        others = tuple([round(now[name]) for name in _WHOLE])
        ground = self._ground_at(round(truth.latitude_deg, 3), round(truth.longitude_deg, 3))
        return self._settled(masses_t + others, ground.cmo)

    def assess(self, truth: Truth, cmo: float) -> Assessment:
        """Trapped water takes its shape from her heel, which it helps to make."""
        vessel, heel_deg = self._with_door_open if truth.door_open > 0.5 else self.vessel, 5.0
        if truth.block_swung > 0.5:
            vessel = _with_block_swung(vessel)
        if waters := self._free_water(truth):
            vessel = FloodedVessel.of(vessel, waters)
        for _ in range(4 if truth.trapped_water_t else 0):
            calm = vessel.floats(vessel.weigh(self.loading(truth, heel_deg)))
            heel_deg = calm.rest[0] if calm and calm.rest else 90.0
        return assess(vessel, self.loading(truth, heel_deg), Ground(None, cmo), truth.wind_m_s)

    def loading(self, truth: Truth, heel_deg: float = 0.0) -> Loading:
        weights = [
            Weight(mass_t=mass_t, lcg_m=x_m, tcg_m=y_m, vcg_m=z_m)
            for name, (x_m, y_m, z_m) in self.design.places_m.items()
            if (mass_t := getattr(truth, name))
        ]
        weights += [water.weight for water in self._free_water(truth)]
        if truth.trapped_water_t:
            trapped = FreeWater(self.design.spaces_m["deck_water_t"], truth.trapped_water_t)
            weights.append(trapped.held_at(min(max(heel_deg, 1), 60)))
        if truth.fuel_cross_open > 0.5:
            weights.append(Weight(mass_t=0, lcg_m=0, vcg_m=0, free_surface_t_m=self._cross_flow_t_m()))
        amounts = truth.amounts | dict.fromkeys(OWN_FIELD_OF_FEED, 0.0)
        if truth.fish_loose > 0.5:
            amounts["loads.hold"] = 0.0
        loading = self._first.changed({feed: amounts[feed] for feed in self._first.amounts.keys() & amounts.keys()})
        return replace(loading, weights=(*loading.weights, *weights))

    def _free_water(self, truth: Truth) -> list[FreeWater]:
        spaces_m = self.design.spaces_m
        found = [FreeWater(box_m, getattr(truth, name)) for name, box_m in spaces_m.items()]
        if truth.fish_loose > 0.5:
            found.append(FreeWater(spaces_m["hold_water_t"], truth.hold_t, _LOOSE_FISH_T_M3))
        return [water for water in found if water.mass_t]

    def _cross_flow_t_m(self) -> float:
        """Joined tanks share one surface, which adds density × area × (distance from the centreline)² for each."""
        tanks = (self.vessel.tanks[f"fuel_{side}"] for side in ("port", "starboard"))
        return sum(
            tank.capacity_t / float(np.ptp(tank.space.level_m)) * tank.contents(50).centre_m[1] ** 2 for tank in tanks
        )

    def _ground(self, latitude_deg: float, longitude_deg: float) -> Ground:
        return self._chart.at(latitude_deg, longitude_deg) or unknown_ground()

    def _settle(self, values: tuple[float, ...], cmo: float) -> Afloat:
        truth = Truth().changed(dict(zip((*_MASSES, *_WHOLE), values, strict=True)))
        judged, spec = self.assess(truth, cmo), self.vessel.spec
        if (stability := judged.stability) is None:  # she sinks
            hull = Waterplane(spec.lpp_m, spec.beam_m, spec.depth_m)
            return Afloat(judged.margin, 90.0, 0.0, 0.0, lambda heel_rad: -1.0, hull)
        calm, mass, windage = stability.calm, judged.mass, stability.windage
        curve = calm.sides[1].curve
        return Afloat(
            margin=judged.margin,
            heel_deg=calm.rest[0] if calm.rest else 90.0,
            trim_deg=-math.degrees(math.atan(calm.trim_slope)),
            gm_m=calm.gm_m,
            gz_m=lever_of(curve.heel_deg, curve.gz_m),
            waterplane=Waterplane(spec.lpp_m, spec.beam_m, round(mass.volume_m3 / calm.immersed.waterplane_m2, 2)),
            windage_m3_t=windage.area_m2 * windage.lever_m / mass.displacement_t,
            turning_lever_m=mass.kg_m - calm.draught_m / 2,
            freeboard_m=spec.depth_m - calm.draught_m,
            deck_is_dry=bool(calm.rest and calm.rest[1] > 0),
        )


def _with_door(vessel: Vessel, design: Design) -> Vessel:
    door = Place(name="Door", position_m=design.door_m)
    spec = vessel.spec.model_copy(update={"openings": [*vessel.spec.openings, door]})
    return replace(vessel, spec=spec, openings_m=np.vstack([vessel.openings_m, design.door_m]))


def _with_block_swung(vessel: Vessel) -> Vessel:
    x_m, _, z_m = (hook := vessel.loads["hook"]).contents(1).centre_m
    return replace(vessel, loads={**vessel.loads, "hook": replace(hook, place=(x_m, vessel.spec.beam_m / 2, z_m))})
