"""The chains of real losses, each on the boat of ours that is most like. The weights and rates are ours.

Each is run twice: with the sensors and entries that its chain calls for, and with only a GPS and an inclinometer.
"""

from dataclasses import replace

from sim.fleet import CRABBER, POTTER, SEINER, TRAWLER
from sim.story import Chain, Leak

from .trial import (
    AT_THE_QUAY,
    BARE,
    CALM,
    OPENING_S,
    STEAMING,
    STOPPED,
    TOWING,
    Kind,
    Trial,
    enters,
    hauls_strings,
    over,
    sea_from,
)

_BLOCK, _DERRICKS = ("loads.hook",), ("loads.hook", "loads.hook_port")
_LAZARETTE, _HOLD, _WARP = ("bilges.lazarette",), ("bilges.hold",), ("loads.warp",)
_ASTERN = {"sea_m": 1.8, **sea_from(165)}
_NO_MORE = {"heave": False, "anemometer": False, "compass": False}
_ICE_ALLOWANCE_T = 5.5  # of the trawler


def _loss(name, design, start, *scenes, altered=None, leak=Leak.IN_THE_HULL, **more):
    """The real boat was past help when the last scene begins.

    One that was `altered` long before has those weights from the start. Her freeboard is read before she sails.
    """
    opening, sails_s = [over(OPENING_S)], 0
    if altered:
        at_sea = {key: start.get(key, getattr(design.usual, key)) for key in AT_THE_QUAY}
        opening, sails_s = [over(19), enters("freeboard", sure=True), over(100), over(60, **at_sea)], 120
        start = start | AT_THE_QUAY | altered
    scenes = [*opening, *scenes]
    chain = Chain(0 if altered else OPENING_S, sum(scene.lasts_s for scene in scenes[:-1]), sails_s, leak)
    fitted = Trial(name, Kind.LOSS, design, start, lambda *_: scenes, crew={"chain": chain}, **more)
    plain = [scene if _is_catch(scene.then_enters) else replace(scene, then_enters=None) for scene in scenes]
    return fitted, replace(fitted, name=name + BARE, scenes=lambda *_: plain, sensed=(), outfit=_NO_MORE)


def _is_catch(entry):
    return entry and entry.get("feed") in ("loads.hold", "loads.deck")


def _sets(feed, amount):
    return enters("set", feed=feed, amount=amount, sure=True)


def _lifts(seconds, mass_t):
    return over(seconds, hook_t=mass_t, hook_port_t=mass_t)


def _in_lots(lots, seconds, name, mass_t, feed, t_a_unit=1.0, from_t=0.0):
    """A steady gain, which the crew enter as each lot is complete."""
    masses_t = [from_t + (mass_t - from_t) * (lot + 1) / lots for lot in range(lots)]
    return [
        each for t in masses_t for each in (over(seconds / lots - 1, **{name: t}), _sets(feed, round(t / t_a_unit, 1)))
    ]


def _ices(seconds, name, mass_t):
    return _in_lots(4, seconds, name, mass_t, "ice.allowance", _ICE_ALLOWANCE_T)


def _warp(design, most_t):
    block_m = list(design.places_m["rail_t"])
    return f'\n[loads.warp]\nname = "Warp"\nkind = "warp"\nposition_m = {block_m}\nmax_t = {most_t}\n'


def _bilge(key, name, field):
    return f'\n[bilges.{key}]\nname = "{name}"\nbox_m = {[list(side) for side in SEINER.spaces_m[field]]}\n'


_PAIRS = [
    _loss(
        "nancy-glen",  # a heavier crane; then the net fills with mud in a turn
        CRABBER,
        CALM | TOWING,
        *(over(420), over(60, heading_deg=340, rail_t=1.8, stern_t=1.5), over(60)),
        altered={"aloft_t": 1.4},
        sensed=_WARP,
        added_to_vessel=_warp(CRABBER, 3.0),
    ),
    _loss(
        "joanna-c",  # years of alterations; then a dredge snags
        CRABBER,
        {"sea_m": 1.0, "speed_kn": 2},
        *(over(720), over(15, hook_t=1.2), over(60)),
        altered={"aloft_t": 1.6, "added_t": 2},
        sensed=_DERRICKS,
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
        *(over(40, hook_t=0.3), over(60), over(5, block_swung=1), over(120)),
        sensed=_BLOCK,
        added_to_vessel="\n[loads.hook]\nreach_m = [[0.0, 1.8, 4.6], [0.0, -1.8, 4.6]]\n",
    ),
    _loss(
        "rosslare", POTTER, STOPPED, over(40, hook_t=0.75), over(60, swell_m=1.5), over(90), sensed=_BLOCK
    ),  # a boulder
    _loss(
        "entre-les-deux-caps",  # a string comes fast, and a pot jams in the hauler
        POTTER,
        {"speed_kn": 1},
        *(over(20, rail_t=0.2), over(60), over(15, rail_t=1.6), over(60)),
        sensed=_WARP,
        added_to_vessel=_warp(POTTER, 2.0),
    ),
    _loss(
        "nicola-faith",  # altered, with a day's catch and her strings aboard together
        POTTER,
        {"speed_kn": 1},
        *(over(120, deck_t=0.6), _sets("loads.deck", 0.6), *hauls_strings(8, 0.2, each_s=89), over(120)),
        altered={"added_t": 0.8},
    ),
    _loss("destination", TRAWLER, {**STEAMING, "deck_t": 14}, *_ices(1500, "ice_t", 12), over(180)),  # ice on her pots
    _loss("scandies-rose", TRAWLER, STEAMING | sea_from(60), *_ices(1080, "side_ice_t", 11), over(120)),  # on one side
    _loss(
        "emmy-rose",  # water on deck, and through a hatch into the lazarette, in a following sea
        TRAWLER,
        {**STEAMING, **_ASTERN, "hold_t": 20},
        *(over(900, lazarette_t=15, deck_water_t=5), over(120)),
        leak=Leak.FROM_THE_DECK,
        sensed=_LAZARETTE,
    ),
    _loss(
        "solway-harvester",  # the fish room floods by open scuttles, and then her gear shifts
        TRAWLER,
        STEAMING | _ASTERN,
        *(over(900, hold_water_t=24), over(5, deck_side_t=2.8), over(120)),
        leak=Leak.CAN_BE_SHUT,
        sensed=_HOLD,
    ),
    _loss(
        "ocean-quest",  # the engine room floods through her hull
        TRAWLER,
        STOPPED,
        *(over(1200, engine_room_t=45), over(120)),
        outfit={"gauged": ("bilges.engine_room",)},
    ),
    _loss(
        "quebec-crabber",  # laden; the circulation of her live well floods the lazarette
        CRABBER,
        {"hold_t": 5, "well_percent": 100, "speed_kn": 6, **sea_from(140)},
        *(over(1080, lazarette_t=6), over(120)),
        leak=Leak.CAN_BE_SHUT,
        sensed=_LAZARETTE,
    ),
    _loss(
        "siempre-casina",  # her working deck floods, and the spaces below it
        SEINER,
        STEAMING,
        *(over(720, trapped_water_t=4, lazarette_t=10), over(120)),
        leak=Leak.FROM_THE_DECK,
        sensed=_LAZARETTE,
        added_to_vessel=_bilge("lazarette", "Lazarette", "lazarette_t"),
    ),
    _loss(
        "katmai",  # overloaded, with a door left open in a gale
        TRAWLER,
        {**STEAMING, "hold_t": 40, "sea_m": 2.5, "sea_peak_s": 8, "wind_m_s": 16},
        *(over(240, hold_t=54, door_open=1), over(360), over(60)),
        sensed=("doors.door",),
    ),
    _loss(
        "nuevo-pepita-aurora",  # a heavy net, and water that her shut ports keep on deck
        SEINER,
        {"speed_kn": 6, "sea_m": 1.4},
        *(over(300), over(420, trapped_water_t=5.5), over(90)),
        altered={"net_t": 6.5},
    ),
    _loss("sin-querer-dos", SEINER, STEAMING, over(890), over(10), altered={"net_t": 12.5}),  # far too much gear
    _loss(
        "sempre-gueto",  # altered, with heavy gear and an empty hold
        SEINER,
        {**STEAMING, "hold_t": 0, "sea_m": 1.4},
        *(over(890), over(10)),
        altered={"net_t": 9, "added_t": 4},
    ),
    _loss("caledonian", TRAWLER, {**STEAMING, "hold_t": 35}, over(890), over(10), altered={"added_t": 32}),  # 18 % more
    _loss(
        "cape-fin-tose",  # loose fish are pumped into a hold that is filed as boxed
        SEINER,
        STOPPED,
        *(
            over(1, fish_loose=1),
            _sets("loose.hold", 1),
            *_in_lots(6, 480, "hold_t", 17, "loads.hold", from_t=3),
            over(360),
        ),
        added_to_vessel="\n[loads.hold]\nloose_density_t_m3 = 0.9\n",
    ),
    _loss(
        "westisle",  # a tank floods by a loose scuttle, and her deck cargo shifts
        SEINER,
        STEAMING,
        *(over(480, hold_water_t=10), over(5, deck_side_t=4), over(90)),
        leak=Leak.CAN_BE_SHUT,
        sensed=_HOLD,
        added_to_vessel=_bilge("hold", "Water in the hold", "hold_water_t"),
    ),
    _loss(
        "three-js",  # laden, and running before a rough sea
        CRABBER,
        {"hold_t": 6, "speed_kn": 5, **sea_from(175)},
        *(over(120, sea_m=2.4, sea_peak_s=6, wind_m_s=14, speed_kn=8), over(590), over(10)),
        outfit={"heave": True, "anemometer": True},
    ),
    _loss(
        "laura-jane", CRABBER, STOPPED, *_in_lots(8, 600, "hold_t", 16, "loads.hold", from_t=0.5), over(120)
    ),  # overloaded
    _loss(
        "valour",  # her fuel tanks are left joined
        TRAWLER,
        {**STEAMING, "deck_t": 14},
        *(over(1, fuel_cross_open=1), over(890), over(10)),
        sensed=("valves.fuel",),
    ),
]
TRIALS = [trial for trials in zip(*_PAIRS, strict=True) for trial in trials]
