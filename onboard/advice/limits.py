"""How much more she can take, and the heaviest lift."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from onboard.advice.crossing import crossing_t
from onboard.advice.situation import Trials
from onboard.criteria.check import CAUTION_MARGIN

# A margin may dip and recover, as when loose fish first covers the floor of a hold.
_PROBES = (0.1, 0.4, 1.0)


@dataclass(frozen=True)
class Limit:
    """For catch, how much more; for a hanging load, the whole lift."""

    feed: str
    green_t: float
    red_t: float
    most_t: float  # what the space or the gear itself allows


def limits(trials: Trials) -> tuple[Limit, ...]:
    """Each as if nothing else were loaded meanwhile."""
    loads = trials.vessel.loads.items()
    return tuple(_limit(trials, key) for key, load in loads if load.is_catch or load.kind == "hanging")


def _limit(trials: Trials, key: str) -> Limit:
    load, loading, feed = trials.vessel.loads[key], trials.situation.now.loading, f"loads.{key}"
    from_t = loading.loads_t[key] if load.is_catch else 0.0
    step_t = trials.situation.step_t / (1 if load.is_catch else 2)
    most_t = _whole_steps_t(max(load.max_t - from_t, 0.0), step_t)

    def margin(more_t: float) -> float:
        return trials.of(loading.changed({feed: from_t + more_t})).margin

    def homeward_margin(more_t: float) -> float:
        return trials.homeward(loading.changed({feed: from_t + more_t})).margin

    red_t = _furthest_t(margin, most_t, step_t, _PROBES)
    if load.is_catch:  # it has to be carried home too
        red_t = _furthest_t(homeward_margin, red_t, step_t, (1.0,))
    green_t = _furthest_t(lambda more_t: margin(more_t) - CAUTION_MARGIN, most_t, step_t, _PROBES)
    return Limit(feed, min(green_t, red_t), red_t, most_t)


def _furthest_t(spare: Callable[[float], float], most_t: float, step_t: float, probes: tuple[float, ...]) -> float:
    if spare(0.0) < 0:
        return 0.0
    good_t = 0.0
    for share in probes:
        tried_t = _whole_steps_t(most_t * share, step_t)
        if spare(tried_t) < 0:
            return crossing_t(spare, good_t, tried_t, step_t)
        good_t = tried_t
    return good_t


def _whole_steps_t(mass_t: float, step_t: float) -> float:
    return round(math.floor(mass_t / step_t + 1e-6) * step_t, 6)
