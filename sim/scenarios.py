"""Stories for the example boat: an ordinary trip, and the ways these boats are lost."""

import random

from onboard.words.phrases import Phrase

from .story import Scenario, Scene
from .truth import Truth

_IN_VIGO = Truth(42.236, -8.735, speed_kn=9, wind_m_s=4, swing_deg=1, fuel_percent=100)
_DOWN_THE_RIA = {"latitude_deg": 42.190, "longitude_deg": -8.875}
_ON_THE_GROUND = {"latitude_deg": 42.150, "longitude_deg": -9.05}
_LEAVING, _CROSSING = Phrase("Leaving Vigo, down the ria"), Phrase("Out past the Cíes to open water, burning fuel")
_HAULING, _PILING = Phrase("Hauling the seine"), Phrase("The catch piles up on deck")
_STOWING, _HOMEWARD = Phrase("Stowing the catch in the hold"), Phrase("Heading home")

SCENARIOS = {
    "trip": Scenario(
        _IN_VIGO,
        (
            Scene(_LEAVING, 20, {**_DOWN_THE_RIA, "fuel_percent": 95}),
            Scene(_CROSSING, 18, {**_ON_THE_GROUND, "fuel_percent": 55, "wind_m_s": 9, "swing_deg": 6}),
            Scene(_HAULING, 6, {"speed_kn": 0.5, "hook_t": 0.4}),
            Scene(_HAULING, 6, {"deck_t": 1.0}),
            Scene(_HAULING, 4, {"hook_t": 0.0, "deck_t": 2.0}),
            Scene(_PILING, 34, {"deck_t": 13.5, "fuel_percent": 50}),
            Scene(Phrase("The catch lies on deck"), 6),
            Scene(_STOWING, 14, {"deck_t": 0.0, "hold_t": 16.5}),
            Scene(_HOMEWARD, 12, {"speed_kn": 9, "longitude_deg": -9.0}),
        ),
    ),
    "deck-catch": Scenario(
        Truth(deck_t=5),
        (Scene(_HAULING, 10), Scene(_PILING, 80, {"deck_t": 22})),
        by_hand=("loads.hold",),
        heeds="stability_low",
    ),
    "heavy-lift": Scenario(
        Truth(deck_t=2),
        (Scene(_HAULING, 10, {"hook_t": 0.4}), Scene(Phrase("Lifting the whole bag over the side"), 50, {"hook_t": 5})),
        heeds="lift_heavy",
    ),
    "snagged-net": Scenario(
        Truth(deck_t=2, speed_kn=2),
        (
            Scene(_HAULING, 30),
            Scene(Phrase("The net is fast on the bottom, and the winch hauls on"), 100, {"snag_t": 9}),
        ),
        heeds="list_growing",
        remedy={"snag_t": 0},
    ),
    "slack-tanks": Scenario(
        Truth(hold_t=17, deck_t=7, fuel_percent=80, ballast_percent=100, speed_kn=8),
        (
            Scene(_HOMEWARD, 10),
            Scene(Phrase("Ballast is pumped out, to lighten her"), 25, {"ballast_percent": 15}),
            Scene(
                Phrase("The tank is left slack, and the fuel burns"), 70, {"fuel_percent": 10, "longitude_deg": -9.0}
            ),
        ),
        heeds="fails_homeward",
    ),
    "water-on-deck": Scenario(
        Truth(deck_t=2),
        (
            Scene(_HAULING, 30),
            Scene(Phrase("Nets block the freeing ports, and seas come aboard"), 150, {"water_t": 12}),
        ),
        heeds="list_growing",
        remedy={"water_t": 0},
    ),
    "dead-sensor": Scenario(
        Truth(deck_t=2),
        (
            Scene(_HAULING, 15, {"hook_t": 0.5}),
            Scene(Phrase("The block's sensor dies, and the hauling goes on"), 70, {"hook_t": 5, "hook_sensor_dead": 1}),
        ),
        heeds="unsure",
    ),
    "following-sea": Scenario(
        Truth(speed_kn=5, wind_astern=1, hold_t=12),
        (
            Scene(_HOMEWARD, 10, then_enters={"do": "set_sea", "hs_m": 1.5, "tz_s": 4.5, "off_bow_deg": 180}),
            Scene(Phrase("Full speed for the market, with the sea astern"), 15, {"speed_kn": 9}),
            Scene(_HOMEWARD, 90),
        ),
        heeds="sea_hazard",
        remedy={"speed_kn": 5},
    ),
    "hidden-water": Scenario(
        Truth(deck_t=2, speed_kn=5),
        (Scene(Phrase("A pipe leaks, and the engine room's bilge fills"), 60, {"bilge_t": 5}), Scene(_HOMEWARD, 900)),
        heeds="tender_unsafe",
        remedy={"bilge_t": 0},
    ),
    "practice": Scenario(
        Truth(), (Scene(Phrase("Try the keys: c, e, t, u"), 60),), by_hand=("loads.hold", "loads.deck", "tanks.ballast")
    ),
}


def normal_trip(seed: int) -> Scenario:
    """Twelve hours and four sets, in a sea that rolls her 6° to 12°. The hold has no sensor."""
    draw = random.Random(seed)
    weather = {"wind_m_s": draw.uniform(8, 15), "swing_deg": draw.uniform(6, 12), "wind_abeam": 1}
    scenes = [
        Scene(_LEAVING, 2700, {**_DOWN_THE_RIA, "fuel_percent": 96}),
        Scene(_CROSSING, 3600, {**_ON_THE_GROUND, **weather}),
    ]
    hold_t = _IN_VIGO.hold_t
    for number in range(4):
        search = {"wind_abeam": draw.uniform(-1, 1), "fuel_percent": 85 - 10 * number}
        working = [Scene(_HAULING, 60, {"speed_kn": 1, "wind_abeam": draw.choice((-1, 1))}), Scene(_HAULING, 1500)]
        deck_t = 0.0
        for _ in range(draw.randint(4, 7)):
            brail_t = draw.uniform(0.25, 0.5)
            deck_t += brail_t
            lift = Scene(_HAULING, 2, {"hook_t": brail_t}), Scene(_HAULING, 25)
            working += [*lift, Scene(_HAULING, 3, {"hook_t": 0, "deck_t": deck_t}), Scene(_HAULING, 60)]
        hold_t += deck_t
        stowed = {"do": "move", "source": "loads.deck", "target": "loads.hold", "mass_t": round(deck_t, 1)}
        working += [
            Scene(_STOWING, 900, {"deck_t": 0, "hold_t": hold_t}, stowed),
            Scene(_CROSSING, 60, {"speed_kn": 8}),
        ]
        scenes += [Scene(_CROSSING, 7650 - sum(scene.lasts_s for scene in working), search), *working]
    home = {"latitude_deg": _IN_VIGO.latitude_deg, "longitude_deg": _IN_VIGO.longitude_deg, "fuel_percent": 40}
    scenes += [Scene(_HOMEWARD, 60, {"wind_astern": 1, "wind_abeam": draw.uniform(-0.7, 0.7)})]
    scenes += [Scene(_HOMEWARD, 3540, {**_DOWN_THE_RIA, "swing_deg": 3}), Scene(_HOMEWARD, 2700, home)]
    return Scenario(_IN_VIGO, tuple(scenes), by_hand=("loads.hold",))
