"""Ranks what her crew can do, with how much of it and what it would gain."""

import itertools
import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import IntEnum, auto

from onboard.advice.actions import AT_ONCE, LOLL_GM_M, Action, Kind, Resort, open_actions
from onboard.advice.crossing import crossing_t
from onboard.advice.situation import Amounts, Shelter, Trials
from onboard.criteria.assessment import Assessment
from onboard.criteria.check import CAUTION_MARGIN, HYSTERESIS, State
from onboard.criteria.righting import MIN_GM_M, PEAK_CHECK
from onboard.vessel.model import Loading

_CLEARS = {State.SAFE: CAUTION_MARGIN + HYSTERESIS, State.CAUTION: HYSTERESIS}
_RESERVE = 0.01  # of margin, so that a sensor's noise does not break the promise
_ROUNDING = 1e-6  # of margin: any greater loss is a loss
_PEAK_DRIFT = 0.01  # of margin: a quarter degree in the heel of greatest GZ
# Checks other than the tightest may give this much, while she gains on the whole.
_SHORTFALL_SHARE, _SHORTFALL_SLIP, _GM_SLIP_M = 1.03, 0.02, 0.003
_WORTH_DOING = 0.03  # of shortfall
_SMALL_GM_M = 1.1 * MIN_GM_M
_MOST_STEPS = {Resort.WORK: 3, Resort.FLOOD_WATER: 2, Resort.GEAR: 2, Resort.CATCH: 4}
_PARTS = (0.25, 0.5, 1.0)
_LEFT_IN_A_BILGE = (0.5, 0.2, 0.1, 0.0)


class Pumping(IntEnum):
    """What pumping a bilge dry does to her."""

    HELPS = auto()
    DIPS = auto()  # she is in the red on the way, and worse than she was
    HARMS = auto()  # the water holds her up: she would capsize as it went, or end deeper in the red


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
    havens = ((near, _state_there(trials, near, start)) for near in situation.shelters)
    return Plan(start, steps, others, next((haven for haven in havens if haven[1].gravity < start.gravity), None))


def _state_there(trials: Trials, shelter: Shelter, start: State) -> State:
    state = State.SAFE
    for cause in trials.situation.causes:
        state = _gravest(state, _state_after(trials.of(cause, shelter.ground).margin, start))
        if state.gravity >= start.gravity:
            break
    return state


def _gravest(*states: State) -> State:
    return max(states, key=lambda state: state.gravity)


def _state_after(margin: float, before: State) -> State:
    """As the alerts would hold it."""
    cleared = [state for state, least in _CLEARS.items() if margin >= least]
    return min([_gravest(before, State.of_margin(margin)), *cleared], key=lambda state: state.gravity)


def _shortfall(found: Assessment) -> float:
    """Of all her checks together. The tightest alone may not feel a gain, nor a loss that is about to overtake it."""
    if found.stability is None:
        return 1000 + found.mass.displacement_t
    short = sum(min(max(_CLEARS[State.SAFE] - check.margin, 0.0), 3.0) for check in found.stability.binding)
    return short + (100 if found.stability.list_deg is None else 0)


def _gm_m(found: Assessment) -> float:
    return found.stability.calm.gm_m if found.stability else -math.inf


def _capsizes(found: Assessment) -> bool:
    return found.stability is None or found.stability.list_deg is None


def _is_worse(stage: Assessment, start: Assessment, slip: float = _ROUNDING) -> bool:
    return (
        stage.margin < start.margin - slip
        or stage.state.gravity > start.state.gravity
        or _shortfall(stage) > _SHORTFALL_SHARE * _shortfall(start) + _SHORTFALL_SLIP
        or _gm_m(stage) < min(_gm_m(start), _SMALL_GM_M) - _GM_SLIP_M
    )


def _is_worse_on_the_way(action: Action, stage: Assessment, start: Assessment) -> bool:
    """A free surface goes only at the very end, so two remedies for it may dip first. Both need a known loading."""
    if action.resort is Resort.FLOOD_WATER and start.state is State.DANGER:
        return _capsizes(stage) or _gm_m(stage) < min(_gm_m(start), LOLL_GM_M)
    drifts = action.kind is Kind.PRESS_UP and stage.tightest.key == PEAK_CHECK
    return _is_worse(stage, start, _PEAK_DRIFT if drifts else _ROUNDING)


def pumping(trials: Trials) -> dict[str, Pumping]:
    """For each wet bilge, by feed, under the cause that makes the worst of it."""

    def outcome(key: str, cause: Loading) -> Pumping:
        now = trials.of(cause)
        way = [trials.of(trials.pumped(cause, key, left)) for left in _LEFT_IN_A_BILGE]
        ends_worse = way[-1].state is State.DANGER and way[-1].margin < now.margin - HYSTERESIS
        if ends_worse or (any(map(_capsizes, way)) and not _capsizes(now)):
            return Pumping.HARMS
        return Pumping.DIPS if min(stage.margin for stage in way) < min(now.margin, 0.0) else Pumping.HELPS

    wet = [key for key, level_m in trials.situation.now.loading.bilges_m.items() if level_m]
    return {f"bilges.{key}": max(outcome(key, cause) for cause in trials.situation.causes) for key in wet}


class _Search:
    """Searches on the worst cause. Another joins it only when it would break a promise, as each costs as much again."""

    def __init__(self, trials: Trials, judge: Callable[[Loading], Assessment], aim: State) -> None:
        self._trials, self._judge, self._aim = trials, judge, aim
        self._searched = [trials.situation.now.loading]
        self._done: Amounts = {}  # by the steps so far

    def run(self, start: State) -> tuple[tuple[Step, ...], tuple[Step, ...]]:
        """Gear goes over the side only to gain one state, and catch only to get her out of red."""
        gear_aim = State.CAUTION if start is State.DANGER else self._aim
        aims = dict.fromkeys(Resort, State.CAUTION) | {Resort.WORK: self._aim, Resort.GEAR: gear_aim}
        state = start
        steps: list[Step] = []
        others: list[Step] = []
        for resort, aim in aims.items():
            taken = 0
            while taken < _MOST_STEPS[resort] and state.gravity > aim.gravity:
                choices = self._choices(resort, state, aim, every=not steps)
                if not choices:
                    break
                best, *rest = choices
                for other in rest if not steps else ():
                    is_new = other.action.kind not in {step.action.kind for step in (best, *others)}
                    if is_new and other.state.gravity < start.gravity and self._does_no_harm(other):
                        promised = _gravest(other.state, *self._states_after(other, state))
                        others += [replace(other, state=promised)] * (promised.gravity < start.gravity)
                steps.append(best)
                taken += best.action.kind is not Kind.SHUT
                self._done, state = self._after(best.action, best.mass_t), best.state
        # Hard work that leaves her amber is not worth advising.
        while steps and start is State.CAUTION and steps[-1].state is start and steps[-1].action.kind not in AT_ONCE:
            steps.pop()
        return tuple(steps), tuple(others)

    def _after(self, action: Action, mass_t: float) -> Amounts:
        return {**self._done, **action.leaves(mass_t)}

    def _now(self, cause: Loading, amounts: Amounts) -> Assessment:
        return self._trials.of(self._trials.changed(cause, amounts))

    def _judged(self, amounts: Amounts) -> Assessment:
        found = (self._judge(self._trials.changed(cause, amounts)) for cause in self._searched)
        return min(found, key=lambda each: each.margin)

    def _states_after(self, step: Step, state: State) -> list[State]:
        """Under each cause."""
        after, causes = self._after(step.action, step.mass_t), self._trials.situation.causes
        return [_state_after(self._judge(self._trials.changed(cause, after)).margin, state) for cause in causes]

    def _choices(self, resort: Resort, state: State, aim: State, every: bool) -> list[Step]:
        """Best first. Only the best is known to be safe, and to keep its promise, under every cause."""
        situation = self._trials.situation
        gm_m = min(_gm_m(self._now(cause, self._done)) for cause in situation.causes)
        actions = open_actions(situation, self._done, gm_m, resort)
        while True:
            ranked = self._ranked(actions, state, aim, every)
            if not (choices := list(itertools.dropwhile(lambda step: not self._does_no_harm(step), ranked))):
                return []
            reached = zip(situation.causes, self._states_after(choices[0], state), strict=True)
            if not (let_down := [cause for cause, its in reached if its.gravity > choices[0].state.gravity]):
                return choices
            self._searched.append(let_down[0])

    def _does_no_harm(self, step: Step) -> bool:
        """No worse at the end or on the way, whatever the cause. It is slow, so it is asked only of what is advised."""
        action, causes = step.action, self._trials.situation.causes
        if action.kind is Kind.LOWER and any(
            self._overturns_by_the_rest(self._now(cause, self._after(action, step.mass_t))) for cause in causes
        ):
            return False
        for mass_t in (step.mass_t, *action.stages_t(step.mass_t)):
            for cause in causes:
                stage, start = self._now(cause, self._after(action, mass_t)), self._now(cause, self._done)
                if _is_worse(stage, start) if mass_t == step.mass_t else _is_worse_on_the_way(action, stage, start):
                    return False
        return True

    @staticmethod
    def _overturns_by_the_rest(lowered: Assessment) -> bool:
        """By what is left hanging. It needs a check of its own, as no margin is worse than that of a capsize."""
        return lowered.lifts and _capsizes(lowered)

    def _ranked(self, actions: Iterable[Action], state: State, aim: State, every: bool) -> list[Step]:
        found = []
        for action in actions:
            if step := self._step(action, state, aim):
                found.append(step)
                if step.state.gravity <= aim.gravity and not every and self._does_no_harm(step):
                    break

        def rank(step: Step) -> tuple[float, ...]:
            buys_time = step.action.kind in (AT_ONCE if state is State.DANGER else (Kind.SHUT,))
            return not buys_time, step.state.gravity, list(Kind).index(step.action.kind), step.shortfall

        return sorted(found, key=rank)

    def _step(self, action: Action, state: State, aim: State) -> Step | None:
        """The least of it that gains the most, stopping short of any part that is worse than the start."""
        worst, worth_below = self._searched[0], _shortfall(self._judged(self._done)) - _WORTH_DOING

        def step(mass_t: float) -> Step:
            found = self._judged(self._after(action, mass_t))
            best = self._aim if action.all_or_nothing else aim
            return Step(action, mass_t, _gravest(_state_after(found.margin, state), best), _shortfall(found))

        catch = {f"loads.{key}" for key, load in self._trials.vessel.loads.items() if load.is_catch}
        shifts_catch = action.kind is Kind.SHIFT and action.sources[0].feed in catch

        def gains(step: Step) -> bool:
            # In red, catch is not carried across the deck only to go over the side after all.
            helps = step.shortfall <= worth_below and not (shifts_catch and state is State.DANGER)
            return helps or step.state.gravity < state.gravity

        def spare(mass_t: float) -> float:
            return self._judged(self._after(action, mass_t)).margin - _CLEARS[aim] - _RESERVE

        reached, short_t = [], 0.0
        for mass_t in [action.most_t] if action.all_or_nothing else map(action.part_t, _PARTS):
            if _is_worse(self._now(worst, self._after(action, mass_t)), self._now(worst, self._done)):
                break
            if spare(mass_t) >= 0 > spare(short_t) and not action.all_or_nothing:
                return step(crossing_t(spare, mass_t, short_t, action.unit_t or self._trials.situation.step_t))
            reached.append(step(mass_t))
            short_t = mass_t
        best = min(reached, key=lambda step: (step.state.gravity, step.shortfall, -step.mass_t), default=None)
        return best if best and gains(best) else None
