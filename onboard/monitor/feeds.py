"""What a sensor or an entry can set: each tank and load, and her position, speed, wind and roll."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from onboard.physics import KNOT_M_S
from onboard.vessel.model import Vessel

_HEAVE_ALLOWANCE = 1.2  # a weight swings this much as she heaves; more than that is more weight
_CREDIBLE_OVERLOAD = 3.0


@dataclass(frozen=True)
class Feed:
    key: str
    name: str
    unit: str
    accepts: Mapping[str, Callable[[float], float]]  # by what the sensor measures, the way to this feed's unit
    possible: tuple[float, float]
    smooth_s: float = 0.0
    quantity: str | None = None  # what feeds it with no binding at all
    # Of tanks and loads only:
    full: float | None = None
    rate_per_h: float | None = None
    swing: float | None = None  # the filter never reads less than the latest sample divided by this

    @property
    def is_tank(self) -> bool:
        return self.key.startswith("tanks.")

    @property
    def id(self) -> str:
        """Its name in the vessel file."""
        return self.key.partition(".")[2]

    def tidy(self, value: float) -> float:
        """A tank or load as it enters the loading: never below empty, and no finer than any sensor can tell."""
        return round(min(max(value, 0.0), 100.0), 1) if self.is_tank else round(max(value, 0.0), 3)


_NAVIGATION = (
    Feed("latitude", "Position", "°", {"angle": float}, (-90, 90), quantity="latitude_deg"),
    Feed("longitude", "Position", "°", {"angle": float}, (-180, 180), quantity="longitude_deg"),
    Feed("speed", "Speed", "kn", {"speed": lambda m_s: m_s / KNOT_M_S}, (0, 60), quantity="speed_kn"),
    Feed("wind", "Wind", "m/s", {"speed": float}, (0, 70), smooth_s=30.0, quantity="wind_m_s"),
    # Two roll periods of a typical boat: what is left is her steady heel.
    Feed("roll", "Roll", "°", {"angle": float}, (-180, 180), smooth_s=12.0, quantity="roll_deg"),
)


def feeds_of(vessel: Vessel) -> dict[str, Feed]:
    feeds = []
    for key, tank in vessel.tanks.items():
        accepts: dict[str, Callable[[float], float]] = {
            "share": float,
            "volume": tank.percent_of_volume,
            "level": tank.percent_of_level,
            "mass": tank.percent_of_mass,
        }
        feeds.append(Feed(f"tanks.{key}", tank.name, "%", accepts, (-5, 105), 10.0, None, 100.0, tank.rate_percent_h))
    for key, load in vessel.loads.items():
        possible_t = (-0.1 * load.max_t, _CREDIBLE_OVERLOAD * load.max_t)
        smooth_s, swing = (0.0, 1.0) if load.kind == "hanging" else (5.0, _HEAVE_ALLOWANCE)
        feeds.append(
            Feed(
                f"loads.{key}",
                load.name,
                "t",
                {"mass": float},
                possible_t,
                smooth_s,
                None,
                load.max_t,
                load.rate_t_h,
                swing,
            )
        )
    return {feed.key: feed for feed in (*feeds, *_NAVIGATION)}
