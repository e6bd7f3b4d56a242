"""What is really so aboard the example boat, whatever her sensors know of it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from importlib import resources
from pathlib import Path

from onboard.physics import SEA_T_M3
from onboard.vessel.condition import read_condition
from onboard.vessel.model import Loading
from onboard.vessel.reader import read_vessel
from onboard.vessel.schema import Weight

from .rolling import lever_of

EXAMPLE = Path(str(resources.files("onboard.config"))) / "example"
FIRST_CONDITION = "1-leaving-port.toml"
FIELD_OF_FEED = {
    "tanks.fuel_port": "fuel_percent",
    "tanks.fuel_starboard": "fuel_percent",
    "tanks.ballast": "ballast_percent",
    "loads.hold": "hold_t",
    "loads.deck": "deck_t",
    "loads.hook": "hook_t",
}
_GALLOWS_M = 6.0, 3.0, 4.0
_ENGINE_ROOM_M = 11.0, 0.7  # x and z of her bilge
_BILGE_FREE_SURFACE_M = 8.0  # tonne-metres a tonne, as the water spreads up her floors


@dataclass(frozen=True)
class Truth:
    latitude_deg: float = 42.150
    longitude_deg: float = -9.05
    speed_kn: float = 0.5
    heading_deg: float = 250.0
    wind_m_s: float = 9.0
    wind_abeam: float = 0.0  # 1 heels her to starboard
    wind_astern: float = 0.0  # above a half, it blows from abaft her beam
    swing_deg: float = 6.0  # the mean of the highest third of her rolls
    fuel_percent: float = 55.0
    ballast_percent: float = 0.0
    hold_t: float = 3.0
    deck_t: float = 0.0
    hook_t: float = 0.0
    hook_sensor_dead: float = 0.0  # dead when above nought
    # No sensor weighs these.
    snag_t: float = 0.0
    water_t: float = 0.0
    bilge_t: float = 0.0

    @property
    def wind_off_bow_deg(self) -> float:
        forward_deg = -math.degrees(math.asin(self.wind_abeam))
        return (180 - forward_deg if self.wind_astern > 0.5 else forward_deg) % 360


@dataclass(frozen=True, eq=False)
class Stiffness:
    heel_deg: float  # at rest, with no wind
    gm_m: float
    gz_m: Callable[[float], float]  # of radians


class Boat:
    def __init__(self, cache_dir: Path) -> None:
        self.vessel = read_vessel(EXAMPLE / "vessel.toml", cache_dir)
        self._first = read_condition(EXAMPLE / FIRST_CONDITION, self.vessel).loading
        self._settled = lru_cache(maxsize=16)(self._settle)

    def stiffness(self, truth: Truth) -> Stiffness:
        weights = {name: round(value, 2) for name, value in vars(truth).items() if name.endswith("_t")}
        still = Truth(fuel_percent=round(truth.fuel_percent), ballast_percent=round(truth.ballast_percent), **weights)
        return self._settled(still)

    def loading(self, truth: Truth, heel_deg: float) -> Loading:
        """Water on deck lies as a wedge against the starboard bulwark, whose shape goes with her heel."""
        assert self.vessel.spec.deck_well
        (aft_m, forward_m), (_, side_m), (deck_m, _) = self.vessel.spec.deck_well.box_m
        area_m2, slope = (
            truth.water_t / SEA_T_M3 / (forward_m - aft_m),
            math.tan(math.radians(min(max(heel_deg, 1), 60))),
        )
        width_m = min(math.sqrt(2 * area_m2 / slope), 2 * side_m)
        depth_m = 2 * area_m2 / width_m if width_m else 0.0
        x_m, y_m, z_m = _GALLOWS_M
        unweighed = (
            Weight(
                mass_t=truth.water_t,
                lcg_m=(aft_m + forward_m) / 2,
                tcg_m=side_m - width_m / 3,
                vcg_m=deck_m + depth_m / 3,
            ),
            Weight(mass_t=truth.snag_t, lcg_m=x_m, tcg_m=y_m, vcg_m=z_m),
            Weight(
                mass_t=truth.bilge_t,
                lcg_m=_ENGINE_ROOM_M[0],
                vcg_m=_ENGINE_ROOM_M[1],
                free_surface_t_m=_BILGE_FREE_SURFACE_M * truth.bilge_t,
            ),
        )
        loading = self._first.changed({feed: getattr(truth, name) for feed, name in FIELD_OF_FEED.items()})
        return replace(loading, weights=loading.weights + unweighed)

    def _settle(self, truth: Truth) -> Stiffness:
        heel_deg = 5.0
        for _ in range(4 if truth.water_t else 1):
            calm = self.vessel.floats(self.vessel.weigh(self.loading(truth, heel_deg)))
            heel_deg = calm.rest[0] if calm and calm.rest else 90.0
        if calm is None:
            return Stiffness(heel_deg, 0.0, lambda heel_rad: -1.0)
        curve = calm.sides[1].curve
        return Stiffness(heel_deg, calm.gm_m, lever_of(curve.heel_deg, curve.gz_m))
