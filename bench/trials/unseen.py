"""Weights that nobody entered, sensors that lie, and seas that nobody reported."""

from sim.fleet import CRABBER, POTTER, SEINER, TRAWLER
from sim.outfit import HOOK
from sim.truth import Fault

from .trial import CALM, IN_PORT, STEAMING, STOPPED, SWELL, TOWING, Kind, Trial, adds, enters, fails, over, sea_from

HEEL, ROLL, SENSOR = Kind.HEEL_OR_TRIM, Kind.ROLL, Kind.SENSOR
LADEN_CRABBER = {"pots_t": 2.4, "hold_t": 2.0}
_WAYS = {
    "calm-stopped": CALM | STOPPED,
    "calm-steaming": CALM | STEAMING,
    "sea-stopped": STOPPED,
    "sea-steaming": STEAMING,
}
_LOW_HATCH = '\n[[openings]]\nname = "Low hatch"\nposition_m = [7.0, -2.2, 3.7]\n'
_SNAG = [over(120), over(20, speed_kn=0.5, rail_t=2.6), over(180)]


def _every_way(name, design, start, scenes):
    return [Trial(f"{name}-{way}", HEEL, design, start | state, scenes) for way, state in _WAYS.items()]


def _boxes_entered_light(lots):
    """Each lot is 60 boxes of 35 kg, entered at 20 kg."""
    return [scene for lot in range(1, lots + 1) for scene in (over(100, deck_t=2.1 * lot), adds("loads.deck", 1.2))]


SHOW_IN_HEEL_OR_TRIM = [
    *_every_way("lazarette", CRABBER, LADEN_CRABBER, [over(900, lazarette_t=5), over(120)]),
    *_every_way("deck-catch", SEINER, {}, [over(840, deck_t=16), over(180)]),
    Trial(
        "lazarette-slow",
        HEEL,
        CRABBER,
        {**LADEN_CRABBER, "speed_kn": 6, **sea_from(140)},
        [over(3000, lazarette_t=5), over(120)],
    ),
    Trial("lazarette-trawler", HEEL, TRAWLER, {**STEAMING, "deck_t": 8}, [over(900, lazarette_t=22), over(120)]),
    Trial("sinks-at-quay", HEEL, POTTER, IN_PORT | {"pots_t": 1.2}, [over(1200, lazarette_t=4), over(120)]),
    Trial("pots-not-entered", HEEL, POTTER, {"speed_kn": 1}, [over(720, pots_t=2.2), over(180)]),
    Trial("list-and-restart", HEEL, SEINER, {}, [over(90, deck_side_t=3.6), over(90), enters("restart"), over(420)]),
    Trial("list-slow", HEEL, SEINER, STEAMING, [over(1200, deck_side_t=3.6), over(180)]),
    Trial("towing-too-hard", HEEL, TRAWLER, TOWING, [over(60, rail_t=3.8), over(180), over(60, rail_t=7), over(240)]),
    Trial("pursing-too-hard", HEEL, SEINER, STOPPED, [over(120, rail_t=3.1), over(300)]),
    Trial("unweighed-block", HEEL, SEINER, STOPPED, [over(30, hook_t=1.75), over(300)]),
    Trial("unweighed-gantry", HEEL, POTTER, STOPPED, [over(30, hook_t=0.7), over(300)]),
    Trial("water-on-deck", HEEL, SEINER, {"speed_kn": 4}, [over(300, deck_water_t=5), over(240)]),
    Trial("boxes-entered-light", HEEL, SEINER, STOPPED, [*_boxes_entered_light(7), over(300)]),
    Trial("net-not-entered", HEEL, SEINER, STEAMING, [over(300, net_t=12), over(420)]),
    Trial(
        "low-hatch",
        HEEL,
        SEINER,
        {},
        [over(60, deck_side_t=1.2), over(120), over(120, deck_side_t=0, port_rail_t=1.5), over(180)],
        added_to_vessel=_LOW_HATCH,
    ),
]

_LANDS_AND_SAILS = [enters("measure_again"), over(120), enters("land", sure=True), over(1, hold_t=0), over(600)]
SHOW_ONLY_IN_ROLL = [
    Trial("ice", ROLL, TRAWLER, {**STEAMING, "deck_t": 10}, [over(120, aloft_t=9), over(2400, aloft_t=13)]),
    Trial("top-weight", ROLL, CRABBER, {"speed_kn": 4}, [over(60, aloft_t=2.4), over(1080)]),
    Trial("top-weight-small", ROLL, POTTER, STOPPED, [over(60, aloft_t=1.0), over(1080)]),
    Trial("top-weight-key-d", ROLL, SEINER, {"speed_kn": 4}, [over(60, aloft_t=7), over(900), *_LANDS_AND_SAILS]),
    Trial("hold-flooded", ROLL, SEINER, STOPPED, [over(240, hold_water_t=13), over(960)]),
    Trial("loose-fish", ROLL, TRAWLER, {**STEAMING, "hold_t": 25}, [over(1, fish_loose=1), over(1080)]),
    Trial(
        "live-well-reads-full",
        ROLL,
        CRABBER,
        {"well_percent": 100, "speed_kn": 4},
        [fails("tanks.well", Fault.FROZEN), over(60, well_percent=87), over(1080)],
        sensed=("tanks.well",),
    ),
]

_LEAVING_THE_RIA = {"latitude_deg": 42.195, "longitude_deg": -8.862, "speed_kn": 8}
_FIX_FREEZES = [fails("position", Fault.FROZEN), over(30, pots_t=1.87), adds("loads.pots", 1.87), over(600)]
_LIFTS = [over(60), over(30, hook_t=1.75), over(240)]
SENSOR_FAULTS = [
    Trial("inclinometer-frozen", SENSOR, CRABBER, TOWING, [fails("attitude", Fault.FROZEN), *_SNAG]),
    Trial("inclinometer-zero", SENSOR, CRABBER, TOWING, [fails("attitude", Fault.ZERO), *_SNAG]),
    Trial("inclinometer-dead", SENSOR, CRABBER, TOWING, [fails("attitude", Fault.SILENT), *_SNAG]),
    Trial("no-inclinometer", SENSOR, CRABBER, TOWING, _SNAG, outfit={"attitude_hz": 0, "heave": False}),
    Trial("load-cell-zero", SENSOR, SEINER, STOPPED, [fails(HOOK, Fault.ZERO), *_LIFTS], sensed=(HOOK,)),
    Trial("load-cell-dead", SENSOR, SEINER, STOPPED, [fails(HOOK, Fault.SILENT), *_LIFTS], sensed=(HOOK,)),
    Trial("fix-frozen", SENSOR, POTTER, _LEAVING_THE_RIA, _FIX_FREEZES),
]

_STEEP = {"sea_m": 2.8, "sea_peak_s": 6.2, "wind_m_s": 15}
_HEAVE_ONLY = {"heave": True, "anemometer": False}
_GALE = [over(60, sea_m=4.5, sea_peak_s=8, wind_m_s=20), over(1020)]
_RISES_UNDER_SWELL = [over(60, sea_m=2.3, sea_peak_s=5.7, wind_m_s=13), over(1020)]
_RISES_AFTER_AN_ENTRY = [enters("set_sea", hs_m=0.5), over(60, sea_m=1.7, sea_peak_s=5, wind_m_s=12), over(1020)]
_SHOALS = [over(300, depth_m=25), over(300, depth_m=6), over(120)]
SEAS = [
    Trial("steep-sea", Kind.SEA, CRABBER, {"speed_kn": 4}, [over(60, **_STEEP), over(1020)], outfit=_HEAVE_ONLY),
    Trial("steep-sea-seiner", Kind.SEA, SEINER, STOPPED, [over(60, **_STEEP), over(1020)], outfit=_HEAVE_ONLY),
    Trial("steep-sea-running", Kind.SEA, TRAWLER, {"speed_kn": 8, **sea_from(170)}, _GALE, outfit=_HEAVE_ONLY),
    Trial("steep-sea-under-swell", Kind.SEA, CRABBER, SWELL | TOWING, _RISES_UNDER_SWELL, outfit=_HEAVE_ONLY),
    Trial("steep-sea-said-calm", Kind.SEA, POTTER, TOWING, _RISES_AFTER_AN_ENTRY, outfit=_HEAVE_ONLY),
    Trial("swell-on-a-shoal", Kind.SEA, CRABBER, SWELL | TOWING, _SHOALS, outfit=_HEAVE_ONLY | {"sounder": True}),
]

TRIALS = [*SHOW_IN_HEEL_OR_TRIM, *SHOW_ONLY_IN_ROLL, *SENSOR_FAULTS, *SEAS]
