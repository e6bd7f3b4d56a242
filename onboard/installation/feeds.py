"""What a sensor or an entry can set: each amount of her loading, and her position, motion, wind and sea."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from onboard.physics import KNOT_M_S
from onboard.sensors.reading import ACCELERATION, DEPTH, HEAVE, WATER_SPEED
from onboard.vessel.model import ICE, MOST_ICE, Switch, Vessel
from onboard.vessel.spaces import Bilge, Contents, Load, Soundings, Tank
from onboard.words.phrases import Figure, Phrase, Translatable

_CREDIBLE_OVERLOAD = 3.0
_WET_M = 0.15
_SWITCH_KINDS = {"doors": "door", "valves": "valve", "loose": "loose", "overflows": "overflow"}


@dataclass(frozen=True)
class Feed:
    key: str
    name: Translatable
    unit: str
    accepts: Mapping[str, Callable[[float], float]]  # by what the sensor measures, the way to this feed's unit
    possible: tuple[float, float]
    smooth_s: float = 0.0
    quantity: str | None = None  # what feeds it with no binding at all
    stand_in: str | None = None  # another quantity, which serves only while nothing sends that one
    tallies: str | None = None  # of a deck scale: the load that its boxes add to
    is_needed: bool = True  # if not, its loss is no reason to leave green
    is_bearing: bool = False  # it wraps at north, so it cannot be averaged
    is_bulletin: bool = False  # it comes seldom, and each one stands alone
    # Of the amounts of her loading only:
    kind: str = ""  # tank, bilge, ice; or that of a load or a switch
    full: float | None = None
    rate_per_h: float | None = None
    side: int = 0  # 1 starboard, −1 port
    t_a_unit: float = 0.0  # of tanks and loads, between which weight can be moved
    unit_t: float | None = None  # of a string of pots, or a net
    worse: float | None = None  # of a switch
    is_catch: bool = False
    is_consumed: bool = False
    space: Soundings | None = None  # of a tank

    @property
    def is_tank(self) -> bool:
        return self.kind == "tank"

    @property
    def is_load(self) -> bool:
        return self.key.startswith("loads.")

    @property
    def load_kind(self) -> str | None:
        return self.kind if self.is_load else None

    @property
    def is_switch(self) -> bool:
        """It is 0 or 1. A bilge is a level, whatever its sensor."""
        return self.worse is not None

    @property
    def most(self) -> float:
        """That can be entered. Only a load can be heaped."""
        return self.possible[1] if self.is_load else self.full or 0.0

    @property
    def is_attitude(self) -> bool:
        return self.key in ("roll", "pitch")

    @property
    def is_coordinate(self) -> bool:
        return self.key in ("latitude", "longitude")

    @property
    def id(self) -> str:
        """Its name in the vessel file."""
        return self.key.partition(".")[2]

    def tidy(self, value: float) -> float:
        """An amount as it enters the loading: never below empty, and no finer than any sensor can tell."""
        value = max(value, 0.0) if self.is_load else min(max(value, 0.0), self.most)
        return round(value, 0 if self.is_switch else 1 if self.is_tank else 3)

    def wet_m(self, given_m: float | None) -> float:
        """The level at which a bilge is wet."""
        return max(self.tidy(given_m or min(_WET_M, self.most / 2)), 0.001)

    def in_words(self, value: float) -> Translatable:
        if self.kind in ("door", "valve"):
            return Phrase("OPEN") if value else Phrase("SHUT")
        if self.is_switch:
            return Phrase("yes") if value else Phrase("no")
        return Figure(value, self.unit, 1 if self.kind == "ice" else None)


def _bearing(key: str, name: Phrase) -> Feed:
    def wrapped(angle_deg: float) -> float:
        """An offset may carry it past north. What lies further off stays impossible."""
        return angle_deg % 360 if -360 <= angle_deg <= 720 else angle_deg

    return Feed(key, name, "°", {"angle": wrapped}, (0, 360), quantity=f"{key}_deg", is_needed=False, is_bearing=True)


_KNOTS = {"speed": lambda m_s: m_s / KNOT_M_S}
_NAVIGATION = (
    Feed("latitude", Phrase("Position"), "°", {"angle": float}, (-90, 90), quantity="latitude_deg"),
    Feed("longitude", Phrase("Position"), "°", {"angle": float}, (-180, 180), quantity="longitude_deg"),
    Feed("speed", Phrase("Speed"), "kn", _KNOTS, (0, 60), quantity="speed_kn", stand_in=WATER_SPEED, is_needed=False),
    Feed("wind", Phrase("Wind"), "m/s", {"speed": float}, (0, 70), smooth_s=30.0, quantity="wind_m_s"),
    # Two roll periods of a typical boat: what is left is her steady heel.
    Feed("roll", Phrase("Roll"), "°", {"angle": float}, (-180, 180), smooth_s=12.0, quantity="roll_deg"),
    Feed("pitch", Phrase("Pitch"), "°", {"angle": float}, (-90, 90), 12.0, quantity="pitch_deg", is_needed=False),
    Feed("heave", Phrase("Heave"), "m", {"level": float}, (-20, 20), quantity=HEAVE, is_needed=False),
    Feed(
        "acceleration",
        Phrase("Acceleration"),
        "m/s²",
        {"acceleration": float},
        (-30, 30),
        quantity=ACCELERATION,
        is_needed=False,
    ),
    Feed("depth", Phrase("Depth"), "m", {"level": float}, (0.1, 12_000), quantity=DEPTH, is_needed=False),
    _bearing("heading", Phrase("Heading")),
    _bearing("course", Phrase("Course")),
    _bearing("wind_from", Phrase("Wind direction")),
    Feed("wave_height", Phrase("Wave height"), "m", {"level": float}, (0, 20), is_needed=False, is_bulletin=True),
    Feed("wave_period", Phrase("Wave period"), "s", {"time": float}, (1, 30), is_needed=False, is_bulletin=True),
    replace(_bearing("wave_from", Phrase("Wave direction")), quantity=None, is_bulletin=True),
)


def feeds_of(vessel: Vessel) -> dict[str, Feed]:
    tanks = [_tank_feed(key, tank) for key, tank in vessel.tanks.items()]
    loads = [_load_feed(key, load) for key, load in vessel.loads.items()]
    scales = [_scale_feed(key, load) for key, load in vessel.loads.items() if load.is_catch]
    bilges = [_bilge_feed(key, bilge) for key, bilge in vessel.bilges.items()]
    switches = [_switch_feed(key, switch) for key, switch in vessel.switches.items()]
    ice = [Feed(ICE, Phrase("Ice"), "x", {}, (0, MOST_ICE), kind="ice", full=MOST_ICE)] * vessel.spec.icing
    return {feed.key: feed for feed in (*tanks, *loads, *bilges, *switches, *ice, *scales, *_NAVIGATION)}


def _tank_feed(key: str, tank: Tank) -> Feed:
    return Feed(
        key=f"tanks.{key}",
        name=tank.name,
        unit="%",
        accepts={
            "share": float,
            "volume": tank.percent_of_volume,
            "level": tank.percent_of_level,
            "mass": tank.percent_of_mass,
        },
        possible=(-5, 105),
        smooth_s=10.0,
        kind="tank",
        full=100.0,
        rate_per_h=tank.rate_percent_h,
        side=_side(tank.contents(100.0)),
        t_a_unit=tank.capacity_t / 100,
        is_consumed=tank.is_consumed,
        space=tank.space,
    )


def _load_feed(key: str, load: Load) -> Feed:
    return Feed(
        key=f"loads.{key}",
        name=load.name,
        unit="t",
        accepts={"mass": float},
        possible=(-0.1 * load.max_t, _CREDIBLE_OVERLOAD * load.max_t),
        smooth_s=12.0 if load.kind == "hanging" else 10.0,
        full=load.max_t,
        rate_per_h=load.rate_t_h,
        side=_side(load.contents(load.max_t)),
        kind=load.kind,
        t_a_unit=1.0,
        unit_t=load.unit_t if load.unit else None,
        is_catch=load.is_catch,
    )


def _bilge_feed(key: str, bilge: Bilge) -> Feed:
    return Feed(
        key=f"bilges.{key}",
        name=bilge.name,
        unit="m",
        accepts={"level": float, "state": float},
        possible=(-0.1 * bilge.depth_m, 2 * bilge.depth_m),  # a probe in a full space feels the sea above it
        smooth_s=15.0,
        kind="bilge",
        full=bilge.depth_m,
    )


def _switch_feed(key: str, switch: Switch) -> Feed:
    kind = _SWITCH_KINDS[switch.group]
    return Feed(key, switch.name, "", {"state": float}, (0, 1), kind=kind, full=1.0, worse=switch.worse)


def _scale_feed(key: str, load: Load) -> Feed:
    name = Phrase("Scale for {name}", name=load.name)
    return Feed(f"boxes.{key}", name, "t", {"mass": float}, (-0.1, 2.0), tallies=f"loads.{key}")


def _side(contents: Contents) -> int:
    return (contents.centre_m[1] > 0) - (contents.centre_m[1] < 0)
