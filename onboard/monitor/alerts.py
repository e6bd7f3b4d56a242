"""Runs the alert table: hysteresis, and the states of bridge alert management (IMO MSC.302(87))."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from enum import StrEnum

from onboard.criteria.check import State
from onboard.monitor.alert_table import RULES, Priority, Rule

SILENCE_S = 30.0


class AlertState(StrEnum):
    ACTIVE = "active"  # and not acknowledged
    SILENCED = "silenced"
    ACKNOWLEDGED = "acknowledged"
    RECTIFIED = "rectified"  # over, but nobody has seen it
    NORMAL = "normal"


@dataclass(frozen=True)
class Signal:
    detail: str
    margin: float = -1.0
    subjects: frozenset[str] = frozenset()  # a new one sounds an acknowledged alert again


_ALL_CLEAR = Signal("", math.inf)


@dataclass(frozen=True)
class Alert:
    rule: Rule
    state: AlertState
    signal: Signal  # as it last was while beyond the limit
    silent_until_s: float = 0.0
    easing: bool = False  # its cause has gone, but not yet far or long enough

    @property
    def detail(self) -> str:
        return "Easing, but not yet clear." if self.easing and self.in_force else self.signal.detail

    @property
    def in_force(self) -> bool:
        return self.state not in (AlertState.RECTIFIED, AlertState.NORMAL)


class AlertBoard:
    def __init__(self) -> None:
        self._alerts = {rule.key: Alert(rule, AlertState.NORMAL, _ALL_CLEAR) for rule in RULES}
        self._clear_since_s: dict[str, float] = {}
        self._changes: list[Alert] = []

    @property
    def shown(self) -> tuple[Alert, ...]:
        """Those in force first, gravest first."""
        listed = [alert for alert in self._alerts.values() if alert.state is not AlertState.NORMAL]
        return tuple(
            sorted((alert for alert in listed if not self._outranked(alert.rule)), key=lambda a: not a.in_force)
        )

    @property
    def state(self) -> State:
        made = [alert.rule.makes for alert in self._alerts.values() if alert.in_force]
        return max(made, key=lambda state: state.gravity, default=State.SAFE)

    def update(self, signals: Mapping[str, Signal], now_s: float) -> None:
        """A signal that is left out is all clear."""
        for alert in list(self._alerts.values()):
            self._put(self._next(alert, signals.get(alert.rule.watches, _ALL_CLEAR), now_s))

    def acknowledge(self, keys: frozenset[str] | None = None) -> None:
        for alert in self.shown:
            if keys is None or alert.rule.key in keys:
                self._put(replace(alert, state=AlertState.ACKNOWLEDGED if alert.in_force else AlertState.NORMAL))

    def silence(self, now_s: float) -> None:
        for alert in self.shown:
            if alert.state is AlertState.ACTIVE:
                self._put(replace(alert, state=AlertState.SILENCED, silent_until_s=now_s + SILENCE_S))

    def take_changes(self) -> list[Alert]:
        changes, self._changes = self._changes, []
        return changes

    def _next(self, alert: Alert, signal: Signal, now_s: float) -> Alert:
        rule = alert.rule
        if signal.margin < rule.raise_below and (not alert.in_force or signal.subjects - alert.signal.subjects):
            alert = Alert(rule, AlertState.ACTIVE, signal)
        if not alert.in_force:
            return alert
        easing = signal.margin >= rule.raise_below
        alert = replace(alert, signal=alert.signal if easing else signal, easing=easing)
        if signal.margin < rule.clear_above:
            self._clear_since_s.pop(rule.key, None)
        elif now_s - self._clear_since_s.setdefault(rule.key, now_s) >= rule.clear_after_s:
            del self._clear_since_s[rule.key]
            seen = alert.state is AlertState.ACKNOWLEDGED or rule.priority is Priority.CAUTION
            return replace(alert, state=AlertState.NORMAL if seen else AlertState.RECTIFIED)
        if self._outranked(rule):  # one cause sounds once, and stepping down from it is no news
            return replace(alert, state=AlertState.ACKNOWLEDGED)
        if alert.state is AlertState.SILENCED and now_s >= alert.silent_until_s:
            return replace(alert, state=AlertState.ACTIVE)
        return alert

    def _outranked(self, rule: Rule) -> bool:
        return rule.yields_to is not None and self._alerts[rule.yields_to].in_force

    def _put(self, alert: Alert) -> None:
        before, self._alerts[alert.rule.key] = self._alerts[alert.rule.key], alert
        joined = alert.signal.subjects - before.signal.subjects
        if (alert.state is not before.state or joined) and not self._outranked(alert.rule):
            self._changes.append(alert)
