"""Keeps the one estimate of what she carries that nobody entered, from her heel, her trim and her roll."""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypedDict

from onboard.criteria.assessment import Assessment
from onboard.installation.load import Installation
from onboard.monitor.alerts.keys import SignalKey
from onboard.monitor.commands import Command, PullPlace, SetPull
from onboard.monitor.evidence.entry_doubt import trim_with_less_deg
from onboard.monitor.evidence.first_heel import FirstHeel
from onboard.monitor.evidence.heel import HeelEvidence
from onboard.monitor.evidence.loll import Loll
from onboard.monitor.evidence.span import Span
from onboard.monitor.evidence.trim import SavedTrim, TrimEvidence
from onboard.monitor.inputs.filters import Window
from onboard.monitor.loading.assessor import LastAssessment
from onboard.monitor.loading.tracker import REAL_CHANGE, LoadingTracker, Origin, is_much_the_same
from onboard.monitor.watches.roll import RollWatch
from onboard.monitor.watches.watch import Facts, Signals, Watch
from onboard.roll.trace import WINDOW_S
from onboard.unrecorded.explain import Evidence, Finding, explain
from onboard.unrecorded.response import Response, response_of
from onboard.words.phrases import Phrase

_TOWS_KN, _STOPS_TOWING_KN, STEAMS_KN, _SPEED_MEAN_S = 2.0, 1.7, 5.0, 15.0
_PULL_SAID_FOR_S = 12 * 3600.0
_REFITS_AFTER_S = 3.0
_NEWS_DEG = 0.15  # of heel, which may be a snag
_PITCH_LASTS_S = 15.0
_ROLL_ALLOWS = 0.95  # of the least GM that her roll shows


class _Saved(TypedDict):
    unexplained_heel_deg: float
    first_heel_deg: float
    lolls: bool
    trim: SavedTrim | None
    pull_at: PullPlace | None
    was_towing: bool
    hours_unread: dict[str, float]


class UnrecordedWatch(Watch):
    """The evidence, and its explanations. It gives no signal: the worst of them goes aboard, and the criteria judge."""

    name, failure = Phrase("Unrecorded weight"), SignalKey.CALCULATION

    def __init__(self, installation: Installation, tracker: LoadingTracker, roll: RollWatch) -> None:
        self.finding = Finding()
        self.heel, self.trim = HeelEvidence(installation.vessel.spec), TrimEvidence(installation.vessel.spec)
        self.pull_at: PullPlace | None = None  # as the skipper said
        self.is_towing = self._is_steaming = False
        self._vessel, self._tracker, self._roll = installation.vessel, tracker, roll
        self._pitch_settings = [(each.scale, each.offset) for each in installation.sensors if each.feeds == "pitch"]
        self._known = LastAssessment()
        self._speed_kn, self._pull_said_s = Window(_SPEED_MEAN_S), 0.0
        self._hours_unread: dict[str, float] = {}  # under way, since each tank with no sensor was entered
        self._entered: tuple[dict[str, float], Response] | None = None
        self._allowed_deg = Span(), Span()  # of heel and of trim
        self._trims_deg: deque[tuple[float, float]] = deque()
        self._ruled_out: tuple[float, float] | None = None  # the most GM that she can have lost, and at what trim
        self._harbour_tests = roll.harbour_tests_passed
        self._wet: frozenset[str] = frozenset()
        self._pitched_s = -math.inf
        self._fitted_to: Assessment | None = None
        self._looked_s = self._fitted_s = self._doubted_s = -math.inf

    def save(self) -> _Saved:
        return {
            "unexplained_heel_deg": self.heel.unexplained_deg,
            "first_heel_deg": self.heel.first.heel_deg,
            "lolls": self.heel.loll.is_found,
            "trim": self.trim.save(),
            "pull_at": self.pull_at,
            "was_towing": self.is_towing,
            "hours_unread": {key: round(hours, 1) for key, hours in self._hours_unread.items()},
        }

    def restore(self, saved: Mapping[str, Any], now_s: float) -> None:
        self.heel.unexplained_deg = saved["unexplained_heel_deg"]
        self.heel.first, self.heel.loll = FirstHeel(saved["first_heel_deg"]), Loll(saved["lolls"])
        self.trim = TrimEvidence(self._vessel.spec, saved["trim"])
        self.pull_at, self._pull_said_s, self.is_towing = saved["pull_at"], now_s, saved["was_towing"]
        self._hours_unread, self.is_waiting = dict(saved["hours_unread"]), True
        self._pitched_s = now_s

    def apply(self, command: Command, now_s: float) -> None:
        if isinstance(command, SetPull):
            self.pull_at, self._pull_said_s = command.at, now_s
        self._looked_s = self._fitted_s = self._doubted_s = -math.inf

    def end_trip(self) -> None:
        self.pull_at = None

    def update(self, facts: Facts) -> Signals:
        if (entered := facts.as_entered) is None:
            return {}
        # After a restart her state is unknown until what was found is aboard again.
        self.is_waiting &= facts.found is not self.finding or self._fitted_to is None
        if facts.assumed:  # a guess is nothing to compare with
            entered = self._known.of(self._vessel, self._tracker.as_last_known(), entered.ground, entered.wind_m_s)
        if entered.stability is None or entered.stability.list_deg is None:
            self.is_waiting = False
            return {}
        if (wet := self._tracker.wet_unmeasured) != self._wet:
            if wet - self._wet:  # her roll so far was of a drier boat
                self._trims_deg.clear()
                self._ruled_out = None
            self._wet, self._fitted_s, self.trim.may_take_zero = wet, -math.inf, not wet
        if facts.readings.value("pitch") is not None and not facts.is_aground:
            self._pitched_s = facts.now_s
        if facts.now_s - self._looked_s >= 1:
            self._look(facts, response_of(entered.stability))
        fitted, heel_deg = self.finding.evidence, self.heel.worst_deg
        is_news = self._roll.lowered_m != fitted.gm_lowered_m or abs(heel_deg - fitted.heel_deg) > _NEWS_DEG
        if is_news or facts.now_s - self._fitted_s >= _REFITS_AFTER_S:
            self._fit(entered, facts)
        return {}

    def _look(self, facts: Facts, response: Response) -> None:
        readings, now_s = facts.readings, facts.now_s
        hours, self._looked_s = min(now_s - self._looked_s, 2.0) / 3600, now_s
        if (speed_kn := readings.value("speed")) is not None:
            self._speed_kn.add(now_s, speed_kn)
            speed_kn = self._speed_kn.mean(now_s)
        if not readings.are_waiting and (speed_kn is not None or self.heel.is_live):
            self.is_towing = (speed_kn or 0.0) > (_STOPS_TOWING_KN if self.is_towing else _TOWS_KN)
            self._is_steaming = (speed_kn or 0.0) >= STEAMS_KN
        if now_s - self._pull_said_s > _PULL_SAID_FOR_S:
            self.pull_at = None
        if self._harbour_tests != self._roll.harbour_tests_passed:
            self._harbour_tests = self._roll.harbour_tests_passed
            self.trim.pass_harbour_test()
        self._follow_entries(response, 0.0 if facts.is_at_berth else hours)
        if now_s - self._doubted_s >= _REFITS_AFTER_S:
            self._doubted_s, amounts = now_s, self._tracker.amounts()
            heel_deg = Span()
            trim_deg = trim_with_less_deg(self._vessel, amounts, self._hours_unread, facts.is_at_berth, response)
            if facts.assumed and facts.as_entered and facts.as_entered.stability:  # that much is aboard already
                assumed = response_of(facts.as_entered.stability)
                heel_deg = Span.over(0.0, assumed.list_deg - response.list_deg)
                trim_deg = trim_deg.plus(Span.over(0.0, assumed.trim_deg - response.trim_deg))
            self._allowed_deg = heel_deg, trim_deg
        if not facts.is_aground:
            may_pull = self.pull_at == "rail" or (self.is_towing and not self._is_steaming)
            sensor = f"{readings.sensors['pitch'].source} {self._pitch_settings}"
            self.heel.update(readings, response, self._allowed_deg[0], now_s)
            self.trim.update(
                readings, sensor, response, self._allowed_deg[1], self.heel.unexplained_deg, may_pull, now_s
            )

    def _follow_entries(self, response: Response, hours: float) -> None:
        """An entry that accounts for what was found takes its place at once, even while no sensor can tell."""
        tracker = self._tracker
        entries = {key: value for key, value in tracker.known.items() if tracker.origin(key) is Origin.ENTRY}
        before, was = self._entered or (entries, response)
        self._entered = entries, response
        for key in (key for key in entries if tracker.feeds[key].is_consumed):
            is_new = before.get(key) != entries[key]
            self._hours_unread[key] = 0.0 if is_new else self._hours_unread.get(key, 0.0) + hours
        if any(before.get(key, value) != value for key, value in entries.items()):
            heel, trim = self.heel, self.trim
            heel.unexplained_deg = round(Span.over(0, response.list_deg - was.list_deg).beyond(heel.unexplained_deg), 1)
            trim.unexplained_deg = round(Span.over(0, response.trim_deg - was.trim_deg).beyond(trim.unexplained_deg), 2)

    def _fit(self, entered: Assessment, facts: Facts) -> None:
        self._fitted_s, trim, sensors = facts.now_s, self.trim, facts.readings.sensors
        heel_deg, lolls = self.heel.worst_deg, self.heel.loll.is_found
        evidence = Evidence(gm_lowered_m=self._roll.lowered_m)
        most_gm_lost_m = self._most_gm_lost_m(facts.now_s)
        if heel_deg or abs(trim.unexplained_deg) > trim.least_doubt_deg:
            weighed = [
                each.feed for each in self._tracker.amounts() if each.origin is not Origin.ENTRY and each.feed.is_load
            ]
            evidence = replace(
                evidence,
                heel_deg=heel_deg,
                grown_deg=self.heel.grown_deg,
                lolls=lolls,
                trim_deg=trim.unexplained_deg,
                trim_doubt_deg=trim.doubt_deg,
                least_trim_doubt_deg=trim.least_doubt_deg,
                towed_deg=round(max(trim.tow.trim_deg, 0.0), 1),
                most_gm_lost_m=math.inf if lolls else most_gm_lost_m,
                may_have_gear_out=not self._is_steaming,
                blocks_count=self.pull_at == "block" or not (self.pull_at or self.is_towing),
                block_is_said=self.pull_at == "block",
                weighed=frozenset(feed.id for feed in weighed if not sensors[feed.key].may_be_stuck),
            )
        if self._wet:
            evidence = replace(evidence, wet=self._wet, most_gm_lost_m=math.inf if lolls else most_gm_lost_m)
            if facts.now_s - self._pitched_s < _PITCH_LASTS_S:
                evidence = replace(evidence, trim_between_deg=(trim.could_be_deg.low, trim.could_be_deg.high))
        is_as_fitted = self._fitted_to and is_much_the_same(self._fitted_to, entered, REAL_CHANGE)
        if not (is_as_fitted and evidence.is_like(self.finding.evidence)):
            self._fitted_to, self.finding = entered, explain(entered, evidence)

    def _most_gm_lost_m(self, now_s: float) -> float:
        """Her roll speaks of the last ten minutes, so it rules a cause out only if her trim has stood all that time."""
        trims_deg, trim_deg, near_deg = self._trims_deg, self.trim.unexplained_deg, self.trim.doubt_deg / 2
        trims_deg.append((now_s, trim_deg))
        while now_s - trims_deg[0][0] > 2 * WINDOW_S or abs(trims_deg[0][1] - trim_deg) > near_deg:
            trims_deg.popleft()
        if self._ruled_out and (abs(self._ruled_out[1] - trim_deg) > near_deg or self._roll.lowered_m):
            self._ruled_out = None
        estimate = self._roll.estimate
        if estimate and not self._roll.lowered_m and estimate.began_s >= trims_deg[0][0]:
            most_m = estimate.computed_gm_m - _ROLL_ALLOWS * estimate.measured.gm_low_m
            self._ruled_out = round(most_m, 2), self._ruled_out[1] if self._ruled_out else trim_deg
        return self._ruled_out[0] if self._ruled_out else math.inf
