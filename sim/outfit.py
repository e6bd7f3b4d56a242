"""Which instruments a simulated boat has, and the monitor file that binds them."""

import json
from dataclasses import dataclass
from pathlib import Path

from .fleet import FIRST_CONDITION

HOOK_TOPIC = "boat/block/load"
DECK, HOOK = "loads.deck", "loads.hook"
_EXAMPLE_SENSORS = "tanks.fuel_port", "tanks.fuel_starboard", "tanks.ballast", "loads.hold", DECK, HOOK
_XDR_NAMES = {"tanks.fuel_port": "FUEL#0", "tanks.fuel_starboard": "FUEL#1", HOOK: "BLOCK"}
_SMOOTHED_IN_A_HURRY = "tanks.ballast", "loads.hold", DECK


@dataclass(frozen=True)
class Outfit:
    """Every boat has a GPS."""

    sensed: tuple[str, ...] = _EXAMPLE_SENSORS  # the feeds that have a sensor. That of a bilge is a float switch
    attitude_hz: int = 10  # 10, 5, 2 or 1; 0 with no inclinometer
    heave: bool = False
    anemometer: bool = True
    sounder: bool = False
    compass: bool = True
    gauged: tuple[str, ...] = ()  # bilges with a level sensor


def by_hand(*feeds: str) -> Outfit:
    """The example boat's, with no sensor on these."""
    return Outfit(tuple(feed for feed in _EXAMPLE_SENSORS if feed not in feeds))


def xdr_name(feed: str) -> str:
    return _XDR_NAMES.get(feed) or (feed.partition(".")[2] if feed.startswith(("tanks.", "loads.")) else feed).upper()


def monitor_file(
    vessel: Path, nmea_port: Path, scale_port: Path, broker_url: str | None, outfit: Outfit, hurry: float | None
) -> str:
    """With no broker, the block's load cell speaks NMEA too.

    A story in a hurry tells hours in minutes, so the monitor is asked to wait and look ahead less than aboard.
    """

    def quoted(path: Path) -> str:
        return json.dumps(str(path), ensure_ascii=False)

    def binding(feed: str) -> str:
        source = f"port = {quoted(scale_port)}" if feed == DECK else f'xdr = "{xdr_name(feed)}"'
        if feed == HOOK and broker_url:
            source = f'topic = "{HOOK_TOPIC}", unit = "kg"'
        if feed in outfit.gauged:
            source += ', unit = "m"'
        elif not feed.startswith(("tanks.", "loads.")):
            source += ', unit = "switch"'
        smooth = f", smooth_s = {7 / hurry}" if hurry and feed in _SMOOTHED_IN_A_HURRY else ""
        return f'{{ feeds = "{feed}", {source}{smooth} }}'

    ports = [f"{{ port = {quoted(nmea_port)}, baud = 38400 }}"]
    ports += [f'{{ port = {quoted(scale_port)}, protocol = "scale" }}'] * (DECK in outfit.sensed)
    return "\n".join(
        [
            f"vessel = {quoted(vessel)}",
            f"condition = {quoted(vessel.parent / FIRST_CONDITION)}",
            f"ground_dwell_s = {4 / hurry}\nlook_ahead_s = {10 / hurry}" if hurry else "",
            f'broker = {{ url = "{broker_url}" }}' if broker_url else "",
            f"serial = [{', '.join(ports)}]",
            f"sensors = [{', '.join(map(binding, (*outfit.sensed, *outfit.gauged)))}]",
        ]
    )
