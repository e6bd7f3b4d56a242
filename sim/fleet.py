"""Four invented boats, with what their vessel files do not say: how they move, and where unseen weight can lie."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

from onboard.vessel.weight import Box, Point

from .truth import Truth

EXAMPLE = Path(str(resources.files("onboard.config"))) / "example"
FIRST_CONDITION = "1-leaving-port.toml"
_BOATS = Path(__file__).with_name("boats")


@dataclass(frozen=True)
class Design:
    name: str
    usual: Truth  # at work, on an ordinary day
    roll_factor: float  # f in GM = (f·B/T)²
    damping_ratio: float
    running_trim_deg: float  # the most, bow up, at her service speed
    step_t: float  # a weight changes by whole steps
    places_m: Mapping[str, Point]  # by field of Truth
    spaces_m: Mapping[str, Box]  # likewise
    door_m: Point  # the sill of a door that her file takes as shut

    @property
    def folder(self) -> Path:
        return EXAMPLE if self.name == "seiner" else _BOATS / self.name


POTTER = Design(
    "potter",
    Truth(hold_t=0.2, sea_m=0.5, sea_peak_s=4.5, swell_m=0.6, wind_m_s=6),
    roll_factor=0.82,
    damping_ratio=0.11,
    running_trim_deg=1.5,
    step_t=0.01,
    places_m={
        "rail_t": (5.2, 1.75, 2.4),
        "port_rail_t": (5.2, -1.75, 2.4),
        "stern_t": (-0.2, 0.0, 2.3),
        "deck_side_t": (3.0, 1.3, 1.85),
        "net_t": (1.0, 0.0, 2.1),
        "aloft_t": (5.5, 0.0, 3.6),
        "ice_t": (5.5, 0.0, 3.6),
        "side_ice_t": (5.0, 1.3, 2.8),
        "added_t": (4.0, 0.0, 1.9),
    },
    spaces_m={
        "lazarette_t": ((-0.2, 2.0), (-1.5, 1.5), (0.65, 1.6)),
        "engine_room_t": ((4.4, 6.6), (-1.3, 1.3), (0.3, 1.55)),
        "hold_water_t": ((2.0, 4.2), (-1.4, 1.4), (0.4, 1.55)),
        "deck_water_t": ((0.2, 5.6), (-1.6, 1.6), (1.6, 2.3)),
    },
    door_m=(5.8, 0.9, 1.85),
)
CRABBER = Design(
    "crabber",
    Truth(hold_t=0.5, sea_m=0.7, sea_peak_s=5.0, wind_m_s=7),
    roll_factor=0.8,
    damping_ratio=0.08,
    running_trim_deg=1.4,
    step_t=0.02,
    places_m={
        "rail_t": (6.0, 2.1, 2.9),
        "port_rail_t": (6.0, -2.1, 2.9),
        "stern_t": (-0.4, 0.0, 2.9),
        "deck_side_t": (3.8, 1.6, 2.35),
        "net_t": (1.0, 0.0, 2.6),
        "aloft_t": (5.5, 0.0, 4.4),
        "ice_t": (5.5, 0.0, 4.4),
        "side_ice_t": (6.0, 1.6, 3.4),
        "added_t": (4.8, 0.0, 2.3),
    },
    spaces_m={
        "lazarette_t": ((-0.3, 2.4), (-1.75, 1.75), (1.05, 2.1)),
        "engine_room_t": ((5.6, 8.2), (-1.8, 1.8), (0.6, 2.05)),
        "hold_water_t": ((2.6, 5.4), (-1.95, 1.95), (0.7, 2.05)),
        "deck_water_t": ((0.2, 6.8), (-1.9, 1.9), (2.05, 2.8)),
    },
    door_m=(7.0, 1.1, 2.3),
)
SEINER = Design(
    "seiner",
    Truth(),
    roll_factor=0.8,
    damping_ratio=0.08,
    running_trim_deg=1.0,
    step_t=0.1,
    places_m={
        "rail_t": (6.0, 3.0, 4.0),
        "port_rail_t": (6.0, -3.0, 4.0),
        "stern_t": (-1.0, 0.0, 4.0),
        "deck_side_t": (5.2, 2.2, 3.4),
        "net_t": (1.5, 0.0, 4.0),
        "aloft_t": (10.5, 0.0, 5.8),
        "ice_t": (10.5, 0.0, 5.8),
        "side_ice_t": (10.0, 2.3, 4.8),
        "added_t": (8.5, 0.0, 3.2),
    },
    spaces_m={
        "lazarette_t": ((-0.5, 3.5), (-2.3, 2.3), (1.8, 3.0)),
        "engine_room_t": ((9.0, 13.4), (-2.5, 2.5), (0.85, 2.9)),
        "hold_water_t": ((5.2, 9.0), (-2.4, 2.4), (0.8, 2.9)),
        "deck_water_t": ((1.5, 9.4), (-2.8, 2.8), (3.0, 3.8)),
    },
    door_m=(9.4, 1.8, 3.35),
)
TRAWLER = Design(
    "trawler",
    Truth(hold_t=12.0, sea_m=1.5, sea_peak_s=7.0, swell_m=1.0),
    roll_factor=0.78,
    damping_ratio=0.07,
    running_trim_deg=0.7,
    step_t=0.2,
    places_m={
        "rail_t": (2.0, 3.3, 5.4),
        "port_rail_t": (2.0, -3.3, 5.4),
        "stern_t": (-1.0, 0.0, 5.4),
        "deck_side_t": (7.0, 2.7, 4.2),
        "net_t": (2.0, 0.0, 4.9),
        "aloft_t": (13.0, 0.0, 6.6),
        "ice_t": (13.0, 0.0, 6.6),
        "side_ice_t": (12.0, 2.6, 5.8),
        "added_t": (10.0, 0.0, 4.0),
    },
    spaces_m={
        "lazarette_t": ((-0.8, 3.6), (-2.8, 2.8), (1.9, 3.7)),
        "engine_room_t": ((11.5, 16.5), (-2.9, 2.9), (0.6, 3.6)),
        "hold_water_t": ((5.0, 11.2), (-3.1, 3.1), (0.9, 3.6)),
        "deck_water_t": ((0.5, 11.5), (-3.3, 3.3), (3.7, 4.7)),
    },
    door_m=(11.5, 2.3, 4.1),
)
FLEET = POTTER, CRABBER, SEINER, TRAWLER
