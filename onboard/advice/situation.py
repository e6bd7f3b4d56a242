"""What advice starts from, and the assessments that it tries."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from onboard.criteria.assessment import Assessment, assess
from onboard.criteria.check import State
from onboard.grounds.ground import Ground
from onboard.vessel.model import Loading, Vessel
from onboard.vessel.spaces import JUST_SLACK_PERCENT
from onboard.vessel.weight import Weight

Amounts = Mapping[str, float]  # by feed, in place of what is aboard now

_OFF_CENTRE_SHARE = 0.02  # of her beam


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

    @property
    def causes(self) -> tuple[Loading, ...]:
        """Each boat that she may be, the worst first."""
        return self.now.loading, *self.other_causes

    @property
    def has_unknown_weight(self) -> bool:
        return not self.heel_is_explained or any(each.unrecorded.weights or each.gm_lowered_m for each in self.causes)

    @property
    def knows_her_list(self) -> bool:
        """Not with an unexplained heel, nor with a weight to one side that is only assumed or only inferred."""
        vessel = self.now.vessel
        assumed = [tank.contents(100) for key, tank in vessel.tanks.items() if f"tanks.{key}" in self.doubtful]
        assumed += [load.contents(load.max_t) for key, load in vessel.loads.items() if f"loads.{key}" in self.doubtful]
        inferred_m = [weight.tcg_m for cause in self.causes for weight in cause.unrecorded.weights]
        across_m = [each.centre_m[1] for each in assumed] + inferred_m
        return self.heel_is_explained and not any(_side(vessel, y_m) for y_m in across_m)

    def is_like(self, other: "Situation") -> bool:
        """Whether the same sort of advice holds for both, though its amounts may differ."""

        def gist(situation: Situation) -> object:
            now = situation.now
            inputs = situation.doubtful, situation.heel_is_explained, now.ground.cmo, now.lifts, now.loading.switches
            worst, *others = (_kind_of_cause(now.vessel, cause) for cause in situation.causes)
            return situation.state, situation.fails_homeward, situation.fails_ahead, inputs, worst, set(others)

        return gist(self) == gist(other)

    @property
    def step_t(self) -> float:
        """The finest amount worth telling a skipper: about a thousandth of her weight."""
        return float(10 ** max(round(math.log10(self.now.mass.displacement_t / 1000)), -2))


def _side(vessel: Vessel, y_m: float) -> int:
    return 0 if abs(y_m) < _OFF_CENTRE_SHARE * vessel.spec.beam_m else 1 if y_m > 0 else -1


def _kind_of_cause(vessel: Vessel, cause: Loading) -> object:
    """What it is and in which part of her, but not how much."""
    weights = frozenset(
        (
            weight.name,
            weight.free_surface_t_m > 0,
            weight.lcg_m > vessel.hull.midships_m,
            _side(vessel, weight.tcg_m),
            weight.vcg_m > vessel.spec.depth_m,
        )
        for weight in cause.unrecorded.weights
    )
    return weights, cause.unrecorded.is_gear, cause.unrecorded.hangs, cause.gm_lowered_m > 0


def homeward(vessel: Vessel, loading: Loading, arrival_percent: float) -> list[Loading]:
    """The two ends of the way home, with nothing hanging: full tanks just broached, and all burnt down."""
    lowered = vessel.without_lifts(loading)
    consumed = {key: percent for key, percent in loading.tanks_percent.items() if vessel.tanks[key].is_consumed}
    broached = any(percent > JUST_SLACK_PERCENT for percent in consumed.values())
    return [
        lowered.changed({f"tanks.{key}": min(percent, most) for key, percent in consumed.items()})
        for most in ([JUST_SLACK_PERCENT] if broached else []) + [arrival_percent]
    ]


def _scaled(water: Weight, share: float) -> Weight:
    """It keeps its height and its free surface, which is the cautious side."""
    return replace(water, mass_t=share * water.mass_t)


class Trials:
    """Assesses copies of her loading, each only once. `give_way` is called before each, to let an alarm go first."""

    def __init__(self, situation: Situation, give_way: Callable[[], object] = lambda: None) -> None:
        self.situation, self.vessel, self._give_way = situation, situation.now.vessel, give_way
        self._tried: dict[object, Assessment] = {}

    def changed(self, cause: Loading, amounts: Amounts) -> Loading:
        """What her roll has found is a moment, so it takes more off the GM of a lighter boat."""
        after = cause.changed(amounts)
        if not cause.gm_lowered_m:
            return after
        lighter_by = self.vessel.weigh(cause).displacement_t / self.vessel.weigh(after).displacement_t
        return replace(after, gm_lowered_m=cause.gm_lowered_m * max(lighter_by, 1.0))

    def pumped(self, cause: Loading, bilge: str, share_left: float) -> Loading:
        """With that share of a bilge's water: of what is known, and of what her trim and roll show to be there."""
        name = self.vessel.bilges[bilge].name
        weights = tuple(
            _scaled(weight, share_left) if weight.name == name else weight
            for weight in cause.unrecorded.weights
            if share_left or weight.name != name
        )
        after = self.changed(cause, {f"bilges.{bilge}": share_left * cause.bilges_m[bilge]})
        return replace(after, unrecorded=replace(cause.unrecorded, weights=weights))

    def of(self, loading: Loading, ground: Ground | None = None) -> Assessment:
        now = self.situation.now
        ground = ground or now.ground
        key = *loading.amounts.values(), loading.weights, loading.unrecorded, loading.gm_lowered_m, ground.cmo
        if key not in self._tried:
            self._give_way()
            self._tried[key] = assess(self.vessel, loading, ground, now.wind_m_s)
        return self._tried[key]

    def homeward(self, loading: Loading) -> Assessment:
        stages = homeward(self.vessel, loading, self.situation.arrival_percent)
        return min(map(self.of, stages), key=lambda stage: stage.margin)
