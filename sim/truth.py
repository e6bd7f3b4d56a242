"""What is really so aboard a boat and around her, whatever her sensors know of it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

_FIELD_OF_FEED = {
    "tanks.water": "fresh_water_percent",
    "tanks.ballast": "ballast_percent",
    "tanks.well": "well_percent",
    "loads.hold": "hold_t",
    "loads.deck": "deck_t",
    "loads.pound_port": "pound_port_t",
    "loads.pound_starboard": "pound_starboard_t",
    "loads.pots": "pots_t",
    "loads.hook": "hook_t",
    "loads.hook_port": "hook_port_t",
    "loads.bilge": "gauged_water_t",
}
# The true boat works these out in her own way, though her vessel file names them too.
OWN_FIELD_OF_FEED = {
    "loads.warp": "rail_t",
    "doors.door": "door_open",
    "valves.fuel": "fuel_cross_open",
    "loose.hold": "fish_loose",
}
_FIELD_OF_FEED |= OWN_FIELD_OF_FEED
WATER_OF_BILGE = {
    "bilges.lazarette": "lazarette_t",
    "bilges.engine_room": "engine_room_t",
    "bilges.hold": "hold_water_t",
}


class Fault(StrEnum):
    SILENT = "silent"  # dead, or switched off
    FROZEN = "frozen"  # it repeats its last value
    ZERO = "zero"


@dataclass(frozen=True)
class Truth:
    """Directions are true, and say where wind and waves come from. The defaults are the example boat at work."""

    latitude_deg: float = 42.150
    longitude_deg: float = -9.05
    speed_kn: float = 0.5
    heading_deg: float = 250.0  # it may pass 360 or 0, so that a turn goes the way that is meant
    aground_heel_deg: float = 0.0  # how far she has lain over on the hard
    wind_m_s: float = 9.0
    wind_from_deg: float = 250.0
    sea_m: float = 0.8
    sea_peak_s: float = 6.5
    sea_from_deg: float = 325.0
    swell_m: float = 0.65
    swell_peak_s: float = 11.0
    swell_from_deg: float = 10.0
    depth_m: float = 80.0  # only her sounder knows it: these waves do not feel the bottom

    # The tanks and loads of her vessel file. Each boat has some of them.
    fuel_percent: float = 55.0
    fuel_to_starboard_percent: float = 0.0  # that tank holds this much more than the mean, and the other less
    fresh_water_percent: float = 100.0
    ballast_percent: float = 0.0
    well_percent: float = 0.0
    hold_t: float = 3.0
    deck_t: float = 0.0
    pound_port_t: float = 0.0
    pound_starboard_t: float = 0.0
    pots_t: float = 0.0
    hook_t: float = 0.0
    hook_port_t: float = 0.0
    gauged_water_t: float = 0.0

    # Weights and pulls that her vessel file has no place for. sim/fleet.py says where each acts.
    rail_t: float = 0.0
    port_rail_t: float = 0.0
    stern_t: float = 0.0
    deck_side_t: float = 0.0
    net_t: float = 0.0
    aloft_t: float = 0.0
    ice_t: float = 0.0
    side_ice_t: float = 0.0
    added_t: float = 0.0

    # Sea water.
    lazarette_t: float = 0.0
    engine_room_t: float = 0.0
    hold_water_t: float = 0.0
    deck_water_t: float = 0.0  # free to run across her deck
    trapped_water_t: float = 0.0  # held against the starboard bulwark

    # Each of these is so when it is above a half.
    fish_loose: float = 0.0
    fuel_cross_open: float = 0.0
    door_open: float = 0.0
    block_swung: float = 0.0  # out over her starboard side, with what hangs from it

    faults: Mapping[str, Fault] = field(default_factory=dict)  # by feed, or "attitude", "position", "compass", "wind"

    def changed(self, changes: Mapping[str, Any]) -> "Truth":
        """As dataclasses.replace does, but ten times as fast: it is done at every step of a voyage."""
        if unknown := changes.keys() - vars(self).keys():
            raise TypeError(f"Truth has no {', '.join(sorted(unknown))}")
        new = object.__new__(Truth)
        vars(new).update(vars(self), **changes)
        return new

    @property
    def amounts(self) -> dict[str, float]:
        """By feed: tanks in percent, loads in tonnes, and 1 for what is open or loose."""
        return {
            "tanks.fuel_port": self.fuel_percent - self.fuel_to_starboard_percent,
            "tanks.fuel_starboard": self.fuel_percent + self.fuel_to_starboard_percent,
            **{feed: getattr(self, name) for feed, name in _FIELD_OF_FEED.items()},
        }

    def changes_for(self, amounts: Mapping[str, float]) -> dict[str, float]:
        """The fields that bring these feeds to these amounts."""
        changes = {_FIELD_OF_FEED[feed]: amount for feed, amount in amounts.items() if "tanks.fuel" not in feed}
        if len(changes) < len(amounts):
            port, starboard = ({**self.amounts, **amounts}[f"tanks.fuel_{side}"] for side in ("port", "starboard"))
            changes |= {"fuel_percent": (port + starboard) / 2, "fuel_to_starboard_percent": (starboard - port) / 2}
        return changes
