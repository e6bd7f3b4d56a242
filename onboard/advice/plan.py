"""Ranks what her crew can do, with how much of it and what it would gain."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from onboard.advice.actions import AT_ONCE, Action, Kind, open_actions
from onboard.advice.crossing import crossing_t
from onboard.advice.situation import Shelter, Trials
from onboard.criteria.assessment import Assessment
from onboard.criteria.check import CAUTION_MARGIN, HYSTERESIS, State
from onboard.criteria.righting import MIN_GM_M
from onboard.vessel.model import Loading

_CLEARS = {State.SAFE: CAUTION_MARGIN + HYSTERESIS, State.CAUTION: HYSTERESIS}
_RESERVE = 0.01  # of margin, so that a sensor's noise does not break the promise
# What still counts as no worse. The angle of greatest GZ may drift by a quarter degree while all else improves.
_MARGIN_SLIP, _GM_SLIP_M = 0.01, 0.003
_WORTH_DOING = 0.03  # of shortfall
_SMALL_GM_M = 1.1 * MIN_GM_M
_FAR_GONE = -0.5  # below this margin the ratios of areas jump about, and say nothing of better or worse
_MOST_STEPS, _MOST_THROWN = 3, 4
_PARTS = (0.25, 0.5, 1.0)


@dataclass(frozen=True)
class Step:
    action: Action
    mass_t: float
    state: State  # afterwards
    shortfall: float


@dataclass(frozen=True)
class Plan:
    start: State
    steps: tuple[Step, ...] = ()  # one after the other
    others: tuple[Step, ...] = ()  # each in place of them
    shelter: tuple[Shelter, State] | None = None
    for_later: bool = False  # she passes now, and the states are those of the way home or the ground ahead

    @property
    def end(self) -> State:
        return self.steps[-1].state if self.steps else self.start


def plan_for_later(trials: Trials) -> Plan | None:
    """To pass on the way home, and in the water ahead."""
    situation = trials.situation
    if not (situation.fails_homeward or situation.fails_ahead):
        return None

    def later(loading: Loading) -> Assessment:
        stages = [trials.homeward(loading)] if situation.fails_homeward else []
        stages += [trials.of(loading, situation.fails_ahead)] if situation.fails_ahead else []
        return min(stages, key=lambda stage: stage.margin)

    return Plan(State.DANGER, *_Search(trials, later, State.CAUTION).run(State.DANGER), for_later=True)


def plan(trials: Trials) -> Plan:
    """To get out of red, and then back to green."""
    situation, now = trials.situation, trials.situation.now
    start = _state_after(now.margin, situation.state)
    if start is State.SAFE:
        return Plan(start)
    steps, others = _Search(trials, trials.of, State.SAFE).run(start)
    havens = ((near, _state_after(trials.of(now.loading, near.ground).margin, start)) for near in situation.shelters)
    return Plan(start, steps, others, next((haven for haven in havens if haven[1].gravity < start.gravity), None))


def _state_after(margin: float, before: State) -> State:
    """As the alerts would hold it."""
    cleared = [state for state, least in _CLEARS.items() if margin >= least]
    kept = max(before, State.of_margin(margin), key=lambda state: state.gravity)
    return min([kept, *cleared], key=lambda state: state.gravity)


def _shortfall(found: Assessment) -> float:
    """Of all her checks together. The tightest alone may not feel a gain, nor a loss that is about to overtake it."""
    if found.stability is None:
        return 1000 + found.mass.displacement_t
    short = sum(min(max(_CLEARS[State.SAFE] - check.margin, 0.0), 3.0) for check in found.stability.binding)
    return short + (100 if found.stability.list_deg is None else 0)


def _gm_m(found: Assessment) -> float:
    return found.stability.calm.gm_m if found.stability else -math.inf


def _is_worse(stage: Assessment, start: Assessment) -> bool:
    return (
        max(stage.margin, _FAR_GONE) < min(start.margin, _CLEARS[State.SAFE]) - _MARGIN_SLIP
        or stage.state.gravity > start.state.gravity
        or _shortfall(stage) > 1.03 * _shortfall(start) + 2 * _MARGIN_SLIP
        or _gm_m(stage) < min(_gm_m(start), _SMALL_GM_M) - _GM_SLIP_M
    )


class _Search:
    def __init__(self, trials: Trials, judge: Callable[[Loading], Assessment], aim: State) -> None:
        self._trials, self._judge, self._aim = trials, judge, aim

    def run(self, start: State) -> tuple[tuple[Step, ...], tuple[Step, ...]]:
        """Catch goes over the side only to get her out of red, when all else has been done."""
        loading, state = self._trials.situation.now.loading, start
        steps: list[Step] = []
        others: list[Step] = []
        for throws, aim, most in ((False, self._aim, _MOST_STEPS), (True, State.CAUTION, _MOST_THROWN)):
            for _ in range(most):
                if state.gravity <= aim.gravity:
                    break
                actions = open_actions(self._trials.situation, loading, _gm_m(self._trials.of(loading)), throws)
                choices = iter(self._ranked(actions, loading, state, aim, every=not steps))
                if not (best := next((step for step in choices if self._is_healthy(step, loading)), None)):
                    break
                for other in choices if not steps else ():
                    is_new = other.action.kind not in {step.action.kind for step in (best, *others)}
                    if is_new and other.state.gravity < start.gravity and self._is_healthy(other, loading):
                        others.append(other)
                steps.append(best)
                loading, state = loading.changed(best.action.leaves(best.mass_t)), best.state
        while (
            steps and start is State.CAUTION and steps[-1].state is start and steps[-1].action.kind not in AT_ONCE
        ):  # not worth a crew's sweat
            steps.pop()
        return tuple(steps), tuple(others)

    def _is_healthy(self, step: Step, loading: Loading) -> bool:
        """Nowhere worse on the way. It costs several assessments, so it is asked only of what would be advised."""
        stages_t = (*(stage_t for stage_t in step.action.stages_t() if stage_t < step.mass_t), step.mass_t)
        stages = (self._trials.of(loading.changed(step.action.leaves(stage_t))) for stage_t in stages_t)
        return not any(_is_worse(stage, self._trials.of(loading)) for stage in stages)

    def _ranked(self, actions: Iterable[Action], loading: Loading, state: State, aim: State, every: bool) -> list[Step]:
        found = []
        for action in actions:
            if step := self._step(action, loading, state, aim):
                found.append(step)
                if step.state is aim and not every and self._is_healthy(step, loading):
                    break

        def rank(step: Step) -> tuple[float, ...]:
            buys_time = state is State.DANGER and step.action.kind in AT_ONCE
            return not buys_time, step.state.gravity, list(Kind).index(step.action.kind), step.shortfall

        return sorted(found, key=rank)

    def _step(self, action: Action, loading: Loading, state: State, aim: State) -> Step | None:
        """The least of it that gains the most, stopping short of any part that is worse than the start."""
        start, worth_below = self._trials.of(loading), _shortfall(self._judge(loading)) - _WORTH_DOING

        def moved(mass_t: float) -> Loading:
            return loading.changed(action.leaves(mass_t))

        def step(mass_t: float) -> Step:
            found = self._judge(moved(mass_t))
            reached = max(_state_after(found.margin, state), aim, key=lambda state: state.gravity)
            return Step(action, mass_t, reached, _shortfall(found))

        catch = {f"loads.{key}" for key, load in self._trials.vessel.loads.items() if load.is_catch}
        shifts_catch = action.kind is Kind.SHIFT and action.sources[0].feed in catch

        def gains(step: Step) -> bool:
            # In red, catch is not carried across the deck only to go over the side after all.
            helps = step.shortfall <= worth_below and not (shifts_catch and state is State.DANGER)
            return helps or step.state.gravity < state.gravity

        def spare(mass_t: float) -> float:
            return self._judge(moved(mass_t)).margin - _CLEARS[aim] - _RESERVE

        reached, short_t = [], 0.0
        for mass_t in [action.most_t] if action.all_or_nothing else (share * action.most_t for share in _PARTS):
            if _is_worse(self._trials.of(moved(mass_t)), start):
                break
            if spare(mass_t) >= 0 > spare(short_t) and not action.all_or_nothing:
                return step(crossing_t(spare, mass_t, short_t, self._trials.situation.step_t))
            reached.append(step(mass_t))
            short_t = mass_t
        best = min(reached, key=lambda step: (step.state.gravity, step.shortfall, -step.mass_t), default=None)
        return best if best and gains(best) else None
