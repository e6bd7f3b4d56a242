"""The height of the sea against what she can take: by its steep part, by her roll, and by the depth."""

import math
import statistics
from collections import deque
from enum import StrEnum
from typing import NamedTuple

from onboard.criteria.assessment import Stability
from onboard.monitor.alerts.board import Signal
from onboard.monitor.inputs.filters import Mean
from onboard.monitor.inputs.readings import Readings
from onboard.sea.limit import highest_by_depth_m, highest_by_roll_m, highest_by_steepness_m
from onboard.sea.state import Sea
from onboard.words.phrases import Figure, Phrase

_ROLLING_S, _ROLLING_KNOWN_S = 300.0, 10.0
_SOUNDINGS, _SOUNDING_LASTS_S = 15, 120.0  # fish and foam give false ones, and surf takes the bottom away
_SWELL_FROM = 1.05  # times Wolfson's limit


class Cause(StrEnum):
    STEEPNESS = "steepness"
    ROLL = "roll"
    DEPTH = "depth"


class Highest(NamedTuple):
    hs_m: float
    cause: Cause


class SeaHeight:
    """How she rolls and how deep the water is, and the highest sea that follows."""

    def __init__(self) -> None:
        self.rolling_deg: float | None = None  # her root mean square, over some minutes
        self.depth_m: float | None = None
        self._rolling, self._rolled_since_s = Mean(_ROLLING_S), math.inf
        self._soundings_m: deque[float] = deque(maxlen=_SOUNDINGS)
        self._sounded_s = -math.inf

    def update(self, readings: Readings, now_s: float) -> None:
        """Once a second."""
        mean_deg, latest_deg = readings.value("roll"), readings.sensors["roll"].latest
        if mean_deg is None or latest_deg is None:
            self.rolling_deg, self._rolled_since_s = None, math.inf
        else:
            self._rolled_since_s = min(self._rolled_since_s, now_s)
            rolling_deg = math.sqrt(self._rolling.add(now_s, (latest_deg - mean_deg) ** 2).real)
            self.rolling_deg = rolling_deg if now_s - self._rolled_since_s >= _ROLLING_KNOWN_S else None
        if (depth_m := readings.value("depth")) is not None:
            self._soundings_m.append(depth_m)
            self._sounded_s = now_s
        elif now_s - self._sounded_s > _SOUNDING_LASTS_S:
            self._soundings_m.clear()
        self.depth_m = statistics.median(self._soundings_m) if self._soundings_m else None

    def highest(self, sea: Sea, stability: Stability, beam_roll_deg_a_m: float | None) -> list[Highest]:
        """In deep water; and then here, if there is swell and a sounder. Neither is ever under Wolfson's limit.

        Until her roll is measured, it is the one that is worked out for a beam sea.
        """
        wolfson_m = stability.wolfson.limiting_hs_m
        deep = Highest(highest_by_steepness_m(sea, wolfson_m), Cause.STEEPNESS)
        if deep.hs_m <= _SWELL_FROM * wolfson_m:
            return [deep]
        roll_deg_a_m = beam_roll_deg_a_m if self.rolling_deg is None else self.rolling_deg / sea.hs_m
        if roll_deg_a_m is not None:
            deep = min(deep, Highest(max(highest_by_roll_m(stability, roll_deg_a_m), wolfson_m), Cause.ROLL))
        return [deep] if self.depth_m is None else [deep, Highest(self._by_depth_m(wolfson_m), Cause.DEPTH)]

    def highest_without_roll_m(self, sea: Sea, stability: Stability) -> float:
        """To rank two reports of one sea. The depth counts even for a sea that is hardly a swell."""
        wolfson_m = stability.wolfson.limiting_hs_m
        return min(highest_by_steepness_m(sea, wolfson_m), self._by_depth_m(wolfson_m))

    def _by_depth_m(self, wolfson_m: float) -> float:
        return max(highest_by_depth_m(self.depth_m or math.inf), wolfson_m)

    def signal(self, sea: Sea, highest: Highest) -> Signal:
        height, most = Figure(sea.hs_m, "m", 1), Figure(highest.hs_m, "m", 1)
        if highest.cause is Cause.DEPTH:
            detail = Phrase(
                "Swell of {sea} in {depth} of water.", sea=height, depth=Figure(self.depth_m or 0.0, "m", 0)
            )
        elif highest.cause is Cause.ROLL:
            detail = Phrase("Swell of {sea} rolls her too far.", sea=height)
        else:
            detail = Phrase("Waves of {sea}; as loaded she can take {highest}.", sea=height, highest=most)
        return Signal(detail, highest.hs_m / sea.hs_m - 1)
