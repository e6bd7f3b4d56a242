"""Trials whose crew does what the screen says."""

from dataclasses import replace

from sim.fleet import CRABBER, POTTER, SEINER, TRAWLER
from sim.scenarios import SCENARIOS
from sim.story import ANY_SOUND

from .trial import OPENING_S, STEAMING, STOPPED, Kind, Trial, adds, enters, over

_BILGE_GAUGE = """
[loads.bilge]
name = "Water in the hold"
kind = "hold"
use = "water"
box_m = [[5.2, 9.0], [-2.4, 2.4], [0.8, 2.9]]
density_t_m3 = 1.025
bulk = true
max_t = 30.0
"""


def _heeded(name, design, start, scenes, **more):
    """The crew look up when the last scene begins, and act on whatever has sounded."""
    busy_s = OPENING_S + sum(scene.lasts_s for scene in scenes[:-1])
    return Trial(name, Kind.ADVICE, design, start, scenes, crew={"heeds": ANY_SOUND, "heeds_after_s": busy_s}, **more)


def _of_the_demo(name):
    story = SCENARIOS[name]
    scenes = [replace(scene, caption="") for scene in story.scenes]
    crew = {"heeds": story.heeds, "remedy": story.remedy}
    outfit = {"attitude_hz": 10, "anemometer": True}
    return Trial(f"demo-{name}", Kind.ADVICE, SEINER, vars(story.start), scenes, story.outfit.sensed, outfit, crew)


TRIALS = [
    # Her loading lists her to starboard, and an unseen weight heels her to port.
    _heeded(
        "heeled-against-her-list",
        TRAWLER,
        STOPPED,
        [
            over(60, pound_starboard_t=6, fuel_to_starboard_percent=22, port_rail_t=11.5),
            adds("loads.pound_starboard", 6),
            enters("move", source="tanks.fuel_port", target="tanks.fuel_starboard", mass_t=1.8, sure=True),
            over(30),
            over(120),
        ],
    ),
    _heeded("ice-found-by-roll", TRAWLER, {"hold_t": 30, "speed_kn": 4}, [over(60, aloft_t=20), over(900)]),
    _heeded("flood-found-by-roll", SEINER, {"hold_t": 10, "deck_t": 4}, [over(120, engine_room_t=7), over(900)]),
    _heeded("pots-stacked-high", POTTER, {}, [over(120, pots_t=2.2), adds("loads.pots", 2.2), over(120)]),
    _heeded(
        "slack-live-well",
        CRABBER,
        {"well_percent": 100},
        [over(60, well_percent=80), over(120)],
        sensed=("tanks.well",),
    ),
    _heeded(
        "gauged-water",
        SEINER,
        STEAMING,
        [over(180, gauged_water_t=10), over(120)],
        sensed=("loads.bilge",),
        added_to_vessel=_BILGE_GAUGE,
    ),
    *(_of_the_demo(name) for name, story in SCENARIOS.items() if story.heeds),
]
