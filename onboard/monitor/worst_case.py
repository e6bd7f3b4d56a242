"""Which end of each doubtful input's range is worse for her."""

from collections.abc import Callable, Collection, Mapping
from functools import cache

from onboard.criteria.assessment import Assessment

Ends = Mapping[str, int]  # by input: 0 for the low end, 1 for the high


def worst_ends(inputs: Collection[str], assess: Callable[[Ends], Assessment]) -> Ends:
    """Tries one input at a time, since an alarm cannot wait for every combination.

    The tightest check alone is a poor guide: it may barely feel a list. So the search runs first on SC, which feels
    list, height and freeboard alike, and then goes on from there on whatever is tightest.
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

    by_sc = descend(frozenset(), sc)
    by_margin = descend(by_sc, lambda found: found.tightest.margin)
    return ends(max(by_sc, by_margin, key=lambda high: tried(high).state.gravity))
