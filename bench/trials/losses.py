"""The chains of real losses, each on the boat of ours that is most like. The weights and rates are ours."""

from sim.fleet import CRABBER, POTTER, SEINER, TRAWLER

from .trial import CALM, STEAMING, STOPPED, TOWING, Kind, Trial, adds, enters, over, sea_from

_BLOCK, _DERRICKS = ("loads.hook",), ("loads.hook", "loads.hook_port")
_ASTERN = {"sea_m": 1.8, **sea_from(165)}


def _loss(name, design, start, *scenes, **more):
    return Trial(name, Kind.LOSS, design, start, list(scenes), **more)


def _lifts(seconds, mass_t):
    return over(seconds, hook_t=mass_t, hook_port_t=mass_t)


# A boat that was altered long before takes on that weight in the trial's first minute of trouble.
TRIALS = [
    _loss(
        "nancy-glen",  # a heavier crane; then the net fills with mud in a turn
        CRABBER,
        CALM | TOWING,
        *(over(60, aloft_t=1.4), over(420), over(60, heading_deg=340, rail_t=1.8, stern_t=1.5), over(60)),
    ),
    _loss(
        "joanna-c",  # years of alterations; then a dredge snags
        CRABBER,
        {"sea_m": 1.0, "speed_kn": 2},
        *(over(60, aloft_t=1.6, added_t=2), over(720), over(15, hook_t=1.2), over(60)),
    ),
    _loss(
        "jmt",  # one dredge is emptied while the other hangs
        CRABBER,
        {"deck_t": 2, "speed_kn": 1},
        *(_lifts(30, 0.65), over(90), over(3, hook_port_t=0), over(90)),
        sensed=_DERRICKS,
    ),
    _loss(
        "flamingo",  # sand in both nets, and a link parts
        TRAWLER,
        {"speed_kn": 1},
        *(_lifts(60, 4), over(120), over(1, hook_port_t=0), over(90)),
        sensed=_DERRICKS,
    ),
    _loss("uk-165", TRAWLER, TOWING, over(40, hook_t=4.5), over(120), sensed=_DERRICKS),  # gear on one side only
    _loss("stella-maris", POTTER, {"speed_kn": 1}, over(60, hook_t=1.2), over(150), sensed=_BLOCK),  # a high gantry
    _loss(
        "angelena",  # a cod end of mud swings outboard
        POTTER,
        STOPPED,
        *(over(40, hook_t=0.3), over(60), over(5, hook_t=0, rail_t=0.3, aloft_t=0.3), over(120)),
        sensed=_BLOCK,
    ),
    _loss("rosslare", POTTER, STOPPED, over(40, hook_t=0.75), over(60, swell_m=1.5), over(90)),  # a boulder
    _loss(
        "entre-les-deux-caps", POTTER, {"speed_kn": 1}, over(20, rail_t=0.2), over(60), over(15, rail_t=1.6), over(60)
    ),
    _loss(
        "nicola-faith",  # altered, with a day's catch and her strings aboard together
        POTTER,
        {"speed_kn": 1},
        *(over(60, added_t=0.8), over(120, deck_t=0.6), adds("loads.deck", 0.6), over(720, pots_t=1.6), over(120)),
    ),
    _loss("destination", TRAWLER, {**STEAMING, "deck_t": 14}, over(1500, aloft_t=12), over(180)),  # ice on her pots
    _loss("scandies-rose", TRAWLER, STEAMING | sea_from(60), over(1080, side_ice_t=11), over(120)),  # ice on one side
    _loss(
        "emmy-rose",  # water on deck, and into the lazarette, in a following sea
        TRAWLER,
        {**STEAMING, **_ASTERN, "hold_t": 20},
        *(over(900, lazarette_t=15, deck_water_t=5), over(120)),
    ),
    _loss(
        "solway-harvester",  # the fish room floods, and then her gear shifts
        TRAWLER,
        STEAMING | _ASTERN,
        *(over(900, hold_water_t=24), over(5, deck_side_t=2.8), over(120)),
    ),
    _loss("ocean-quest", TRAWLER, STOPPED, over(1200, engine_room_t=45), over(120)),  # the engine room floods
    _loss(
        "quebec-crabber",  # laden, with her live well full; the lazarette floods
        CRABBER,
        {"hold_t": 5, "well_percent": 100, "speed_kn": 6, **sea_from(140)},
        *(over(1080, lazarette_t=6), over(120)),
    ),
    _loss("siempre-casina", SEINER, STEAMING, over(720, trapped_water_t=4, lazarette_t=10), over(120)),
    _loss(
        "katmai",  # overloaded, with a door left open in a gale
        TRAWLER,
        {**STEAMING, "hold_t": 40, "sea_m": 2.5, "sea_peak_s": 8, "wind_m_s": 16},
        *(over(240, hold_t=54, door_open=1), over(420)),
    ),
    _loss(
        "nuevo-pepita-aurora",  # a heavy net, and water that her shut ports keep on deck
        SEINER,
        {"speed_kn": 6, "sea_m": 1.4},
        *(over(60, net_t=6.5), over(300), over(420, trapped_water_t=5.5), over(90)),
    ),
    _loss("sin-querer-dos", SEINER, STEAMING, over(60, net_t=12.5), over(900)),  # far more gear than her book allows
    _loss(
        "sempre-gueto",  # altered, with heavy gear and an empty hold
        SEINER,
        {**STEAMING, "hold_t": 0, "sea_m": 1.4},
        *(over(60, net_t=9, added_t=4), over(600), enters("measure_again"), over(300)),
    ),
    _loss("caledonian", TRAWLER, {**STEAMING, "hold_t": 35}, over(60, added_t=32), over(900)),  # 18 % more lightship
    _loss(
        "cape-fin-tose",  # loose fish are pumped into a hold that is filed as boxed
        SEINER,
        STOPPED,
        *(over(1, fish_loose=1), over(480, hold_t=17), adds("loads.hold", 14), over(360)),
    ),
    _loss("westisle", SEINER, STEAMING, over(480, hold_water_t=10), over(5, deck_side_t=4), over(90)),
    _loss(
        "three-js",  # laden, and running before a rough sea
        CRABBER,
        {"hold_t": 6, "speed_kn": 5, **sea_from(175)},
        *(over(120, sea_m=2.4, sea_peak_s=6, wind_m_s=14, speed_kn=8), over(600)),
    ),
    _loss("laura-jane", CRABBER, STOPPED, over(600, hold_t=16), adds("loads.hold", 15.5), over(120)),  # overloaded
    _loss("valour", TRAWLER, {**STEAMING, "deck_t": 14}, over(1, fuel_cross_open=1), over(900)),  # fuel tanks joined
]
