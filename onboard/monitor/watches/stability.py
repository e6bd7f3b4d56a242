"""Tells how much she has to spare, and what is to blame if she fails."""

from collections import defaultdict
from dataclasses import replace

from onboard.criteria.check import HYSTERESIS
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.loading.assessor import LastAssessment
from onboard.monitor.loading.tracker import Amount, LoadingTracker
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.vessel.model import Loading
from onboard.words.phrases import Figure, Phrase, Translatable, few


class StabilityWatch(Watch):
    """A lost sensor, a lift or her roll is named if she would pass without it. An alarm keeps its name."""

    name, failure = Phrase("Stability"), SignalKey.CALCULATION

    def __init__(self, tracker: LoadingTracker) -> None:
        self._tracker = tracker
        self._without: dict[AlertKey, LastAssessment] = defaultdict(LastAssessment)

    def update(self, facts: Facts) -> Signals:
        if (now := facts.assessment) is None:
            return {}

        def is_to_blame(key: AlertKey, without_it: Loading) -> bool:
            may_be = now.margin < HYSTERESIS and (key in facts.alerts or AlertKey.STABILITY_LOW not in facts.alerts)
            return may_be and self._without[key].of(now.vessel, without_it, now.ground, now.wind_m_s).margin >= 0

        reason, assumption = now.tightest.in_words(), _assumption(facts.assumed)
        blamed = {}
        if assumption and is_to_blame(AlertKey.UNSURE, self._tracker.as_last_known()):
            blamed[SignalKey.ASSUMED] = Signal(assumption, now.margin)
        elif now.lifts and is_to_blame(AlertKey.LIFT_HEAVY, now.vessel.without_lifts(now.loading)):
            hanging = Phrase("{mass} hanging.", mass=Figure(now.vessel.hanging_t(now.loading), "t", 1))
            blamed[SignalKey.LIFT] = Signal((hanging, reason), now.margin)
        elif now.loading.gm_lowered_m and is_to_blame(AlertKey.TENDER_UNSAFE, replace(now.loading, gm_lowered_m=0.0)):
            blamed[SignalKey.BY_ROLL] = Signal((Phrase("Going by her roll:"), reason), now.margin)
        # Failing with no such excuse is news, even under an alarm that has been acknowledged.
        outright = frozenset(["outright"] * (now.margin < 0 and not blamed))
        return {
            **dict.fromkeys((SignalKey.ASSUMED, SignalKey.LIFT, SignalKey.BY_ROLL)),
            **blamed,
            SignalKey.STABILITY: Signal((reason, assumption), now.margin, outright),
        }


def _assumption(assumed: tuple[Amount, ...]) -> Translatable:
    amounts: list[Translatable] = [
        Phrase("{name} at {value}", name=amount.feed.name, value=Figure(amount.value, amount.feed.unit))
        for amount in assumed
    ]
    return Phrase("This assumes {amounts}.", amounts=few(amounts)) if amounts else ""
