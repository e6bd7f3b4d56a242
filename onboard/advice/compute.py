"""The advice and the limits for one situation."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from onboard.advice.limits import Limit, limits
from onboard.advice.plan import Plan, Pumping, plan, plan_for_later, pumping
from onboard.advice.situation import Situation, Trials


@dataclass(frozen=True)
class AdviceAndLimits:
    situation: Situation
    plan: Plan
    later: Plan | None
    limits: tuple[Limit, ...]
    pumping: Mapping[str, Pumping]  # by feed


def compute_advice(situation: Situation, give_way: Callable[[], object] = lambda: None) -> AdviceAndLimits:
    trials = Trials(situation, give_way)
    return AdviceAndLimits(situation, plan(trials), plan_for_later(trials), limits(trials), pumping(trials))
