"""The advice and the limits for one situation."""

from collections.abc import Callable
from dataclasses import dataclass

from onboard.advice.limits import Limit, limits
from onboard.advice.plan import Plan, plan
from onboard.advice.situation import Situation, Trials


@dataclass(frozen=True)
class Outlook:
    situation: Situation
    plan: Plan
    limits: tuple[Limit, ...]


def look_ahead(situation: Situation, give_way: Callable[[], object] = lambda: None) -> Outlook:
    trials = Trials(situation, give_way)
    return Outlook(situation, plan(trials), limits(trials))
