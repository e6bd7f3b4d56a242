"""How much more she can take, and the heaviest lift."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from onboard.advice.crossing import crossing_t
from onboard.advice.situation import Trials
from onboard.criteria.check import CAUTION_MARGIN
from onboard.vessel.model import Loading
from onboard.vessel.spaces import Load

# A margin may dip and recover, as when loose fish first covers the floor of a hold.
_PROBES = (0.1, 0.4, 1.0)


@dataclass(frozen=True)
class Limit:
    """For catch, pots and nets, how much more; for a hanging load, the whole lift."""

    feed: str
    green_t: float
    red_t: float
    most_t: float  # what the space or the gear itself allows


def limits(trials: Trials) -> tuple[Limit, ...]:
    """Each as if nothing else were loaded meanwhile."""
    loads = trials.vessel.loads.items()
    return tuple(
        _limit(trials, key) for key, load in loads if _is_carried(load) or (load.kind == "hanging" and not load.is_warp)
    )


def _is_carried(load: Load) -> bool:
    return load.is_catch or load.unit is not None


def _limit(trials: Trials, key: str) -> Limit:
    load, loading, feed = trials.vessel.loads[key], trials.situation.now.loading, f"loads.{key}"
    from_t = loading.loads_t[key] if _is_carried(load) else 0.0
    step_t = load.unit_t if load.unit else trials.situation.step_t / (1 if load.is_catch else 2)
    most_t = _whole_steps_t(max(load.max_t - from_t, 0.0), step_t)

    def spare(cause: Loading, least: float, more_t: float) -> float:
        return trials.of(cause.changed({feed: from_t + more_t})).margin - least

    def spare_homeward(cause: Loading, more_t: float) -> float:
        return trials.homeward(cause.changed({feed: from_t + more_t})).margin

    green_t = red_t = most_t
    for cause in trials.situation.causes:  # one that is milder now may be the worst with this aboard
        probes = _PROBES if cause is loading else (1.0,)
        red_t = _furthest_t(partial(spare, cause, 0.0), red_t, step_t, probes)
        if _is_carried(load):  # it has to be carried home too
            red_t = _furthest_t(partial(spare_homeward, cause), red_t, step_t, (1.0,))
        green_t = _furthest_t(partial(spare, cause, CAUTION_MARGIN), green_t, step_t, probes)
    return Limit(feed, min(green_t, red_t), red_t, most_t)


def _furthest_t(spare: Callable[[float], float], most_t: float, step_t: float, probes: tuple[float, ...]) -> float:
    if not most_t or spare(0.0) < 0:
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
