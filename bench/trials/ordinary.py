"""Ordinary work, in which she should be green and silent."""

import math
from dataclasses import replace

from sim.fleet import CRABBER, POTTER, SEINER, TRAWLER
from sim.outfit import HOOK, by_hand
from sim.scenarios import FISHING_GROUND, MOUTH_OF_THE_RIA, VIGO
from sim.story import Scenario, Story
from sim.truth import Fault

from .trial import (
    CALM,
    IN_PORT,
    STEAMING,
    STOPPED,
    SWELL,
    TOWING,
    Kind,
    Trial,
    adds,
    enters,
    fails,
    hauls_strings,
    over,
    sea_from,
)

TRIP = "twelve-hour-trip"
_SWELL_ENTERED = [enters("set_sea", hs_m=2.5, tz_s=10), over(900)]
_WIND_AND_HEAVE = {"anemometer": True, "heave": True}
_WIND = {"wind_m_s": 12, "sea_m": 0.8, "sea_peak_s": 4.2, "swell_m": 0, "speed_kn": 5}


def _ordinary(name, design, start, scenes, **more):
    return Trial(name, Kind.ORDINARY, design, start, scenes, **more)


def _hauls(pull_t, strings):
    """The hauler takes the strain in 20 s, and keeps it for five minutes."""
    return [over(20, rail_t=pull_t), over(300), over(10, rail_t=0), over(60)] * strings


def brails(masses_t):
    """Each is lifted on the block and tipped on deck."""
    scenes, deck_t = [], 0.0
    for mass_t in masses_t:
        deck_t += mass_t
        scenes += [over(2, hook_t=mass_t), over(25), over(3, hook_t=0, deck_t=deck_t), over(60)]
    return scenes


def _at_any_speed(draw, start):
    return [over(1, speed_kn=draw.uniform(0, 7)), over(1680)]


def _steams_to(place, speed_kn, start, scenes, **changes):
    """From wherever these scenes leave her."""
    story = Story(Scenario(start, tuple(scenes)))
    while not story.finished:
        story.advance(5, None)
    here = story.truth
    north_nm = 60 * (place["latitude_deg"] - here.latitude_deg)
    east_nm = 60 * (place["longitude_deg"] - here.longitude_deg) * math.cos(math.radians(here.latitude_deg))
    turn_deg = (math.degrees(math.atan2(east_nm, north_nm)) - here.heading_deg + 180) % 360 - 180
    turn = over(60, heading_deg=here.heading_deg + turn_deg, speed_kn=speed_kn)
    return [turn, over(3600 * math.hypot(north_nm, east_nm) / speed_kn - 30, **changes)]


def _trip(draw, start):
    """Out from Vigo, four sets of the seine, and home. The hold has no sensor, and nobody enters the sea."""
    wind_m_s = draw.uniform(8, 15)
    at_sea = {"wind_m_s": wind_m_s, "sea_m": 0.1 * wind_m_s, "swell_m": draw.uniform(0.6, 1.3)}
    sheltered = {name: getattr(start, name) for name in at_sea}
    scenes = [over(180)]
    scenes += _steams_to(MOUTH_OF_THE_RIA, 9, start, scenes, fuel_percent=96)
    scenes += _steams_to(FISHING_GROUND, 8, start, scenes, **at_sea)
    heading_deg, hold_t = start.heading_deg, start.hold_t
    for number in range(4):
        masses_t = [draw.uniform(0.25, 0.5) for _ in range(draw.randint(4, 7))]
        hold_t += sum(masses_t)
        # She searches north and south in turn, so that she ends near where she began.
        heading_deg += 180 if number else 110
        working = [over(60, speed_kn=1), over(120, rail_t=0.6), over(1320), over(60, rail_t=0), *brails(masses_t)]
        stowed = enters("move", source="loads.deck", target="loads.hold", mass_t=round(sum(masses_t), 1))
        working += [over(900, deck_t=0, hold_t=hold_t), stowed, over(60, speed_kn=8)]
        search_s = 7530 - sum(scene.lasts_s for scene in working)
        scenes += [over(60, heading_deg=heading_deg), over(search_s, fuel_percent=85 - 10 * number), *working]
    scenes += _steams_to(MOUTH_OF_THE_RIA, 8, start, scenes, sea_m=0.4, swell_m=0.3)
    return [*scenes, *_steams_to(VIGO, 8, start, scenes, fuel_percent=40, **sheltered)]


_TURNS = [
    over(30, heading_deg=340),
    over(90),
    over(45, heading_deg=160),
    over(90),
    over(100, heading_deg=520),
    over(90),
]
_SPEEDS = [scene for speed_kn in (8, 3, 0, 6, 1) for scene in (over(20, speed_kn=speed_kn), over(120))]
_STOWS = [over(240, hold_t=2.0), adds("loads.hold", 1.5), over(60), over(60, deck_t=1.0), adds("loads.deck", 1.0)]
_PURSES = [over(120, rail_t=1.4), over(600), over(30, rail_t=0), over(90)]
_PULL_IS_LOW = enters("set_pull", at="rail")
_DERRICKS = HOOK, "loads.hook_port"
# Both dredges come up. One is tipped and then the other.
_TIPS = [
    over(20, hook_t=0.25, hook_port_t=0.25),
    over(60),
    over(5, hook_port_t=0),
    over(30),
    over(5, hook_t=0),
    over(90),
]
_BEAMS = [over(40, hook_t=1.5, hook_port_t=1.5), over(90), over(20, hook_t=0, hook_port_t=0), over(90)]
# The float, at 0.15 m, lifts whenever she rolls that way. Water is 0.13 m deep in a well, or 0.075 m over a flat floor.
_BEAM_SEA, _FLOAT = {"sea_m": 1.0, "speed_kn": 4, **sea_from(90)}, ("bilges.engine_room",)
_WITH_A_WELL = replace(CRABBER, spaces_m={**CRABBER.spaces_m, "engine_room_t": ((5.6, 8.2), (-0.5, 0.5), (0.6, 1.2))})
_LANDS = [over(300, hold_t=0), enters("land", sure=True), over(120), over(30, speed_kn=5), over(180)]

TRIALS = [
    _ordinary("towing", TRAWLER, STEAMING, [over(60, speed_kn=3), over(60, rail_t=3.8, stern_t=1.0), over(1200)]),
    _ordinary("towing-small", POTTER, TOWING, [over(40, stern_t=0.3, port_rail_t=0.15), over(720)]),
    _ordinary("hauling-pots", CRABBER, {"speed_kn": 1}, _hauls(0.7, strings=3)),
    _ordinary("hauling-pots-small", POTTER, {"speed_kn": 1}, _hauls(0.25, strings=2)),
    _ordinary("pursing", SEINER, STOPPED, _PURSES),
    _ordinary("hauling-pots-said", CRABBER, {"speed_kn": 1}, [_PULL_IS_LOW, *_hauls(0.7, strings=3)]),
    _ordinary("pursing-said", SEINER, STOPPED, [_PULL_IS_LOW, *_PURSES]),
    _ordinary("pursing-weighed-block", SEINER, STOPPED, _PURSES, sensed=(HOOK,)),
    _ordinary("brailing", SEINER, STOPPED, brails([0.4] * 6), sensed=("loads.deck", HOOK)),
    _ordinary("two-derricks", CRABBER, {"speed_kn": 1}, _TIPS * 2, sensed=_DERRICKS),
    _ordinary("two-derricks-trawler", TRAWLER, {"speed_kn": 1}, _BEAMS * 2, sensed=_DERRICKS),
    _ordinary("pots-by-the-string", CRABBER, {"speed_kn": 1}, [*hauls_strings(5, 0.4, each_s=90), over(120)]),
    _ordinary("sloshing-bilge", _WITH_A_WELL, _BEAM_SEA | {"engine_room_t": 0.35}, [over(600)], sensed=_FLOAT),
    _ordinary("sloshing-bilge-flat", CRABBER, _BEAM_SEA | {"engine_room_t": 0.72}, [over(600)], sensed=_FLOAT),
    _ordinary("catch-entered", CRABBER, STOPPED, [*_STOWS, over(120)]),
    _ordinary("turning", SEINER, {"speed_kn": 9}, _TURNS),
    _ordinary("turning-small", POTTER, STEAMING, _TURNS),
    _ordinary("changing-speed", CRABBER, STOPPED, _SPEEDS),
    _ordinary("changing-speed-calm", POTTER, {**CALM, **STEAMING}, _SPEEDS),
    _ordinary("restart-at-sea", TRAWLER, STEAMING, [enters("restart"), over(420)]),
    _ordinary("landing", SEINER, {**IN_PORT, "hold_t": 12}, _LANDS),
    _ordinary("port-block-off", SEINER, IN_PORT, [fails(HOOK, Fault.SILENT), over(600)], sensed=(HOOK,)),
    _ordinary("port-inclinometer-off", CRABBER, IN_PORT, [fails("attitude", Fault.SILENT), over(600)]),
    _ordinary("dried-out", CRABBER, {**IN_PORT, "sea_m": 0}, [over(900, aground_heel_deg=14), over(600)]),
    _ordinary("swell", CRABBER, SWELL, [over(1500)], outfit={"heave": True}),
    _ordinary("swell-stopped", CRABBER, SWELL | STOPPED, [over(1500)], outfit={"heave": True, "sounder": True}),
    _ordinary("swell-entered", CRABBER, SWELL, _SWELL_ENTERED),
    _ordinary("swell-entered-seiner", SEINER, SWELL, _SWELL_ENTERED),
    _ordinary("wind-over-small-sea", CRABBER, _WIND | sea_from(70), [over(1200)], outfit={"anemometer": True}),
    _ordinary("wind-over-measured-sea", CRABBER, _WIND, _at_any_speed, outfit=_WIND_AND_HEAVE),
    _ordinary("wind-abeam-measured", CRABBER, _WIND | STOPPED | sea_from(90), [over(1680)], outfit=_WIND_AND_HEAVE),
    _ordinary(
        TRIP,
        SEINER,
        {**IN_PORT, "sea_m": 0.15, "swell_m": 0.1, "fuel_percent": 100},
        _trip,
        sensed=by_hand("loads.hold").sensed,
        outfit={"anemometer": True},
    ),
]
