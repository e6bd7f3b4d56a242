"""When the buzzer and the screen's bell sound."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from onboard.monitor.alerts.board import Alert, AlertState
from onboard.monitor.alerts.rule import TONES


@dataclass(frozen=True)
class Sound:
    burst: int = 0  # each new number is to be sounded once
    tones: int = 0  # 0 for quiet, at once


class Sounder:
    """Sounds each new alert at once, and the gravest again until it is acknowledged."""

    def __init__(self) -> None:
        self.sound = Sound()
        self._sounded: set[object] = set()
        self._sounded_s = -math.inf

    def update(self, shown: Iterable[Alert], now_s: float) -> None:
        active = [alert for alert in shown if alert.state is AlertState.ACTIVE and alert.priority in TONES]
        before, self._sounded = self._sounded, {_occasion(alert) for alert in active}
        news = any(_occasion(alert) not in before and not alert.easing for alert in active)
        tones, every_s = max((TONES[alert.priority] for alert in active), default=(0, math.inf))
        due = news or (tones > 0 and now_s - self._sounded_s >= every_s)
        self._sounded_s = now_s if due else self._sounded_s
        self.sound = Sound(self.sound.burst + due, tones)


def _occasion(alert: Alert) -> object:
    return alert.rule.key, alert.priority, alert.raised_s
