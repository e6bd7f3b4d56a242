"""The advice and the limits for one situation."""

from collections.abc import Callable
from dataclasses import dataclass

from onboard.advice.limits import Limit, limits
from onboard.advice.plan import Plan, plan, plan_for_later
from onboard.advice.situation import Situation, Trials


@dataclass(frozen=True)
class AdviceAndLimits:
    situation: Situation
    plan: Plan
    later: Plan | None
    limits: tuple[Limit, ...]


def compute_advice(situation: Situation, give_way: Callable[[], object] = lambda: None) -> AdviceAndLimits:
    trials = Trials(situation, give_way)
    return AdviceAndLimits(situation, plan(trials), plan_for_later(trials), limits(trials))
