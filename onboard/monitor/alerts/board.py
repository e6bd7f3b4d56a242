"""Runs the alert table: hysteresis, and the states of bridge alert management (IMO MSC.302(87))."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from onboard.criteria.check import State
from onboard.monitor.alerts.keys import AlertKey, SignalKey
from onboard.monitor.alerts.rule import Priority, Rule
from onboard.monitor.alerts.table import RULES
from onboard.words.phrases import Phrase, Translatable

SILENCE_S = 30.0
_NEW_FOR_S = 5.0  # a new alert keeps its own words, though noise may lift its margin over the limit
_MUCH_WORSE = 0.25  # of margin: an acknowledged alert that sinks this much further sounds again


class AlertState(StrEnum):
    ACTIVE = "active"  # and not acknowledged
    SILENCED = "silenced"
    ACKNOWLEDGED = "acknowledged"
    RECTIFIED = "rectified"  # over, but nobody has seen it
    NORMAL = "normal"


@dataclass(frozen=True)
class Signal:
    detail: Translatable
    margin: float = -1.0
    subjects: frozenset[Hashable] = frozenset()  # a new one sounds an acknowledged alert again


_ALL_CLEAR = Signal("", math.inf)


@dataclass(frozen=True)
class Alert:
    rule: Rule
    state: AlertState
    signal: Signal  # as it last was while beyond the limit
    raised_s: float = -math.inf  # when it last was news
    least_margin: float = math.inf  # until it was acknowledged
    silent_until_s: float = 0.0
    escalated: bool = False
    easing: bool = False  # its cause has gone, but not yet far or long enough
    also: tuple["Alert", ...] = ()  # those in force that yield to it
    new_until_s: float = -math.inf
    is_new: bool = False

    @property
    def priority(self) -> Priority:
        return Priority.ALARM if self.escalated else self.rule.priority

    @property
    def detail(self) -> Translatable:
        says_easing = self.easing and self.in_force and not self.is_new
        return Phrase("Easing, but not yet clear.") if says_easing else self.signal.detail

    @property
    def in_force(self) -> bool:
        return self.state not in (AlertState.RECTIFIED, AlertState.NORMAL)

    @property
    def awaits_acknowledgement(self) -> bool:
        return self.state in (AlertState.ACTIVE, AlertState.SILENCED)


class AlertBoard:
    """The alerts that stand, and their changes that have not been logged yet."""

    def __init__(self) -> None:
        self.shown: tuple[Alert, ...] = ()  # those in force first, gravest first
        self._alerts: dict[AlertKey, Alert] = {}  # all but the normal ones
        self._clear_since_s: dict[AlertKey, float] = {}
        self._beyond_since_s: dict[AlertKey, float] = {}
        self._told: dict[AlertKey, Alert] = {}
        self._changes: list[Alert] = []

    @property
    def state(self) -> State:
        return self.state_of(*self._alerts)

    @property
    def keys_in_force(self) -> frozenset[AlertKey]:
        return frozenset(key for key, alert in self._alerts.items() if alert.in_force)

    @property
    def withholds_limits(self) -> bool:
        return any(self._alerts[key].rule.withholds_limits for key in self.keys_in_force)

    def best_state_by_weights(self, heel_is_explained: bool) -> State:
        """The best that advice may promise."""
        return self.state_of(*(key for key, alert in self._alerts.items() if alert.rule.caps_advice(heel_is_explained)))

    def state_of(self, *keys: AlertKey) -> State:
        made = [self._alerts[key].rule.makes for key in keys if self.in_force(key)]
        return max(made, key=lambda state: state.gravity, default=State.SAFE)

    def in_force(self, key: AlertKey) -> bool:
        return key in self._alerts and self._alerts[key].in_force

    def update(self, signals: Mapping[SignalKey, Signal | None], now_s: float) -> None:
        for rule in RULES:
            signal, alert = signals.get(rule.watches) or _ALL_CLEAR, self._alerts.get(rule.key)
            if signal.margin >= rule.raise_below:
                self._beyond_since_s.pop(rule.key, None)
            if self._has_lasted(rule, signal, now_s) and (alert is None or _is_news(alert, signal)):
                self._raise(
                    Alert(rule, AlertState.ACTIVE, signal, now_s, signal.margin, new_until_s=now_s + _NEW_FOR_S)
                )
            elif alert and alert.in_force:
                self._put(self._aged(alert, signal, now_s))
        self._show()

    def acknowledge(self, keys: frozenset[str] | None = None) -> frozenset[AlertKey]:
        """Of those shown, and with each whatever yields to it. Gives the keys of them all."""
        seen = [alert for head in self.shown if keys is None or head.rule.key in keys for alert in (head, *head.also)]
        for alert in seen:
            state = AlertState.ACKNOWLEDGED if alert.in_force else AlertState.NORMAL
            self._put(replace(alert, state=state, escalated=False, also=()))
        self._show()
        return frozenset(alert.rule.key for alert in seen)

    def silence(self, now_s: float) -> None:
        for alert in list(self._alerts.values()):
            if alert.state is AlertState.ACTIVE and alert.priority is not Priority.CAUTION:
                self._put(replace(alert, state=AlertState.SILENCED, silent_until_s=now_s + SILENCE_S))
        self._show()

    def take_changes(self) -> list[Alert]:
        changes, self._changes = self._changes, []
        return changes

    def _has_lasted(self, rule: Rule, signal: Signal, now_s: float) -> bool:
        is_beyond = signal.margin < rule.raise_below
        return is_beyond and now_s - self._beyond_since_s.setdefault(rule.key, now_s) >= rule.raise_after_s

    def _raise(self, alert: Alert) -> None:
        """One cause sounds once. But what is as grave as the alert that it yields to sounds that one again."""
        self._clear_since_s.pop(alert.rule.key, None)
        if head := self._head(alert.rule):
            if alert.rule.priority is head.rule.priority:
                self._put(replace(head, state=AlertState.ACTIVE, raised_s=alert.raised_s))
            else:
                alert = replace(alert, state=head.state, silent_until_s=head.silent_until_s)
        self._put(alert)

    def _aged(self, alert: Alert, signal: Signal, now_s: float) -> Alert:
        rule, easing = alert.rule, signal.margin >= alert.rule.raise_below
        alert = replace(
            alert, signal=alert.signal if easing else signal, easing=easing, is_new=now_s < alert.new_until_s
        )
        if signal.margin < rule.clear_above:
            self._clear_since_s.pop(rule.key, None)
        elif now_s - self._clear_since_s.setdefault(rule.key, now_s) >= rule.clear_after_s:
            head = self._head(rule, or_rectified=True)
            unseen = alert.awaits_acknowledgement and rule.priority is not Priority.CAUTION and not head
            return replace(alert, state=AlertState.RECTIFIED if unseen else AlertState.NORMAL)
        if not alert.awaits_acknowledgement:
            return alert
        raised_s = now_s if self._head(rule) else alert.raised_s  # nobody can ignore what is not shown
        silent = alert.state is AlertState.SILENCED and now_s < alert.silent_until_s
        return replace(
            alert,
            state=AlertState.SILENCED if silent else AlertState.ACTIVE,
            raised_s=raised_s,
            least_margin=min(alert.least_margin, signal.margin),
            escalated=now_s - raised_s >= rule.escalates_after_s,
        )

    def _head(self, rule: Rule, or_rectified: bool = False) -> Alert | None:
        """The alert that is shown in its place."""
        for key in rule.yields_to:
            if (graver := self._alerts.get(key)) and (or_rectified or graver.in_force):
                return self._head(graver.rule) or graver
        return None

    def _put(self, alert: Alert) -> None:
        self._alerts[alert.rule.key] = alert

    def _show(self) -> None:
        listed = [self._alerts[rule.key] for rule in RULES if rule.key in self._alerts]
        self._alerts = {alert.rule.key: alert for alert in listed if alert.state is not AlertState.NORMAL}
        heads = {key: self._head(alert.rule) for key, alert in self._alerts.items()}
        shown = []
        for alert in listed:
            if (key := alert.rule.key) not in self._alerts:
                if self._told.pop(key, None):
                    self._changes.append(alert)
            elif heads[key] is None:
                also = tuple(other for other in listed if other.in_force and heads[other.rule.key] is alert)
                shown.append(replace(alert, also=also))
                if key not in self._told or _gist(self._told[key]) != _gist(shown[-1]):
                    self._changes.append(shown[-1])
                self._told[key] = shown[-1]
        self.shown = tuple(
            sorted(shown, key=lambda alert: (not alert.in_force, alert.priority.rank, not alert.awaits_acknowledgement))
        )


def _is_news(alert: Alert, signal: Signal) -> bool:
    worse = not alert.awaits_acknowledgement and signal.margin < alert.least_margin - _MUCH_WORSE * max(
        -alert.least_margin, 1
    )
    return not alert.in_force or worse or bool(signal.subjects - alert.signal.subjects)


def _gist(alert: Alert) -> object:
    return alert.state, alert.priority, alert.raised_s
