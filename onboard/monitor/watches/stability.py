"""Assesses what is aboard, where she is, and says what is to blame if she fails."""

import math
from collections.abc import Mapping
from dataclasses import replace

from onboard.criteria.assessment import Assessment, assess
from onboard.criteria.check import HYSTERESIS
from onboard.grounds.chart import Ground
from onboard.monitor.alerts.board import AlertBoard, Signal
from onboard.monitor.loading.tracker import LoadingTracker
from onboard.monitor.position.ground_tracker import GroundTracker
from onboard.vessel.model import Loading, Vessel
from onboard.words.phrases import Figure, Phrase, Translatable, few


class StabilityWatch:
    def __init__(
        self, vessel: Vessel, tracker: LoadingTracker, ground_tracker: GroundTracker, alerts: AlertBoard
    ) -> None:
        self._vessel, self._tracker, self._ground_tracker, self._alerts = vessel, tracker, ground_tracker, alerts
        self._wind_m_s = 0.0
        self._assessed: dict[str, Assessment] = {}

    def assess(self, wind_m_s: float, now_s: float) -> Assessment:
        if not self._wind_m_s - 1.5 < wind_m_s <= self._wind_m_s:  # in whole m/s, so that not every gust is assessed
            self._wind_m_s = float(math.ceil(wind_m_s))
        return self._tracker.worst_credible(now_s, self._assess)

    def try_out(self, amounts: Mapping[str, float], ground: Ground | None) -> Assessment:
        """A copy of her loading. Nothing of it is kept."""
        loading = self._tracker.as_assessed().changed(amounts)
        return assess(self._vessel, loading, ground or self._ground_tracker.ground, self._wind_m_s)

    def signals(self, now: Assessment) -> dict[str, Signal]:
        """A lost sensor, a lift or her roll is named if she would pass without it. An alarm keeps its name."""

        def may_be(key: str) -> bool:
            return now.margin < HYSTERESIS and (
                self._alerts.in_force(key) or not self._alerts.in_force("stability_low")
            )

        reason, assumption = now.tightest.in_words(), self._assumption()
        found = {}
        if assumption and may_be("unsure") and self._assess(self._tracker.as_last_known(), "known").margin >= 0:
            found["assumed"] = Signal(assumption, now.margin)
        elif (
            may_be("lift_heavy")
            and now.lifts
            and self._assess(self._vessel.without_lifts(now.loading), "lowered").margin >= 0
        ):
            hanging = Phrase("{mass} hanging.", mass=Figure(self._vessel.hanging_t(now.loading), "t", 1))
            found["lift"] = Signal((hanging, reason), now.margin)
        elif (
            now.loading.gm_lowered_m
            and may_be("tender_unsafe")
            and self._assess(replace(now.loading, gm_lowered_m=0.0), "as loaded").margin >= 0
        ):
            found["by_roll"] = Signal((Phrase("Going by her roll:"), reason), now.margin)
        # Failing with no such excuse is news, even under an alarm that has been acknowledged.
        return found | {
            "stability": Signal(
                (reason, assumption), now.margin, frozenset(["outright"] * (now.margin < 0 and not found))
            )
        }

    def _assumption(self) -> Translatable:
        amounts: list[Translatable] = [
            Phrase("{name} at {value}", name=amount.feed.name, value=Figure(amount.value, amount.feed.unit))
            for amount in self._tracker.assumed()
        ]
        return Phrase("This assumes {amounts}.", amounts=few(amounts)) if amounts else ""

    def _assess(self, loading: Loading, purpose: str = "now") -> Assessment:
        asked, last = (loading, self._ground_tracker.ground, self._wind_m_s), self._assessed.get(purpose)
        if last is None or (last.loading, last.ground, last.wind_m_s) != asked:
            last = self._assessed[purpose] = assess(self._vessel, *asked)
        return last
