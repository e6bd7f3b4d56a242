"""What a real crew would do on reading a line of advice, and how fast. The rates are ours; docs/losses.md has them."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum

from onboard.physics import SEA_T_M3
from onboard.vessel.schema import VesselFile

from .truth import Truth

PULLS = "rail_t", "port_rail_t", "stern_t"
LIFTS = "hook_t", "hook_port_t"
WATER_BELOW = "lazarette_t", "engine_room_t", "hold_water_t"
WATER_ON_DECK = "deck_water_t", "trapped_water_t"
ICE = "ice_t", "side_ice_t"

GETS_THERE_S, FINDS_A_LEAK_S, SPRAY_ENDS_S = 60.0, 180.0, 120.0
_LETS_GO_S, _LOWERS_S, _SLOWS_S, _TURNS_S, _DRAINS_S = 10.0, 15.0, 30.0, 60.0, 60.0
_STEERAGE_KN, _SMALL_M = 3.0, 15.0


class Deed(StrEnum):
    STOP = "stop"
    STAY = "stay in port"
    LET_GO = "let go"
    LOWER = "lower"
    CLEAR_PORTS = "clear the ports"
    PUMP = "pump"
    SHUT = "shut"
    SLOW = "slow"
    CLEAR_ICE = "clear the ice"
    LOOK_ROUND = "look round"


_WORDS = {
    Deed.STOP: r"stop loading|(take|put) no more|call for help|nearest port|clear the deck",
    Deed.STAY: r"do not sail|stay in port",
    Deed.LET_GO: r"slacken|ease the (gear|throttle)|let the gear run|what is heeling her",
    Deed.LOWER: r"\blower\b|slacken|ease the gear|let the gear run|get the gear in",
    Deed.CLEAR_PORTS: r"freeing ports",
    Deed.PUMP: r"\bpump|look for water",
    Deed.SHUT: r"\b(shut|close)\b",
    Deed.SLOW: r"slow down|head (to|into) the s|head slowly|shelter|run for",
    Deed.CLEAR_ICE: r"\bice\b",
    Deed.LOOK_ROUND: r"unrecorded weight|what is heeling her|enter it\b|shifted",
}


def deeds_in(text: str) -> list[Deed]:
    return [deed for deed, words in _WORDS.items() if re.search(words, text, re.IGNORECASE)]


@dataclass(frozen=True)
class Rates:
    """In tonnes a second."""

    pumps: float
    by_hand: float
    shooting: float
    chipping: float

    @classmethod
    def of(cls, spec: VesselFile) -> "Rates":
        """A pump drives 2 m/s through a bilge main of the usual bore. A larger boat has two, and more hands."""
        bore_m = (25 + 1.68 * math.sqrt(spec.lpp_m * (spec.beam_m + spec.depth_m))) / 1000
        pumps, hands = (1, 1) if spec.lpp_m < _SMALL_M else (2, 3)
        return cls(pumps * 2 * math.pi * bore_m**2 / 4 * SEA_T_M3, *(hands * t / 60 for t in (0.1, 0.2, 0.02)))


@dataclass(frozen=True)
class Job:
    """Brings one field of Truth to a value."""

    name: str
    target: float
    per_s: float
    starts_s: float


def jobs_over(truth: Truth, targets: Mapping[str, float], lasts_s: float, starts_s: float) -> Iterator[Job]:
    """They all end together."""
    for name, target in targets.items():
        if change := abs(target - getattr(truth, name)):
            yield Job(name, target, change / lasts_s, starts_s)


def jobs_of(deed: Deed, truth: Truth, rates: Rates, now_s: float) -> list[Job]:
    """The skipper has the throttle and the winch at hand. For anything else somebody must get there first."""

    def ends(names: tuple[str, ...], lasts_s: float, starts_s: float) -> list[Job]:
        return list(jobs_over(truth, dict.fromkeys(names, 0.0), lasts_s, starts_s))

    def works_at(names: tuple[str, ...], per_s: float) -> list[Job]:
        return [Job(name, 0.0, per_s, now_s + GETS_THERE_S) for name in names if getattr(truth, name)]

    match deed:
        case Deed.LET_GO:
            return ends(PULLS, _LETS_GO_S, now_s)
        case Deed.LOWER:
            return ends(LIFTS, _LOWERS_S, now_s)
        case Deed.CLEAR_PORTS:
            return ends(WATER_ON_DECK, _DRAINS_S, now_s + GETS_THERE_S)
        case Deed.PUMP:
            return works_at(WATER_BELOW, rates.pumps)
        case Deed.SHUT:
            return ends(("door_open",), 1.0, now_s + GETS_THERE_S)
        case Deed.SLOW:
            return list(jobs_over(truth, {"speed_kn": min(truth.speed_kn, _STEERAGE_KN)}, _SLOWS_S, now_s))
        case Deed.CLEAR_ICE:
            return works_at(ICE, rates.chipping)
        case Deed.LOOK_ROUND:
            return [*ends(PULLS, _LETS_GO_S, now_s), *works_at(("deck_side_t",), rates.by_hand)]
    return []


def helm_jobs(text: str, truth: Truth, now_s: float) -> list[Job]:
    jobs: list[Job] = []
    if speed := re.search(r"(?:slow|speed up) to (\d+)", text):
        jobs += jobs_over(truth, {"speed_kn": float(speed[1])}, _SLOWS_S, now_s)
    if turn := re.search(r"turn (\d+)\W+to (port|starboard)", text):
        heading_deg = truth.heading_deg + float(turn[1]) * (-1 if turn[2] == "port" else 1)
        jobs += jobs_over(truth, {"heading_deg": heading_deg}, _TURNS_S, now_s)
    return jobs


def time_to_move_s(action: str, mass_t: float, rates: Rates) -> tuple[float, float]:
    """For a step that names its amounts: the time until it begins, and the time that it takes."""
    match action:
        case "lower":
            return 0.0, _LOWERS_S
        case "shut":
            return GETS_THERE_S, 1.0
        case "shoot":
            per_s = rates.shooting
        case "press_up" | "transfer" | "empty":
            per_s = rates.pumps
        case _:
            per_s = rates.by_hand
    return GETS_THERE_S, max(mass_t / per_s, 1.0)
