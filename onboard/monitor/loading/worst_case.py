"""Which end of each doubtful input's range is worse for her."""

from collections.abc import Callable, Mapping
from functools import cache

from onboard.criteria.assessment import Assessment

Ends = Mapping[str, int]  # by input: 0 for the low end, 1 for the high


def worst_ends(inputs: Mapping[str, int], assess: Callable[[Ends], Assessment]) -> Ends:
    """For inputs with the side that each lies on: 1 starboard, −1 port, 0 the centreline.

    An alarm cannot wait for every combination, so it tries one input at a time, starting from the greatest list to each
    side. The tightest check alone is a poor guide, as it may barely feel a list. So the search runs first on SC, which
    feels list, height and freeboard alike, and goes on from there on whatever is tightest.
    """
    if not inputs:
        return {}

    def ends(high: frozenset[str]) -> Ends:
        return {key: int(key in high) for key in inputs}

    @cache
    def tried(high: frozenset[str]) -> Assessment:
        return assess(ends(high))

    def descend(high: frozenset[str], merit: Callable[[Assessment], float]) -> frozenset[str]:
        for key in inputs:
            high = min(high, high ^ {key}, key=lambda trial: merit(tried(trial)))
        return high

    def sc(found: Assessment) -> float:
        return found.stability.galician.sc if found.stability else float("-inf")

    lists = (frozenset(key for key, side in inputs.items() if side == low_side) for low_side in (1, -1))
    by_sc = min((descend(high, sc) for high in lists), key=lambda high: sc(tried(high)))
    by_margin = descend(by_sc, lambda found: found.tightest.margin)
    return ends(max(by_sc, by_margin, key=lambda high: tried(high).state.gravity))
