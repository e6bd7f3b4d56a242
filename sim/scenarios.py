"""The demo's stories for the example boat: an ordinary trip, and the ways these boats are lost."""

from collections.abc import Callable

from onboard.words.phrases import Phrase

from .outfit import HOOK, Outfit, by_hand
from .story import Json, Scenario, Scene
from .truth import Fault, Truth

VIGO = {"latitude_deg": 42.236, "longitude_deg": -8.735}
MOUTH_OF_THE_RIA = {"latitude_deg": 42.190, "longitude_deg": -8.875}
FISHING_GROUND = {"latitude_deg": 42.150, "longitude_deg": -9.05}
_LEAVING_VIGO = Truth(speed_kn=9, wind_m_s=4, sea_m=0.15, swell_m=0.1, fuel_percent=100).changed(VIGO)
_OPEN_SEA = {"wind_m_s": 9, "sea_m": 0.8, "swell_m": 0.65}
_LEAVING, _CROSSING = Phrase("Leaving Vigo, down the ria"), Phrase("Out past the Cíes to open water, burning fuel")
_HAULING, _PILING = Phrase("Hauling the seine"), Phrase("The catch piles up on deck")
_STOWING, _HOMEWARD = Phrase("Stowing the catch in the hold"), Phrase("Heading home")
_OFF_THE_SCALE = Phrase("The rest goes to the rail, off the scale. Nobody enters it")
_FOUND = Phrase("No sensor weighs those boxes, but her heel shows them")
_PUT_RIGHT = Phrase("The crew stow those boxes too, and she comes upright")
_PROVED = Phrase("She turns green only when her heel has proved it")


def _shows(state: str) -> Callable[[Json], bool]:
    return lambda snapshot: snapshot["state"] == state


def _is_in_the_ria(snapshot: Json) -> bool:
    return bool(snapshot["assessment"] and snapshot["assessment"]["ground"]["cmo"] < 1)


def _is_red_with_a_weight_found(snapshot: Json) -> bool:
    return snapshot["state"] == "danger" and snapshot["unrecorded"] is not None


def _is_green_with_nothing_found(snapshot: Json) -> bool:
    return snapshot["state"] == "safe" and snapshot["unrecorded"] is None


SCENARIOS = {
    "trip": Scenario(
        _LEAVING_VIGO,
        (
            Scene(_LEAVING, 11, {**MOUTH_OF_THE_RIA, "fuel_percent": 95}, waits_for=_is_in_the_ria),
            Scene(_CROSSING, 9, {**FISHING_GROUND, "fuel_percent": 55, **_OPEN_SEA}),
            Scene(_HAULING, 3, {"speed_kn": 0.5, "hook_t": 0.4}),
            Scene(_HAULING, 4, {"hook_t": 0.0, "deck_t": 2.0}),
            Scene(_PILING, 11, {"deck_t": 11.0, "fuel_percent": 50}, waits_for=_shows("caution")),
            Scene(_PILING, 4, {"deck_t": 13.5}, waits_for=_shows("danger")),
            Scene(Phrase("The catch lies on deck"), 5),
            Scene(_STOWING, 7, {"deck_t": 4.8, "hold_t": 11.7}, waits_for=_shows("safe")),
            Scene(_OFF_THE_SCALE, 16, {"deck_t": 0.0, "deck_side_t": 4.8}, waits_for=_is_red_with_a_weight_found),
            Scene(_FOUND, 6),
            Scene(_PUT_RIGHT, 6, {"deck_side_t": 0.0, "hold_t": 16.5}),
            Scene(_PROVED, 1, waits_for=_is_green_with_nothing_found),
            Scene(_HOMEWARD, 3, {"speed_kn": 6}),
        ),
    ),
    "deck-catch": Scenario(
        Truth(deck_t=5),
        (Scene(_HAULING, 10), Scene(_PILING, 80, {"deck_t": 22})),
        by_hand("loads.hold"),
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
            Scene(Phrase("The net is fast on the bottom, and the winch hauls on"), 100, {"rail_t": 9}),
        ),
        heeds="list_growing",
        remedy={"rail_t": 0},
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
            Scene(Phrase("Nets block the freeing ports, and seas come aboard"), 150, {"trapped_water_t": 12}),
        ),
        heeds="list_growing",
        remedy={"trapped_water_t": 0},
    ),
    "dead-sensor": Scenario(
        Truth(deck_t=2),
        (
            Scene(_HAULING, 15, {"hook_t": 0.5}),
            Scene(
                Phrase("The block's sensor dies, and the hauling goes on"),
                70,
                {"hook_t": 5},
                faults={HOOK: Fault.SILENT},
            ),
        ),
        heeds="unsure",
    ),
    "following-sea": Scenario(
        Truth(speed_kn=5, wind_from_deg=70, sea_from_deg=70, hold_t=12),
        (
            Scene(_HOMEWARD, 10, then_enters={"do": "set_sea", "hs_m": 1.5, "tz_s": 4.5, "off_bow_deg": 180}),
            Scene(Phrase("Full speed for the market, with the sea astern"), 15, {"speed_kn": 9}),
            Scene(_HOMEWARD, 90),
        ),
        heeds="sea_hazard",
        remedy={"speed_kn": 5},
    ),
    "hidden-water": Scenario(
        Truth(deck_t=2, speed_kn=5, sea_from_deg=340, swell_from_deg=0),
        (
            Scene(_HOMEWARD, 90),  # in which she shows how she usually lies
            Scene(Phrase("A pipe leaks, and the engine room's bilge fills"), 60, {"engine_room_t": 8}),
            Scene(_HOMEWARD, 120),
        ),
        heeds="weight_unrecorded",
        remedy={"engine_room_t": 0},
    ),
    "flood": Scenario(
        Truth(deck_t=2, speed_kn=5, sea_from_deg=340, swell_from_deg=0),
        (
            Scene(_HOMEWARD, 15),
            Scene(Phrase("A hose bursts in the engine room, which has a float switch"), 180, {"engine_room_t": 7}),
            Scene(_HOMEWARD, 20),
        ),
        Outfit((*Outfit().sensed, "bilges.engine_room")),
        heeds="flooding",
        remedy={"engine_room_t": 0},
    ),
    "practice": Scenario(
        Truth(), (Scene(Phrase("Try the keys: c, e, t, u"), 60),), by_hand("loads.hold", "loads.deck", "tanks.ballast")
    ),
}
