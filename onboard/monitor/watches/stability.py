"""Tells how much she has to spare, and what is to blame if she fails."""

import math
from collections import defaultdict
from dataclasses import replace

from onboard.criteria.assessment import Assessment
from onboard.criteria.check import CAUTION_MARGIN, HYSTERESIS
from onboard.monitor.alerts.board import Signal
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.loading.assessor import LastAssessment
from onboard.monitor.loading.tracker import Amount, LoadingTracker
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.unrecorded.explain import Finding, margin_at_best
from onboard.unrecorded.in_words import assumed_in_words
from onboard.vessel.model import Loading
from onboard.words.phrases import Figure, Phrase, Translatable, few

_LIST_IS_NEW_S = 600.0
_GROWTH_SCALE_DEG = 25.0  # makes the table's hysteresis half a degree
_BLAMES = SignalKey.ASSUMED, SignalKey.UNRECORDED_WEIGHT, SignalKey.LIFT, SignalKey.BY_ROLL
_NEAR_BLAMES = {
    SignalKey.LIST: AlertKey.LIST_GROWING,
    SignalKey.STANDING_LIST: AlertKey.LIST_UNEXPLAINED,
    SignalKey.TRIM: AlertKey.TRIM_UNEXPLAINED,
    SignalKey.TENDER: AlertKey.TENDER,
}
_SOUNDED = frozenset({AlertKey.STABILITY_NEAR, *_NEAR_BLAMES.values()} - {AlertKey.LIST_UNEXPLAINED})


class StabilityWatch(Watch):
    """A lost sensor, a lift or what nobody entered is named if she would pass without it. An alert keeps its name."""

    name, failure = Phrase("Stability"), SignalKey.CALCULATION

    def __init__(self, tracker: LoadingTracker, growth_deg: float | None) -> None:
        self._tracker, self._growth_deg = tracker, growth_deg
        self._without: dict[AlertKey, LastAssessment] = defaultdict(LastAssessment)
        self._list_grew = 0.0, -math.inf  # to what, and when
        self._at_best: tuple[Finding | None, float] = None, 0.0  # her margin, with that finding

    def update(self, facts: Facts) -> Signals:
        if (now := facts.assessment) is None or (entered := facts.as_entered) is None:
            return {}
        heel_deg = abs(facts.found.evidence.heel_deg)
        if abs(heel_deg - self._list_grew[0]) >= 1:
            self._list_grew = heel_deg, facts.now_s if heel_deg > self._list_grew[0] else self._list_grew[1]
        reason, assumption, found = (
            now.tightest.in_words(),
            _assumption(self._tracker.assumed()),
            _found(facts, now, entered),
        )
        blamed = self._blame(facts, now, entered, assumption, found) if now.margin < HYSTERESIS else {}
        # Failing with no such excuse is news, even under an alarm that has been acknowledged.
        outright = frozenset(["outright"] * (now.margin < 0 and not blamed))
        is_silent = self._is_near_only_at_worst(facts, now, entered)
        return {
            **dict.fromkeys((*_BLAMES, *_NEAR_BLAMES)),
            **blamed,
            **(self._blame_near(facts, now, entered, found, is_silent) if found else {}),
            SignalKey.STABILITY: Signal((reason, assumption), CAUTION_MARGIN if is_silent else now.margin, outright),
        }

    def _is_near_only_at_worst(self, facts: Facts, now: Assessment, entered: Assessment) -> bool:
        """She is amber by the worst reading of her heel, and green by the best. That is a question, not a warning."""
        found = facts.found
        is_amber = HYSTERESIS <= now.margin < CAUTION_MARGIN <= entered.margin
        if not (is_amber and found.evidence.heel_deg and entered.stability) or facts.alerts & _SOUNDED:
            return False
        if self._at_best[0] is not found:
            self._at_best = found, margin_at_best(entered, found)
        return self._at_best[1] >= CAUTION_MARGIN

    def _blame(
        self, facts: Facts, now: Assessment, entered: Assessment, assumption: Translatable, found: Translatable
    ) -> Signals:
        def may_be(key: AlertKey) -> bool:
            return key in facts.alerts or AlertKey.STABILITY_LOW not in facts.alerts

        def is_to_blame(key: AlertKey, without_it: Loading) -> bool:
            return may_be(key) and self._without[key].of(now.vessel, without_it, now.ground, now.wind_m_s).margin >= 0

        worst, reason = facts.found.worst, now.tightest.in_words()
        if assumption and is_to_blame(AlertKey.UNSURE, replace(worst, shares=()).aboard(self._tracker.as_last_known())):
            return {SignalKey.ASSUMED: Signal(assumption, now.margin)}
        # Her heel and trim are named before her roll, which says less of where to look, unless she passes with them.
        is_by_roll = not worst.shares or AlertKey.TENDER_UNSAFE in facts.alerts
        if not is_by_roll and worst.gm_lowered_m and AlertKey.WEIGHT_UNRECORDED not in facts.alerts:
            is_by_roll = is_to_blame(AlertKey.TENDER_UNSAFE, replace(worst, gm_lowered_m=0.0).aboard(entered.loading))
        if not is_by_roll and entered.margin >= 0 and may_be(AlertKey.WEIGHT_UNRECORDED):
            return {SignalKey.UNRECORDED_WEIGHT: Signal(found, now.margin)}
        if now.lifts and is_to_blame(AlertKey.LIFT_HEAVY, now.vessel.without_lifts(now.loading)):
            hanging = Phrase("{mass} hanging.", mass=Figure(now.vessel.hanging_t(now.loading), "t", 1))
            return {SignalKey.LIFT: Signal((hanging, reason), now.margin)}
        if found and entered.margin >= 0 and may_be(AlertKey.TENDER_UNSAFE):
            by_roll = Phrase("Going by her roll:") if worst.gm_lowered_m or not worst.shares else ""
            return {SignalKey.BY_ROLL: Signal((by_roll, found if worst.shares else reason), now.margin)}
        return {}

    def _blame_near(
        self, facts: Facts, now: Assessment, entered: Assessment, found: Translatable, is_silent: bool
    ) -> Signals:
        """Of what nobody entered, while it brings her near her limit or past it."""
        evidence, worst = facts.found.evidence, facts.found.worst
        shows = {
            SignalKey.TRIM: facts.found.trim_left_deg or (worst.shares and not evidence.heel_deg),
            SignalKey.LIST: evidence.heel_deg and facts.now_s - self._list_grew[1] < _LIST_IS_NEW_S,
            SignalKey.STANDING_LIST: evidence.heel_deg,
            SignalKey.TENDER: True,
        }
        kept = next((key for key, alert in _NEAR_BLAMES.items() if alert in facts.alerts), None)
        if is_silent:
            kept = SignalKey.STANDING_LIST
        elif kept is SignalKey.STANDING_LIST and shows[SignalKey.LIST] and now.margin < CAUTION_MARGIN:
            kept = SignalKey.LIST
        signals = {}
        if kept or entered.margin >= now.margin + HYSTERESIS:
            signals[kept or next(key for key, is_shown in shows.items() if is_shown)] = Signal(
                found, now.margin - CAUTION_MARGIN
            )
        if self._growth_deg and evidence.heel_deg:  # the installer's own limit
            margin = (self._growth_deg - abs(evidence.heel_deg)) / _GROWTH_SCALE_DEG
            by_criteria = signals.get(SignalKey.LIST)
            signals[SignalKey.LIST] = Signal(found, min(margin, by_criteria.margin) if by_criteria else margin)
        return signals


def _found(facts: Facts, now: Assessment, entered: Assessment) -> Translatable:
    if facts.found.worst.shares:
        return assumed_in_words(facts.found, now.vessel)
    if now is entered or not (now.stability and entered.stability):
        return ""
    rolled, loaded = Figure(now.stability.calm.gm_m, "m"), Figure(entered.stability.calm.gm_m, "m")
    return Phrase("By her roll GM is {rolled}, not {loaded}.", rolled=rolled, loaded=loaded)


def _assumption(assumed: tuple[Amount, ...]) -> Translatable:
    amounts: list[Translatable] = [
        (amount.feed.name, amount.feed.in_words(amount.value))
        if amount.feed.is_switch
        else Phrase("{name} at {value}", name=amount.feed.name, value=amount.feed.in_words(amount.value))
        for amount in assumed
    ]
    return Phrase("This assumes {amounts}.", amounts=few(amounts)) if amounts else ""
