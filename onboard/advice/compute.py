"""The advice and the limits for one situation."""

from collections.abc import Callable
from dataclasses import dataclass

from onboard.advice.limits import Limit, limits
from onboard.advice.plan import Plan, bilges_to_keep_wet, plan, plan_for_later
from onboard.advice.situation import Situation, Trials


@dataclass(frozen=True)
class AdviceAndLimits:
    situation: Situation
    plan: Plan
    later: Plan | None
    limits: tuple[Limit, ...]
    keep_wet: frozenset[str] = frozenset()  # bilges that must not be pumped dry


def compute_advice(situation: Situation, give_way: Callable[[], object] = lambda: None) -> AdviceAndLimits:
    trials = Trials(situation, give_way)
    return AdviceAndLimits(situation, plan(trials), plan_for_later(trials), limits(trials), bilges_to_keep_wet(trials))
