"""What the skipper may enter now, and the figures that a screen offers for each entry."""

import math
from collections.abc import Iterator
from functools import cache

from onboard.json_types.commands import CommandJson
from onboard.json_types.snapshot import Choices, FoundCatch, StowRoute, TrialRange, WaveDirection, WaveHeight
from onboard.json_types.status import AmountJson, StatusJson
from onboard.monitor.core import Monitor
from onboard.monitor.loading.tracker import Origin
from onboard.sea.state import Sea
from onboard.unrecorded.in_words import PULL_PLACES, as_catch
from onboard.words.boxes import in_boxes
from onboard.words.phrases import Phrase
from onboard.words.translator import Language, Translator

_TANK_PERCENTS = (0, 10, 25, 40, 50, 60, 75, 90, 100)
_BOX_KG = (8.0, 10.0, 12.0, 15.0, 20.0, 25.0, 30.0, 35.0, 40.0)
_WAVES_M = (0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0)
# Each period as a share of a wind sea's.
_LENGTHS = (
    (Phrase("Short and steep"), 0.8),
    (Phrase("Wind sea"), 1.0),
    (Phrase("Swell"), 1.4),
    (Phrase("Long swell"), 1.9),
)
# As they lie round her, on three rows of keys.
_DIRECTIONS = (
    *((Phrase("Port bow"), -45.0), (Phrase("Ahead"), 0.0), (Phrase("Starboard bow"), 45.0)),
    *((Phrase("Port beam"), -90.0), (Phrase("With the wind"), None), (Phrase("Starboard beam"), 90.0)),
    *((Phrase("Port quarter"), -135.0), (Phrase("Astern"), 180.0), (Phrase("Starboard quarter"), 135.0)),
)
_BILGE_LEVELS_M = (0.0, 0.1, 0.2, 0.3, 0.5, 0.75, 1.0, 1.5, 2.0)
_ICE_ALLOWANCES = (0.0, 0.5, 1.0, 1.5, 2.0, 3.0, 4.0, 6.0, 10.0)
_PRESSES_TO_FILL, _FEW_UNITS = 20, 30
_TRIAL_STEPS = {"tank": 10.0, "bilge": 0.1, "ice": 0.5}


def choices(monitor: Monitor, status: StatusJson, done: CommandJson | None, translator: Translator) -> Choices:
    amounts, box_t, feeds = status["loading"], status["box_kg"] / 1000, monitor.loading.feeds
    catch = [amount for amount in amounts if amount["is_catch"]]
    gear = [amount for amount in amounts if amount["counted_in"]]
    by_hand = {amount["feed"]: amount for amount in amounts if amount["takes_entries"]}
    possible = list(_stow_routes(monitor, catch, box_t, done))
    routes = [route for route in possible if route["source"] in by_hand or route["target"] in by_hand]
    why_no_stow = (
        Phrase("The sensors count that by themselves.") if possible else Phrase("There is no catch on deck to stow.")
    )
    return {
        "haul_places": [
            {"feed": place["feed"], "do": "set" if place["origin"] == Origin.ASSUMED else "add"}
            for place in (*sorted(catch, key=lambda place: place["kind"] != "deck"), *gear)
            if place["takes_entries"]
        ],
        "haul_boxes": monitor.installation.haul_boxes(box_t),
        "gear_counts": {amount["feed"]: _gear_counts(amount) for amount in gear},
        "stow_routes": routes,
        "why_no_stow": None if routes else translator.text(why_no_stow),
        "settable": {
            amount["feed"]: _usual_amounts(amount, feeds[amount["feed"]].is_switch)
            for amount in sorted(by_hand.values(), key=lambda amount: amount["origin"] != Origin.ASSUMED)
        },
        "landable_t": sum(place["value"] for place in catch if place["origin"] == Origin.ENTRY),
        "found_catch": _found_catch(monitor, box_t, translator),
        "pull_places": [{"label": translator.text(name), "at": at} for at, name in PULL_PLACES.items()],
        "box_kg": list(_BOX_KG),
        "wave_heights": _wave_heights(translator.language),
        "wave_directions": _wave_directions(translator.language),
        "trial_ranges": {amount["feed"]: _trial_range(amount, feeds[amount["feed"]].is_switch) for amount in amounts},
    }


def _found_catch(monitor: Monitor, box_t: float, translator: Translator) -> FoundCatch | None:
    if (share := as_catch(monitor.found, monitor.installation.vessel)) is None:
        return None
    feed, mass_t = monitor.loading.feeds[f"loads.{share.cause.load}"], round(share.weight.mass_t, 2)
    mass = in_boxes(mass_t, box_t)
    return {
        "question": translator.say("Look in the bilges first. Is it {mass} more in {name}?", mass=mass, name=feed.name),
        "command": {"do": "add", "feed": feed.key, "amount": mass_t, "sure": True},
    }


def _stow_routes(
    monitor: Monitor, catch: list[AmountJson], box_t: float, done: CommandJson | None
) -> Iterator[StowRoute]:
    """From each deck that has half a box or more, to each hold."""
    decks, holds = ([place["feed"] for place in catch if place["kind"] == kind] for kind in ("deck", "hold"))
    moves = done.get("moves", []) if done else []
    for deck in decks:
        if (most_t := monitor.entry_history.entries.stowable_t(deck)) < box_t / 2:
            continue
        for hold in holds:
            advised_t = [move["mass_t"] for move in moves if (move["source"], move["target"]) == (deck, hold)]
            yield {"source": deck, "target": hold, "most_t": most_t, "advised_t": [t for t in advised_t if t < most_t]}


def _gear_counts(amount: AmountJson) -> list[int]:
    """Strings go one at a time, and single pots by the handful."""
    room = amount["full"] / (amount["unit_t"] or 1.0)
    return [1, 2, 3, 4] if room <= _FEW_UNITS else [1, 5, 10, 25]


def _usual_amounts(amount: AmountJson, is_switch: bool) -> list[float]:
    if is_switch:
        return [0.0, 1.0]
    if amount["kind"] == "ice":
        return list(_ICE_ALLOWANCES)
    if amount["kind"] == "bilge":
        return [level_m for level_m in _BILGE_LEVELS_M if level_m <= amount["full"]]
    if unit_t := amount["unit_t"]:
        counts = {round(amount["full"] / unit_t * eighth / 8) for eighth in range(9)}
        return [round(count * unit_t, 3) for count in sorted(counts)]
    return [] if amount["is_catch"] else [round(amount["full"] * percent / 100, 2) for percent in _TANK_PERCENTS]


def _trial_range(amount: AmountJson, is_switch: bool) -> TrialRange:
    if is_switch:
        return {"step": 1.0, "most": 1.0}
    if amount["kind"] in _TRIAL_STEPS:
        return {"step": _TRIAL_STEPS[amount["kind"]], "most": amount["full"]}
    if unit_t := amount["unit_t"]:
        return {"step": unit_t * _gear_counts(amount)[amount["full"] / unit_t > _FEW_UNITS], "most": 2 * amount["full"]}
    return {"step": _round_step(amount["full"] / _PRESSES_TO_FILL), "most": 2 * amount["full"]}


def _round_step(rough_t: float) -> float:
    power = 10.0 ** math.floor(math.log10(rough_t))
    return max(step for step in (power, 2 * power, 5 * power) if step <= rough_t * 1.001)


@cache
def _wave_heights(language: Language) -> list[WaveHeight]:
    text = Translator(language).text
    return [
        {
            "hs_m": hs_m,
            "periods": [
                {"label": text(name), "tz_s": round(share * Sea.of(hs_m, None).tz_s, 6)} for name, share in _LENGTHS
            ],
        }
        for hs_m in _WAVES_M
    ]


@cache
def _wave_directions(language: Language) -> list[WaveDirection]:
    return [{"label": Translator(language).text(name), "off_bow_deg": angle_deg} for name, angle_deg in _DIRECTIONS]
