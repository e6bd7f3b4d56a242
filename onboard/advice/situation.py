"""What advice starts from, and the assessments that it tries."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from onboard.criteria.assessment import Assessment, assess
from onboard.criteria.check import State
from onboard.grounds.chart import Ground
from onboard.vessel.model import Loading, Vessel
from onboard.vessel.spaces import JUST_SLACK_PERCENT


@dataclass(frozen=True)
class Shelter:
    ground: Ground
    distance_nm: float | None  # None with no position


@dataclass(frozen=True)
class Situation:
    now: Assessment
    state: State  # of her loading, as the alerts hold it
    arrival_percent: float
    doubtful: frozenset[str] = frozenset()  # tanks and loads that are only assumed
    heel_is_explained: bool = True  # by her loading
    # Where she shows a weight that nobody entered: her loading under each other cause that is still credible.
    other_causes: tuple[Loading, ...] = ()
    shelters: tuple[Shelter, ...] = ()  # nearest first
    # These two only while she passes now.
    fails_homeward: bool = False
    fails_ahead: Ground | None = None

    def is_like(self, other: "Situation") -> bool:
        """Whether the same sort of advice holds for both, though its amounts may differ."""

        def gist(situation: Situation) -> object:
            inputs = situation.doubtful, situation.heel_is_explained, situation.now.ground.cmo, situation.now.lifts
            return situation.state, situation.fails_homeward, situation.fails_ahead, inputs

        return gist(self) == gist(other)

    @property
    def step_t(self) -> float:
        """The finest amount worth telling a skipper: about a thousandth of her weight."""
        return float(10 ** max(round(math.log10(self.now.mass.displacement_t / 1000)), -2))


def homeward(vessel: Vessel, loading: Loading, arrival_percent: float) -> list[Loading]:
    """The two ends of the way home, with nothing hanging: full tanks just broached, and all burnt down."""
    lowered = vessel.without_lifts(loading)
    consumed = {key: percent for key, percent in loading.tanks_percent.items() if vessel.tanks[key].is_consumed}
    broached = any(percent > JUST_SLACK_PERCENT for percent in consumed.values())
    return [
        lowered.changed({f"tanks.{key}": min(percent, most) for key, percent in consumed.items()})
        for most in ([JUST_SLACK_PERCENT] if broached else []) + [arrival_percent]
    ]


class Trials:
    """Assesses copies of her loading, each only once. `give_way` is called before each, to let an alarm go first."""

    def __init__(self, situation: Situation, give_way: Callable[[], object] = lambda: None) -> None:
        self.situation, self.vessel, self._give_way = situation, situation.now.vessel, give_way
        self._tried: dict[object, Assessment] = {}

    def of(self, loading: Loading, ground: Ground | None = None) -> Assessment:
        now = self.situation.now
        ground = ground or now.ground
        if (key := (*loading.amounts.values(), ground.cmo)) not in self._tried:
            self._give_way()
            self._tried[key] = assess(self.vessel, loading, ground, now.wind_m_s)
        return self._tried[key]

    def homeward(self, loading: Loading) -> Assessment:
        stages = homeward(self.vessel, loading, self.situation.arrival_percent)
        return min(map(self.of, stages), key=lambda stage: stage.margin)
